//! Tags inside `Option`, pointers and collections.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, LinkedList, VecDeque};
use std::rc::Rc;
use std::sync::Arc;

use self::Element::{Fire, Ice};
use super::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Element {
    Fire,
    Ice,
}

/// Checks that a filter, a handler and the outcome all find `Fire` in `event`, and none finds `Ice`.
#[track_caller]
fn assert_only_fire(event: impl EventIn<Log>) {
    let (mut hub, mut log) = (Hub::<Log>::new(), Log::default());
    hub.on_all().when(tag(Fire) & !tag(Ice)).bind_any(|_, cx| {
        let found = [cx.has_tag(Fire), cx.has_tag(Ice)];
        cx.world.note(found);
    });
    let outcome = hub.dispatch(&mut log, event).unwrap();
    assert_eq!(log.0, ["[true, false]"]);
    assert!(outcome.has_tag(Fire) && !outcome.has_tag(Ice));
}

macro_rules! assert_each_has_only_fire {
    ($role:ident: $($ty:ty = $value:expr;)*) => {$({
        #[derive(Event)]
        struct Spell(#[event($role)] $ty);
        assert_only_fire(Spell($value));
    })*};
}

type Affinity = Option<Arc<Vec<Box<Element>>>>;

#[test]
fn a_tag_is_found_inside_options_pointers_and_collections() {
    assert_each_has_only_fire! { tag:
        Option<Element> = Some(Fire);
        Box<Element> = Box::new(Fire);
        Rc<Element> = Rc::new(Fire);
        &'static Element = &Fire;
        Cow<'static, Element> = Cow::Owned(Fire);
        Option<Option<Arc<Element>>> = Some(Some(Arc::new(Fire)));
        Box<[Element]> = Box::new([Fire]);
        HashSet<Element> = [Fire].into();
        BTreeMap<Element, Element> = [(Fire, Ice)].into();
        Affinity = Some(Arc::new(vec![Box::new(Fire)]));
    }
}

#[test]
fn tags_are_found_inside_each_item() {
    assert_each_has_only_fire! { tags:
        Option<Vec<Element>> = Some(vec![Fire]);
        Vec<Option<Element>> = vec![None, Some(Fire)];
        Option<HashSet<Element>> = Some([Fire].into());
        Arc<[Box<Element>]> = [Box::new(Fire)].into();
        VecDeque<LinkedList<BTreeSet<[Element; 1]>>> = [[[[Fire]].into()].into()].into();
        HashMap<Element, f32> = [(Fire, 0.5)].into();
        Affinity = Some(Arc::new(vec![Box::new(Fire)]));
    }
}

#[test]
fn a_wrapper_is_still_a_tag_itself() {
    #[derive(Event)]
    struct Spell(#[event(tag)] Option<Element>, #[event(tags)] Option<Vec<u8>>);

    assert!(passes(tag(Some(Fire)) & tag(vec![1_u8, 2]), Spell(Some(Fire), Some(vec![1, 2]))));
    assert!(passes(tag(None::<Element>) & !tag(Fire), Spell(None, None)));
}

#[test]
fn wrapped_text_is_text_but_a_newtype_is_not_its_content() {
    #[derive(Debug, PartialEq, Eq, Hash)]
    struct School(String);
    impl std::ops::Deref for School {
        type Target = String;
        fn deref(&self) -> &String {
            &self.0
        }
    }
    #[derive(Event)]
    enum Spell {
        Cast(#[event(tag)] Option<Box<str>>, #[event(tag)] School),
    }

    let spell = Spell::Cast(Some("loud".into()), School("dark".into()));
    assert!(passes(tag("loud") & !tag("dark"), spell));
}

#[test]
fn a_generic_tag_is_found_inside_what_is_written_around_it() {
    #[derive(Event)]
    struct Maybe<T>(#[event(tag)] Option<Box<T>>);
    #[derive(Event)]
    struct Several<T>(#[event(tags)] Option<HashSet<T>>);
    #[derive(Event)]
    struct Listed<C>(#[event(tags)] Arc<C>);
    #[derive(Event)]
    struct Shared<T: ?Sized>(#[event(tag)] Arc<T>);

    assert_only_fire(Maybe(Some(Box::new(Fire))));
    assert_only_fire(Several(Some([Fire].into())));
    assert_only_fire(Listed(Arc::new([Fire])));
    assert!(passes(tag("loud"), Shared::<str>("loud".into())));
}

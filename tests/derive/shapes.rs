//! Structs and enums, and the fields that they hold.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::Arc;

use super::*;

#[derive(Event)]
enum Move {
    Wait,
    Walk(#[event(target)] u32, i8),
    Throw {
        #[event(targets)]
        at: Vec<u32>,
        #[event(target)]
        by: u32,
        #[event(tag)]
        what: char,
    },
}

#[test]
fn a_unit_struct_has_no_targets_but_is_heard_by_all() {
    #[derive(Event)]
    struct Tick;

    assert_eq!(route_of(Tick), "");
    assert!(passes(is::<Tick>(), Tick));
}

#[test]
fn a_tuple_struct_has_targets_and_tags() {
    assert_eq!(route_of(Magic(4, "fire")), "4");
    assert!(passes(tag("fire"), Magic(4, "fire")));
    assert!(!passes(tag("fire"), Magic(4, "ice")));
}

#[test]
fn an_enum_has_the_targets_and_tags_of_its_variant() {
    let throw = || Move::Throw { at: vec![7, 3], by: 5, what: 'x' };
    assert_eq!(route_of(Move::Wait), "");
    assert_eq!(route_of(Move::Walk(2, 1)), "2");
    assert_eq!(route_of(throw()), "735");
    assert!(passes(tag('x'), throw()));
    assert!(!passes(tag('x'), Move::Wait));
}

#[test]
fn an_enum_shows_its_variant_and_that_variants_fields() {
    assert_eq!(shown(&Move::Wait), "Move { variant: Wait }");
    assert_eq!(shown(&Move::Walk(2, -1)), "Move { variant: Walk, 0: 2, 1: -1 }");
}

#[test]
fn debug_fields_are_shown_with_a_parents_in_its_place() {
    struct Secret;
    #[derive(Event)]
    struct Trap {
        r#type: u8,
        _secret: Secret,
        #[event(parent)]
        hostile: Hostile,
        depth: f32,
    }

    let trap = Trap { r#type: 1, _secret: Secret, hostile: Hostile { victim: 2 }, depth: 0.5 };
    assert_eq!(shown(&trap), "Trap { type: 1, victim: 2, depth: 0.5 }");
}

#[test]
fn any_collection_holds_targets() {
    #[derive(Event)]
    struct Volley(
        #[event(targets)] Option<u32>,
        #[event(targets)] Option<u32>,
        #[event(targets)] [u32; 2],
        #[event(targets)] BTreeSet<u32>,
        #[event(targets)] &'static [u32],
        #[event(targets)] Arc<[u32]>,
        #[event(targets)] Box<[u32]>,
        #[event(targets)] Cow<'static, [u32]>,
    );

    let (shared, boxed, owned) = ([3].into(), [2].into(), vec![1].into());
    let volley = Volley(None, Some(9), [8, 7], [6, 5].into(), &[4], shared, boxed, owned);
    assert_eq!(route_of(volley), "987564321");
}

#[test]
fn any_collection_holds_tags_and_an_id_may_be_one() {
    #[derive(Event)]
    struct Blast(
        #[event(tags)] &'static [&'static str],
        #[event(tags)] Option<char>,
        #[event(target, tag)] u32,
    );

    let blast = || Blast(&["hot", "loud"], Some('x'), 3);
    assert!(passes(tag("hot") & tag("loud") & tag('x') & tag(3_u32), blast()));
    assert!(!passes(tag(Some('x')), blast()));
    assert_eq!(route_of(blast()), "3");
}

#[test]
fn doc_comments_are_kept() {
    /// A spell.
    ///
    ///  - costly
    #[derive(Event)]
    #[event(stages(
        /// Words are spoken.
        Chant,
        #[doc = concat!("It ", "lands.")]
        Land,
        Fade,
    ))]
    struct Spell;

    assert_eq!(Spell::INFO.docs(), "A spell.\n\n - costly");
    let stages = Spell::INFO.stages().iter().map(|stage| (stage.name(), stage.docs()));
    let expected = [("Chant", "Words are spoken."), ("Land", "It lands."), ("Fade", "")];
    assert_eq!(stages.collect::<Vec<_>>(), expected);
    assert!(SpellStage::Chant < SpellStage::Land);
}

#[test]
#[rustfmt::skip]
fn a_block_comment_loses_its_stars_but_not_its_bullets() {
    /**
     * A spell.
     *
     * * costly
     *   and **slow**
     */
    #[derive(Event)]
    #[event(stages(
        /** Words
         * are spoken. */
        Chant,
        #[doc = "Effects:\n* burn\n* stun"]
        Land,
        /** *Soon* over. */
        Fade,
    ))]
    struct Spell;

    assert_eq!(Spell::INFO.docs(), "A spell.\n\n* costly\n  and **slow**");
    let stages: Vec<_> = Spell::INFO.stages().iter().map(|stage| stage.docs()).collect();
    assert_eq!(stages, ["Words\nare spoken.", "Effects:\n* burn\n* stun", "*Soon* over."]);
}

#[test]
fn a_hidden_field_is_not_shown_but_keeps_its_role() {
    #[derive(Event)]
    struct Whisper(#[event(parent, hide)] Magic, #[event(hide, target)] u32, &'static str);
    #[derive(Event)]
    enum Login {
        Password {
            user: u32,
            #[event(hide, tag)]
            secret: &'static str,
        },
    }

    let whisper = Whisper(Magic(1, "dark"), 2, "psst");
    assert_eq!(shown(&whisper), r#"Whisper { 2: "psst" }"#);
    assert_eq!(route_of(whisper), "12");
    let login = Login::Password { user: 1, secret: "sesame" };
    assert_eq!(shown(&login), "Login { variant: Password, user: 1 }");
    assert!(passes(tag("sesame"), login));
}

#[test]
fn a_type_alias_may_hide_the_pointers_to_a_collection() {
    use std::borrow::Cow;
    use std::collections::BTreeSet;
    use std::rc::Rc;
    use std::sync::Arc;

    type Party = Arc<[u32]>;
    type Shared<T> = Rc<T>;
    type Deep = Rc<Box<Arc<Vec<u32>>>>;
    type Fixed = &'static [u32];
    type Words = Cow<'static, [&'static str]>;
    struct Squad(Vec<u32>);
    impl std::ops::Deref for Squad {
        type Target = [u32];
        fn deref(&self) -> &[u32] {
            &self.0
        }
    }

    #[derive(Event)]
    struct Rally<T>(
        #[event(targets, tags)] Party,
        #[event(targets)] Shared<BTreeSet<u32>>,
        #[event(targets)] Box<Deep>,
        #[event(targets)] Fixed,
        #[event(targets)] Squad,
        #[event(tags)] Words,
        T,
    );
    #[derive(Event)]
    #[event(world = Log)]
    enum Call {
        To(#[event(targets)] Party),
    }

    let rally = || {
        let (set, deep) = (Rc::new([2].into()), Box::new(Rc::new(Box::new(Arc::new(vec![3])))));
        Rally([1].into(), set, deep, &[4], Squad(vec![5]), Cow::Borrowed(&["loud"]), ())
    };
    assert_eq!(route_of(rally()), "12345");
    assert!(passes(tag(1_u32) & tag("loud"), rally()));
    assert_eq!(route_of(Call::To([7, 6].into())), "76");
}

//! Generated code compiles in hostile surroundings, and gives lints nothing to say.
//!
//! The `clippy` lints below are checked when clippy runs on this target.

#![forbid(unsafe_code, dead_code, non_snake_case)]
#![deny(warnings, missing_docs, unreachable_pub, unnameable_types, missing_debug_implementations)]
#![deny(rust_2018_idioms, unused_qualifications, unused_results, trivial_casts)]
#![deny(single_use_lifetimes, unused_lifetimes, let_underscore_drop)]
#![deny(clippy::pedantic, clippy::nursery)]

use seh::{Event, EventIn, Hub, World};

/// A world that counts the rules and handlers that ran.
#[derive(Debug)]
pub struct Tally(u32);

impl World for Tally {
    type Target = u8;
}

/// A collection behind a pointer, behind an alias.
pub type Party = std::sync::Arc<[u8]>;

fn tally_in(mut hub: Hub<Tally>, event: impl EventIn<Tally>) -> u32 {
    let mut tally = Tally(0);
    assert!(!hub.dispatch(&mut tally, event).unwrap().is_aborted());
    tally.0
}

/// What the event's own rules count, and 100 if it reaches target 1.
fn tally(event: impl EventIn<Tally>) -> u32 {
    let mut hub = Hub::<Tally>::new();
    let _binding = hub.on(1).bind_any(|_, cx| cx.world.0 += 100);
    tally_in(hub, event)
}

/// Declares items that take every path through both macros, given the path of `seh`.
macro_rules! declare_everything {
    ($($seh:tt)*) => {
        /// A generic parent.
        #[derive(::core::fmt::Debug, $($seh)*::Event)]
        #[event(crate = $($seh)*, stages(Read))]
        pub struct Marked<T>(#[event(tag)] pub T);

        /// A parent that is an enum.
        #[derive(::core::fmt::Debug, $($seh)*::Event)]
        #[event(crate = $($seh)*)]
        pub enum Aim {
            /// At one.
            One(#[event(target)] ::core::primitive::u8),
            /// At several.
            Many(#[event(targets, tags)] [::core::primitive::u8; 2]),
            /// At a party.
            Party(#[event(targets, hide)] $crate::Party),
        }

        #[doc = ::core::concat!("The ", "child.")]
        #[derive(::core::fmt::Debug, $($seh)*::Event)]
        #[event(crate = $($seh)*, world = $crate::Tally, start = Self::count)]
        #[event(alias = ::core::concat!("Old", "Child"))]
        #[event(stages(
            Early(before = MarkedStage::Read),
            Run(after = MarkedStage::Read, when = |_, _| true, run = |_, cx| cx.world.0 += 1),
            Unused,
        ))]
        pub struct Child(#[event(parent)] pub Marked<char>, #[event(parent)] pub Aim);

        impl Child {
            const fn count(&mut self, cx: &mut $($seh)*::Cx<'_, Self, $crate::Tally>) {
                self.0.0 = 'b';
                cx.world.0 += 1;
            }

            const fn is_counted(&self, _: &$crate::Tally) -> ::core::primitive::bool {
                self.0.0 == 'b'
            }
        }

        /// A listener.
        #[derive(::core::fmt::Debug, ::core::clone::Clone)]
        pub struct Ear;

        #[$($seh)*::listener(crate = $($seh)*)]
        impl Ear {
            #[on(ChildStage::Run, priority = 1, only_if = Child::is_counted)]
            #[cfg_attr(test, on(finish, once, only_if = |holder, _, _| holder == 1))]
            const fn hear(
                &self,
                _: ::core::primitive::u8,
                _: &mut Child,
                cx: &mut $($seh)*::Cx<'_, Child, $crate::Tally>,
            ) {
                cx.world.0 += 10;
            }
        }

        #[::core::prelude::v1::test]
        fn everything_runs() {
            let mut hub = $($seh)*::Hub::new();
            let _binding = hub.on(1).attach(Ear);
            ::core::assert_eq!($crate::tally_in(hub, Child(Marked('a'), Aim::One(1))), 22);
            ::core::assert_eq!($crate::tally(Aim::Many([0, 1])), 100);
        }
    };
}

/// No names in scope.
#[no_implicit_prelude]
#[forbid(deprecated, unused_braces, unused_imports, unused_parens, non_camel_case_types)]
pub mod without_prelude {
    declare_everything!(::seh);
}

/// The usual names in scope, with other meanings.
pub mod with_shadowed_names {
    macro_rules! shadow {
        ($($name:ident)*) => {$(
            /// Not what it seems.
            #[derive(Debug)]
            pub struct $name;
        )*};
    }
    shadow!(Result Option Box Vec Some None Ok Err Any TypeId FnMut Send Sync Sized IntoIterator);
    shadow!(Event World Stage Step Is Listener Method Call Field W A P);

    /// Not the real crate.
    pub mod core {}
    /// Not the real crate.
    pub mod seh {}

    declare_everything!(::seh);
}

/// As a crate that re-exports `seh` under another name sees it.
pub mod with_crate_renamed {
    use seh as events;

    declare_everything!(events);
}

/// Events written out, so that lints treat them as the user's own code.
pub mod written_out {
    use seh::{Cx, Event, EventIn};
    use serde::{Deserialize, Serialize};

    use crate::{Tally, tally};

    #[derive(Debug, Event)]
    #[event(stages(Unused))]
    struct Private(#[event(target)] u8);

    /// A public event with a private parent, and stages that nothing names.
    #[derive(Debug, Event)]
    #[event(crate = seh, stages(PreCast, PreResolve, PreFade))]
    pub struct Public(#[event(parent)] Private);

    #[test]
    fn a_parent_may_be_private() {
        const fn fits_the_world<E: EventIn<Tally>>(event: E) -> E {
            event
        }
        assert_eq!(tally(fits_the_world(Public(Private(1)))), 100);
    }

    #[test]
    fn raw_identifiers_lose_their_prefix() {
        #[derive(Event)]
        #[event(stages(r#Loop))]
        struct r#Move {
            #[event(target)]
            r#in: u8,
        }

        assert_eq!((Move::INFO.name(), Move::INFO.stages()[0].name()), ("Move", "Loop"));
        assert_eq!(format!("{:?}", MoveStage::Loop), "Loop");
        assert_eq!(tally(Move { r#in: 1 }), 100);
    }

    #[test]
    fn fields_and_options_obey_cfg() {
        #[derive(Event)]
        struct Partial(
            #[cfg(false)]
            #[event(parent)]
            Missing,
            #[cfg_attr(false, event(target))] u8,
            #[cfg(test)]
            #[cfg_attr(test, event(target))]
            u8,
        );

        assert_eq!((tally(Partial(1, 0)), tally(Partial(0, 1))), (0, 100));
    }

    #[test]
    fn generics_keep_their_defaults_and_where_clauses() {
        #[derive(Event)]
        #[event(world = Tally, stages(Count(run = Self::count)))]
        struct Batch<W = String, P = u8, const N: usize = 2>(W, #[event(targets)] [P; N])
        where
            Self: Send,
            W: AsRef<[u8]> + Send,
            P: Send;

        impl<W: AsRef<[u8]> + Send, P: Send, const N: usize> Batch<W, P, N> {
            fn count(&mut self, cx: &mut Cx<'_, Self, Tally>) -> seh::Result {
                cx.world.0 += u32::try_from(self.0.as_ref().len())?;
                Ok(())
            }
        }

        let batch: Batch = Batch("abc".into(), [0, 1]);
        assert_eq!(tally(batch), 103);
    }

    #[test]
    fn serde_attributes_may_stand_beside_ours() {
        #[derive(Serialize, Event, Deserialize)]
        #[serde(deny_unknown_fields)]
        #[event(stages(Read))]
        struct Letter {
            #[serde(rename = "to")]
            #[event(target)]
            reader: u8,
        }

        assert_eq!(serde_json::to_string(&Letter { reader: 1 }).unwrap(), r#"{"to":1}"#);
        assert_eq!(tally(serde_json::from_str::<Letter>(r#"{"to":1}"#).unwrap()), 100);
    }

    #[test]
    fn what_the_type_allows_its_closures_may_do() {
        #[derive(Event)]
        #[event(world = Tally, start = |event, cx| cx.world.0 += 1)]
        #[allow(unused_variables)]
        struct Careless;

        assert_eq!(tally(Careless), 1);
    }

    #[test]
    fn a_deprecated_event_warns_only_where_it_is_used() {
        #[derive(Event)]
        #[event(stages(Fade))]
        #[deprecated]
        struct Old(#[event(target)] u8);

        #[expect(deprecated)]
        let event = Old(1);
        assert_eq!(tally(event), 100);
    }

    #[test]
    #[forbid(deprecated)]
    fn a_field_may_be_deprecated_where_that_lint_is_forbidden() {
        #[derive(Event, Default)]
        struct Aging {
            #[deprecated]
            #[event(target)]
            to: u8,
        }

        assert_eq!(tally(Aging::default()), 0);
    }

    #[test]
    fn a_field_or_a_method_may_allow_what_is_deprecated() {
        #[derive(Event, Default)]
        #[deprecated]
        struct Old;

        #[derive(Event, Default)]
        struct Heir(
            #[event(parent)]
            #[allow(deprecated)]
            Old,
        );

        #[derive(Clone)]
        struct Historian;

        #[seh::listener]
        impl Historian {
            #[on(all)]
            #[allow(deprecated)]
            const fn hear(&self, _: u8, _: &mut Old, cx: &mut Cx<'_, Old, Tally>) {
                cx.world.0 += 1;
            }
        }

        let mut hub = seh::Hub::new();
        let _binding = hub.attach(1, Historian);
        assert_eq!(crate::tally_in(hub, Heir::default()), 1);
    }
}

#[test]
fn macro_rules_may_supply_every_part() {
    macro_rules! event {
        (
            $(#[$meta:meta])*
            $vis:vis $name:ident($field:ident: $ty:ty as $role:ident)
            in $world:ty, $stage:ident if $guard:path => $rule:expr
        ) => {
            $(#[$meta])*
            #[derive(Event)]
            #[event(world = $world, stages($stage(when = $guard, run = $rule)))]
            $vis struct $name {
                #[event($role)]
                $field: $ty,
            }
        };
    }
    const fn always<E>(_: &E, _: &Tally) -> bool {
        true
    }
    event! {
        /// Made by a macro.
        Made(to: &'static [u8] as targets) in Tally, Count if always => |_, cx| cx.world.0 += 1
    }

    assert_eq!(tally(Made { to: &[1] }), 101);
    assert_eq!(Made::INFO.docs(), "Made by a macro.");
    assert_eq!(format!("{:?}", MadeStage::Count), "Count");
}

/// An `#[allow]` in generated code would be an error here.
#[forbid(clippy::pedantic, clippy::unused_self, clippy::trivially_copy_pass_by_ref)]
mod with_lints_forbidden {
    use seh::{Cx, Event, Hub};

    use crate::Tally;

    #[derive(Event)]
    struct Knock(#[event(target)] u8);

    #[derive(Event)]
    #[event(stages(Open))]
    struct Visit(#[event(parent)] Box<Knock>, #[event(tag)] Option<char>);

    #[derive(Clone)]
    struct Door(u8);

    #[seh::listener]
    impl Door {
        #[on]
        fn creak(&mut self, _: u8, _: &mut Knock, cx: &mut Cx<'_, Knock, Tally>) {
            cx.abort();
            cx.world.0 += 1;
        }

        #[on(abort)]
        fn shut(&self, _: u8, knock: &Knock, cx: &mut Cx<'_, Knock, Tally>) {
            cx.world.0 += u32::from(self.0 + knock.0);
        }
    }

    #[test]
    fn handlers_need_no_allowance() {
        let (mut hub, mut tally) = (Hub::new(), Tally(0));
        let _binding = hub.attach(1, Door(10));
        assert!(hub.dispatch(&mut tally, Visit(Box::new(Knock(1)), None)).unwrap().is_aborted());
        assert_eq!(tally.0, 12);
    }
}

#[test]
fn an_elided_lifetime_is_no_part_of_a_saved_name() {
    #[derive(Event)]
    struct Greet;
    #[derive(Clone, serde::Serialize, serde::Deserialize)]
    struct Titled<'a>(std::borrow::Cow<'a, str>);

    #[seh::listener(save)]
    impl Titled<'_> {
        #[on]
        const fn hear(&self, _: u8, _: &mut Greet, _: &mut seh::Cx<'_, Greet, Tally>) {}
    }

    let mut hub = Hub::<Tally>::new();
    let _binding = hub.attach(1, Titled("Dr".into()));
    assert!(serde_json::to_string(&hub.save().unwrap()).unwrap().contains(r#""Titled""#));
}

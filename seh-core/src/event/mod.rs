//! What an event is: the traits that `#[derive(Event)]` implements.

mod any;
pub(crate) mod filter;
mod info;
mod kind;
mod own_steps;
mod stage;
mod status;
pub(crate) mod tag;
mod tag_set;

use alloc::vec::Vec;
use core::any::{Any, TypeId};
use core::fmt::Debug;
use core::marker::PhantomData;

pub(crate) use any::field_name;
pub use any::{AnyEvent, Subject};
pub(crate) use info::ShortName;
pub use info::{Declaration, EventInfo, Step};
pub use kind::{OrdinaryKind, ParentIn, QueryKind};
pub(crate) use own_steps::OwnStep;
pub use stage::{Anchor, Place, StageInfo};
pub(crate) use status::EventStatus;

use crate::engine::Access;
use crate::event::tag::ErasedTag;
use crate::{Result, World};

/// A type that can be sent through a [`Hub`](crate::Hub). Implement it with `#[derive(Event)]`.
///
/// ```
/// use seh::prelude::*;
///
/// #[derive(Event)]
/// struct Hostile {
///     victim: u32,
/// }
///
/// #[derive(Event)]
/// struct Damage(#[event(parent)] Hostile);
///
/// let mut hit = Damage(Hostile { victim: 1 });
/// hit.part_mut::<Hostile, _>().victim = 2;
/// assert_eq!(hit.part::<Hostile, _>().victim, 2);
/// assert_eq!(Damage::INFO.parents()[0].name(), "Hostile");
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an event",
    label = "not an event",
    note = "add `#[derive(Event)]` to `{Self}`"
)]
pub trait Event: Sized + 'static {
    /// The event's name, parents and stages.
    const INFO: &'static EventInfo;

    /// The paths of its own and its ancestors' fields, each followed by a space.
    #[doc(hidden)]
    const __PATHS: &'static str = "";

    /// `OrdinaryKind` or `QueryKind`.
    #[doc(hidden)]
    type __Kind;

    /// Borrows the fields of the ancestor `A`. Write `_` for `P`.
    fn part<A, P>(&self) -> &A
    where
        Self: Is<A, P>,
    {
        self.__upcast()
    }

    /// Mutably borrows the fields of the ancestor `A`. Write `_` for `P`.
    fn part_mut<A, P>(&mut self) -> &mut A
    where
        Self: Is<A, P>,
    {
        self.__upcast_mut()
    }

    /// This event or the ancestor whose type is `id`.
    #[doc(hidden)]
    fn __find(&self, id: TypeId) -> Option<&dyn AnyEvent>;

    #[doc(hidden)]
    fn __find_mut(&mut self, id: TypeId) -> Option<&mut dyn AnyEvent>;

    /// Fills `wanted`, an `Option<Cast<T>>`, if this type itself exposes `T`.
    #[doc(hidden)]
    fn __expose(_wanted: &mut dyn Any) {}

    /// Visits the values of the `tag` and `tags` fields, parents' first.
    #[doc(hidden)]
    fn __tags(&self, _visit: &mut dyn FnMut(&dyn ErasedTag)) {}

    /// Visits the fields that are `Debug`, by path, with a parent's fields in place of the parent.
    #[doc(hidden)]
    fn __fields(&self, _visit: &mut dyn FnMut(&'static str, &dyn Debug)) {}
}

/// An [`Event`] that can be sent in the world `W`: its targets are `W`'s, and its guards and
/// rules accept `W`. `#[derive(Event)]` implements it for every world that fits. A query
/// implements [`QueryIn`](crate::QueryIn) instead.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an event of the world `{W}`",
    label = "not an event of `{W}`",
    note = "an event is a struct or an enum that derives `Event`; it is sent by value, never as a reference, a `Box` or a `dyn AnyEvent`",
    note = "a query is not sent, but asked with `query`, and its closures are bound with `adjust`",
    note = "its `world = ..`, its parents and its target fields must all fit `{W}`"
)]
pub trait EventIn<W: World>: Event<__Kind = OrdinaryKind> {
    /// Appends the parents' targets, then the event's own, in field order.
    #[doc(hidden)]
    fn __targets(&self, _route: &mut Vec<W::Target>) {}

    /// Asks the guard of `owner`'s own stage number `stage`. True if `owner` is no ancestor.
    #[doc(hidden)]
    fn __guard(&self, _owner: TypeId, _stage: u16, _world: &W) -> bool {
        true
    }

    /// Runs `owner`'s own rule for `step`. Does nothing if `owner` is no ancestor.
    #[doc(hidden)]
    fn __rule(&mut self, _owner: TypeId, _step: Step, _access: &mut Access<'_, W>) -> Result {
        Ok(())
    }
}

/// A stage of the event `E`. `#[event(stages(..))]` generates the enum that implements it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a stage of `{E}`",
    label = "not a stage of `{E}`",
    note = "a stage goes with the event whose `#[event(stages(..))]` declares it; to act in an ancestor's stage, hear the event while it collects and call `cx.at`"
)]
pub trait Stage<E>: Copy + 'static {
    /// The position among `E`'s own stages.
    #[doc(hidden)]
    fn __index(self) -> u16;
}

/// An event that is an `A`: `A` itself, or a descendant. The compiler infers the path `P`.
///
/// ```
/// use seh::prelude::*;
///
/// #[derive(Event)]
/// struct Hostile {
///     victim: u32,
/// }
///
/// #[derive(Event)]
/// struct Damage(#[event(parent)] Hostile);
///
/// fn victim<P>(event: &impl Is<Hostile, P>) -> u32 {
///     event.part().victim
/// }
///
/// assert_eq!(victim(&Hostile { victim: 1 }), 1);
/// assert_eq!(victim(&Damage(Hostile { victim: 2 })), 2);
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a `{A}` event",
    label = "`{A}` is neither `{Self}` nor one of its ancestors",
    note = "an event inherits from another through a field marked `#[event(parent)]`",
    note = "`{Self}` has its own fields and stages and its ancestors', but no other event's",
    note = "`dyn AnyEvent` has no stages: name the event, or choose stages at run time in a listener, with `#[on(hooks = ..)]`"
)]
pub trait Is<A, P>: Event + InheritsOnce<A, P> {}

// Without the attribute, an error would name the root ancestor and not the user's event. Generated
// impls cannot carry it, because `no_implicit_prelude` hides it.
#[diagnostic::do_not_recommend]
impl<E: Event + InheritsOnce<A, P>, A, P> Is<A, P> for E {}

/// What the derive implements for each parent. It has no bounds, so that the check for diamonds can
/// ask it of any generic event.
pub trait InheritsOnce<A, P> {
    #[doc(hidden)]
    const __WAY: Way;

    #[doc(hidden)]
    fn __upcast(&self) -> &A;

    #[doc(hidden)]
    fn __upcast_mut(&mut self) -> &mut A;
}

/// The path from an event to itself.
#[derive(Debug)]
pub struct Here;

/// The path through parent number `N`, then along `P`.
#[derive(Debug)]
pub struct Via<const N: usize, P>(PhantomData<P>);

/// A path as a value, for const code.
#[derive(Clone, Copy, Debug)]
pub enum Way {
    /// As the type [`Here`].
    Here,
    /// As the type [`Via`].
    Via(usize, &'static Self),
}

impl<E> InheritsOnce<E, Here> for E {
    const __WAY: Way = Way::Here;

    fn __upcast(&self) -> &E {
        self
    }

    fn __upcast_mut(&mut self) -> &mut E {
        self
    }
}

//! Events whose type is known only at run time.

use alloc::vec::Vec;
use core::any::{Any, TypeId};
use core::fmt::{self, Debug};

use super::{Event, EventInfo};
use crate::event::tag::ErasedTag;
use crate::exposure::Cast;

/// An event of any type, as [`bind_any`](crate::Binder::bind_any) hands it over.
///
/// ```
/// # use seh::prelude::*;
/// #[derive(Event)]
/// struct Hostile(u32);
/// #[derive(Event)]
/// struct Damage(#[event(parent)] Hostile);
/// #[derive(Event)]
/// struct Heal;
///
/// let event: &dyn AnyEvent = &Damage(Hostile(7));
/// assert_eq!(event.info().name(), "Damage");
/// assert_eq!(event.get::<Hostile>().map(|hostile| hostile.0), Some(7));
/// assert!(!event.is::<Heal>());
/// ```
pub trait AnyEvent: Inspect {}

impl<E: Event> AnyEvent for E {}

impl dyn AnyEvent {
    /// The name, parents and stages of the event's own type.
    #[must_use]
    pub fn info(&self) -> &'static EventInfo {
        self.erased_info()
    }

    /// Whether the event is an `E` or descends from one.
    #[must_use]
    pub fn is<E: Event>(&self) -> bool {
        self.info().is(E::INFO)
    }

    /// The event as an `E`, if it is one or descends from one.
    #[must_use]
    pub fn get<E: Event>(&self) -> Option<&E> {
        (self.erased_find(TypeId::of::<E>())? as &dyn Any).downcast_ref()
    }

    /// The event as a mutable `E`, if it is one or descends from one.
    #[must_use]
    pub fn get_mut<E: Event>(&mut self) -> Option<&mut E> {
        (self.erased_find_mut(TypeId::of::<E>())? as &mut dyn Any).downcast_mut()
    }

    /// The event as a `dyn Trait`, if it has `#[event(exposes = dyn Trait)]`. If not, the first of
    /// its ancestors that has: each parent in field order, with that parent's own ancestors.
    ///
    /// ```
    /// # use seh::prelude::*;
    /// use std::fmt::Debug;
    ///
    /// #[derive(Debug, Event)]
    /// #[event(exposes = dyn Debug)]
    /// struct Hostile(u32);
    /// #[derive(Event)]
    /// struct Damage(#[event(parent)] Hostile);
    ///
    /// let event: &dyn AnyEvent = &Damage(Hostile(7));
    /// assert_eq!(format!("{:?}", event.get_as::<dyn Debug>()), "Some(Hostile(7))");
    /// ```
    #[must_use]
    pub fn get_as<T: ?Sized + 'static>(&self) -> Option<&T> {
        let (id, cast) = self.find_cast()?;
        (cast.shared)(self.erased_find(id)?)
    }

    /// `get_as`, to change.
    ///
    /// ```
    /// # use seh::prelude::*;
    /// #[derive(Event)]
    /// #[event(exposes = dyn AsMut<i32>)]
    /// struct Heal(i32);
    ///
    /// impl AsMut<i32> for Heal {
    ///     fn as_mut(&mut self) -> &mut i32 {
    ///         &mut self.0
    ///     }
    /// }
    ///
    /// let mut heal = Heal(5);
    /// let event: &mut dyn AnyEvent = &mut heal;
    /// if let Some(amount) = event.get_as_mut::<dyn AsMut<i32>>() {
    ///     *amount.as_mut() *= 2;
    /// }
    /// assert_eq!(heal.0, 10);
    /// ```
    #[must_use]
    pub fn get_as_mut<T: ?Sized + 'static>(&mut self) -> Option<&mut T> {
        let (id, cast) = self.find_cast()?;
        (cast.exclusive)(self.erased_find_mut(id)?)
    }

    /// The first of the event and its ancestors that exposes `T`.
    fn find_cast<T: ?Sized + 'static>(&self) -> Option<(TypeId, Cast<T>)> {
        let own = Cast::find(|wanted| self.erased_expose(wanted)).map(|it| (self.info().id, it));
        let mut parents = self.info().parents().iter();
        own.or_else(|| parents.find_map(|parent| self.erased_find(parent.id)?.find_cast()))
    }
}

impl Debug for dyn AnyEvent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut event = f.debug_struct(self.info().name());
        self.erased_fields(&mut |path, value| {
            event.field(field_name(path), value);
        });
        event.finish()
    }
}

/// The `amount` of `damage.amount`.
pub(crate) fn field_name(path: &str) -> &str {
    path.rsplit_once('.').map_or(path, |(_, name)| name)
}

/// [`Event`] as a trait object. Being out of users' reach, it also seals [`AnyEvent`].
pub trait Inspect: Any {
    #[doc(hidden)]
    fn erased_info(&self) -> &'static EventInfo;
    #[doc(hidden)]
    fn erased_find(&self, id: TypeId) -> Option<&dyn AnyEvent>;
    #[doc(hidden)]
    fn erased_find_mut(&mut self, id: TypeId) -> Option<&mut dyn AnyEvent>;
    #[doc(hidden)]
    fn erased_expose(&self, wanted: &mut dyn Any);
    #[doc(hidden)]
    fn erased_has_tag(&self, wanted: &dyn ErasedTag) -> bool;
    #[doc(hidden)]
    fn erased_fingerprints(&self, fingerprints: &mut Vec<u64>);
    #[doc(hidden)]
    fn erased_fields(&self, visit: &mut dyn FnMut(&'static str, &dyn Debug));
}

impl<E: Event> Inspect for E {
    fn erased_info(&self) -> &'static EventInfo {
        E::INFO
    }

    fn erased_find(&self, id: TypeId) -> Option<&dyn AnyEvent> {
        self.__find(id)
    }

    fn erased_find_mut(&mut self, id: TypeId) -> Option<&mut dyn AnyEvent> {
        self.__find_mut(id)
    }

    fn erased_expose(&self, wanted: &mut dyn Any) {
        E::__expose(wanted);
    }

    fn erased_has_tag(&self, wanted: &dyn ErasedTag) -> bool {
        let mut found = false;
        self.__tags(&mut |tag| found = found || tag.same_tag(wanted));
        found
    }

    fn erased_fingerprints(&self, fingerprints: &mut Vec<u64>) {
        self.__tags(&mut |tag| fingerprints.push(tag.fingerprint()));
    }

    fn erased_fields(&self, visit: &mut dyn FnMut(&'static str, &dyn Debug)) {
        self.__fields(visit);
    }
}

/// What a handler can be about: one [`Event`] type, or `dyn AnyEvent`. It is sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an event",
    label = "not an event",
    note = "add `#[derive(Event)]` to `{Self}`"
)]
pub trait Subject: AnyEvent {
    /// What its bindings are filed under.
    #[doc(hidden)]
    const __KIND: &'static EventInfo;

    #[doc(hidden)]
    fn __select(event: &dyn AnyEvent) -> &Self;

    #[doc(hidden)]
    fn __with<R>(event: &mut dyn AnyEvent, f: impl FnOnce(&mut Self) -> R) -> R;
}

const WRONG_KIND: &str = "a handler is only called for its own event or a descendant";

#[cold]
fn select_ancestor<E: Event>(event: &mut dyn AnyEvent) -> &mut E {
    event.get_mut().expect(WRONG_KIND)
}

#[diagnostic::do_not_recommend]
impl<E: Event> Subject for E {
    const __KIND: &'static EventInfo = E::INFO;

    fn __select(event: &dyn AnyEvent) -> &E {
        (event as &dyn Any).downcast_ref().or_else(|| event.get()).expect(WRONG_KIND)
    }

    #[inline]
    fn __with<R>(event: &mut dyn AnyEvent, f: impl FnOnce(&mut E) -> R) -> R {
        // Most handlers hear their own type, which takes one virtual call to confirm, not two.
        f(match (event as &mut dyn Any).downcast_mut() {
            Some(event) => event,
            None => select_ancestor(event),
        })
    }
}

impl Subject for dyn AnyEvent {
    const __KIND: &'static EventInfo = &EventInfo::marker::<Self>("any event");

    fn __select(event: &dyn AnyEvent) -> &Self {
        event
    }

    fn __with<R>(event: &mut dyn AnyEvent, f: impl FnOnce(&mut Self) -> R) -> R {
        f(event)
    }
}

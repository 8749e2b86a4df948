//! What a dispatch hands back.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::Any;
use core::fmt::{self, Debug};
use core::mem::ManuallyDrop;

use crate::event::tag::ErasedTag;
use crate::{AnyEvent, Event, Tag};

/// An event that has run its course, and what became of it.
///
/// ```
/// # use seh::prelude::*;
/// # struct Game;
/// # impl World for Game { type Target = u32; }
/// #[derive(Event)]
/// struct Attack;
///
/// #[derive(Debug, PartialEq)]
/// struct HolyGround;
///
/// let mut hub = Hub::<Game>::new();
/// hub.on_all().bind(|_: &mut Attack, cx| cx.abort_with(HolyGround));
///
/// let outcome = hub.dispatch(&mut Game, Attack)?;
/// assert!(outcome.is_aborted());
/// assert_eq!(outcome.reason(), Some(&HolyGround));
/// # Ok::<(), seh::Error>(())
/// ```
pub struct Outcome<E> {
    /// The event, as the handlers left it.
    pub event: E,
    pub(crate) status: EventStatus,
}

impl<E> Outcome<E> {
    /// Whether a handler aborted the event before its finish.
    #[must_use]
    pub fn is_aborted(&self) -> bool {
        self.status.is_aborted()
    }

    /// Whether a handler [replaced](crate::Cx::replace) the event with another. If so, it is
    /// aborted too.
    #[must_use]
    pub fn is_replaced(&self) -> bool {
        self.status.is_replaced()
    }

    /// Whether any binding's handler was called. The event's own rules do not count, and nor do
    /// callbacks from [`prepare`](crate::Hub::prepare).
    #[must_use]
    pub fn was_heard(&self) -> bool {
        self.status.was_heard()
    }

    /// Whether a handler stopped the event while it was collecting.
    #[must_use]
    pub fn is_stopped(&self) -> bool {
        self.status.is_stopped()
    }

    /// The first reason given to [`abort_with`](crate::Cx::abort_with), if it is an `R`. A string
    /// literal is a `&str`.
    #[must_use]
    pub fn reason<R: 'static>(&self) -> Option<&R> {
        self.status.reason()
    }

    /// That reason, whatever its type, to print.
    #[must_use]
    pub fn reason_debug(&self) -> Option<&dyn Debug> {
        self.status.reason_debug()
    }

    /// Whether the event carries the tag `value`, in a field or added to it.
    #[must_use]
    pub fn has_tag(&self, value: impl Tag) -> bool
    where
        E: Event,
    {
        self.status.has_tag(&value) || (&self.event as &dyn AnyEvent).erased_has_tag(&value)
    }

    /// The event's attribute of type `A`.
    #[must_use]
    pub fn attr<A: 'static>(&self) -> Option<&A> {
        self.status.attr()
    }

    /// Takes the event's attribute of type `A`.
    pub fn take_attr<A: 'static>(&mut self) -> Option<A> {
        self.status.take_attr()
    }
}

/// Needs no `E: Debug`, so that `unwrap_err` works on any dispatch.
impl<E: Event> Debug for Outcome<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Outcome")
            .field("event", &(&self.event as &dyn AnyEvent))
            .field("aborted", &self.status.is_aborted())
            .field("reason", &self.reason_debug())
            .field("stopped", &self.status.is_stopped())
            .finish_non_exhaustive()
    }
}

/// All that handlers can say of an event, beside its fields.
#[derive(Default)]
pub(crate) struct EventStatus {
    course: Course,
    /// Boxed, since most events have none.
    notes: ManuallyDrop<Option<Box<Notes>>>,
}

/// Written out so that only the test is inlined: the derived code costs 13 instructions an event.
impl Drop for EventStatus {
    #[inline]
    fn drop(&mut self) {
        #[cold]
        fn drop_notes(_: Box<Notes>) {}
        if let Some(notes) = self.notes.take() {
            drop_notes(notes);
        }
    }
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Default)]
    struct Course: u8 {
        const ABORTED = 1;
        const STOPPED = 1 << 1;
        const REPLACED = 1 << 2;
        const HEARD = 1 << 3;
    }
}

#[derive(Default)]
struct Notes {
    reason: Option<Box<dyn Reason>>,
    tags: Vec<Box<dyn ErasedTag>>,
    attrs: Vec<Box<dyn Any + Send>>,
}

trait Reason: Any + Debug + Send {}

impl<R: Any + Debug + Send> Reason for R {}

impl EventStatus {
    #[inline]
    pub(crate) fn is_aborted(&self) -> bool {
        self.course.contains(Course::ABORTED)
    }

    #[inline]
    pub(crate) fn is_stopped(&self) -> bool {
        self.course.contains(Course::STOPPED)
    }

    #[inline]
    pub(crate) fn is_replaced(&self) -> bool {
        self.course.contains(Course::REPLACED)
    }

    pub(crate) fn was_heard(&self) -> bool {
        self.course.contains(Course::HEARD)
    }

    /// Whether no further handler gets a turn in collecting.
    #[inline]
    pub(crate) fn is_cut_short(&self) -> bool {
        self.course.intersects(Course::STOPPED.union(Course::REPLACED))
    }

    pub(crate) fn abort(&mut self) {
        self.course.insert(Course::ABORTED);
    }

    pub(crate) fn stop(&mut self) {
        self.course.insert(Course::STOPPED);
    }

    pub(crate) fn replace(&mut self) {
        self.course.insert(Course::REPLACED);
    }

    #[inline]
    pub(crate) fn hear(&mut self) {
        self.course.insert(Course::HEARD);
    }

    /// Whether it may hold a reason, a tag or an attribute.
    pub(crate) fn has_notes(&self) -> bool {
        self.notes.is_some()
    }

    pub(crate) fn reason<R: 'static>(&self) -> Option<&R> {
        (self.notes.as_ref()?.reason.as_deref()? as &dyn Any).downcast_ref()
    }

    pub(crate) fn reason_debug(&self) -> Option<&dyn Debug> {
        Some(self.notes.as_ref()?.reason.as_deref()?)
    }

    /// Keeps `reason` unless one was given before.
    pub(crate) fn offer_reason(&mut self, reason: impl Any + Debug + Send) {
        self.notes.get_or_insert_default().reason.get_or_insert_with(|| Box::new(reason));
    }

    pub(crate) fn add_tag(&mut self, tag: impl ErasedTag) {
        if !self.has_tag(&tag) {
            self.notes.get_or_insert_default().tags.push(Box::new(tag));
        }
    }

    pub(crate) fn tags(&self) -> impl Iterator<Item = &dyn ErasedTag> {
        self.notes.iter().flat_map(|notes| &notes.tags).map(|tag| &**tag)
    }

    #[inline]
    pub(crate) fn has_tag(&self, wanted: &dyn ErasedTag) -> bool {
        self.tags().any(|tag| tag.same_tag(wanted))
    }

    pub(crate) fn attr<A: 'static>(&self) -> Option<&A> {
        self.notes.as_ref()?.attrs.iter().find_map(|attr| attr.downcast_ref())
    }

    pub(crate) fn attr_mut<A: 'static>(&mut self) -> Option<&mut A> {
        self.notes.as_mut()?.attrs.iter_mut().find_map(|attr| attr.downcast_mut())
    }

    pub(crate) fn take_attr<A: 'static>(&mut self) -> Option<A> {
        let attrs = &mut self.notes.as_mut()?.attrs;
        let index = attrs.iter().position(|attr| attr.is::<A>())?;
        attrs.remove(index).downcast().ok().map(|attr| *attr)
    }

    pub(crate) fn set_attr<A: Send + 'static>(&mut self, value: A) {
        match self.attr_mut() {
            Some(attr) => *attr = value,
            None => self.notes.get_or_insert_default().attrs.push(Box::new(value)),
        }
    }
}

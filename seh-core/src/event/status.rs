//! What has become of an event, apart from its fields.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::Any;
use core::fmt::Debug;
use core::mem::ManuallyDrop;

use super::tag::ErasedTag;
use super::tag_set::TagSet;
use crate::Ending;

/// All that handlers can say of an event, beside its fields.
#[derive(Default)]
pub(crate) struct EventStatus {
    course: Course,
    /// Boxed, since most events have none.
    notes: ManuallyDrop<Option<Box<Notes>>>,
}

/// Written out so that only the test is inlined. The derived code costs `campaign` 4% more
/// instructions.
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
    tags: TagSet,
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

    /// How an event that has not failed has ended.
    #[inline]
    pub(crate) fn ending(&self) -> Ending {
        match (self.is_replaced(), self.is_aborted()) {
            (true, _) => Ending::Replaced,
            (false, true) => Ending::Aborted,
            (false, false) => Ending::Done,
        }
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

    /// What its tags and attributes hold on the heap.
    pub(crate) fn bytes(&self) -> usize {
        let Some(notes) = &*self.notes else { return 0 };
        let attrs = notes.attrs.iter().map(|attr| size_of_val(attr) + size_of_val(&**attr));
        size_of::<Notes>() + notes.tags.bytes + attrs.sum::<usize>()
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
        self.notes.get_or_insert_default().tags.insert(tag);
    }

    pub(crate) fn tags(&self) -> impl Iterator<Item = &dyn ErasedTag> {
        self.notes.iter().flat_map(|notes| notes.tags.iter())
    }

    #[inline]
    pub(crate) fn has_tag(&self, wanted: &dyn ErasedTag) -> bool {
        self.notes.as_ref().is_some_and(|notes| notes.tags.contains(wanted))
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

//! Tags: kinds of event that depend on data.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use core::any::Any;
use core::fmt::Debug;
use core::hash::{BuildHasher, Hash};

use foldhash::quality::FixedState;

/// A value that can mark an event, for [`tag`](crate::tag) filters to look for.
///
/// Values of different types are different tags, except for text: a `&'static str`, `String`,
/// `Box<str>`, `Arc<str>` and `Cow<'static, str>` with equal text are one tag.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a tag",
    label = "not a tag",
    note = "a tag is `Eq + Hash + Debug + Send + Sync + 'static`: on a type of your own, add `#[derive(Debug, PartialEq, Eq, Hash)]`"
)]
pub trait Tag: Eq + Hash + Debug + Send + Sync + 'static {}

#[diagnostic::do_not_recommend]
impl<T: Eq + Hash + Debug + Send + Sync + 'static> Tag for T {}

/// [`Tag`] as a trait object.
pub trait ErasedTag: Any + Debug + Send + Sync {
    /// The text, if the tag is one of the string types.
    fn text(&self) -> Option<&str>;
    /// Whether the two are one tag.
    fn same_tag(&self, other: &dyn ErasedTag) -> bool;
    /// Stands in for the tag while the event that holds it is lent to a handler.
    fn fingerprint(&self) -> u64;
}

impl<T: Tag> ErasedTag for T {
    fn text(&self) -> Option<&str> {
        let any: &dyn Any = self;
        (any.downcast_ref::<&str>().copied())
            .or_else(|| any.downcast_ref::<String>().map(|text| &**text))
            .or_else(|| any.downcast_ref::<Box<str>>().map(|text| &**text))
            .or_else(|| any.downcast_ref::<Arc<str>>().map(|text| &**text))
            .or_else(|| any.downcast_ref::<Cow<'_, str>>().map(|text| &**text))
    }

    fn same_tag(&self, other: &dyn ErasedTag) -> bool {
        match self.text() {
            Some(text) => other.text() == Some(text),
            None => (other as &dyn Any).downcast_ref() == Some(self),
        }
    }

    fn fingerprint(&self) -> u64 {
        match self.text() {
            Some(text) => FixedState::default().hash_one(text),
            None => FixedState::default().hash_one((self.type_id(), self)),
        }
    }
}

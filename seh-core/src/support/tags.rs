//! Finds the tags in a field, through `Option`, pointers and collections.
//!
//! One trait cannot do this, since an `Option<Element>` both is a tag and holds one. So generated
//! code asks each [`Layer`] of the field's own type in turn. A method applies if its bound holds.
//! If not, method lookup follows `Deref` to the next method of that name: from [`Layer`] to
//! [`Collection`], and then to [`Plain`].
//!
//! Each method's return type says whether the layer's type has a tag. If no layer does, the field
//! must meet a bound, whose error explains what a tag is.

use alloc::borrow::{Cow, ToOwned};
use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::sync::Arc;
use core::ops::Deref;
use core::pin::Pin;

use super::ErasedTag;
use crate::Tag;

type Visitor<'a> = dyn FnMut(&dyn ErasedTag) + 'a;

/// A field, or a value inside one.
#[derive(Debug)]
pub struct Layer<'a, T: ?Sized>(Collection<'a, T>);

impl<'a, T: ?Sized> Layer<'a, T> {
    /// Wraps the value.
    #[inline]
    pub fn of(value: &'a T) -> Self {
        Self(Collection(value))
    }
}

impl<T: Tag> Layer<'_, T> {
    /// Visits the value itself.
    #[inline]
    pub fn __visit_if_tag(&self, visit: &mut Visitor<'_>) -> HasTags {
        visit(self.0.0);
        HasTags
    }
}

impl<'a, P: Pointer> Layer<'a, P> {
    /// Passes on what the value points at.
    #[inline]
    pub fn __for_each<R>(&self, each: impl FnOnce(&'a P::Target) -> R) -> R {
        each(self.0.0)
    }
}

impl<'a, T: ?Sized> Deref for Layer<'a, T> {
    type Target = Collection<'a, T>;

    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

/// One of std's pointers. Not any `Deref` will do: a newtype is a different tag from its content.
pub trait Pointer: Deref {}

impl<T: ?Sized> Pointer for &T {}
impl<T: ?Sized> Pointer for &mut T {}
impl<T: ?Sized> Pointer for Box<T> {}
impl<T: ?Sized> Pointer for Rc<T> {}
impl<T: ?Sized> Pointer for Arc<T> {}
impl<T: ?Sized + ToOwned> Pointer for Cow<'_, T> {}
impl<P: Pointer> Pointer for Pin<P> {}

/// A value that is no pointer, but may be a collection.
#[derive(Debug)]
pub struct Collection<'a, C: ?Sized>(&'a C);

impl<'a, C: ?Sized, I: Item<'a>> Collection<'a, C>
where
    &'a C: IntoIterator<Item = I>,
{
    /// Passes on each item.
    #[inline]
    pub fn __for_each<R: Default>(&self, mut each: impl FnMut(&'a I::Value) -> R) -> R {
        self.0.into_iter().fold(R::default(), |_, item| each(item.value()))
    }
}

impl<C: ?Sized> Deref for Collection<'_, C> {
    type Target = Plain;

    #[inline]
    fn deref(&self) -> &Plain {
        &Plain
    }
}

/// What iterating over a borrowed collection gives.
pub trait Item<'a> {
    /// The type that may be a tag.
    type Value: ?Sized + 'a;

    /// An element, or a map's key.
    fn value(self) -> &'a Self::Value;
}

impl<'a, T: ?Sized> Item<'a> for &'a T {
    type Value = T;

    #[inline]
    fn value(self) -> &'a T {
        self
    }
}

impl<'a, K, V> Item<'a> for (&'a K, &'a V) {
    type Value = K;

    #[inline]
    fn value(self) -> &'a K {
        self.0
    }
}

/// A value that is no tag, or that holds nothing.
#[derive(Debug)]
pub struct Plain;

impl Plain {
    /// Skips the value.
    #[inline]
    pub fn __visit_if_tag(&self, _visit: &mut Visitor<'_>) -> NoTags {
        NoTags
    }

    /// Passes on nothing.
    #[inline]
    pub fn __for_each<R>(&self, _each: impl FnOnce(&Self) -> R) -> NoTags {
        NoTags
    }
}

/// Some layer's type is a tag, so the field has been visited.
#[derive(Debug, Default)]
pub struct HasTags;

impl HasTags {
    /// Combines this with the answer for the inner layers.
    #[inline]
    #[must_use]
    pub fn or<R>(self, _inner: R) -> Self {
        self
    }

    /// Does nothing.
    #[inline]
    pub fn or_visit_tag<T>(self, _tag: &T, _visit: &mut Visitor<'_>) {}

    /// Does nothing.
    #[inline]
    pub fn or_visit_tags<C: ?Sized>(self, _tags: &C, _visit: &mut Visitor<'_>) {}
}

/// No layer's type is known to be a tag.
#[derive(Debug, Default)]
pub struct NoTags;

impl NoTags {
    /// Combines this with the answer for the inner layers.
    #[inline]
    pub fn or<R>(self, inner: R) -> R {
        inner
    }

    /// Fails to compile, with the error of [`Tag`].
    #[inline]
    pub fn or_visit_tag<T: Tag>(self, tag: &T, visit: &mut Visitor<'_>) {
        visit(tag);
    }

    /// Visits a generic collection, which only a bound vouches for. Any other fails to compile.
    #[inline]
    pub fn or_visit_tags<C: ?Sized + TagList>(self, tags: &C, visit: &mut Visitor<'_>) {
        tags.visit_each(visit);
    }
}

/// The type of a `tags` field.
#[diagnostic::on_unimplemented(
    message = "a `tags` field has type `{Self}`, which is not a collection of tags",
    label = "expected a collection of tags",
    note = "make the field an `Option`, `Vec`, array or set of `Eq + Hash + Debug + Send + Sync` values; for one tag, write `#[event(tag)]`"
)]
pub trait TagList {
    /// Visits the tags.
    fn visit_each(&self, visit: &mut dyn FnMut(&dyn ErasedTag));
}

#[diagnostic::do_not_recommend]
impl<C: ?Sized, T: Tag> TagList for C
where
    for<'a> &'a C: IntoIterator<Item = &'a T>,
{
    #[inline]
    fn visit_each(&self, visit: &mut dyn FnMut(&dyn ErasedTag)) {
        self.into_iter().for_each(|tag| visit(tag));
    }
}

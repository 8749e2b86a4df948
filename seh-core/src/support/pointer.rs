//! Finds the collection behind a pointer, such as an `Arc<[T]>`, or the parent in a `Box`, that a
//! type alias hides.
//!
//! One trait cannot serve both, since any pointer may one day be iterable. So generated code asks
//! the field's own type: an inherent constant of [`Probe`] applies if its bound holds, and the one
//! in [`ProbeDefaults`] if not.

use alloc::boxed::Box;
use core::marker::PhantomData;
use core::ops::Deref;

/// What is known of `T`, which must not be generic.
#[derive(Debug)]
pub struct Probe<T: ?Sized>(PhantomData<T>);

impl<T: ?Sized + Deref> Probe<T> {
    /// `T` has `Deref`.
    pub const IS_POINTER: bool = true;
}

impl<T: ?Sized> Probe<T>
where
    for<'a> &'a T: IntoIterator,
{
    /// `&T` can be iterated.
    pub const IS_COLLECTION: bool = true;
}

impl<T> Probe<Box<T>> {
    /// The type is a `Box`.
    pub const IS_BOX: bool = true;
}

/// The answers where the bounds on [`Probe`] do not hold.
pub trait ProbeDefaults {
    /// `T` lacks `Deref`.
    const IS_POINTER: bool = false;
    /// `&T` cannot be iterated.
    const IS_COLLECTION: bool = false;
    /// `T` is no `Box`.
    const IS_BOX: bool = false;
}

impl<T: ?Sized> ProbeDefaults for Probe<T> {}

/// What `T` points at if `FOLLOW` is true, and otherwise `T`.
pub type Behind<T, const FOLLOW: bool> = <T as Follow<FOLLOW>>::Type;

/// Works out [`Behind`].
pub trait Follow<const FOLLOW: bool> {
    /// The answer.
    type Type: ?Sized;
}

impl<T: ?Sized> Follow<false> for T {
    type Type = T;
}

impl<T: ?Sized + Deref> Follow<true> for T {
    type Type = T::Target;
}

//! How `holder_is` looks for the holder in a field: an id, a collection, or a pointer to one.
//!
//! The macro cannot see the field's type. So each shape has a wrapper with a method of the same
//! name, and method lookup dereferences from one wrapper to the next until a method applies.

use core::ops::Deref;

/// Applies if the field is an id.
#[derive(Debug)]
pub struct IdField<'a, T, F: ?Sized>(ListField<'a, T, F>);

/// Applies if the field is a collection of ids.
#[derive(Debug)]
pub struct ListField<'a, T, F: ?Sized>(PointerField<'a, T, F>);

/// Applies if the field points to a collection of ids.
#[derive(Debug)]
pub struct PointerField<'a, T, F: ?Sized>(OtherField<'a, T, F>);

/// Applies to any other field, and gives the error.
#[derive(Debug)]
pub struct OtherField<'a, T, F: ?Sized>(T, &'a F);

/// Nothing implements this.
#[diagnostic::on_unimplemented(
    message = "`holder_is` names a field of type `{Self}`, but the world's ids are `{T}`",
    label = "expected `{T}`, or a collection of them",
    note = "name a field that holds an id, or an `Option`, `Vec`, array or set of ids"
)]
pub trait HoldsIds<T> {}

/// Pairs the holder with the field to look in.
#[inline]
pub fn holder_in<T, F: ?Sized>(holder: T, field: &F) -> IdField<'_, T, F> {
    IdField(ListField(PointerField(OtherField(holder, field))))
}

impl<T: PartialEq> IdField<'_, T, T> {
    /// Whether the field is the holder.
    #[inline]
    pub fn __holds(&self) -> bool {
        let OtherField(holder, field) = &self.0.0.0;
        *field == holder
    }
}

impl<'a, T: PartialEq + 'a, F: ?Sized> ListField<'a, T, F>
where
    &'a F: IntoIterator<Item = &'a T>,
{
    /// Whether the holder is in the field.
    #[inline]
    pub fn __holds(&self) -> bool {
        let OtherField(holder, field) = &self.0.0;
        field.into_iter().any(|id| id == holder)
    }
}

impl<'a, T: PartialEq + 'a, F: ?Sized + Deref> PointerField<'a, T, F>
where
    &'a F::Target: IntoIterator<Item = &'a T>,
{
    /// Whether the holder is in what the field points to.
    #[inline]
    pub fn __holds(&self) -> bool {
        let OtherField(ref holder, field) = self.0;
        (&**field).into_iter().any(|id| id == holder)
    }
}

impl<T, F: ?Sized> OtherField<'_, T, F> {
    /// Never compiles.
    pub fn __holds(&self) -> bool
    where
        F: HoldsIds<T>,
    {
        unreachable!()
    }
}

impl<'a, T, F: ?Sized> Deref for IdField<'a, T, F> {
    type Target = ListField<'a, T, F>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<'a, T, F: ?Sized> Deref for ListField<'a, T, F> {
    type Target = PointerField<'a, T, F>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<'a, T, F: ?Sized> Deref for PointerField<'a, T, F> {
    type Target = OtherField<'a, T, F>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

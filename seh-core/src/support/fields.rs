//! How generated code reads an event's fields, with an error of its own for each wrong type.

use core::fmt::Debug;
use core::ops::Deref;

use crate::engine::Targets;

/// The type of a `target` field, in a world whose ids are `T`.
#[diagnostic::on_unimplemented(
    message = "a `target` field has type `{Self}`, but the world's ids are `{T}`",
    label = "expected `{T}`",
    note = "give the field the type `{T}`; for an `Option`, array or other collection of ids, write `#[event(targets)]`"
)]
pub trait TargetId<T> {
    /// Adds the id to the route.
    fn append_to(&self, route: &mut impl Targets<T>);
}

#[diagnostic::do_not_recommend]
impl<T: Copy> TargetId<T> for T {
    #[inline]
    fn append_to(&self, route: &mut impl Targets<T>) {
        route.push(*self);
    }
}

/// The type of a `targets` field, in a world whose ids are `T`.
#[diagnostic::on_unimplemented(
    message = "a `targets` field has type `{Self}`, which is not a collection of the world's ids",
    label = "expected a collection of `{T}`",
    note = "make the field an `Option`, `Vec`, array or set of `{T}`; for one id, write `#[event(target)]`"
)]
pub trait TargetList<T> {
    /// Adds the ids to the route.
    fn append_to(&self, route: &mut impl Targets<T>);
}

#[diagnostic::do_not_recommend]
impl<C: ?Sized, T: Copy> TargetList<T> for C
where
    for<'a> &'a C: IntoIterator<Item = &'a T>,
{
    #[inline]
    fn append_to(&self, route: &mut impl Targets<T>) {
        self.into_iter().for_each(|&target| route.push(target));
    }
}

/// Receives the name and value of each field that is `Debug`.
pub type FieldVisitor<'a> = dyn FnMut(&'static str, &dyn Debug) + 'a;

/// Visits the name of an enum's variant, as if it were a field.
pub fn visit_variant(name: &str, visit: &mut FieldVisitor<'_>) {
    visit("variant", &format_args!("{name}"));
}

/// A field that may be `Debug`. If it is not, method lookup goes on to [`OpaqueField`].
#[derive(Debug)]
pub struct Field<'a, T>(pub &'a T);

impl<T: Debug> Field<'_, T> {
    /// Visits the field.
    #[inline]
    pub fn __visit_if_debug(&self, name: &'static str, visit: &mut FieldVisitor<'_>) {
        visit(name, self.0);
    }
}

impl<T> Deref for Field<'_, T> {
    type Target = OpaqueField;

    fn deref(&self) -> &OpaqueField {
        &OpaqueField
    }
}

/// A field that is not `Debug`.
#[derive(Debug)]
pub struct OpaqueField;

impl OpaqueField {
    /// Skips the field.
    #[inline]
    pub fn __visit_if_debug(&self, _name: &'static str, _visit: &mut FieldVisitor<'_>) {}
}

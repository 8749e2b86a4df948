//! Types that are checked once, however often generated code names them.

use crate::{Event, Subject, World};

/// `T`, given a call of one of the functions below for it.
///
/// If that call does not compile, this becomes the compiler's error type, which meets every bound.
/// So a wrong `T` is one error, and not one for each impl, method and dispatch that involves it.
pub type Checked<T, const PROOF: bool> = <Proof<PROOF> as Vouch<T>>::Type;

/// The outcome of a check.
#[derive(Debug)]
pub struct Proof<const HOLDS: bool>;

/// Gives `T` back.
pub trait Vouch<T: ?Sized> {
    /// `T`.
    type Type: ?Sized;
}

impl<T: ?Sized> Vouch<T> for Proof<true> {
    type Type = T;
}

/// The type of a `parent` field, without its `Box`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an event",
    label = "a parent is an event, or a `Box` of one",
    note = "on a type of your own, add `#[derive(Event)]`",
    note = "handlers change a parent and rely on it, so it cannot be in an `Arc`, an `Rc`, a reference or an `Option`"
)]
pub trait Parent {}

#[diagnostic::do_not_recommend]
impl<E: Event> Parent for E {}

/// Compiles if `E` can be a parent.
#[must_use]
pub const fn is_event<E: Parent>() -> bool {
    true
}

/// Compiles if a listener can hear `E`.
#[must_use]
pub const fn is_subject<E: Subject + ?Sized>() -> bool {
    true
}

/// Compiles if `W` is a world.
#[must_use]
pub const fn is_world<W: World>() -> bool {
    true
}

/// Fails when code is generated for it, which is after every other error has been ruled out.
pub fn unknown_syntax<T>() {
    const { panic!("a macro of Seh cannot read this syntax: update the `syn` crate") }
}

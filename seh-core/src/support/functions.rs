//! How generated code calls the user's functions, with an error of its own for each wrong shape.

use crate::dispatch::Flight;
use crate::{Cx, HandlerResult, Result, World};

/// A function that can be the `when` of a stage or the `only_if` of a listener.
#[diagnostic::on_unimplemented(
    message = "this function cannot be a condition on `{E}`",
    label = "expected `fn(&{E}, &{W}) -> bool`",
    note = "a condition borrows the event and the world, and returns `bool`"
)]
pub trait Guard<E: ?Sized, W> {
    /// Calls the function.
    fn ask(self, event: &E, world: &W) -> bool;
}

#[diagnostic::do_not_recommend]
impl<E: ?Sized, W, F: FnOnce(&E, &W) -> bool> Guard<E, W> for F {
    #[inline]
    fn ask(self, event: &E, world: &W) -> bool {
        self(event, world)
    }
}

/// Asks a guard that was given as a path.
#[inline]
pub fn ask_guard<E: ?Sized, W, F: Guard<E, W>>(guard: F, event: &E, world: &W) -> bool {
    guard.ask(event, world)
}

/// Asks a guard that was given as a closure, whose parameters take their types from this bound.
#[inline]
pub fn ask_closure<E, W, F: FnOnce(&E, &W) -> bool>(guard: F, event: &E, world: &W) -> bool {
    guard(event, world)
}

/// A function that can be an event's own rule.
#[diagnostic::on_unimplemented(
    message = "this function cannot be a rule of `{E}`",
    label = "expected `fn(&mut {E}, &mut Cx<{E}, {W}>)`",
    note = "a rule takes `&mut self` and `cx: &mut Cx<Self, {W}>`, and returns `()` or `seh::Result`"
)]
pub trait Rule<E, W: World> {
    /// Calls the function.
    fn run(self, event: &mut E, flight: &mut Flight<'_, W>) -> Result;
}

#[diagnostic::do_not_recommend]
impl<E, W: World, R: HandlerResult, F> Rule<E, W> for F
where
    F: FnOnce(&mut E, &mut Cx<'_, E, W>) -> R,
{
    #[inline]
    fn run(self, event: &mut E, flight: &mut Flight<'_, W>) -> Result {
        flight.call_with(event, self)
    }
}

/// Runs a rule that was given as a path.
#[inline]
pub fn run_rule<E, W: World, F: Rule<E, W>>(
    rule: F,
    event: &mut E,
    flight: &mut Flight<'_, W>,
) -> Result {
    rule.run(event, flight)
}

/// The type of a listener method's `owner`, in a world whose ids are `T`.
#[diagnostic::on_unimplemented(
    message = "the owner is a `{Self}`, but the world's ids are `{T}`",
    label = "expected `{T}`",
    note = "the parameter after `self` receives the id of the target that the listener is attached to"
)]
pub trait OwnerId<T> {
    /// Returns the id.
    fn of(id: T) -> Self;
}

#[diagnostic::do_not_recommend]
impl<T> OwnerId<T> for T {
    #[inline]
    fn of(id: T) -> T {
        id
    }
}

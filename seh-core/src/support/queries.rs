//! How generated code checks and calls what belongs to a query.

use super::Misshapen;
use super::lineage::concat;
use crate::event::QueryKind;
use crate::{Event, EventInfo, HandlerResult, QueryCx, Result, World};

/// The type of a query's `parent` field, without its `Box`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a query",
    label = "the parent of a query must be a query",
    note = "the handlers of an ordinary event can change the world; mark `{Self}` with `#[event(query)]`, or make its child an ordinary event"
)]
pub trait QueryParent {}

#[diagnostic::do_not_recommend]
impl<E: Event<__Kind: IsQuery>> QueryParent for E {}

/// The kind of a query.
pub trait IsQuery {}

impl IsQuery for QueryKind {}

/// Compiles if `E` can be the parent of a query.
#[must_use]
pub const fn is_query<E: QueryParent>() -> bool {
    true
}

/// Fails unless a method takes a `QueryCx` if, and only if, its `event` is a query.
#[track_caller]
pub const fn assert_right_cx(event: &EventInfo, takes_query_cx: bool) {
    let advice = match (event.declared.is_query, takes_query_cx) {
        (true, false) => {
            "` is a query: its handler takes `&self` and `&mut QueryCx<MyWorld>`, in one of its stages"
        }
        (false, true) => {
            "` is not a query: take `&mut Cx<_, MyWorld>`, or mark the event with `#[event(query)]`"
        }
        _ => return,
    };
    panic!("{}", concat(&mut [0; 1024], &["`", event.name(), advice]));
}

/// Hands `query` and `cx` to a handler, or to a rule that was given as a closure.
#[inline]
pub fn adjust_with<Q: ?Sized, W: World, R: HandlerResult>(
    query: &mut Q,
    cx: &mut QueryCx<'_, W>,
    f: impl FnOnce(&mut Q, &mut QueryCx<'_, W>) -> R,
) -> Result {
    f(query, cx).into_result()
}

/// A function that can be a query's own rule.
#[diagnostic::on_unimplemented(
    message = "this function cannot be a rule of the query `{Q}`",
    label = "expected `fn(&mut {Q}, &mut QueryCx<{W}>)`",
    note = "a query's rule takes `&mut self` and `cx: &mut QueryCx<{W}>`, and returns `()` or `seh::Result`"
)]
pub trait QueryRule<Q, W: World, Shape> {
    /// Calls the function.
    fn run(self, query: &mut Q, cx: &mut QueryCx<'_, W>) -> Result;
}

#[diagnostic::do_not_recommend]
impl<Q, W: World, R: HandlerResult, F> QueryRule<Q, W, ()> for F
where
    F: FnOnce(&mut Q, &mut QueryCx<'_, W>) -> R,
{
    #[inline]
    fn run(self, query: &mut Q, cx: &mut QueryCx<'_, W>) -> Result {
        adjust_with(query, cx, self)
    }
}

#[diagnostic::do_not_recommend]
impl<Q, W: World, F: Into<Misshapen>> QueryRule<Q, W, Misshapen> for F {
    fn run(self, _: &mut Q, _: &mut QueryCx<'_, W>) -> Result {
        unreachable!()
    }
}

/// Runs a query's rule that was given as a path.
#[inline]
pub fn run_query_rule<Q, W: World, S>(
    query: &mut Q,
    cx: &mut QueryCx<'_, W>,
    rule: impl QueryRule<Q, W, S>,
) -> Result {
    rule.run(query, cx)
}

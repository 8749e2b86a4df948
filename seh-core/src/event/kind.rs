//! Ordinary events and queries, and how an ordinary event calls a parent of either kind.

use alloc::vec::Vec;
use core::any::TypeId;

use super::{EventIn, Step};
use crate::engine::Access;
use crate::{QueryCx, QueryIn, Result, World};

/// The kind of an event that is dispatched.
#[derive(Debug)]
pub enum OrdinaryKind {}

/// The kind of a query.
#[derive(Debug)]
pub enum QueryKind {}

/// The methods of [`EventIn`], for the parent of an ordinary event. `Kind` is the parent's kind.
#[expect(missing_docs, reason = "`EventIn` documents them")]
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an event of the world `{W}`",
    label = "not an event of `{W}`",
    note = "a parent's `world = ..`, its own parents and its target fields must all fit `{W}`"
)]
pub trait ParentIn<W: World, Kind> {
    fn __targets(&self, route: &mut Vec<W::Target>);
    fn __guard(&self, owner: TypeId, stage: u16, world: &W) -> bool;
    fn __rule(&mut self, owner: TypeId, step: Step, access: &mut Access<'_, W>) -> Result;
}

impl<E: EventIn<W>, W: World> ParentIn<W, OrdinaryKind> for E {
    #[inline]
    fn __targets(&self, route: &mut Vec<W::Target>) {
        EventIn::__targets(self, route);
    }

    #[inline]
    fn __guard(&self, owner: TypeId, stage: u16, world: &W) -> bool {
        EventIn::__guard(self, owner, stage, world)
    }

    #[inline]
    fn __rule(&mut self, owner: TypeId, step: Step, access: &mut Access<'_, W>) -> Result {
        EventIn::__rule(self, owner, step, access)
    }
}

impl<Q: QueryIn<W>, W: World> ParentIn<W, QueryKind> for Q {
    #[inline]
    fn __targets(&self, route: &mut Vec<W::Target>) {
        QueryIn::__targets(self, route);
    }

    #[inline]
    fn __guard(&self, owner: TypeId, stage: u16, world: &W) -> bool {
        QueryIn::__guard(self, owner, stage, world)
    }

    #[inline]
    fn __rule(&mut self, owner: TypeId, step: Step, access: &mut Access<'_, W>) -> Result {
        QueryIn::__rule(self, owner, step, &mut QueryCx::in_event(access))
    }
}

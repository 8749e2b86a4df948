//! A typed copy of a long run of plain closures.
//!
//! A closure in the index finds its event in a trait object, which costs a virtual call each time.
//! The closures of one lane all take the same type, so their roster finds it once for them all.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::any::Any;

use super::Flight;
use crate::binding::Slot;
use crate::handler::CallTyped;
use crate::{AnyEvent, Result, Subject, World};

pub(crate) trait Roster<W: World>: Any + Send + Sync {
    /// Calls the closures until one stops the event or changes a binding. Returns the last called.
    fn call(
        &self,
        event: &mut dyn AnyEvent,
        flight: &mut Flight<'_, W>,
        direct: bool,
    ) -> Result<Slot>;
}

struct Closures<E: ?Sized, W: World>(Vec<(Slot, Arc<dyn CallTyped<E, W>>)>);

/// Adds a closure to a roster of others that take an `E`, or starts one.
pub(crate) fn enlist<E: Subject + ?Sized, W: World>(
    roster: &mut Option<Box<dyn Roster<W>>>,
    slot: Slot,
    closure: Arc<dyn CallTyped<E, W>>,
) {
    let roster: &mut dyn Any =
        &mut **roster.get_or_insert_with(|| Box::new(Closures::<E, W>(Vec::new())));
    let closures =
        roster.downcast_mut::<Closures<E, W>>().expect("a lane is for one type of event");
    closures.0.push((slot, closure));
}

impl<E: Subject + ?Sized, W: World> Roster<W> for Closures<E, W> {
    fn call(
        &self,
        event: &mut dyn AnyEvent,
        flight: &mut Flight<'_, W>,
        direct: bool,
    ) -> Result<Slot> {
        E::__with(event, |event| {
            let mut last = 0;
            for (slot, closure) in &self.0 {
                last = *slot;
                flight.call_plain(event, last, direct, |event, flight| {
                    closure.call_typed(event, flight)
                })?;
                if flight.progress.verdict.is_stopped() | flight.hub.table.entries.has_changed() {
                    break;
                }
            }
            Ok(last)
        })
    }
}

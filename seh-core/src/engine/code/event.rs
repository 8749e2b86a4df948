//! An event's own code: its target fields, guards and rules.

use alloc::vec::Vec;

use crate::engine::Result;
use crate::engine::state::frame::Frame;
use crate::{AnyEvent, EventIn, World};

/// [`EventIn`] as a trait object. These two methods are all that is compiled for each event type.
pub(crate) trait ErasedEvent<W: World>: AnyEvent {
    fn targets(&self, route: &mut Vec<W::Target>);

    /// Runs the event up to its last guard or rule.
    fn run_own_steps(&mut self, frame: &mut Frame<'_, W>) -> Result;
}

impl<W: World, E: EventIn<W>> ErasedEvent<W> for E {
    fn targets(&self, route: &mut Vec<W::Target>) {
        self.__targets(route);
    }

    fn run_own_steps(&mut self, frame: &mut Frame<'_, W>) -> Result {
        E::INFO.for_each_own_step(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |step| frame.run_own_step(self, step),
        )
    }
}

//! The rules of dispatch, written as plainly as they can be: flat lists, searched every time.

mod bindings;
mod calls;
mod choices;
mod collect;
mod dispatch;
mod flight;
mod send;
mod work;

use std::collections::VecDeque;
use std::sync::Arc;

use self::bindings::Bound;
use self::choices::Attempt;
use self::flight::Flight;
pub(crate) use self::work::Work;
use crate::program::{Code, Program};
use crate::state::{Failure, State};

type Result<T = ()> = std::result::Result<T, Failure>;

#[derive(Clone)]
pub(crate) struct Model {
    pub(crate) state: State,
    pub(crate) work: Work,
    code: Arc<Code>,
    /// Every binding ever made.
    bindings: Vec<Bound>,
    in_flight: Vec<Flight>,
    deferred: VecDeque<Flight>,
    attempt: Option<Attempt>,
    /// Fails every event up to the outermost, whatever the handlers do with the error.
    halt: Option<Failure>,
}

impl Model {
    pub(crate) fn new(program: &Program) -> Self {
        Self {
            state: State::new(program.size),
            work: Work::default(),
            code: Arc::clone(&program.code),
            bindings: Vec::new(),
            in_flight: Vec::new(),
            deferred: VecDeque::new(),
            attempt: None,
            halt: None,
        }
    }

    fn event(&mut self) -> &mut Flight {
        self.in_flight.last_mut().expect("an event is in flight")
    }
}

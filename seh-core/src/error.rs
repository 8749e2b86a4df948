//! How a dispatch fails.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::error::Error as StdError;
use core::fmt;

use crate::{Binding, Chain};

pub(crate) type BoxError = Box<dyn StdError + Send + Sync>;

/// What a handler that can fail returns. `?` works on any standard error, [`Error`] included.
pub type Result<T = (), E = Box<dyn StdError + Send + Sync>> = core::result::Result<T, E>;

/// Why a dispatch failed: a handler's own error, or a rule or limit that was broken.
///
/// ```
/// # use seh::prelude::*;
/// # struct Game;
/// # impl World for Game { type Target = u32; }
/// use std::num::ParseIntError;
///
/// #[derive(Event)]
/// struct Roll(&'static str);
///
/// let mut hub = Hub::<Game>::new();
/// hub.on_all().bind(|roll: &mut Roll, _| {
///     roll.0.parse::<u8>()?;
///     Ok(())
/// });
///
/// let error = hub.dispatch(&mut Game, Roll("six")).unwrap_err();
/// assert!(error.downcast_ref::<ParseIntError>().is_some());
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// A handler's own error, wrapped once however deeply its event was nested. It displays as
    /// that error.
    Handler(Box<dyn StdError + Send + Sync>),
    /// More events were in flight than [`Limits::nesting`](crate::Limits::nesting) allows.
    #[non_exhaustive]
    Nesting {
        /// The limit in force.
        limit: usize,
        /// The events in flight.
        chain: Chain,
    },
    /// The dispatch did more than [`Limits::work`](crate::Limits::work) allows.
    #[non_exhaustive]
    Work {
        /// The limit in force.
        limit: u64,
        /// What was running when the work ran out.
        chain: Chain,
    },
    /// The dispatch held more memory than [`Limits::backlog`](crate::Limits::backlog) allows.
    #[non_exhaustive]
    Backlog {
        /// The limit in force.
        limit: usize,
        /// What was running when it passed the limit.
        chain: Chain,
    },
    /// [`World::parent`](crate::World::parent) led back to a target that the event had passed.
    #[non_exhaustive]
    ParentCycle {
        /// A target on the cycle, as its `Debug` prints it.
        target: String,
        /// The event that was fired, and those around it.
        chain: Chain,
    },
    /// A nested event reached a listener that was running, and either method takes `&mut self`.
    #[non_exhaustive]
    Reentered {
        /// The method that could not be called, such as `Shield::absorb`.
        method: &'static str,
        /// The events in flight.
        chain: Chain,
    },
    /// [`choose`](crate::Cx::choose) was given no options.
    #[non_exhaustive]
    NoOptions {
        /// The prompt, as its `Debug` prints it.
        prompt: String,
        /// The events in flight.
        chain: Chain,
    },
    /// Neither the world nor an [`attempt`](crate::Hub::attempt) had an answer to a choice.
    #[non_exhaustive]
    Unanswered {
        /// The prompt, as its `Debug` prints it.
        prompt: String,
        /// The events in flight.
        chain: Chain,
    },
    /// The answer to a choice was not the index of an option.
    #[non_exhaustive]
    BadAnswer {
        /// The prompt, as its `Debug` prints it.
        prompt: String,
        /// The answer.
        answer: usize,
        /// How many options there were.
        options: usize,
        /// The events in flight.
        chain: Chain,
    },
    /// An [`attempt`](crate::Hub::attempt) ended with answers left over, so it did not play as it
    /// had when they were given.
    #[non_exhaustive]
    UnusedAnswers {
        /// How many were left.
        unused: usize,
        /// The last prompt that was answered, as its `Debug` prints it, if there was one.
        last_prompt: Option<String>,
    },
    /// The [`before`](crate::Binder::before) and [`after`](crate::Binder::after) of handlers that
    /// wait for one step form a cycle.
    #[non_exhaustive]
    OrderConflict {
        /// The bindings on the cycle, oldest first.
        bindings: Vec<Binding>,
        /// The name of each, as a trace shows it.
        handlers: Vec<String>,
        /// The event that they wait in, and those around it.
        chain: Chain,
    },
}

impl Error {
    /// Takes back an error that crossed a handler's `?`, so that nesting never wraps it again.
    #[cold]
    pub(crate) fn recover(error: BoxError) -> Box<Self> {
        error.downcast().unwrap_or_else(|error| Box::new(Self::Handler(error)))
    }

    /// Out of line, to keep each call of `dispatch` small.
    #[cold]
    #[inline(never)]
    #[expect(clippy::boxed_local, reason = "the caller has a box, and must not open it itself")]
    pub(crate) fn unbox(self: Box<Self>) -> Self {
        *self
    }

    /// The handler's error, if it is a `T`.
    #[must_use]
    pub fn downcast_ref<T: StdError + 'static>(&self) -> Option<&T> {
        match self {
            Self::Handler(error) => error.downcast_ref(),
            _ => None,
        }
    }

    /// Takes the handler's error, if it is a `T`.
    ///
    /// # Errors
    ///
    /// Any other error is handed back unchanged.
    pub fn downcast<T: StdError + 'static>(self) -> Result<T, Self> {
        match self {
            Self::Handler(error) => error.downcast().map(|error| *error).map_err(Self::Handler),
            other => Err(other),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Handler(error) => error.fmt(f),
            Self::Nesting { limit, chain } => {
                write!(f, "events nested more than {limit} deep:\n{chain}")
            }
            Self::Work { limit, chain } => {
                write!(f, "one dispatch did more than {limit} units of work:\n{chain}")
            }
            Self::Backlog { limit, chain } => {
                write!(
                    f,
                    "more than {limit} bytes of events, callbacks and changes were waiting:\n{chain}"
                )
            }
            Self::ParentCycle { target, chain } => {
                write!(f, "the parents of {target} form a cycle:\n{chain}")
            }
            Self::Reentered { method, chain } => write!(
                f,
                "`{method}` cannot run while its listener is running, because one of the two calls \
                 takes `&mut self`; send the nested event with `cx.defer` or from `cx.finish`, \
                 take `&self` in both, or keep the method out of that event with \
                 `only_if = |holder, event, world| ..`:\n{chain}"
            ),
            Self::OrderConflict { handlers, chain, .. } => {
                write!(
                    f,
                    "`before` and `after` form a cycle among {}:\n{chain}",
                    handlers.join(", ")
                )
            }
            Self::NoOptions { prompt, chain } => {
                write!(f, "the choice {prompt} has no options{}", Below(chain))
            }
            Self::Unanswered { prompt, chain } => write!(
                f,
                "nobody answered the choice {prompt}; answer it in `World::answer_choice`, or send \
                 the event inside `hub.attempt`{}",
                Below(chain)
            ),
            Self::BadAnswer { prompt, answer, options, chain } => write!(
                f,
                "the answer to the choice {prompt} is {answer}, but its options go from 0 to {}{}",
                options - 1,
                Below(chain)
            ),
            Self::UnusedAnswers { unused, last_prompt } => {
                let answers = if *unused == 1 { "answer" } else { "answers" };
                write!(f, "the attempt ended with {unused} {answers} left over, ")?;
                match last_prompt {
                    Some(prompt) => write!(f, "after the choice {prompt}")?,
                    None => f.write_str("and asked no question")?,
                }
                f.write_str("; it must play as it did when they were given")
            }
        }
    }
}

/// Displays a chain under a message, unless it is empty.
struct Below<'a>(&'a Chain);

impl fmt::Display for Below<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.links().is_empty() { Ok(()) } else { write!(f, ":\n{}", self.0) }
    }
}

impl StdError for Error {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        match self {
            Self::Handler(error) => error.source(),
            _ => None,
        }
    }
}

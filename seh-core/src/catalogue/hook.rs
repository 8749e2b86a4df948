//! A [`Hook`] as text.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::str::FromStr;

use super::{Hook, LookupError, event, lookup};
use crate::EventInfo;
use crate::event::filter::write_event;
use crate::order::Position;
use crate::trace::Phase;

/// Text that is not a [`Hook`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseHookError {
    text: String,
    problem: Problem,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Problem {
    Event(LookupError),
    /// The event has no step with this name, or the query has no stage with it.
    UnknownStep(&'static EventInfo, Option<String>),
    RepeatedStep(&'static EventInfo, &'static str),
}

impl ParseHookError {
    /// Why the event was not found, if that is the problem. It may belong to a missing mod.
    ///
    /// ```standalone_crate
    /// # use example_game::*;
    /// use seh::catalogue::Hook;
    ///
    /// assert!("Frostbite.Modify".parse::<Hook>().unwrap_err().lookup_error().is_some());
    /// assert!("Damage.Freeze".parse::<Hook>().unwrap_err().lookup_error().is_none());
    /// ```
    #[must_use]
    pub fn lookup_error(&self) -> Option<&LookupError> {
        if let Problem::Event(error) = &self.problem { Some(error) } else { None }
    }
}

/// What may follow the dot in a hook of `event`.
fn steps(event: &EventInfo) -> impl Iterator<Item = (&'static str, Position)> {
    let stages =
        (0..).zip(event.running_order()).map(|(nth, it)| (it.name(), Position::stage(nth)));
    let others =
        [("start", Position::START), ("finish", Position::FINISH), ("abort", Position::ABORT)];
    stages.chain(others.into_iter().filter(|_| !event.declared.is_query))
}

impl FromStr for Hook {
    type Err = ParseHookError;

    fn from_str(text: &str) -> Result<Self, ParseHookError> {
        let error = |problem| ParseHookError { text: text.into(), problem };
        let (name, step) =
            text.split_once('.').map_or((text, None), |(name, step)| (name, Some(step.trim())));
        let event = event(name.trim()).map_err(|why| error(Problem::Event(why)))?;
        let mut named = steps(event).filter(|&(name, _)| Some(name) == step);
        match (named.next(), named.next()) {
            (Some((_, position)), None) => Ok(Self { event, position }),
            (Some((name, _)), Some(_)) => Err(error(Problem::RepeatedStep(event, name))),
            _ if step.is_none() && !event.declared.is_query => {
                Ok(Self { event, position: Position::COLLECT })
            }
            _ => Err(error(Problem::UnknownStep(event, step.map(String::from)))),
        }
    }
}

impl fmt::Display for Hook {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_event(self.event, f)?;
        match self.phase() {
            Phase::Collect => Ok(()),
            Phase::Abort => f.write_str(".abort"),
            phase => write!(f, ".{phase}"),
        }
    }
}

impl fmt::Debug for Hook {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Hook({self})")
    }
}

impl fmt::Display for ParseHookError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}` is not a hook: ", self.text.escape_debug())?;
        let (event, step) = match &self.problem {
            Problem::Event(error) => return error.fmt(f),
            Problem::RepeatedStep(event, name) => {
                let advice = "hook the ancestor that declares the one you mean, or rename one";
                return write!(f, "`{event}` has more than one stage named `{name}`; {advice}");
            }
            Problem::UnknownStep(event, step) => (event, step),
        };
        let known = || steps(event).map(|(name, _)| name);
        let nearest = step.as_ref().and_then(|step| lookup::nearest(step, known()));
        match step {
            Some(step) => write!(f, "`{event}` has no stage named `{}`", step.escape_debug())?,
            None => write!(f, "`{event}` is a query, so its hook must name a stage")?,
        }
        match nearest {
            Some(nearest) => write!(f, "; did you mean `{nearest}`?"),
            None => write!(f, "; it has `{}`", Vec::from_iter(known()).join("`, `")),
        }
    }
}

impl core::error::Error for ParseHookError {}

#[cfg(feature = "serde")]
impl serde::Serialize for Hook {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Hook {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

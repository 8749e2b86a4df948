//! The things that a trace can say, one to a line.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use crate::{Binding, Recovery};

/// One line of a [`Trace`](super::Trace). Values and targets are kept as their `Debug` text, cut
/// short if it is long.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Record {
    /// An event was sent. Its children are what became of it.
    #[non_exhaustive]
    Event {
        /// The event's type.
        name: String,
        /// Its `Debug` fields and their values when it was sent.
        fields: Vec<(&'static str, String)>,
        /// Where it was fired, if it was not dispatched.
        source: Option<String>,
        /// The `file:line` that sent it.
        site: String,
    },
    /// The event's route.
    #[non_exhaustive]
    Route {
        /// The first targets on it, in order.
        targets: Vec<String>,
        /// How many there are in all.
        len: usize,
    },
    /// The event was given a tag, beyond those in its fields.
    #[non_exhaustive]
    Tagged {
        /// The tag.
        tag: String,
    },
    /// No binding was called or queued for the event.
    NothingMatched,
    /// A handler, rule or callback was called. Its children are what it did.
    #[non_exhaustive]
    Call {
        /// Whose turn it was. For a callback, that is whoever queued it.
        turn: Turn,
        /// The `file:line` that queued it, if it is a callback.
        queued_at: Option<String>,
    },
    /// A handler or callback was passed over.
    #[non_exhaustive]
    NotRun {
        /// Whose turn it would have been.
        turn: Turn,
        /// Why it was not.
        cause: Cause,
    },
    /// A call changed one of the event's fields.
    #[non_exhaustive]
    Changed {
        /// The field's name.
        field: &'static str,
        /// Its value before the call, or `None` if an enum's variant then had no such field.
        from: Option<String>,
        /// Its value after the call.
        to: String,
    },
    /// A guard said no.
    #[non_exhaustive]
    Skipped {
        /// The stage that it guards.
        phase: Phase,
    },
    /// A call aborted the event.
    #[non_exhaustive]
    Aborted {
        /// The reason that it gave.
        reason: Option<String>,
        /// Whether it was in finish, and so changed nothing.
        too_late: bool,
    },
    /// A call stopped the event.
    Stopped,
    /// A call deferred an event.
    #[non_exhaustive]
    Deferred {
        /// That event's type.
        name: String,
        /// Whether it went to the front of the queue, with `defer_front`.
        #[cfg_attr(feature = "serde", serde(skip_serializing_if = "core::ops::Not::not"))]
        to_front: bool,
    },
    /// The event ended in an error.
    #[non_exhaustive]
    Failed {
        /// The first line of the error's message.
        error: String,
    },
    /// A panic unwound through the event.
    Panicked,
    /// A call rerouted the event.
    #[non_exhaustive]
    Rerouted {
        /// The first targets on the new route, in order.
        targets: Vec<String>,
        /// How many there are in all.
        len: usize,
        /// The first targets of the old route that are not on the new one.
        left_out: Vec<String>,
    },
    /// A call sorted what was waiting, with `order_by`.
    #[non_exhaustive]
    Ordered {
        /// The first that wait, in their new order.
        turns: Vec<Turn>,
        /// How many there are in all.
        len: usize,
    },
    /// A call replaced the event. The event that it sent follows.
    #[non_exhaustive]
    Replaced {
        /// The new event's type.
        name: String,
        /// Whether the event was already aborted, so that nothing was sent.
        too_late: bool,
    },
    /// A choice was answered.
    #[non_exhaustive]
    Chose {
        /// Its prompt.
        prompt: String,
        /// The option chosen.
        option: String,
        /// That option's index.
        answer: usize,
    },
    /// `before` or `after` changed the order of one step.
    #[non_exhaustive]
    Constrained {
        /// The first that wait for that step, in their new order.
        turns: Vec<Turn>,
        /// How many there are in all.
        len: usize,
    },
    /// A call failed, and the world's `answer_failure` let the event go on.
    #[non_exhaustive]
    Recovered {
        /// The first line of the error's message.
        error: String,
        /// The world's answer.
        recovery: Recovery,
    },
    /// A call changed a binding.
    #[non_exhaustive]
    Binding {
        /// What it did.
        change: Change,
        /// The binding's id.
        binding: Binding,
        /// Its listener's type, or the `file:line` that bound its closure, after any key or set-up
        /// name.
        name: String,
        /// Its target or, after `on_all`, its last owner. For a transfer, the new one.
        holder: Option<String>,
    },
}

/// What a call did to a binding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Change {
    /// It bound, attached or copied it.
    Bound,
    /// It disconnected it, spent its `once`, replaced it by its key, or removed its target or owner.
    Ended,
    /// It suspended it.
    Suspended,
    /// It lifted its last suspension.
    Resumed,
    /// It moved it.
    Transferred,
}

/// Who ran, or would have, and when.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Turn {
    /// A listener's method or a rule by name, or the `file:line` that bound a closure. A listener's
    /// key comes first, and so does a closure's key or set-up name while it is connected.
    pub handler: String,
    /// The target that it is bound on, or that holds its listener.
    pub target: Option<String>,
    /// The part of the event's life.
    pub phase: Phase,
    /// Its priority.
    pub priority: i32,
}

/// A part of an event's life.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Phase {
    /// Visiting the route.
    Collect,
    /// Before the stages.
    Start,
    /// The stage with this name.
    Stage(&'static str),
    /// After the stages.
    Finish,
    /// After an abort.
    Abort,
}

/// Why a handler or callback did not run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Cause {
    /// Its `when` filter did not match.
    Filter,
    /// Its `only_if` said no.
    OnlyIf,
    /// It was bound `from` another source.
    OtherSource,
    /// It is `direct`, and its target only observes this event.
    NotDirect,
    /// It is a `fallback`, and another of the target's bindings answered.
    Answered,
    /// It was queued for a step that had passed.
    Past,
    /// A guard skipped its stage.
    Skipped,
    /// The event was aborted first.
    Aborted,
    /// The event failed first.
    Failed,
    /// It was disconnected after it was queued.
    Disconnected,
    /// Its target or owner was removed after it was queued.
    Removed,
    /// Its binding is suspended.
    Suspended,
    /// Its binding was transferred after it was queued.
    Moved,
    /// A reroute left its target off the route or, if it is `direct`, only observing.
    OffRoute,
    /// The event was replaced first.
    Replaced,
    /// It made this event a replacement, or did so to one that this event replaces.
    Replacer,
    /// Its holder is not in the field that its `holder_is` names.
    OtherHolder,
}

impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Event { name, fields, source, site } => {
                f.write_str(name)?;
                for (index, (field, value)) in fields.iter().enumerate() {
                    write!(f, "{} {field}: {value}", if index == 0 { " {" } else { "," })?;
                }
                f.write_str(if fields.is_empty() { "" } else { " }" })?;
                match source {
                    Some(source) => write!(f, ", fired from {source} at {site}"),
                    None => write!(f, ", sent at {site}"),
                }
            }
            Self::Route { targets, len } => {
                write!(f, "route: {}", List(targets, *len, "no targets"))
            }
            Self::Rerouted { targets, len, left_out } => {
                write!(f, "rerouted: {}", List(targets, *len, "no targets"))?;
                match left_out.len() {
                    0 => Ok(()),
                    len => write!(f, "; left out: {}", List(left_out, len, "")),
                }
            }
            Self::Ordered { turns, len } => {
                write!(f, "ordered: {}", List(turns, *len, "nothing waits"))
            }
            Self::Replaced { name, too_late: false } => write!(f, "replaced by {name}"),
            Self::Replaced { name, too_late: true } => {
                write!(f, "not replaced by {name}: the event was already aborted")
            }
            Self::Chose { prompt, option, .. } => write!(f, "asked {prompt}, and chose {option}"),
            Self::Tagged { tag } => write!(f, "tagged {tag}"),
            Self::NothingMatched => f.write_str("nothing matched"),
            Self::Call { turn, queued_at: None } => turn.fmt(f),
            Self::Call { turn, queued_at: Some(site) } => write!(f, "{turn}, queued at {site}"),
            Self::NotRun { turn, cause } => write!(f, "{turn} never ran: {cause}"),
            Self::Changed { field, from: Some(from), to } => write!(f, "{field} {from} -> {to}"),
            Self::Changed { field, from: None, to } => write!(f, "{field} -> {to}"),
            Self::Skipped { phase } => write!(f, "{phase}: skipped by its guard"),
            Self::Aborted { reason, too_late } => {
                f.write_str(if *too_late { "tried too late to abort" } else { "aborted" })?;
                reason.as_ref().map_or(Ok(()), |reason| write!(f, ": {reason}"))
            }
            Self::Stopped => f.write_str("stopped"),
            Self::Deferred { name, to_front: false } => write!(f, "deferred {name}"),
            Self::Deferred { name, to_front: true } => write!(f, "deferred {name} to the front"),
            Self::Constrained { turns, len } => {
                write!(f, "ordered by before and after: {}", List(turns, *len, ""))
            }
            Self::Recovered { error, recovery } => {
                write!(f, "failed: {error}; the world answered {recovery:?}")
            }
            Self::Binding { change, name, holder, .. } => {
                let (verb, word) = match change {
                    Change::Bound => ("bound", "on"),
                    Change::Ended => ("ended", "on"),
                    Change::Suspended => ("suspended", "on"),
                    Change::Resumed => ("resumed", "on"),
                    Change::Transferred => ("transferred", "to"),
                };
                write!(f, "{verb} {name}")?;
                holder.as_ref().map_or(Ok(()), |holder| write!(f, " {word} {holder}"))
            }
            Self::Failed { error } => write!(f, "failed: {error}"),
            Self::Panicked => f.write_str("panicked"),
        }
    }
}

/// Displays the first items of a list, given its whole length and what to say if it is empty.
struct List<'a, T>(&'a [T], usize, &'static str);

impl<T: fmt::Display> fmt::Display for List<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self([first, rest @ ..], len, _) = self else { return f.write_str(self.2) };
        first.fmt(f)?;
        rest.iter().try_for_each(|item| write!(f, ", {item}"))?;
        match len - self.0.len() {
            0 => Ok(()),
            more => write!(f, " and {more} more"),
        }
    }
}

impl fmt::Display for Turn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.phase, self.handler)?;
        if let Some(target) = &self.target {
            write!(f, " on {target}")?;
        }
        if self.priority != 0 {
            write!(f, " (priority {})", self.priority)?;
        }
        Ok(())
    }
}

impl fmt::Display for Phase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Collect => "collect",
            Self::Start => "start",
            Self::Stage(name) => name,
            Self::Finish => "finish",
            Self::Abort => "on abort",
        })
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Filter => "its filter did not match",
            Self::OnlyIf => "its only_if said no",
            Self::OtherSource => "it hears another source",
            Self::NotDirect => "it is direct, and its target only observes this event",
            Self::Answered => "it is a fallback, and another handler answered",
            Self::Past => "it was queued too late",
            Self::Skipped => "its stage was skipped",
            Self::Aborted => "the event was aborted",
            Self::Failed => "the event failed",
            Self::Disconnected => "it was disconnected",
            Self::Removed => "its target or owner was removed",
            Self::Suspended => "it is suspended",
            Self::Moved => "it was transferred",
            Self::OffRoute => "the event was rerouted away from its target",
            Self::Replaced => "the event was replaced",
            Self::OtherHolder => "its holder is not in the field that holder_is names",
            Self::Replacer => "this event is its own replacement",
        })
    }
}

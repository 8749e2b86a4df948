//! Who was doing what when a dispatch failed.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;
use core::panic::Location;

use crate::{Binding, EventInfo};

pub(crate) type Site = &'static Location<'static>;

/// The code on whose behalf something runs. Names are behind thin pointers to keep this small.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Actor {
    /// A closure, and where it was bound.
    Handler(Site),
    /// A listener's method, and where the listener was attached.
    Method(Site, &'static &'static str),
    /// An event's own rule, and where the event is declared.
    Rule(Site, &'static &'static str),
    /// The code that sent the event.
    Sender(Site),
}

impl fmt::Display for Actor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Handler(site) => Line(site).fmt(f),
            Self::Method(_, name) | Self::Rule(_, name) => f.write_str(name),
            Self::Sender(_) => f.write_str("the sender"),
        }
    }
}

/// Displays a site as `file:line`.
pub(crate) struct Line(pub(crate) Site);

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.0.file(), self.0.line())
    }
}

/// One step of a [`Chain`]: an event, and the code that was acting on it.
#[derive(Clone, Copy)]
pub struct Link {
    pub(crate) event: &'static EventInfo,
    pub(crate) actor: Actor,
    pub(crate) binding: Option<Binding>,
}

/// Links are equal if they are the same code in the same event, whatever their bindings.
impl PartialEq for Link {
    fn eq(&self, other: &Self) -> bool {
        self.event == other.event && self.actor == other.actor
    }
}

impl Eq for Link {}

impl Link {
    /// The event's type.
    #[must_use]
    pub fn event(&self) -> &'static EventInfo {
        self.event
    }

    /// The binding whose handler or callback was running. A rule and the sender have none.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// let broken = hub.on("hero").bind(|_: &mut Damage, _| Err("a bug".into()));
    ///
    /// assert!(hub.dispatch(&mut game, HIT).is_err());
    /// let culprit = hub.last_failure().and_then(|chain| chain.links().last()?.binding());
    /// assert_eq!(culprit, Some(broken));
    /// ```
    #[must_use]
    pub fn binding(&self) -> Option<Binding> {
        self.binding
    }

    /// Where the handler was bound, the listener attached or the rule's event declared. If none of
    /// them was running, where the event was sent.
    #[must_use]
    pub fn site(&self) -> &'static Location<'static> {
        let (Actor::Handler(site)
        | Actor::Method(site, _)
        | Actor::Rule(site, _)
        | Actor::Sender(site)) = self.actor;
        site
    }
}

impl fmt::Display for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (event, site) = (self.event, Line(self.site()));
        match self.actor {
            Actor::Handler(_) => write!(f, "{event}, in the handler bound at {site}"),
            Actor::Method(_, name) => write!(f, "{event}, in {name}, attached at {site}"),
            Actor::Rule(_, name) => write!(f, "{event}, in {name}, declared at {site}"),
            Actor::Sender(_) => write!(f, "{event}, sent at {site}"),
        }
    }
}

impl fmt::Debug for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The events and handlers that led to an [`Error`](crate::Error).
///
/// It displays each distinct link once, on a line of its own, with how often it recurs.
#[derive(Clone, PartialEq, Eq)]
pub struct Chain(pub(crate) Arc<Vec<Link>>);

impl Chain {
    pub(crate) fn empty() -> Self {
        Self(Arc::default())
    }

    /// If the outermost event was deferred, the last few handlers that led to it. Then the events
    /// in flight, outermost first.
    #[must_use]
    pub fn links(&self) -> &[Link] {
        &self.0
    }

    /// Whether the links are equal, and so are their bindings.
    pub(crate) fn is_identical_to(&self, other: &Self) -> bool {
        self == other && self.0.iter().zip(other.links()).all(|(a, b)| a.binding == b.binding)
    }

    fn tally(&self) -> Vec<(Link, usize)> {
        let mut tally: Vec<(Link, usize)> = Vec::new();
        for &link in self.links() {
            match tally.iter_mut().find(|(seen, _)| *seen == link) {
                Some((_, count)) => *count += 1,
                None => tally.push((link, 1)),
            }
        }
        tally
    }
}

impl fmt::Display for Chain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut separator = "";
        for (link, count) in self.tally() {
            write!(f, "{separator}  {link}")?;
            if count > 1 {
                write!(f, " ({count} times)")?;
            }
            separator = "\n";
        }
        Ok(())
    }
}

impl fmt::Debug for Chain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.tally()).finish()
    }
}

//! The programs that the engine and the model both run.

use std::sync::Arc;

pub(crate) type Id = usize;
pub(crate) type Tag = u8;

pub(crate) const TARGETS: usize = 5;
pub(crate) const TAGS: Tag = 3;

/// The event types. `events.rs` declares the same facts to the derive.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Ping,
    Hostile,
    Magic,
    Damage,
    Bolt,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Step {
    Start,
    Echo,
    Modify,
    Apply,
    Resist,
    Scorch,
    Finish,
    Abort,
}

impl Kind {
    pub(crate) const ALL: [Self; 5] =
        [Self::Ping, Self::Hostile, Self::Magic, Self::Damage, Self::Bolt];

    /// Its ancestors, in the order that their rules and stages run, then itself.
    pub(crate) fn lineage(self) -> &'static [Self] {
        match self {
            Self::Ping => &[Self::Ping],
            Self::Hostile => &[Self::Hostile],
            Self::Magic => &[Self::Magic],
            Self::Damage => &[Self::Hostile, Self::Damage],
            Self::Bolt => &[Self::Hostile, Self::Damage, Self::Magic, Self::Bolt],
        }
    }

    pub(crate) fn own_stages(self) -> &'static [Step] {
        match self {
            Self::Ping => &[Step::Echo],
            Self::Hostile => &[],
            Self::Magic => &[Step::Resist],
            Self::Damage => &[Step::Modify, Step::Apply],
            Self::Bolt => &[Step::Scorch],
        }
    }

    pub(crate) fn stages(self) -> impl Iterator<Item = Step> {
        self.lineage().iter().flat_map(|kind| kind.own_stages()).copied()
    }

    /// The steps for which it has a rule of its own.
    pub(crate) fn ruled_steps(self) -> &'static [Step] {
        match self {
            Self::Ping | Self::Hostile => &[],
            Self::Magic => &[Step::Start, Step::Resist, Step::Finish],
            Self::Damage => &[Step::Apply],
            Self::Bolt => &[Step::Start, Step::Finish],
        }
    }
}

#[derive(Debug)]
pub(crate) struct Program {
    pub(crate) nesting: usize,
    pub(crate) rules: Arc<Rules>,
    pub(crate) turns: Vec<Turn>,
}

/// What the events' own rules do.
#[derive(Debug)]
pub(crate) struct Rules(pub(crate) Vec<(Kind, Step, Arc<Script>)>);

impl Rules {
    pub(crate) fn get(&self, owner: Kind, step: Step) -> &Arc<Script> {
        &self.0.iter().find(|rule| (rule.0, rule.1) == (owner, step)).expect("a declared rule").2
    }
}

/// One thing that the main loop does.
#[derive(Debug)]
pub(crate) enum Turn {
    Do(Command),
    /// Carries on with a clone of the hub.
    Clone,
    /// Runs these on a clone of the hub and the world, then goes back to the originals.
    Fork(Vec<Command>),
}

/// The body of a handler, rule or callback.
#[derive(Debug)]
pub(crate) struct Script {
    pub(crate) id: u32,
    pub(crate) actions: Vec<Action>,
}

/// What needs an event in flight.
#[derive(Debug)]
pub(crate) enum Action {
    Do(Command),
    Queue(Step, Arc<Script>),
    Defer(Fields),
    Abort,
    AbortWith(u32),
    Stop,
    DisconnectSelf,
    AddTag(Tag),
    SetAttr(u32),
    TakeAttr,
    /// Changes the event's data, which guards, `only_if` and a `tag` field depend on.
    Heat,
    Fail(u32),
    Panic(u32),
}

/// What the main loop and handlers can both do.
#[derive(Debug)]
pub(crate) enum Command {
    Bind(Arc<Bind>),
    Send(Sending),
    /// Counts back from the newest binding ever made, so it is often stale.
    Disconnect(usize),
    DisconnectKey(Option<Id>, &'static str),
    Remove(Id),
    List(Option<Id>),
    Change(Change),
}

#[derive(Debug)]
pub(crate) enum Change {
    Observers(Id, Vec<Id>),
    Parent(Id, Option<Id>),
    Tick,
}

#[derive(Debug)]
pub(crate) struct Bind {
    /// `None` is `on_all`.
    pub(crate) on: Option<Id>,
    /// `None` is `bind_any`.
    pub(crate) kind: Option<Kind>,
    /// `None` runs while collecting.
    pub(crate) step: Option<Step>,
    pub(crate) once: bool,
    pub(crate) priority: i32,
    pub(crate) filters: Vec<Test>,
    /// For [`State::allows`](crate::state::State::allows).
    pub(crate) only_if: Option<u32>,
    pub(crate) from: Option<Id>,
    pub(crate) fallback: bool,
    pub(crate) direct: bool,
    pub(crate) key: Option<&'static str>,
    pub(crate) owner: Option<Id>,
    pub(crate) script: Arc<Script>,
}

#[derive(Debug)]
pub(crate) enum Test {
    Is(Kind),
    Tag(Tag),
    Not(Box<Test>),
    All(Vec<Test>),
    Any(Vec<Test>),
}

/// An event's type, and the target fields of each part that it may have.
#[derive(Debug)]
pub(crate) struct Fields {
    pub(crate) kind: Kind,
    pub(crate) crowd: Vec<Id>,
    pub(crate) aggressor: Id,
    pub(crate) victim: Id,
    pub(crate) caster: Option<Id>,
    pub(crate) ground: Id,
}

#[derive(Debug)]
pub(crate) struct Sending {
    pub(crate) fields: Fields,
    /// `None` is `dispatch`.
    pub(crate) source: Option<Id>,
    /// `None` sends without `prepare`.
    pub(crate) extras: Option<Extras>,
    /// Whether a handler that sends it carries on after an error.
    pub(crate) ignores_errors: bool,
    pub(crate) catches_panics: bool,
}

#[derive(Debug)]
pub(crate) struct Extras {
    pub(crate) to: Vec<Id>,
    pub(crate) tags: Vec<Tag>,
    pub(crate) attr: Option<u32>,
    pub(crate) callbacks: Vec<(Step, Arc<Script>)>,
}

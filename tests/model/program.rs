//! The programs that the engine and the model both run.

use std::sync::Arc;

use crate::kinds::{Kind, Step};
use crate::species::Species;

pub(crate) type Id = usize;
pub(crate) type Tag = &'static str;

/// They are strings so that a listener's filter can be saved.
pub(crate) const TAGS: [Tag; 3] = ["fire", "ice", "holy"];

#[derive(Debug)]
pub(crate) struct Program {
    pub(crate) size: Size,
    pub(crate) code: Arc<Code>,
    pub(crate) turns: Vec<Turn>,
}

/// Upper bounds. They make every program end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Size {
    pub(crate) targets: usize,
    pub(crate) bindings: usize,
    pub(crate) events_a_turn: u32,
    pub(crate) nesting: usize,
    /// The world recovers from the errors whose codes are below this.
    pub(crate) forgiven_codes: u32,
}

/// What the events' rules and the listeners' methods do.
#[derive(Debug, Default)]
pub(crate) struct Code {
    pub(crate) rules: Vec<((Kind, Step), Arc<Script>)>,
    pub(crate) methods: Vec<((Species, usize), Arc<Script>)>,
}

impl Code {
    pub(crate) fn rule(&self, owner: Kind, step: Step) -> Arc<Script> {
        find(&self.rules, (owner, step))
    }

    pub(crate) fn method(&self, species: Species, method: usize) -> Arc<Script> {
        find(&self.methods, (species, method))
    }
}

fn find<K: PartialEq>(scripts: &[(K, Arc<Script>)], wanted: K) -> Arc<Script> {
    Arc::clone(&scripts.iter().find(|(key, _)| *key == wanted).expect("it is declared").1)
}

/// One thing that the main loop does.
#[derive(Debug)]
pub(crate) enum Turn {
    Do(Command),
    /// Runs these on a clone of the hub and the world, then goes back to the originals.
    Fork(Vec<Command>),
    Attempt(Attempt),
}

/// Commands that are attempted again, with one more answer, for as long as they ask.
#[derive(Debug)]
pub(crate) struct Attempt {
    pub(crate) commands: Vec<Command>,
    /// The answers of the first attempt. They may be bad, or too many.
    pub(crate) answers: Vec<usize>,
    /// The later answers, each modulo the number of options. The player gives up after the last.
    pub(crate) replies: Vec<usize>,
}

/// A call of `choose`. It is also that call's prompt.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Question {
    pub(crate) id: u32,
    /// How many there are.
    pub(crate) options: usize,
    /// What `World::answer_choice` returns. It may be out of range.
    pub(crate) worlds_answer: Option<usize>,
    /// Whether the code that asks carries on after an error.
    pub(crate) ignores_errors: bool,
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
    Defer(Fields, End),
    /// The sending has no source and no extras.
    Replace(Sending),
    /// Changes a target field, if the part of the event that the script sees has one.
    Aim(Id),
    Reroute,
    OrderBy(Key),
    Abort,
    AbortWith(u32),
    Stop,
    DisconnectSelf,
    TransferSelf(Id),
    AddTag(Tag),
    SetAttr(u32),
    TakeAttr,
    /// Changes the event's data, which guards, `only_if` and a `tag` field depend on.
    Heat,
    Fail(u32),
    Panic(u32),
}

/// Where an event joins the deferred queue.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum End {
    Back,
    Front,
}

/// What `order_by` sorts by.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Key {
    Oldest,
    Newest,
    /// Has many ties.
    Parity,
    Holder,
}

impl Key {
    pub(crate) fn of(self, binding: usize, holder: Option<Id>) -> usize {
        match self {
            Self::Oldest => binding,
            Self::Newest => usize::MAX - binding,
            Self::Parity => binding % 2,
            Self::Holder => holder.map_or(0, |holder| usize::MAX - holder),
        }
    }
}

/// What the main loop and handlers can both do.
#[derive(Debug)]
pub(crate) enum Command {
    Bind(Arc<Bind>),
    Send(Sending),
    /// Through `prepare`. A sending for the front has no source.
    Defer(Sending, End),
    Copy(Age, Id),
    Transfer(Age, Id),
    Suspend(Age),
    Resume(Age),
    Disconnect(Age),
    DisconnectKey(Option<Id>, &'static str),
    Remove(Id),
    List(Option<Id>),
    /// Lists those that a target holds, or all.
    ListListeners(Species, Option<Id>),
    /// Reads a listener's charge, then tries to add to it.
    Charge(Age),
    Change(Change),
    Choose(Question),
}

/// Counts back from the newest binding ever made, so it is often stale.
pub(crate) type Age = usize;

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
    pub(crate) options: Options,
    pub(crate) from: Option<Id>,
    pub(crate) key: Option<&'static str>,
    pub(crate) owners: Vec<Id>,
    pub(crate) is_setup: bool,
    pub(crate) body: Body,
}

#[derive(Debug)]
pub(crate) enum Body {
    Closure {
        /// `None` is `bind_any`.
        kind: Option<Kind>,
        /// `None` runs while collecting.
        step: Option<Step>,
        /// For [`State::allows`](crate::state::State::allows).
        only_if: Option<u32>,
        script: Arc<Script>,
    },
    Listener {
        species: Species,
        charge: u32,
    },
}

/// The options that both a binding and a listener's method can have.
#[derive(Debug, Default)]
pub(crate) struct Options {
    pub(crate) once: bool,
    pub(crate) priority: i32,
    pub(crate) filters: Vec<Test>,
    pub(crate) fallback: bool,
    pub(crate) direct: bool,
}

/// What an `only_if` gives to [`State::allows`](crate::state::State::allows).
#[derive(Clone, Copy, Debug)]
pub(crate) enum Condition {
    /// A constant.
    Event(u32),
    /// The listener's holder.
    Holder,
    /// The listener's charge plus its holder.
    Charge,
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
#[derive(Clone, Debug)]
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

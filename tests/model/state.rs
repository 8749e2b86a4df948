//! The world that a program runs in, and the log by which two runs are compared.

use seh::Recovery;

use crate::program::{Change, Id, Question, Sending, Size, Tag};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Line {
    Called(Sight),
    Ended(u32, Result<Ending, Failure>),
    /// A deferral that did not fail.
    Deferred(u32),
    /// Whether a copy or a transfer was made.
    Done(bool),
    Listed(Vec<Listing>),
    /// Each listener's binding, holder and charge.
    Listeners(Vec<(usize, Id, u32)>),
    /// The charge, if it could be read, and whether it could be changed.
    Charged(Option<u32>, bool),
    /// The world was asked about an error: its code, and the binding and holder that it is from.
    Failed(u32, usize, Option<Id>),
    /// The world was asked this question.
    Asked(u32),
    /// A question, and the index of the option that `choose` returned.
    Chose(u32, Result<usize, Failure>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum AttemptEnd {
    Done,
    Asks(Question),
    Failed(Failure),
}

/// What a hub says of one binding.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Listing {
    /// Bindings are numbered in the order made.
    pub(crate) binding: usize,
    pub(crate) target: Option<Id>,
    pub(crate) owners: Vec<Id>,
    pub(crate) suspensions: u32,
    pub(crate) key: Option<String>,
    /// The total of each handler.
    pub(crate) priorities: Vec<i32>,
    pub(crate) charge: Option<u32>,
}

/// What a handler, rule or callback sees when it is called.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Sight {
    pub(crate) event: u32,
    pub(crate) script: u32,
    pub(crate) heat: u32,
    pub(crate) binding: Option<usize>,
    pub(crate) is_bound: bool,
    /// The holder and the charge that a listener's method is given.
    pub(crate) listener: Option<(Id, u32)>,
    pub(crate) target: Option<Id>,
    pub(crate) holder: Option<Id>,
    pub(crate) source: Option<Id>,
    pub(crate) direct: bool,
    pub(crate) tags: Vec<Tag>,
    pub(crate) verdict: Verdict,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Ending {
    pub(crate) heat: u32,
    pub(crate) was_heard: bool,
    pub(crate) verdict: Verdict,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Verdict {
    pub(crate) aborted: bool,
    pub(crate) reason: Option<u32>,
    pub(crate) stopped: bool,
    pub(crate) replaced: bool,
    pub(crate) attr: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Failure {
    Error(u32),
    Panic(u32),
    Nesting,
    Work,
    ParentCycle,
    Reentered,
    NoOptions,
    Unanswered,
    BadAnswer(usize),
    UnusedAnswers(usize),
}

impl Failure {
    /// Whether the code that sent the failed event fails in its turn.
    pub(crate) fn escapes(self, sending: &Sending) -> bool {
        match self {
            Self::Panic(_) => !sending.catches_panics,
            _ => !sending.ignores_errors,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct State {
    pub(crate) size: Size,
    pub(crate) observers: Vec<Vec<Id>>,
    pub(crate) parents: Vec<Option<Id>>,
    pub(crate) log: Vec<Line>,
    clock: u32,
    events_this_turn: u32,
}

impl State {
    pub(crate) fn new(size: Size) -> Self {
        Self {
            size,
            observers: vec![Vec::new(); size.targets],
            parents: vec![None; size.targets],
            log: Vec::new(),
            clock: 0,
            events_this_turn: 0,
        }
    }

    pub(crate) fn change(&mut self, change: &Change) {
        match change {
            Change::Observers(of, observers) => self.observers[*of].clone_from(observers),
            Change::Parent(of, parent) => self.parents[*of] = *parent,
            Change::Tick => self.clock += 1,
        }
    }

    /// `World::answer_choice`.
    pub(crate) fn ask(&mut self, question: Question) -> Option<usize> {
        self.log.push(Line::Asked(question.id));
        question.worlds_answer
    }

    /// `World::answer_failure`.
    pub(crate) fn recover(&mut self, code: u32, binding: usize, holder: Option<Id>) -> Recovery {
        self.log.push(Line::Failed(code, binding, holder));
        match code % 3 {
            _ if code >= self.size.forgiven_codes => Recovery::Fail,
            0 => Recovery::Disconnect,
            _ => Recovery::Continue,
        }
    }

    /// An answer moves the clock, and so changes which handlers and stages run afterwards.
    pub(crate) fn chose(&mut self, question: Question, answer: Result<usize, Failure>) {
        self.log.push(Line::Chose(question.id, answer));
        self.clock += answer.unwrap_or(0) as u32;
    }

    /// Every guard and `only_if`: it depends on both the event and the world.
    pub(crate) fn allows(&self, salt: u32, heat: u32) -> bool {
        !(salt + heat + self.clock).is_multiple_of(3)
    }

    /// Numbers an event, unless this turn has made enough.
    pub(crate) fn next_event(&mut self) -> Option<u32> {
        self.events_this_turn += 1;
        Some(self.events_this_turn).filter(|&number| number <= self.size.events_a_turn)
    }

    pub(crate) fn end_turn(&mut self) -> Vec<Line> {
        self.events_this_turn = 0;
        std::mem::take(&mut self.log)
    }
}

//! Runs a program on a real hub.

mod bind;
mod call;
mod choices;
mod events;
mod listeners;
mod reload;
mod send;
mod view;

use std::sync::Arc;
use std::{error, fmt};

use seh::prelude::*;
use seh::{BindingInfo, Choice, Error, Recovery};

pub(crate) use self::choices::attempt;
use self::listeners::{Charged, with_species};
pub(crate) use self::reload::reload;
use self::view::with_type;
use crate::program::*;
use crate::state::{Failure, Line, Listing, State};

thread_local!(static TOKENS: Arc<()> = Arc::default());

/// Held by every closure, listener, event, reason, attribute and error, so that the living can be
/// counted.
#[derive(Clone, Debug)]
pub(crate) struct Token {
    _count: Arc<()>,
}

impl Token {
    pub(crate) fn alive() -> usize {
        TOKENS.with(Arc::strong_count) - 1
    }
}

impl Default for Token {
    fn default() -> Self {
        Self { _count: TOKENS.with(Arc::clone) }
    }
}

#[derive(Clone)]
pub(crate) struct Game {
    pub(crate) state: State,
    /// Gives a set-up name to all that could not be saved without one.
    pub(crate) names_unsaved_code: bool,
    /// Every binding ever made.
    made: Vec<Made>,
    code: Arc<Code>,
}

#[derive(Clone)]
struct Made {
    binding: Binding,
    spec: Arc<Bind>,
    is_copy: bool,
}

impl Game {
    pub(crate) fn new(program: &Program) -> Self {
        Self {
            state: State::new(program.size),
            names_unsaved_code: false,
            made: Vec::new(),
            code: Arc::clone(&program.code),
        }
    }

    fn index(&self, binding: Binding) -> usize {
        self.made.binary_search_by_key(&binding, |made| made.binding).expect("the program made it")
    }

    fn aged(&self, age: Age) -> Option<Binding> {
        self.made.iter().rev().nth(age).map(|made| made.binding)
    }

    fn body(&self, binding: Binding) -> &Body {
        &self.made[self.index(binding)].spec.body
    }
}

impl World for Game {
    type Target = Id;

    fn observers(&self, of: Id) -> impl IntoIterator<Item = Id> {
        self.state.observers[of].iter().copied()
    }

    fn parent(&self, of: Id) -> Option<Id> {
        self.state.parents[of]
    }

    fn answer_choice(&mut self, choice: &Choice) -> Option<usize> {
        self.state.ask(choices::question_in(choice))
    }

    fn answer_failure(&mut self, failure: &seh::Failure<Id>) -> Recovery {
        let code = failure.error.downcast_ref::<Note>().expect("ours").value;
        self.state.recover(code, self.index(failure.binding), failure.holder)
    }
}

/// Serves as a reason, an attribute, an error and a panic's payload.
#[derive(Debug)]
struct Note {
    value: u32,
    _token: Token,
}

impl Note {
    fn new(value: u32) -> Self {
        Self { value, _token: Token::default() }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value.fmt(f)
    }
}

impl error::Error for Note {}

fn failure(error: &Error) -> Failure {
    match *error {
        Error::Nesting { .. } => Failure::Nesting,
        Error::Work { .. } => Failure::Work,
        Error::ParentCycle { .. } => Failure::ParentCycle,
        Error::Reentered { .. } => Failure::Reentered,
        Error::NoOptions { .. } => Failure::NoOptions,
        Error::Unanswered { .. } => Failure::Unanswered,
        Error::BadAnswer { answer, .. } => Failure::BadAnswer(answer),
        Error::UnusedAnswers { unused, .. } => Failure::UnusedAnswers(unused),
        _ => Failure::Error(error.downcast_ref::<Note>().expect("ours").value),
    }
}

/// Reads a `Verdict` from a `Cx` or an `Outcome`, which name its parts alike.
macro_rules! verdict {
    ($from:expr) => {
        $crate::state::Verdict {
            aborted: $from.is_aborted(),
            reason: $from.reason::<Note>().map(|note| note.value),
            stopped: $from.is_stopped(),
            replaced: $from.is_replaced(),
            attr: $from.attr::<Note>().map(|note| note.value),
        }
    };
}

use verdict;

pub(crate) fn command(command: &Command, scope: &mut Scope<Game>) -> Result<(), Error> {
    match *command {
        Command::Bind(_) | Command::Copy(..)
            if scope.world.made.len() == scope.world.state.size.bindings => {}
        Command::Bind(ref spec) => {
            let binding = bind::bind(spec, scope);
            scope.world.made.push(Made { binding, spec: Arc::clone(spec), is_copy: false });
        }
        Command::Send(ref it) => with_type!(it.fields.kind, E => send::send::<E>(it, scope))?,
        Command::Defer(ref it, end) => {
            with_type!(it.fields.kind, E => send::defer::<E>(it, end, scope))?
        }
        Command::Copy(age, to) => {
            let copy = scope.world.aged(age).and_then(|original| {
                let spec = Arc::clone(&scope.world.made[scope.world.index(original)].spec);
                Some(Made { binding: scope.copy(original, to)?, spec, is_copy: true })
            });
            scope.world.state.log.push(Line::Done(copy.is_some()));
            scope.world.made.extend(copy);
        }
        Command::Transfer(age, to) => {
            let moved = scope.world.aged(age).is_some_and(|binding| scope.transfer(binding, to));
            scope.world.state.log.push(Line::Done(moved));
        }
        Command::Suspend(age) => scope.world.aged(age).into_iter().for_each(|it| scope.suspend(it)),
        Command::Resume(age) => scope.world.aged(age).into_iter().for_each(|it| scope.resume(it)),
        Command::Disconnect(age) => scope.disconnect(scope.world.aged(age)),
        Command::DisconnectKey(on, key) => scope.disconnect(scope.keyed(on, key)),
        Command::Remove(target) => scope.remove(target),
        Command::List(on) => {
            let listed = listings(scope.bindings(on), scope);
            scope.world.state.log.push(Line::Listed(listed));
        }
        Command::ListListeners(species, holder) => {
            let found = with_species!(species, L => list_listeners::<L>(holder, scope));
            scope.world.state.log.push(Line::Listeners(found));
        }
        Command::Charge(age) => {
            if let Some(binding) = scope.world.aged(age) {
                let line = Line::Charged(charge(binding, scope), add_charge(binding, scope));
                scope.world.state.log.push(line);
            }
        }
        Command::Change(ref change) => scope.world.state.change(change),
        Command::Choose(question) => choices::choose(question, scope)?,
    }
    Ok(())
}

pub(crate) fn listings(bindings: Vec<BindingInfo<Id>>, scope: &Scope<Game>) -> Vec<Listing> {
    let listing = |info: BindingInfo<Id>| {
        assert_eq!(info.owner, info.owners.last().copied());
        assert_eq!(scope.is_suspended(info.binding), info.suspensions > 0);
        Listing {
            binding: scope.world.index(info.binding),
            target: info.target,
            owners: info.owners,
            suspensions: info.suspensions,
            key: info.key.as_deref().map(String::from),
            priorities: info.handlers.iter().map(|handler| handler.priority).collect(),
            charge: charge(info.binding, scope),
        }
    };
    bindings.into_iter().map(listing).collect()
}

fn list_listeners<L: Charged>(holder: Option<Id>, scope: &Scope<Game>) -> Vec<(usize, Id, u32)> {
    let entry = |binding, holder, it: &L| (scope.world.index(binding), holder, it.charge());
    match holder {
        Some(holder) => scope.listeners(holder).map(|(id, it)| entry(id, holder, it)).collect(),
        None => scope.all_listeners().map(|(id, holder, it)| entry(id, holder, it)).collect(),
    }
}

fn charge(binding: Binding, scope: &Scope<Game>) -> Option<u32> {
    let Body::Listener { species, .. } = *scope.world.body(binding) else { return None };
    with_species!(species, L => scope.listener(binding).map(L::charge))
}

fn add_charge(binding: Binding, scope: &mut Scope<Game>) -> bool {
    let Body::Listener { species, .. } = *scope.world.body(binding) else { return false };
    with_species!(species, L => scope.listener_mut(binding).map(L::add_charge).is_some())
}

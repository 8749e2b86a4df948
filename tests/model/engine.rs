//! Runs a program on a real hub.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::{error, fmt};

use seh::prelude::*;
use seh::{Accepts, Binder, Error};

use crate::events::{Concrete, View, with_type};
use crate::program::*;
use crate::state::{Ending, Failure, Line, MOST_BINDINGS, Sight, State, Verdict};

/// Held by every closure, event, reason, attribute and error, so that the living can be counted.
pub(crate) type Token = Arc<()>;

#[derive(Clone)]
pub(crate) struct Game {
    pub(crate) state: State,
    pub(crate) token: Token,
    /// Every binding ever made.
    pub(crate) bindings: Vec<Binding>,
    rules: Arc<Rules>,
}

impl Game {
    pub(crate) fn new(program: &Program) -> Self {
        let rules = Arc::clone(&program.rules);
        Self { state: State::default(), token: Token::default(), bindings: Vec::new(), rules }
    }

    fn index(&self, binding: Binding) -> usize {
        self.bindings.iter().position(|&made| made == binding).expect("the program made it")
    }

    fn call(&self, script: &Arc<Script>) -> Call {
        Call { script: Arc::clone(script), _token: self.token.clone() }
    }

    fn note(&self, value: u32) -> Note {
        Note { value, _token: self.token.clone() }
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
}

/// Serves as a reason, an attribute, an error and a panic's payload.
#[derive(Debug)]
struct Note {
    value: u32,
    _token: Token,
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value.fmt(f)
    }
}

impl error::Error for Note {}

/// Reads a [`Verdict`] from a `Cx` or an `Outcome`, which name its parts alike.
macro_rules! verdict {
    ($from:expr) => {
        Verdict {
            aborted: $from.is_aborted(),
            reason: $from.reason::<Note>().map(|note| note.value),
            stopped: $from.is_stopped(),
            attr: $from.attr::<Note>().map(|note| note.value),
        }
    };
}

pub(crate) struct Call {
    script: Arc<Script>,
    _token: Token,
}

impl Call {
    pub(crate) fn handler<E: View + ?Sized>(
        self,
    ) -> impl Fn(&mut E, &mut Cx<E, Game>) -> seh::Result + Send + Sync {
        move |event, cx| self.run(event, cx)
    }

    fn run<E: View + ?Sized>(&self, event: &mut E, cx: &mut Cx<E, Game>) -> seh::Result {
        let sight = Sight {
            event: event.core().number,
            script: self.script.id,
            heat: event.core().heat,
            binding: cx.binding().map(|binding| cx.world.index(binding)),
            is_bound: cx.binding().is_some_and(|binding| cx.is_bound(binding)),
            target: cx.target(),
            source: cx.source(),
            direct: cx.is_direct(),
            tags: (0..TAGS).filter(|&tag| cx.has_tag(tag)).collect(),
            verdict: verdict!(cx),
        };
        cx.world.state.log.push(Line::Called(sight));
        self.script.actions.iter().try_for_each(|action| act(action, event, cx))
    }
}

pub(crate) fn run_rule<E: View>(
    owner: Kind,
    step: Step,
    event: &mut E,
    cx: &mut Cx<E, Game>,
) -> seh::Result {
    cx.world.call(cx.world.rules.get(owner, step)).run(event, cx)
}

fn act<E: View + ?Sized>(action: &Action, event: &mut E, cx: &mut Cx<E, Game>) -> seh::Result {
    match *action {
        Action::Do(ref it) => command(it, &mut cx.scope())?,
        Action::Queue(step, ref script) => {
            let call = cx.world.call(script);
            match step {
                Step::Start => cx.start(call.handler()),
                Step::Finish => cx.finish(call.handler()),
                Step::Abort => cx.on_abort(call.handler()),
                stage => E::queue_at(cx, stage, call),
            }
        }
        Action::Defer(ref fields) => {
            if let Some(number) = cx.world.state.next_event() {
                with_type!(fields.kind, N => cx.defer(N::new(number, fields, &cx.world.token)));
            }
        }
        Action::Abort => cx.abort(),
        Action::AbortWith(reason) => cx.abort_with(cx.world.note(reason)),
        Action::Stop => cx.stop(),
        Action::DisconnectSelf => cx.detach(),
        Action::AddTag(tag) => cx.add_tag(tag),
        Action::SetAttr(value) => cx.set_attr(cx.world.note(value)),
        Action::TakeAttr => drop(cx.take_attr::<Note>()),
        Action::Heat => event.heat(),
        Action::Fail(code) => return Err(cx.world.note(code).into()),
        // Unlike `panic!`, this prints nothing.
        Action::Panic(code) => resume_unwind(Box::new(cx.world.note(code))),
    }
    Ok(())
}

pub(crate) fn command(command: &Command, scope: &mut Scope<Game>) -> Result<(), Error> {
    match *command {
        Command::Bind(_) if scope.world.bindings.len() == MOST_BINDINGS => {}
        Command::Bind(ref spec) => {
            let binding = bind(spec, scope);
            scope.world.bindings.push(binding);
        }
        Command::Send(ref it) => with_type!(it.fields.kind, E => send::<E>(it, scope))?,
        Command::Disconnect(age) => {
            scope.disconnect(scope.world.bindings.iter().rev().nth(age).copied());
        }
        Command::DisconnectKey(on, key) => scope.disconnect(scope.keyed(on, key)),
        Command::Remove(target) => scope.remove(target),
        Command::List(on) => {
            let listed = scope.bindings(on).into_iter().map(|it| scope.world.index(it.binding));
            scope.world.state.log.push(Line::Listed(listed.collect()));
        }
        Command::Change(ref change) => scope.world.state.change(change),
    }
    Ok(())
}

fn filter(test: &Test) -> Filter {
    match test {
        Test::Is(kind) => with_type!(kind, E => is::<E>()),
        Test::Tag(value) => tag(*value),
        Test::Not(test) => !filter(test),
        Test::All(tests) => all(tests.iter().map(filter)),
        Test::Any(tests) => any(tests.iter().map(filter)),
    }
}

fn bind(spec: &Bind, scope: &mut Scope<Game>) -> Binding {
    let call = scope.world.call(&spec.script);
    let binder = match spec.on {
        Some(target) => scope.on(target),
        None => scope.on_all(),
    };
    let binder = spec.filters.iter().map(filter).fold(binder.priority(spec.priority), Binder::when);
    let binder = spec.from.into_iter().fold(binder, Binder::from);
    let binder = spec.key.into_iter().fold(binder, Binder::key);
    let binder = spec.owner.into_iter().fold(binder, Binder::owned_by);
    let binder = if spec.once { binder.once() } else { binder };
    let binder = if spec.fallback { binder.fallback() } else { binder };
    let binder = if spec.direct { binder.direct() } else { binder };

    match (spec.kind, spec.only_if) {
        (None, None) => binder.bind_any(call.handler()),
        (None, Some(salt)) => binder.only_if(test::<dyn AnyEvent>(salt)).bind_any(call.handler()),
        (Some(kind), None) => with_type!(kind, E => end::<E, _>(binder, spec.step, call)),
        (Some(kind), Some(salt)) => {
            with_type!(kind, E => end::<E, _>(binder.only_if(test::<E>(salt)), spec.step, call))
        }
    }
}

fn test<E: View + ?Sized>(salt: u32) -> impl Fn(&E, &Game) -> bool {
    move |event, game| game.state.allows(salt, event.core().heat)
}

fn end<E: Concrete, C: Accepts<E>>(
    binder: Binder<Game, C>,
    step: Option<Step>,
    call: Call,
) -> Binding {
    match step {
        None => binder.bind(call.handler()),
        Some(Step::Start) => binder.start(call.handler()),
        Some(Step::Finish) => binder.finish(call.handler()),
        Some(Step::Abort) => binder.on_abort(call.handler()),
        Some(stage) => E::bind_at(binder, stage, call),
    }
}

fn send<E: Concrete>(sending: &Sending, scope: &mut Scope<Game>) -> Result<(), Error> {
    let Some(number) = scope.world.state.next_event() else { return Ok(()) };
    let event = E::new(number, &sending.fields, &scope.world.token);
    let caught = catch_unwind(AssertUnwindSafe(|| match (&sending.extras, sending.source) {
        (None, None) => scope.dispatch(event),
        (None, Some(source)) => scope.fire(source, event),
        (Some(extras), source) => send_prepared(event, extras, source, scope),
    }));

    let result = match &caught {
        Ok(Ok(outcome)) => {
            Ok(Ending { heat: outcome.event.core().heat, verdict: verdict!(outcome) })
        }
        Ok(Err(Error::Nesting { .. })) => Err(Failure::Nesting),
        Ok(Err(Error::Work { .. })) => Err(Failure::Work),
        Ok(Err(Error::ParentCycle { .. })) => Err(Failure::ParentCycle),
        Ok(Err(error)) => Err(Failure::Error(error.downcast_ref::<Note>().expect("ours").value)),
        Err(payload) => Err(Failure::Panic(payload.downcast_ref::<Note>().expect("ours").value)),
    };
    let escapes = result.as_ref().is_err_and(|failure| failure.escapes(sending));
    scope.world.state.log.push(Line::Ended(number, result));
    if escapes {
        caught.unwrap_or_else(|payload| resume_unwind(payload))?;
    }
    Ok(())
}

fn send_prepared<E: Concrete>(
    event: E,
    extras: &Extras,
    source: Option<Id>,
    scope: &mut Scope<Game>,
) -> Result<Outcome<E>, Error> {
    let attr = extras.attr.map(|value| scope.world.note(value));
    let calls: Vec<_> =
        extras.callbacks.iter().map(|(step, script)| (*step, scope.world.call(script))).collect();

    let event = extras.to.iter().fold(scope.prepare(event), |event, &target| event.to(target));
    let event = extras.tags.iter().fold(event, |event, &tag| event.tag(tag));
    let event = attr.into_iter().fold(event, |event, attr| event.attr(attr));
    let event = calls.into_iter().fold(event, |event, (step, call)| match step {
        Step::Start => event.start(call.handler()),
        Step::Finish => event.finish(call.handler()),
        Step::Abort => event.on_abort(call.handler()),
        stage => E::prepare_at(event, stage, call),
    });
    match source {
        Some(source) => event.fire(source),
        None => event.dispatch(),
    }
}

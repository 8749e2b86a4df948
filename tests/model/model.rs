//! The rules of dispatch, written as plainly as they can be: flat lists, searched every time.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::program::*;
use crate::state::{Ending, Failure, Line, MOST_BINDINGS, Sight, State, Verdict};

type Result<T = ()> = std::result::Result<T, Failure>;

#[derive(Clone)]
pub(crate) struct Model {
    pub(crate) state: State,
    /// The work done so far, or `None` after a parent cycle, whose cost is not specified.
    pub(crate) work: Option<u64>,
    nesting: usize,
    rules: Arc<Rules>,
    /// Every binding ever made. `None` once it is disconnected.
    bindings: Vec<Option<Arc<Bind>>>,
    in_flight: Vec<Flight>,
    deferred: VecDeque<Flight>,
}

#[derive(Clone)]
struct Flight {
    number: u32,
    kind: Kind,
    targets: Vec<Id>,
    source: Option<Id>,
    /// Indexed by the root ancestor that holds it.
    heat: [u32; 3],
    added_tags: Vec<Tag>,
    verdict: Verdict,
    /// `None` while collecting.
    step: Option<Step>,
    queue: Vec<Task>,
}

#[derive(Clone)]
struct Task {
    step: Step,
    caller: Caller,
    script: Arc<Script>,
    /// Bound with the builder's `.at` and the like, so still subject to its binding's terms.
    is_handler: bool,
}

/// On whose behalf a script runs.
#[derive(Clone, Copy, Default)]
struct Caller {
    /// The type that it sees the event as.
    view: Option<Kind>,
    binding: Option<usize>,
    target: Option<Id>,
    owner: Option<Id>,
    priority: i32,
    direct: bool,
}

impl Flight {
    fn new(number: u32, fields: &Fields, source: Option<Id>) -> Self {
        let targets_of = |kind: &Kind| match kind {
            Kind::Ping => fields.crowd.clone(),
            Kind::Hostile => vec![fields.aggressor, fields.victim],
            Kind::Magic => fields.caster.into_iter().collect(),
            Kind::Damage => vec![],
            Kind::Bolt => vec![fields.ground],
        };
        Self {
            number,
            kind: fields.kind,
            targets: fields.kind.lineage().iter().flat_map(targets_of).collect(),
            source,
            heat: [0; 3],
            added_tags: Vec::new(),
            verdict: Verdict::default(),
            step: None,
            queue: Vec::new(),
        }
    }

    fn is(&self, kind: Kind) -> bool {
        self.kind.lineage().contains(&kind)
    }

    fn heat(&mut self, view: Option<Kind>) -> &mut u32 {
        &mut self.heat[view.unwrap_or(self.kind).lineage()[0] as usize]
    }

    fn has_tag(&self, tag: Tag) -> bool {
        let element = self.heat[Kind::Magic as usize] % u32::from(TAGS);
        self.added_tags.contains(&tag) || self.is(Kind::Magic) && element == u32::from(tag)
    }

    fn matches(&self, test: &Test) -> bool {
        match test {
            Test::Is(kind) => self.is(*kind),
            Test::Tag(tag) => self.has_tag(*tag),
            Test::Not(test) => !self.matches(test),
            Test::All(tests) => tests.iter().all(|test| self.matches(test)),
            Test::Any(tests) => tests.iter().any(|test| self.matches(test)),
        }
    }
}

/// Bindings.
impl Model {
    pub(crate) fn new(program: &Program) -> Self {
        Self {
            state: State::default(),
            work: Some(0),
            nesting: program.nesting,
            rules: Arc::clone(&program.rules),
            bindings: Vec::new(),
            in_flight: Vec::new(),
            deferred: VecDeque::new(),
        }
    }

    pub(crate) fn connected(&self) -> impl Iterator<Item = (usize, &Arc<Bind>)> {
        self.bindings.iter().enumerate().filter_map(|(index, bind)| Some((index, bind.as_ref()?)))
    }

    fn disconnect_if(&mut self, test: impl Fn(&Bind) -> bool) {
        for bind in &mut self.bindings {
            bind.take_if(|bind| test(bind));
        }
    }

    pub(crate) fn command(&mut self, command: &Command) -> Result {
        match *command {
            Command::Bind(_) if self.bindings.len() == MOST_BINDINGS => {}
            Command::Bind(ref new) => {
                self.disconnect_if(|old| {
                    new.key.is_some() && (old.on, old.key) == (new.on, new.key)
                });
                self.bindings.push(Some(Arc::clone(new)));
            }
            Command::Send(ref sending) => return self.send(sending),
            Command::Disconnect(age) => {
                self.bindings.iter_mut().rev().nth(age).and_then(Option::take);
            }
            Command::DisconnectKey(on, key) => {
                self.disconnect_if(|bind| (bind.on, bind.key) == (on, Some(key)));
            }
            Command::Remove(gone) => {
                self.disconnect_if(|bind| [bind.on, bind.owner].contains(&Some(gone)));
                for flight in &mut self.in_flight {
                    let queue = &mut flight.queue;
                    queue.retain(|it| ![it.caller.target, it.caller.owner].contains(&Some(gone)));
                }
            }
            Command::List(on) => {
                let listed = self.connected().filter(|(_, bind)| bind.on == on);
                self.state.log.push(Line::Listed(listed.map(|(index, _)| index).collect()));
            }
            Command::Change(ref change) => self.state.change(change),
        }
        Ok(())
    }
}

/// Dispatch.
impl Model {
    fn event(&mut self) -> &mut Flight {
        self.in_flight.last_mut().expect("an event is in flight")
    }

    fn spend(&mut self, units: usize) {
        self.work = self.work.map(|work| work + units as u64);
    }

    fn send(&mut self, sending: &Sending) -> Result {
        let Some(number) = self.state.next_event() else { return Ok(()) };
        let mut flight = Flight::new(number, &sending.fields, sending.source);
        if let Some(extras) = &sending.extras {
            flight.targets.extend(&extras.to);
            flight.added_tags.extend(&extras.tags);
            flight.verdict.attr = extras.attr;
            for (step, script) in &extras.callbacks {
                flight.queue.push(Task::unbound(flight.kind, *step, script));
            }
        }

        let mut result = self.resolve(flight);
        // Rules 8 and 9.
        while self.in_flight.is_empty()
            && let Some(deferred) = self.deferred.pop_front()
        {
            if let Err(failure) = self.resolve(deferred) {
                self.deferred.clear();
                result = Err(failure);
            }
        }
        self.state.log.push(Line::Ended(number, result.clone()));
        result.err().filter(|failure| failure.escapes(sending)).map_or(Ok(()), Err)
    }

    fn resolve(&mut self, flight: Flight) -> Result<Ending> {
        if self.in_flight.len() == self.nesting {
            self.spend(1);
            return Err(Failure::Nesting);
        }
        self.spend(flight.queue.len());
        let deferred_before = self.deferred.len();
        self.in_flight.push(flight);
        let result = self.collect().and_then(|()| self.execute());
        let mut flight = self.in_flight.pop().expect("it was pushed above");
        if result.is_err() {
            self.deferred.truncate(deferred_before);
        }
        result.map(|()| Ending { heat: *flight.heat(None), verdict: flight.verdict })
    }

    /// Rule 1: each stop, and whether it is direct.
    fn route(&mut self) -> Result<Vec<(Option<Id>, bool)>> {
        let source = self.event().source;
        let own = source.map_or(self.event().targets.clone(), |source| vec![source]);
        let (mut route, mut waiting) = (Vec::new(), VecDeque::from(own.clone()));
        while let Some(target) = waiting.pop_front() {
            if !route.contains(&target) {
                route.push(target);
                let next = match source {
                    Some(_) => self.state.parents[target].into_iter().collect(),
                    None => self.state.observers[target].clone(),
                };
                self.spend(next.len());
                waiting.extend(next);
            } else if source.is_some() {
                self.work = None;
                return Err(Failure::ParentCycle);
            }
        }
        let stops = route.into_iter().map(|target| (Some(target), own.contains(&target)));
        Ok(stops.chain([(None, false)]).collect())
    }

    /// Rules 2 and 5.
    fn collect(&mut self) -> Result {
        for (target, direct) in self.route()? {
            let present = self.connected().filter(|(_, bind)| bind.on == target);
            let mut turns: Vec<_> = present.map(|(index, bind)| (index, bind.clone())).collect();
            turns.sort_by_key(|(index, bind)| {
                (bind.fallback, -i64::from(bind.priority), bind.from.is_none(), *index)
            });

            let mut answered = false;
            for (index, bind) in turns {
                let connected = self.bindings[index].is_some();
                let event = self.event();
                let hears = connected
                    && !event.verdict.stopped
                    && bind.kind.is_none_or(|kind| event.is(kind))
                    && bind.filters.iter().all(|test| event.matches(test))
                    && (bind.from.is_none() || bind.from == event.source)
                    && (direct || !bind.direct)
                    && !(bind.fallback && answered);
                if hears {
                    let Bind { kind: view, owner, priority, .. } = *bind;
                    let binding = Some(index);
                    let caller = Caller { view, binding, target, owner, priority, direct };
                    let ran = match bind.step {
                        Some(step) => {
                            let script = Arc::clone(&bind.script);
                            self.queue(Task { step, caller, script, is_handler: true });
                            true
                        }
                        None => self.call_handler(caller)?,
                    };
                    answered |= ran && !bind.fallback;
                }
            }
        }
        Ok(())
    }

    /// Each step runs at most once, so what is queued for a past one is simply left behind.
    fn queue(&mut self, task: Task) {
        self.spend(1);
        self.event().queue.push(task);
    }

    /// Rules 3 and 4.
    fn execute(&mut self) -> Result {
        let (kind, rules) = (self.event().kind, Arc::clone(&self.rules));
        let own_rules = kind.lineage().iter().flat_map(|&owner| {
            let rules = &rules;
            (owner.ruled_steps().iter())
                .map(move |&step| Task::unbound(owner, step, rules.get(owner, step)))
        });
        self.event().queue.splice(0..0, own_rules);

        for step in [Step::Start].into_iter().chain(kind.stages()) {
            if !self.event().verdict.aborted && self.guard(step) {
                self.run_step(step)?;
            }
        }
        let last = if self.event().verdict.aborted { Step::Abort } else { Step::Finish };
        self.run_step(last)
    }

    fn guard(&mut self, step: Step) -> bool {
        let owner = match step {
            Step::Resist => Kind::Magic,
            Step::Scorch => Kind::Bolt,
            _ => return true,
        };
        let heat = *self.event().heat(Some(owner));
        self.state.allows(step as u32, heat)
    }

    fn run_step(&mut self, step: Step) -> Result {
        self.event().step = Some(step);
        loop {
            let queue = &mut self.event().queue;
            let due = (0..queue.len()).filter(|&index| queue[index].step == step);
            let Some(next) = due.min_by_key(|&index| -i64::from(queue[index].caller.priority))
            else {
                return Ok(());
            };
            let task = queue.remove(next);
            if task.is_handler {
                self.call_handler(task.caller)?;
            } else {
                self.call(task.caller, &task.script)?;
            }
        }
    }

    /// Rules 6 and 7. Returns whether it was called.
    fn call_handler(&mut self, caller: Caller) -> Result<bool> {
        let index = caller.binding.expect("a handler has a binding");
        let Some(bind) = self.bindings[index].clone() else { return Ok(false) };
        let heat = *self.event().heat(caller.view);
        if bind.only_if.is_some_and(|salt| !self.state.allows(salt, heat)) {
            return Ok(false);
        }
        self.bindings[index].take_if(|bind| bind.once);
        self.call(caller, &bind.script).map(|()| true)
    }

    fn call(&mut self, caller: Caller, script: &Script) -> Result {
        self.spend(1);
        let is_bound = caller.binding.is_some_and(|index| self.bindings[index].is_some());
        let event = self.event();
        let sight = Sight {
            event: event.number,
            script: script.id,
            heat: *event.heat(caller.view),
            binding: caller.binding,
            is_bound,
            target: caller.target,
            source: event.source,
            direct: caller.direct,
            tags: (0..TAGS).filter(|&tag| event.has_tag(tag)).collect(),
            verdict: event.verdict,
        };
        self.state.log.push(Line::Called(sight));
        script.actions.iter().try_for_each(|action| self.act(caller, action))
    }

    fn act(&mut self, caller: Caller, action: &Action) -> Result {
        let event = self.event();
        match *action {
            Action::Do(ref command) => self.command(command)?,
            Action::Queue(step, ref script) => {
                self.queue(Task { step, caller, script: Arc::clone(script), is_handler: false });
            }
            Action::Defer(ref fields) => {
                if let Some(number) = self.state.next_event() {
                    self.spend(1);
                    self.deferred.push_back(Flight::new(number, fields, None));
                }
            }
            Action::Abort | Action::AbortWith(_) if event.step == Some(Step::Finish) => {}
            Action::Abort => event.verdict.aborted = true,
            Action::AbortWith(reason) => {
                event.verdict.aborted = true;
                event.verdict.reason.get_or_insert(reason);
            }
            Action::Stop => event.verdict.stopped |= event.step.is_none(),
            Action::DisconnectSelf => {
                caller.binding.and_then(|index| self.bindings[index].take());
            }
            Action::AddTag(tag) => event.added_tags.push(tag),
            Action::SetAttr(value) => event.verdict.attr = Some(value),
            Action::TakeAttr => event.verdict.attr = None,
            Action::Heat => *event.heat(caller.view) += 1,
            Action::Fail(code) => return Err(Failure::Error(code)),
            Action::Panic(code) => return Err(Failure::Panic(code)),
        }
        Ok(())
    }
}

impl Task {
    /// An own rule, or one of `prepare`'s callbacks.
    fn unbound(view: Kind, step: Step, script: &Arc<Script>) -> Self {
        let caller = Caller { view: Some(view), ..Caller::default() };
        Self { step, caller, script: Arc::clone(script), is_handler: false }
    }
}

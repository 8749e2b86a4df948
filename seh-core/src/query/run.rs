//! The read-only loop. It follows the ten rules as the engine does, with less to do: every handler
//! waits for a stage, nothing is queued later, and no binding can change.

use alloc::boxed::Box;
use core::any::TypeId;

use smallvec::SmallVec;

use super::cx::Running;
use super::{QueryCx, QueryIn, ReadScope};
use crate::chain::Site;
use crate::engine::{
    Budget, CHEAP_STEPS_PER_UNIT, Caller, Checked, Engine, Origin, Reader, Result, SHORT_ROUTE,
    SORTED_PER_UNIT, Spent, Stack, Tables, Task, Visit, complete_route, constrain_step, steps,
};
use crate::event::{EventStatus, OwnStep, Step};
use crate::hash::HashSet;
use crate::order::constraints::PerHandler;
use crate::order::{Position, QueueKey};
use crate::registry::{Action, Flags, HandlerRef, Status};
use crate::trace::{Cause, Recorder, SharedRecorder};
use crate::{AnyEvent, Binding, Error, EventInfo, Waiting, World};

type Route<W> = SmallVec<[<W as World>::Target; SHORT_ROUTE]>;

/// [`QueryIn`] as a trait object, so that the loop is compiled once for each world.
pub(super) trait ErasedQuery<W: World>: AnyEvent {
    fn targets(&self, route: &mut Route<W>);
    fn guard(&self, owner: TypeId, stage: u16, world: &W) -> bool;
    fn rule(&mut self, owner: TypeId, step: Step, cx: &mut QueryCx<'_, W>) -> crate::Result;
}

impl<W: World, Q: QueryIn<W>> ErasedQuery<W> for Q {
    fn targets(&self, route: &mut Route<W>) {
        self.__targets(route);
    }

    fn guard(&self, owner: TypeId, stage: u16, world: &W) -> bool {
        self.__guard(owner, stage, world)
    }

    fn rule(&mut self, owner: TypeId, step: Step, cx: &mut QueryCx<'_, W>) -> crate::Result {
        self.__rule(owner, step, cx)
    }
}

/// Is told of each call that has returned: who was called, when, and how it left the query.
pub(super) type OnCall<'a> = dyn FnMut(&Caller, Position, &dyn AnyEvent) + 'a;

/// What a query in flight reads. It does not change.
pub(super) struct Context<'a, W: World> {
    pub(super) world: &'a W,
    pub(super) engine: &'a Engine<W>,
    pub(super) stack: Stack<'a, W>,
    pub(super) budget: &'a Budget,
    /// The `once` bindings that the queries around this one have spent.
    pub(super) spent: Spent<'a>,
    pub(super) recorder: Option<&'a SharedRecorder>,
}

/// How far a query has come.
pub(super) struct QueryProgress {
    pub(super) status: EventStatus,
    pub(super) caller: Caller,
    position: Position,
    tasks: PerHandler<Task>,
    next_task: usize,
    /// The `once` bindings that it has called, sorted.
    pub(super) spent: PerHandler<Binding>,
    /// Work that is not yet taken from the budget. That is atomic, so it is paid in batches.
    unpaid: usize,
    refused_turns: usize,
    is_constrained: bool,
}

/// Asks one query.
pub(super) fn run<W: World>(
    scope: &ReadScope<'_, W>,
    query: &mut dyn ErasedQuery<W>,
    (event, sent_at): (&'static EventInfo, Site),
    on_call: Option<&mut OnCall<'_>>,
) -> Result<EventStatus> {
    let ReadScope { world, engine, stack, budget, spent, recorder } = *scope;
    let own_budget = Budget::new(engine.limits.work);
    let budget = budget.unwrap_or(&own_budget);
    let stack = stack.unwrap_or_else(|| Stack::outermost(engine.registry.index()));
    if !engine.has_room_for(&stack) || budget.is_halted() {
        return Err(engine.refuse_event(budget, &stack));
    }
    // Other threads may be adding to the trace too, so a query's records join it all at once.
    let own_recorder = recorder.map(Recorder::for_query);
    let context =
        Context { world, engine, stack, budget, spent, recorder: own_recorder.as_deref() };
    let mut run = Run { context: &context, progress: QueryProgress::new(event, sent_at), on_call };

    context.trace(|recorder| recorder.begin_event(query, None, sent_at));
    let result = run.collect_and_execute(query);
    let result = run.progress.pay(&context).and(result);
    if let Some((recorder, own)) = recorder.zip(context.recorder) {
        run.end_trace(result.as_ref().err().map(|error| &**error));
        recorder.lock().append(&mut own.lock());
    }
    result.map(|()| run.progress.status)
}

struct Run<'r, 'o, W: World> {
    context: &'r Context<'r, W>,
    progress: QueryProgress,
    on_call: Option<&'r mut OnCall<'o>>,
}

/// Rules 1 and 2.
impl<W: World> Run<'_, '_, W> {
    #[inline]
    fn collect_and_execute(&mut self, query: &mut dyn ErasedQuery<W>) -> Result {
        self.collect(query)?;
        self.progress.caller.event.for_each_own_step(|step| self.run_own_step(query, step))?;
        self.run_tasks(query, QueueKey::end_of(Position::FINISH))?;
        self.discard(Position::FINISH, Cause::Aborted);
        Ok(())
    }

    fn collect(&mut self, query: &dyn ErasedQuery<W>) -> Result {
        let (context, info) = (self.context, self.progress.caller.event);
        let (mut targets, left) = (Route::<W>::new(), context.budget.left());
        query.targets(&mut targets);
        let spend = |units| {
            self.progress.unpaid += units;
            self.progress.unpaid <= left
        };
        let Some(route) =
            complete_route(&mut targets, 0, &mut HashSet::default(), context.world, spend)
        else {
            return Err(self.progress.out_of_work(context));
        };
        context.trace(|recorder| recorder.route(&targets, core::iter::empty()));

        let mut tables = Tables::<W>::new();
        tables.find_typed(context.stack.index, info);
        if let Some(added) = context.engine.registry.added() {
            tables.find_typed(added, info);
        }
        for (place, &target) in targets.iter().enumerate() {
            self.visit(query, &tables, Some(target), Visit::new(place < route.observers));
        }
        if tables.has_on_all {
            self.visit(query, &tables, None, Visit::new(false));
        }
        if self.progress.tasks.is_empty() {
            context.trace(Recorder::nothing_matched);
        }
        self.progress.unpaid += self.progress.tasks.len();
        self.progress.pay(context)?;
        self.progress.tasks.sort_by_key(|task| task.key);
        self.progress.constrain(context)
    }

    /// Queues the handlers on `target`, or with `None` on all, that take a turn.
    fn visit(
        &mut self,
        query: &dyn AnyEvent,
        tables: &Tables<'_, W>,
        target: Option<W::Target>,
        mut visit: Visit,
    ) {
        let (registry, tasks) = (&self.context.engine.registry, &mut self.progress.tasks);
        let (first, mut lists, mut flags) = (tasks.len(), 0, Flags::empty());
        for (heard, list) in tables.lists(target) {
            list.iter().for_each(|handler| {
                let Action::Stored(key) = handler.action else { unreachable!("it has a stage") };
                let key = key.inherit(heard, self.progress.caller.event);
                tasks.push(Task { key, origin: visit.origin(&handler.reference), callback: None });
                flags |= handler.reference.flags;
            });
            lists += 1;
        }
        if lists > 1 {
            tasks[first..].sort_unstable_by_key(|task| registry.turn_key(task.handler()));
        }
        if flags.intersects(Flags::CHECKED_AT_TURN) || self.context.may_list_ended_bindings() {
            let mut kept = first;
            for nth in first..self.progress.tasks.len() {
                let task = self.progress.tasks[nth];
                self.progress.caller.origin = task.origin;
                if !self.skips_turn(query, task.handler(), &visit) {
                    visit.answer(task.handler());
                    self.progress.is_constrained |=
                        task.handler().flags.contains(Flags::CONSTRAINED);
                    self.progress.tasks[kept] = task;
                    kept += 1;
                }
            }
            self.progress.tasks.truncate(kept);
        }
    }

    /// Whether `handler` is refused its turn. If so, that is traced and paid for.
    fn skips_turn(&mut self, query: &dyn AnyEvent, handler: &HandlerRef, visit: &Visit) -> bool {
        let Context { engine, world, spent, .. } = self.context;
        let entry = engine.registry.entry(handler.slot);
        let is_gone = |target| W::__HOST.is_some_and(|host| (host.is_gone)(world, target));
        if entry.status().has_ended()
            || spent.contains(entry.id)
            || W::__HOST.is_some() && engine.registry.ties(handler.slot).any(is_gone)
        {
            self.progress.count_refusal();
            return true;
        }
        let cause = match entry.status() {
            Status::Suspended => Some(Cause::Suspended),
            _ => self.checked(query).skip_turn_reason(handler, visit, &engine.registry),
        };
        self.skip_for(cause, Position::COLLECT)
    }

    fn checked<'a>(&'a self, event: &'a dyn AnyEvent) -> Checked<'a, W> {
        Checked { event, status: &self.progress.status, source: None }
    }

    /// Whether there is a `cause` to skip the handler whose turn it is.
    fn skip_for(&mut self, cause: Option<Cause>, position: Position) -> bool {
        let Some(cause) = cause else { return false };
        self.trace_not_run(position, cause);
        self.progress.count_refusal();
        true
    }
}

/// Rules 3, 4 and 7.
impl<W: World> Run<'_, '_, W> {
    fn run_own_step(&mut self, query: &mut dyn ErasedQuery<W>, own: OwnStep) -> Result {
        let OwnStep { number, owner, step, position, has_guard, has_rule } = own;
        if has_guard && let Step::Stage(index) = step {
            self.run_tasks(query, QueueKey::start_of(position))?;
            if !self.progress.status.is_aborted()
                && !query.guard(owner.id, index, self.context.world)
            {
                let phase = position.phase(self.progress.caller.event);
                self.context.trace(|recorder| recorder.skipped(phase));
                self.discard(position, Cause::Skipped);
                return Ok(());
            }
        }
        if has_rule {
            self.run_tasks(query, QueueKey::rule_in(position))?;
            if self.progress.allows(position) {
                (self.progress.position, self.progress.caller.origin) =
                    (position, Origin::Rule(number));
                self.begin_call(query)?;
                let result = query.rule(owner.id, step, &mut self.cx());
                self.end_call(query, result)?;
            }
        }
        Ok(())
    }

    /// Runs the tasks whose keys are below `limit`.
    fn run_tasks(&mut self, query: &mut dyn AnyEvent, limit: QueueKey) -> Result {
        let Context { engine, stack, .. } = self.context;
        let reader = Reader::new(engine, Some(stack));
        while let Some(&task) = self.progress.tasks.get(self.progress.next_task)
            && task.key < limit
            && self.progress.allows(task.key.position())
        {
            let (handler, position) = (task.handler(), task.key.position());
            self.progress.next_task += 1;
            (self.progress.position, self.progress.caller.origin) = (position, task.origin);
            let may_skip =
                handler.flags.intersects(Flags::CHECKED_AT_CALL) || !self.progress.spent.is_empty();
            if may_skip && self.skip_for(self.skip_call_reason(query, handler, reader), position) {
                continue;
            }

            self.begin_call(query)?;
            self.progress.status.hear();
            let data = engine.registry.data(handler.data);
            let result = match reader.stored_code(handler.data) {
                Some(code) => {
                    self.spend_once(handler);
                    code.adjust(data.holder, handler, query, &mut self.cx())
                }
                None => Err(engine.reentered(handler, &stack.sent_by(&self.progress.caller))),
            };
            self.end_call(query, result)?;
        }
        Ok(())
    }

    fn skip_call_reason(
        &self,
        query: &dyn AnyEvent,
        handler: &HandlerRef,
        reader: Reader<'_, W>,
    ) -> Option<Cause> {
        if self.progress.spent.binary_search(&reader.registry.entry(handler.slot).id).is_ok() {
            return Some(Cause::Disconnected);
        }
        self.checked(query).skip_call_reason(handler, reader, self.context.world)
    }

    #[inline]
    fn spend_once(&mut self, handler: &HandlerRef) {
        if handler.flags.contains(Flags::ONCE) {
            let (id, spent) =
                (self.context.engine.registry.entry(handler.slot).id, &mut self.progress.spent);
            spent.insert(spent.partition_point(|&other| other < id), id);
        }
    }

    #[inline]
    fn cx(&mut self) -> QueryCx<'_, W> {
        QueryCx::new(self.context.world, Running::InQuery(self.context, &mut self.progress))
    }

    #[inline]
    fn begin_call(&mut self, query: &dyn AnyEvent) -> Result {
        self.context.budget.check()?;
        self.progress.unpaid += 1;
        let (QueryProgress { caller, position, .. }, engine) =
            (&self.progress, self.context.engine);
        self.context.trace(|recorder| {
            let turn = || caller.describe(&caller.origin, *position, &engine.registry);
            recorder.begin_call(turn, None, query);
        });
        Ok(())
    }

    #[inline]
    fn end_call(&mut self, query: &dyn AnyEvent, result: crate::Result) -> Result {
        self.context.trace(|recorder| recorder.end_call(query));
        if let Some(on_call) = &mut self.on_call {
            on_call(&self.progress.caller, self.progress.position, query);
        }
        result.map_err(Error::recover)
    }

    /// Drops what waits for the steps up to and including `last`.
    fn discard(&mut self, last: Position, cause: Cause) {
        while let Some(&task) = self.progress.tasks.get(self.progress.next_task)
            && task.key < QueueKey::end_of(last)
        {
            self.progress.next_task += 1;
            self.progress.caller.origin = task.origin;
            self.trace_not_run(task.key.position(), cause);
        }
    }

    fn trace_not_run(&self, position: Position, cause: Cause) {
        let (caller, registry) = (&self.progress.caller, &self.context.engine.registry);
        let turn = || caller.describe(&caller.origin, position, registry);
        self.context.trace(|recorder| recorder.not_run(turn, cause));
    }

    fn end_trace(&mut self, error: Option<&Error>) {
        if error.is_some() && !self.context.budget.is_halted() {
            self.discard(Position::FINISH, Cause::Failed);
        }
        self.context.trace(|recorder| recorder.end_event(error));
    }
}

impl<W: World> Context<'_, W> {
    #[inline]
    pub(super) fn trace(&self, note: impl FnOnce(&mut Recorder)) {
        if let Some(recorder) = self.recorder {
            core::hint::cold_path();
            note(&mut recorder.lock());
        }
    }

    /// Whether the index may list a handler that is suspended or gone, and not say so.
    fn may_list_ended_bindings(&self) -> bool {
        self.engine.registry.has_status_changes() || !self.spent.is_empty() || W::__HOST.is_some()
    }
}

impl QueryProgress {
    #[inline]
    fn new(event: &'static EventInfo, sent_at: Site) -> Self {
        Self {
            status: EventStatus::default(),
            caller: Caller { event, sent_at, origin: Origin::Sender },
            position: Position::COLLECT,
            tasks: SmallVec::new(),
            next_task: 0,
            spent: SmallVec::new(),
            unpaid: 0,
            refused_turns: 0,
            is_constrained: false,
        }
    }

    /// An abort makes the running step the last.
    #[inline]
    fn allows(&self, position: Position) -> bool {
        !self.status.is_aborted() || position == self.position
    }

    fn count_refusal(&mut self) {
        self.refused_turns += 1;
        self.unpaid += usize::from(self.refused_turns.is_multiple_of(CHEAP_STEPS_PER_UNIT));
    }

    #[inline]
    fn pay<W: World>(&mut self, context: &Context<'_, W>) -> Result {
        let is_paid = context.budget.take_shared(core::mem::take(&mut self.unpaid));
        if is_paid { context.budget.check() } else { Err(self.out_of_work(context)) }
    }

    fn out_of_work<W: World>(&self, context: &Context<'_, W>) -> Box<Error> {
        context.engine.out_of_work(context.budget, &context.stack.sent_by(&self.caller))
    }

    /// Applies `before` and `after` to what waits, which must be sorted.
    #[inline]
    fn constrain<W: World>(&mut self, context: &Context<'_, W>) -> Result {
        if !self.is_constrained {
            return Ok(());
        }
        let (Context { engine, budget, stack, .. }, caller) = (context, &self.caller);
        let will_run =
            |it: &HandlerRef| self.spent.binary_search(&engine.registry.entry(it.slot).id).is_err();
        let result = steps(&mut self.tasks[self.next_task..]).try_for_each(|step| {
            if constrain_step(step, &engine.registry, will_run, |units| budget.take_shared(units))?
            {
                context.trace(|it| it.constrained(caller.describe_all(step, &engine.registry)));
            }
            Ok(())
        });
        result.map_err(|why| engine.order_error(why, budget, caller, stack))
    }

    /// Running out of work halts the query, so no error need be passed on from here.
    pub(super) fn order_by<W: World, K: Ord>(
        &mut self,
        context: &Context<'_, W>,
        mut key: impl FnMut(&Waiting<W::Target>) -> K,
    ) {
        self.unpaid += (self.tasks.len() - self.next_task) / SORTED_PER_UNIT;
        if self.pay(context).is_err() {
            return;
        }
        let (waiting, registry) = (&mut self.tasks[self.next_task..], &context.engine.registry);
        let keys = waiting.iter().enumerate().map(|(place, task)| {
            (task.own_key(), task.origin.waiting(registry).map(|it| key(&it)), place, task.origin)
        });
        let mut keys: PerHandler<_> = keys.collect();
        keys.sort_unstable_by(|a, b| (a.0, &a.1, a.2).cmp(&(b.0, &b.1, b.2)));
        for (task, &(key, _, _, origin)) in waiting.iter_mut().zip(&keys) {
            *task = Task { key, origin, callback: None };
        }
        context.trace(|recorder| recorder.ordered(self.caller.describe_all(waiting, registry)));
        let _ = self.constrain(context);
    }
}

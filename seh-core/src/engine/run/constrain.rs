//! Applies `before` and `after` to the handlers that wait in an event or a query.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::TypeId;

use smallvec::SmallVec;

use crate::engine::diagnostics::trace::binding_name;
use crate::engine::state::budget::{Budget, SORTED_PER_UNIT};
use crate::engine::state::frame::{Caller, Origin};
use crate::engine::state::queue::Task;
use crate::engine::{Engine, Progress, Registry, Result, Stack};
use crate::order::constraints::{Pair, PerHandler, PerPair, satisfy};
use crate::registry::{Flags, HandlerName, HandlerRef};
use crate::{Binding, Error, World};

/// Why the constraints could not be applied.
pub(crate) enum Unordered {
    OutOfWork,
    Cycle(Vec<Binding>),
}

/// What a handler answers to. The order of names serves only to find them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Name<'a> {
    Text(&'a str),
    Listener(TypeId),
}

/// Reorders the `tasks` of one step, and returns whether any moved. Only handlers that `will_run`
/// are matched. Each pair that a constraint matches costs a unit of work.
pub(crate) fn constrain_step<W: World>(
    tasks: &mut [Task],
    registry: &Registry<W>,
    will_run: impl Fn(&HandlerRef) -> bool,
    mut spend: impl FnMut(usize) -> bool,
) -> core::result::Result<bool, Unordered> {
    let handlers = (0..).zip(&*tasks).filter_map(|(nth, task)| {
        Some((nth, task.origin.handler().filter(|it| task.callback.is_none() && will_run(it))?))
    });
    let constrained = handlers.clone().filter(|(_, it)| it.flags.contains(Flags::CONSTRAINED));
    if constrained.clone().next().is_none() {
        return Ok(false);
    }
    let mut names = SmallVec::<[(Name<'_>, u32); 96]>::new();
    for (nth, handler) in handlers {
        names.extend(names_of(handler, registry).map(|name| (name, nth)));
    }
    names.sort_unstable();

    let (mut pairs, mut has_work) = (PerPair::new(), spend(tasks.len() / SORTED_PER_UNIT));
    for (own, handler) in constrained {
        has_work = has_work
            && registry.data(handler.data).meets(handler, |conditions| {
                conditions.constraints.iter().all(|(side, name)| {
                    let name = match name {
                        HandlerName::Text(text) => Name::Text(text),
                        HandlerName::Listener(id) => Name::Listener(*id),
                    };
                    let first = names.partition_point(|&(other, _)| other < name);
                    let named = names[first..].iter().take_while(|&&(other, _)| other == name);
                    let others = named.map(|&(_, named)| named).filter(|&named| named != own);
                    let len = pairs.len();
                    pairs.extend(others.map(|named| Pair { own, side: *side, named }));
                    spend(pairs.len() - len)
                })
            });
    }
    if !has_work {
        return Err(Unordered::OutOfWork);
    }
    if pairs.iter().all(Pair::holds) {
        return Ok(false);
    }

    let old: PerHandler<Task> = tasks.iter().copied().collect();
    let order = satisfy(old.len() as u32, &mut pairs).map_err(|cycle| {
        let bindings = cycle.iter().filter_map(|&nth| old[nth as usize].origin.binding(registry));
        let mut bindings = Vec::from_iter(bindings);
        bindings.sort_unstable();
        bindings.dedup();
        Unordered::Cycle(bindings)
    })?;
    // A handler takes the key of its new neighbour, and so that neighbour's side of the rule.
    let mut key = old[0].key;
    for (task, (nth, place)) in tasks.iter_mut().zip(order) {
        key = key.max(old[place.anchor as usize].key);
        *task = Task { key, ..old[nth as usize] };
    }
    Ok(true)
}

fn names_of<'a, W: World>(
    handler: &HandlerRef,
    registry: &'a Registry<W>,
) -> impl Iterator<Item = Name<'a>> {
    let data = registry.data(handler.data);
    let texts = data.options.get().into_iter().flat_map(|it| it.key.iter().chain(&it.setup));
    texts.map(|text| Name::Text(text)).chain(data.names.map(|names| Name::Listener(names.id)))
}

/// The tasks of each step in turn.
pub(crate) fn steps(tasks: &mut [Task]) -> impl Iterator<Item = &mut [Task]> {
    tasks.chunk_by_mut(|a, b| a.key.position() == b.key.position())
}

impl<W: World> Engine<W> {
    /// Applies the constraints of what waits in `event`, which must be sorted.
    #[cold]
    pub(crate) fn constrain(
        &mut self,
        event: &Progress<W::Target>,
        stack: &Stack<'_, W>,
    ) -> Result {
        let Self { registry, scratch, budget, tracer, .. } = self;
        let history = scratch.histories.get(stack.depth as usize - 1);
        let history = history.filter(|_| event.reroute.has_happened);
        let will_run = |handler: &HandlerRef| {
            !registry.entry(handler.slot).status().has_ended()
                && !history.is_some_and(|history| history.leaves_out(handler, registry))
        };
        let result = steps(scratch.queue.waiting_mut(event)).try_for_each(|step| {
            if constrain_step(step, registry, will_run, |units| budget.take(units))? {
                tracer.record(|it| it.constrained(event.caller.describe_all(step, registry)));
            }
            Ok(())
        });
        result.map_err(|why| self.order_error(why, &self.budget, &event.caller, stack))
    }

    pub(crate) fn order_error(
        &self,
        why: Unordered,
        budget: &Budget,
        caller: &Caller,
        stack: &Stack<'_, W>,
    ) -> Box<Error> {
        // Whoever ran last is not to blame.
        let sender = Caller { origin: Origin::Sender, ..*caller };
        let stack = &stack.sent_by(&sender);
        match why {
            Unordered::OutOfWork => self.out_of_work(budget, stack),
            Unordered::Cycle(bindings) => {
                let names = bindings.iter().filter_map(|&binding| self.registry.slot(binding));
                let handlers = names.map(|slot| binding_name(slot, &self.registry)).collect();
                Error::OrderConflict { bindings, handlers, chain: self.chain(stack) }.into()
            }
        }
    }
}

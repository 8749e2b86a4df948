//! A query's result, with the steps that led to it.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{self, Debug};
use core::mem;
use core::panic::Location;

use super::run::run;
use super::{QueryIn, ReadScope};
use crate::engine::{Caller, Registry};
use crate::order::Position;
use crate::trace::{Fields, Node, Phase, Record, Turn, text};
use crate::{AnyEvent, Binding, Error, Event, Outcome, World};

/// A query's outcome and each step towards it, from [`Hub::explain`](crate::Hub::explain). `T` is
/// the world's type of id.
///
/// It displays like a trace:
///
/// ```
/// # use example_game::*; let (mut hub, game) = new_game();
/// hub.on("hero").key("Boots").adjust(SpeedStage::Add, |speed, _| speed.value += 2);
///
/// let explanation = hub.explain(&game, Speed { of: "hero", value: 5 })?;
/// assert_eq!(explanation.to_string(), r#"Speed { of: "hero", value: 5 }
/// └ Add: Boots on "hero"
///   └ value 5 -> 7
/// "#);
/// # Ok::<(), seh::Error>(())
/// ```
pub struct Explanation<Q, T> {
    /// What [`query`](crate::Hub::query) would have returned.
    pub outcome: Outcome<Q>,
    /// Each handler and rule that was called, in order, even if it changed nothing. Those of nested
    /// queries are left out.
    pub steps: Vec<Adjustment<Q, T>>,
}

/// One call in an [`Explanation`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Adjustment<Q, T> {
    /// The stage in which it ran, or the start.
    pub stage: Phase,
    /// The handler's binding. A rule has none.
    pub binding: Option<Binding>,
    /// That binding's target or, after `on_all`, its last owner.
    pub holder: Option<T>,
    /// The binding's key, or else its set-up name, or else the short name of the listener's type.
    /// Any other closure, and a rule, is named as in a trace.
    pub label: String,
    /// The query before the call.
    pub before: Q,
    /// The query after the call.
    pub after: Q,
}

impl<W: World> ReadScope<'_, W> {
    /// Works a query out, step by step. See [`Hub::explain`](crate::Hub::explain).
    ///
    /// # Errors
    ///
    /// As for [`query`](Self::query).
    #[track_caller]
    pub fn explain<Q: QueryIn<W> + Clone>(
        &self,
        mut query: Q,
    ) -> Result<Explanation<Q, W::Target>, Error> {
        Q::INFO.refuse_hidden_diamond();
        let (registry, mut steps, mut latest) = (&self.engine.registry, Vec::new(), query.clone());
        let mut on_call = |caller: &Caller, position: Position, query: &dyn AnyEvent| {
            let after: &Q = query.get().expect("it is the query that was asked");
            steps.push(Adjustment {
                stage: position.phase(Q::INFO),
                binding: caller.origin.binding(registry),
                holder: caller.origin.holder(registry),
                label: label(caller, registry),
                before: mem::replace(&mut latest, after.clone()),
                after: after.clone(),
            });
        };
        let status = run(self, &mut query, (Q::INFO, Location::caller()), Some(&mut on_call));
        Ok(Explanation {
            outcome: Outcome { event: query, status: status.map_err(Error::unbox)? },
            steps,
        })
    }
}

fn label<W: World>(caller: &Caller, registry: &Registry<W>) -> String {
    let data = caller.origin.handler().map(|handler| registry.data(handler.data));
    match (data.and_then(|data| data.options.name()), data.and_then(|data| data.names)) {
        (Some(name), _) => name.to_string(),
        (None, Some(names)) => names.name().to_string(),
        (None, None) => caller.actor(&caller.origin, registry).to_string(),
    }
}

impl<Q: Event, T: Debug> fmt::Display for Explanation<Q, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let leaf = |record| Node { record, children: Vec::new() };
        let calls = self.steps.iter().map(|step| {
            let handler = text(format_args!("{}", step.label));
            let target = step.holder.as_ref().map(|holder| text(format_args!("{holder:?}")));
            let turn = Turn { handler, target, phase: step.stage, priority: 0 };
            let changes = Fields::of(&step.before).changes(Fields::of(&step.after));
            Node {
                record: Record::Call { turn, queued_at: None },
                children: changes.map(leaf).collect(),
            }
        });
        let reason = self.outcome.reason_debug().map(|reason| text(format_args!("{reason:?}")));
        let abort =
            self.outcome.is_aborted().then(|| leaf(Record::Aborted { reason, too_late: false }));
        let asked = self.steps.first().map_or(&self.outcome.event, |first| &first.before);
        writeln!(f, "{:?}", asked as &dyn AnyEvent)?;
        Node::write_branches(&calls.chain(abort).collect::<Vec<_>>(), f, &mut String::new())
    }
}

/// Needs no `Q: Debug`, so that `unwrap_err` works on any query.
impl<Q: Event, T> Debug for Explanation<Q, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let labels = Vec::from_iter(self.steps.iter().map(|step| &step.label));
        f.debug_struct("Explanation")
            .field("outcome", &self.outcome)
            .field("steps", &labels)
            .finish()
    }
}

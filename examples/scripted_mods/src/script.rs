//! One listener type that serves every script, and the Rhai engine that runs them.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};
use std::{error, fmt};

use rhai::debugger::DebuggerCommand;
use rhai::{AST, Engine, EvalAltResult, OptimizationLevel, ParseError, Position};
use seh::QueryCx;
use seh::catalogue::Hook;
use seh::prelude::*;
use serde::{Deserialize, Serialize};

use crate::rules::{Arena, Effect, Fields, Fighter};

type RhaiResult<T = ()> = Result<T, Box<EvalAltResult>>;

/// Runs a file at a hook. A save holds the file's name, not its code.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Script {
    pub(crate) file: String,
    at: Hook,
}

#[seh::listener(save, exposes = dyn Effect)]
impl Script {
    fn hooks(&self) -> Vec<(Hook, i32)> {
        vec![(self.at, 0)]
    }

    #[on(hooks = Self::hooks)]
    fn on_event(
        &self,
        holder: Fighter,
        _: Hook,
        event: &mut dyn AnyEvent,
        cx: &mut Cx<dyn AnyEvent, Arena>,
    ) -> seh::Result {
        Ok(self.run(holder, event, cx.world)?)
    }

    #[on(hooks = Self::hooks)]
    fn on_query(
        &self,
        holder: Fighter,
        _: Hook,
        query: &mut dyn AnyEvent,
        cx: &mut QueryCx<Arena>,
    ) -> seh::Result {
        Ok(self.run(holder, query, cx.world)?)
    }

    fn run(&self, holder: Fighter, event: &mut dyn AnyEvent, arena: &Arena) -> Result<(), Fault> {
        let mut fields = event.get_as_mut::<dyn Fields>().map(Fields::fields).unwrap_or_default();
        // The script edits a copy, so a script that fails changes nothing.
        let copy = Numbers(fields.iter().map(|(name, value)| (*name, **value)).collect());
        let edited = (arena.scripts.run(&self.file, copy, arena.health[holder as usize]))
            .map_err(|cause| Fault { file: self.file.clone(), cause })?;
        for (name, value) in &mut fields {
            **value = edited.0[name];
        }
        Ok(())
    }
}

impl Effect for Script {
    fn label(&self) -> String {
        self.file.clone()
    }
}

/// The `event` that a script sees.
#[derive(Clone)]
struct Numbers(BTreeMap<&'static str, i64>);

impl Numbers {
    fn field(&mut self, name: &str) -> RhaiResult<&mut i64> {
        self.0.get_mut(name).ok_or_else(|| format!("the event has no field `{name}`").into())
    }
}

/// Every mod's scripts, compiled, by file name.
pub(crate) struct Scripts {
    engine: Engine,
    compiled: BTreeMap<String, Result<AST, ParseError>>,
    /// Where the running script is. Some of Rhai's errors for a broken limit do not say.
    position: Arc<Mutex<Position>>,
}

impl Scripts {
    pub(crate) fn new() -> Self {
        let mut engine = Engine::new();
        engine
            .set_max_operations(10_000)
            .set_max_call_levels(16)
            .set_max_expr_depths(32, 32)
            .set_max_string_size(1_000)
            .set_max_array_size(1_000)
            .set_max_map_size(1_000)
            // Errors must point at the lines that the author wrote.
            .set_optimization_level(OptimizationLevel::None)
            .disable_symbol("eval")
            // Rhai's own `sleep` counts as one operation, however long it takes.
            .register_fn("sleep", |_: i64| -> RhaiResult { Err("a script may not sleep".into()) })
            // Rhai tries the indexer for `event.name`.
            .register_type_with_name::<Numbers>("event")
            .register_indexer_get(|event: &mut Numbers, name: &str| event.field(name).copied())
            .register_indexer_set(|event: &mut Numbers, name: &str, value: i64| {
                event.field(name).map(|field| *field = value)
            });

        let position = Arc::new(Mutex::new(Position::NONE));
        let latest = Arc::clone(&position);
        #[expect(deprecated, reason = "Rhai marks the API this way because it may change")]
        engine.register_debugger(
            |_, debugger| debugger,
            move |_, _, _, _, at| {
                if !at.is_none() {
                    *latest.lock().unwrap() = at;
                }
                Ok(DebuggerCommand::StepInto)
            },
        );
        Self { engine, compiled: BTreeMap::new(), position }
    }

    /// A syntax error is kept until the script is called, and then reported like any other fault.
    pub(crate) fn add(&mut self, file: String, source: &str) {
        self.compiled.insert(file, self.engine.compile(source));
    }

    fn run(&self, file: &str, event: Numbers, health: i64) -> RhaiResult<Numbers> {
        let compiled = self.compiled.get(file).ok_or("no mod has this script")?;
        let ast = compiled.as_ref().map_err(ParseError::clone)?;
        let mut scope = rhai::Scope::new();
        scope.push("event", event).push_constant("health", health);
        self.engine.run_ast_with_scope(&mut scope, ast).map_err(|mut error| {
            if error.position().is_none() {
                error.set_position(*self.position.lock().unwrap());
            }
            error
        })?;
        // Drops the script's own variables, in case one of them is called `event`.
        scope.rewind(1);
        Ok(scope.get_value("event").ok_or("assign to a field of `event`, not to `event`")?)
    }
}

/// Why a script failed. Rhai's message ends with the line.
#[derive(Debug)]
pub(crate) struct Fault {
    pub(crate) file: String,
    cause: Box<EvalAltResult>,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.file, self.cause)
    }
}

impl error::Error for Fault {}

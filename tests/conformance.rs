//! Replays the programs in `tests/scenarios`, whose logs were recorded from the Ruby originals.

use std::collections::HashMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{env, fs, io};

use seh::Subject;
use seh::prelude::*;
use serde::Deserialize;

const MOST_IN_FLIGHT: usize = 3;
const MOST_SENT: u32 = 12;

#[derive(Event)]
struct Ping;

#[derive(Event)]
struct Hostile;

#[derive(Event)]
#[event(stages(Resist))]
struct Magic;

#[derive(Event)]
#[event(stages(Targets, Modify, Apply))]
struct Damage(#[event(parent)] Hostile);

#[derive(Event)]
#[event(
    world = Replay,
    stages(DetermineHit, Miss(when = |melee, _| !melee.hit), Hit(when = |melee, _| melee.hit))
)]
struct Melee {
    #[event(parent)]
    hostile: Hostile,
    hit: bool,
}

#[derive(Event)]
#[event(stages(Scorch))]
struct Bolt(#[event(parent)] Damage, #[event(parent)] Magic);

type Id = usize;
type Body = Arc<Vec<Step>>;

#[derive(Deserialize)]
struct Scenario {
    name: String,
    #[serde(default)]
    observers: Vec<Vec<Id>>,
    #[serde(default)]
    parents: Vec<Option<Id>>,
    steps: Vec<Step>,
    trace: Vec<String>,
}

#[derive(Deserialize)]
#[serde(tag = "do", rename_all = "lowercase", deny_unknown_fields)]
enum Step {
    Bind(Bind),
    At {
        id: u32,
        stage: String,
        #[serde(deserialize_with = "shared")]
        body: Body,
    },
    Disconnect {
        id: u32,
    },
    Dispatch(Sending),
    Fire(Sending),
    Abort,
    Stop,
    Flip,
    Observe {
        on: Id,
        observers: Vec<Id>,
    },
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Bind {
    id: u32,
    on: Id,
    event: Option<Kind>,
    filter: Option<Test>,
    #[serde(default)]
    once: bool,
    from: Option<Id>,
    #[serde(deserialize_with = "shared")]
    body: Body,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Sending {
    event: Kind,
    source: Option<Id>,
    #[serde(default)]
    to: Vec<Id>,
    #[serde(default)]
    tags: Vec<String>,
    #[serde(default)]
    hit: bool,
}

#[derive(Clone, Copy, Deserialize)]
enum Kind {
    Ping,
    Hostile,
    Magic,
    Damage,
    Melee,
    Bolt,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Test {
    Is(Kind),
    Tag(String),
    Not(Box<Test>),
    And(Vec<Test>),
    Or(Vec<Test>),
}

fn shared<'de, D: serde::Deserializer<'de>>(steps: D) -> Result<Body, D::Error> {
    Vec::deserialize(steps).map(Arc::new)
}

impl Test {
    fn filter(&self) -> Filter {
        match self {
            Self::Is(Kind::Ping) => is::<Ping>(),
            Self::Is(Kind::Hostile) => is::<Hostile>(),
            Self::Is(Kind::Magic) => is::<Magic>(),
            Self::Is(Kind::Damage) => is::<Damage>(),
            Self::Is(Kind::Melee) => is::<Melee>(),
            Self::Is(Kind::Bolt) => is::<Bolt>(),
            Self::Tag(text) => tag(text.clone()),
            Self::Not(test) => !test.filter(),
            Self::And(tests) => all(tests.iter().map(Self::filter)),
            Self::Or(tests) => any(tests.iter().map(Self::filter)),
        }
    }
}

#[derive(Default)]
struct Replay {
    observers: HashMap<Id, Vec<Id>>,
    parents: Vec<Option<Id>>,
    /// The newest binding that each `bind` step has made.
    bindings: HashMap<u32, Binding>,
    /// The numbers of the events in flight, innermost last.
    in_flight: Vec<u32>,
    sent: u32,
    log: Vec<String>,
}

impl World for Replay {
    type Target = Id;

    fn observers(&self, of: Id) -> impl IntoIterator<Item = Id> {
        self.observers.get(&of).into_iter().flatten().copied()
    }

    fn parent(&self, of: Id) -> Option<Id> {
        self.parents.get(of).copied().flatten()
    }
}

impl Replay {
    fn log(&mut self, what: &str) {
        let number = self.in_flight.last().expect("an event is in flight");
        self.log.push(format!("e{number} {what}"));
    }
}

/// What a handler can be bound for.
trait Heard: Subject {
    /// Queues `call` for the stage of that name, which `Self` has or inherits.
    fn queue(_: &mut Cx<Self, Replay>, stage: &str, _: Call) {
        panic!("the enclosing handler's event has no stage {stage}");
    }

    fn flip(&mut self) {
        panic!("only a handler for Melee can flip");
    }
}

macro_rules! stages {
    ($($name:literal => $stage:expr),*) => {
        fn queue(cx: &mut Cx<Self, Replay>, stage: &str, call: Call) {
            match stage {
                $($name => cx.at($stage, move |event, cx| call.run(event, cx)),)*
                _ => panic!("{} has no stage {stage}", Self::INFO),
            }
        }
    };
}

impl Heard for dyn AnyEvent {}
impl Heard for Ping {}
impl Heard for Hostile {}

impl Heard for Magic {
    stages!("Magic.Resist" => MagicStage::Resist);
}

impl Heard for Damage {
    stages!(
        "Damage.Targets" => DamageStage::Targets,
        "Damage.Modify" => DamageStage::Modify,
        "Damage.Apply" => DamageStage::Apply
    );
}

impl Heard for Melee {
    stages!(
        "Melee.DetermineHit" => MeleeStage::DetermineHit,
        "Melee.Miss" => MeleeStage::Miss,
        "Melee.Hit" => MeleeStage::Hit
    );

    fn flip(&mut self) {
        self.hit = !self.hit;
    }
}

impl Heard for Bolt {
    stages!(
        "Damage.Targets" => DamageStage::Targets,
        "Damage.Modify" => DamageStage::Modify,
        "Damage.Apply" => DamageStage::Apply,
        "Magic.Resist" => MagicStage::Resist,
        "Bolt.Scorch" => BoltStage::Scorch
    );
}

/// A handler or a callback.
struct Call {
    label: String,
    body: Body,
}

impl Call {
    fn run<E: Heard + ?Sized>(&self, event: &mut E, cx: &mut Cx<E, Replay>) -> seh::Result {
        cx.world.log(&self.label);
        for step in self.body.iter() {
            match step {
                Step::At { id, stage, body } => {
                    let call = Call { label: format!("c{id}"), body: Arc::clone(body) };
                    match stage.as_str() {
                        "start" => cx.start(move |event, cx| call.run(event, cx)),
                        "finish" => cx.finish(move |event, cx| call.run(event, cx)),
                        stage => E::queue(cx, stage, call),
                    }
                }
                Step::Abort => cx.abort(),
                Step::Stop => cx.stop(),
                Step::Flip => event.flip(),
                step => perform(step, &mut cx.scope())?,
            }
        }
        Ok(())
    }
}

/// Runs a step that needs no event in flight.
fn perform(step: &Step, scope: &mut Scope<Replay>) -> seh::Result {
    match step {
        Step::Bind(step) => bind(step, scope),
        Step::Disconnect { id } => scope.disconnect(scope.world.bindings.get(id).copied()),
        Step::Observe { on, observers } => {
            scope.world.observers.insert(*on, observers.clone());
        }
        Step::Dispatch(step) | Step::Fire(step) => match step.event {
            Kind::Ping => send(Ping, step, scope)?,
            Kind::Hostile => send(Hostile, step, scope)?,
            Kind::Magic => send(Magic, step, scope)?,
            Kind::Damage => send(Damage(Hostile), step, scope)?,
            Kind::Melee => send(Melee { hostile: Hostile, hit: step.hit }, step, scope)?,
            Kind::Bolt => send(Bolt(Damage(Hostile), Magic), step, scope)?,
        },
        Step::At { .. } | Step::Abort | Step::Stop | Step::Flip => {
            return Err("this step belongs inside a handler".into());
        }
    }
    Ok(())
}

fn bind(step: &Bind, scope: &mut Scope<Replay>) {
    let mut binder = scope.on(step.on);
    if step.once {
        binder = binder.once();
    }
    if let Some(source) = step.from {
        binder = binder.from(source);
    }
    if let Some(test) = &step.filter {
        binder = binder.when(test.filter());
    }
    let call = Call { label: format!("b{}", step.id), body: Arc::clone(&step.body) };
    let binding = match step.event {
        None => binder.bind_any(move |event, cx| call.run(event, cx)),
        Some(Kind::Ping) => binder.bind(move |event: &mut Ping, cx| call.run(event, cx)),
        Some(Kind::Hostile) => binder.bind(move |event: &mut Hostile, cx| call.run(event, cx)),
        Some(Kind::Magic) => binder.bind(move |event: &mut Magic, cx| call.run(event, cx)),
        Some(Kind::Damage) => binder.bind(move |event: &mut Damage, cx| call.run(event, cx)),
        Some(Kind::Melee) => binder.bind(move |event: &mut Melee, cx| call.run(event, cx)),
        Some(Kind::Bolt) => binder.bind(move |event: &mut Bolt, cx| call.run(event, cx)),
    };
    scope.world.bindings.insert(step.id, binding);
}

fn send(event: impl EventIn<Replay>, step: &Sending, scope: &mut Scope<Replay>) -> seh::Result {
    let replay = &mut *scope.world;
    if replay.in_flight.len() == MOST_IN_FLIGHT || replay.sent == MOST_SENT {
        return Ok(());
    }
    replay.sent += 1;
    replay.in_flight.push(replay.sent);
    replay.log("begin");

    let event = step.to.iter().fold(scope.prepare(event), |event, &target| event.to(target));
    let event = step.tags.iter().fold(event, |event, text| event.tag(text.clone()));
    let outcome = match step.source {
        Some(source) => event.fire(source)?,
        None => event.dispatch()?,
    };

    scope.world.log(if outcome.is_aborted() { "aborted" } else { "finished" });
    scope.world.in_flight.pop();
    Ok(())
}

fn replay(Scenario { name, observers, parents, steps, trace }: Scenario) {
    let observers = observers.into_iter().enumerate().collect();
    let (mut hub, mut replay) = (Hub::new(), Replay { observers, parents, ..Replay::default() });
    for step in &steps {
        perform(step, &mut hub.with(&mut replay)).unwrap_or_else(|error| panic!("{name}: {error}"));
    }
    for index in 0..trace.len().max(replay.log.len()) {
        let [expected, got] =
            [&trace, &replay.log].map(|log| log.get(index).map_or("the end", String::as_str));
        assert!(expected == got, "{name}, line {}: expected {expected}, got {got}", index + 1);
    }
}

fn scenario_files(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files: Vec<_> =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<_>>()?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "jsonl"));
    files.sort();
    Ok(files)
}

#[test]
fn every_scenario_gives_its_recorded_trace() {
    let own_copy = || Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/scenarios");
    let folder = env::var_os("SEH_SCENARIOS").map_or_else(own_copy, PathBuf::from);

    let mut count = 0;
    for file in scenario_files(&folder).unwrap_or_else(|error| panic!("{folder:?}: {error}")) {
        let text = fs::read_to_string(&file).unwrap_or_else(|error| panic!("{file:?}: {error}"));
        for scenario in serde_json::Deserializer::from_str(&text).into_iter() {
            replay(scenario.unwrap_or_else(|error| panic!("{file:?}: {error}")));
            count += 1;
        }
    }
    assert!(count > 0, "{folder:?} holds no scenarios");
    // The test harness would swallow `println!`.
    writeln!(io::stdout(), "\nreplayed {count} scenarios").unwrap();
}

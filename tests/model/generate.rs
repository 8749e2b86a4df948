//! Makes a program from a seed.
//!
//! Each seed favours its own few actions and options. With an even mix, failures and stops would
//! cut nearly every event short, and rare pairs of features would never meet.

use std::array;
use std::sync::Arc;

use fastrand::Rng;

use crate::program::*;

const ACTIONS: usize = 20;
const OPTIONS: usize = 11;
const DEEPEST_SCRIPT: u32 = 3;

pub(crate) fn program(seed: u64) -> Program {
    let mut rng = Rng::with_seed(seed);
    let mut weights = array::from_fn(|_| [0, 0, 1, 1, 4][rng.usize(..5)]);
    weights[0] += 4;
    Generator {
        weights,
        percents: array::from_fn(|_| [0, 10, 25, 60][rng.usize(..4)]),
        kinds: (0..rng.usize(1..=5)).map(|_| Kind::ALL[rng.usize(..5)]).collect(),
        targets: rng.usize(1..=TARGETS),
        scripts: 0,
        rng,
    }
    .program()
}

struct Generator {
    rng: Rng,
    /// How likely each action is.
    weights: [u32; ACTIONS],
    /// How likely each binding option is.
    percents: [u32; OPTIONS],
    /// The events that are sent.
    kinds: Vec<Kind>,
    targets: usize,
    scripts: u32,
}

impl Generator {
    fn program(&mut self) -> Program {
        let mut rules = Vec::new();
        for owner in Kind::ALL {
            for &step in owner.ruled_steps() {
                let depth = self.rng.u32(DEEPEST_SCRIPT - 1..=DEEPEST_SCRIPT);
                rules.push((owner, step, self.script(Some(owner), depth)));
            }
        }
        let mut setup = self.several(8, |this| Command::Change(this.change()));
        setup.extend(self.several(20, |this| this.bind(0)));
        let mut turns: Vec<_> = setup.into_iter().map(Turn::Do).collect();
        turns.extend(self.several(30, |this| match this.rng.u32(..20) {
            0 => Turn::Clone,
            1 => Turn::Fork(this.several(5, Self::outer_command)),
            _ => Turn::Do(this.outer_command()),
        }));
        Program { nesting: self.rng.usize(1..=6), rules: Arc::new(Rules(rules)), turns }
    }

    fn outer_command(&mut self) -> Command {
        match self.rng.usize(..20) {
            0..6 => self.bind(0),
            nth @ 6..11 => self.housekeeping(nth - 6),
            _ => Command::Send(Sending {
                ignores_errors: true,
                catches_panics: true,
                ..self.sending(0)
            }),
        }
    }

    fn housekeeping(&mut self, nth: usize) -> Command {
        match nth {
            0 => Command::Disconnect(self.rng.usize(..12)),
            1 => Command::DisconnectKey(self.maybe(80, Self::target), self.key()),
            2 => Command::Remove(self.target()),
            3 => Command::List(self.maybe(80, Self::target)),
            _ => Command::Change(self.change()),
        }
    }

    fn script(&mut self, view: Option<Kind>, depth: u32) -> Arc<Script> {
        let most = if depth < DEEPEST_SCRIPT { 3 } else { 0 };
        let actions = self.several(most, |this| this.action(view, depth + 1));
        self.scripts += 1;
        Arc::new(Script { id: self.scripts, actions })
    }

    fn action(&mut self, view: Option<Kind>, depth: u32) -> Action {
        let lots: Vec<_> =
            (0..ACTIONS).flat_map(|nth| (0..self.weights[nth]).map(move |_| nth)).collect();
        match self.pick(&lots) {
            0 => Action::Queue(self.step(view), self.script(view, depth)),
            1 => Action::Do(self.bind(depth)),
            2 | 3 => Action::Do(Command::Send(self.sending(depth))),
            4 => Action::Defer(self.fields()),
            5 => Action::Abort,
            6 => Action::AbortWith(self.rng.u32(..100)),
            7 => Action::Stop,
            8 => Action::DisconnectSelf,
            9 => Action::AddTag(self.tag()),
            10 => Action::SetAttr(self.rng.u32(..100)),
            11 => Action::TakeAttr,
            12 => Action::Heat,
            13 => Action::Fail(self.rng.u32(..100)),
            14 => Action::Panic(self.rng.u32(..100)),
            nth => Action::Do(self.housekeeping(nth - 15)),
        }
    }

    fn bind(&mut self, depth: u32) -> Command {
        let [all, any, step, once, priority, filter, only_if, from, flag, key, owner] =
            self.percents;
        let kind = self.maybe(100 - any, Self::ancestor);
        let step = kind.and_then(|kind| {
            let steps = [kind.own_stages(), &[Step::Start, Step::Finish, Step::Abort]].concat();
            self.maybe(step, |this| this.pick(&steps))
        });
        let priorities = [i32::MIN, -1, -1, 1, 1, 2, i32::MAX];
        Command::Bind(Arc::new(Bind {
            on: self.maybe(100 - all, Self::target),
            kind,
            step,
            once: self.chance(once),
            priority: self.maybe(priority, |this| this.pick(&priorities)).unwrap_or(0),
            filters: (0..2).filter_map(|_| self.maybe(filter / 2, |this| this.test(0))).collect(),
            only_if: self.maybe(only_if, |this| this.rng.u32(..3)),
            from: self.maybe(from / 2, Self::target),
            fallback: self.chance(flag),
            direct: self.chance(flag / 2),
            key: self.maybe(key, Self::key),
            owner: self.maybe(owner, Self::target),
            script: self.script(kind, depth),
        }))
    }

    fn test(&mut self, depth: u32) -> Test {
        match self.rng.u32(..if depth < 2 { 5 } else { 2 }) {
            0 => Test::Is(self.ancestor()),
            1 => Test::Tag(self.tag()),
            2 => Test::Not(Box::new(self.test(depth + 1))),
            3 => Test::All(self.several(2, |this| this.test(depth + 1))),
            _ => Test::Any(self.several(3, |this| this.test(depth + 1))),
        }
    }

    fn sending(&mut self, depth: u32) -> Sending {
        let fields = self.fields();
        let view = Some(fields.kind);
        Sending {
            fields,
            source: self.maybe(35, Self::target),
            extras: self.maybe(35, |this| Extras {
                to: this.several(2, Self::target),
                tags: this.several(2, Self::tag),
                attr: this.maybe(50, |this| this.rng.u32(..100)),
                callbacks: this.several(3, |this| (this.step(view), this.script(view, depth + 1))),
            }),
            ignores_errors: self.chance(60),
            catches_panics: self.chance(60),
        }
    }

    fn fields(&mut self) -> Fields {
        Fields {
            kind: self.kind(),
            crowd: self.several(3, Self::target),
            aggressor: self.target(),
            victim: self.target(),
            caster: self.maybe(80, Self::target),
            ground: self.target(),
        }
    }

    fn change(&mut self) -> Change {
        let of = self.target();
        match self.rng.u32(..30) {
            0..10 => Change::Tick,
            10..20 => Change::Observers(of, self.several(3, Self::target)),
            // Only this can make a cycle.
            20 => Change::Parent(of, Some(self.target())),
            _ => Change::Parent(of, self.rng.choice(0..of)),
        }
    }

    /// A step that code which sees the event as `view` can queue for.
    fn step(&mut self, view: Option<Kind>) -> Step {
        let mut steps = vec![Step::Start, Step::Finish, Step::Abort];
        steps.extend(view.into_iter().flat_map(Kind::stages));
        self.pick(&steps)
    }

    fn kind(&mut self) -> Kind {
        self.kinds[self.rng.usize(..self.kinds.len())]
    }

    fn ancestor(&mut self) -> Kind {
        let lineage = self.kind().lineage();
        self.pick(lineage)
    }

    fn target(&mut self) -> Id {
        self.rng.usize(..self.targets)
    }

    fn tag(&mut self) -> Tag {
        self.rng.u8(..TAGS)
    }

    fn key(&mut self) -> &'static str {
        self.pick(&["left", "right"])
    }

    fn pick<T: Copy>(&mut self, from: &[T]) -> T {
        from[self.rng.usize(..from.len())]
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    fn maybe<T>(&mut self, percent: u32, make: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.chance(percent).then(|| make(self))
    }

    fn several<T>(&mut self, most: usize, mut make: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.rng.usize(..=most)).map(|_| make(self)).collect()
    }
}

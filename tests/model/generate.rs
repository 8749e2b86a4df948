//! Makes a program from a seed.

use std::sync::Arc;

use fastrand::Rng;

use crate::habits::{Chore, Deed, Habits, Percents, pick};
use crate::kinds::{Kind, Step};
use crate::program::*;
use crate::species::Species;

const DEEPEST_SCRIPT: u32 = 3;

pub(crate) fn program(seed: u64) -> Program {
    let mut rng = Rng::with_seed(seed);
    Generator { habits: Habits::new(seed, &mut rng), rng, scripts: 0 }.program()
}

struct Generator {
    rng: Rng,
    habits: Habits,
    scripts: u32,
}

impl Generator {
    fn program(&mut self) -> Program {
        let code = Arc::new(self.code());
        let mut setup =
            self.several(self.habits.first_changes, |this| Command::Change(this.change()));
        setup.extend(self.several(self.habits.first_bindings, |this| this.bind(0)));
        let mut turns: Vec<_> = setup.into_iter().map(Turn::Do).collect();
        let probe_percent = if self.habits.is_layered { 100 } else { 10 };
        for _ in 0..self.rng.usize(..=30) {
            let turn = match self.rng.u32(..20) {
                0 => Turn::Fork(self.several(5, Self::outer_command)),
                _ if self.chance(self.habits.attempt_percent) => Turn::Attempt(self.attempt()),
                _ => Turn::Do(self.outer_command()),
            };
            let is_event = matches!(turn, Turn::Do(Command::Send(_)) | Turn::Attempt(_));
            turns.push(turn);
            if is_event && self.chance(probe_percent) {
                turns.extend(self.probe().map(Turn::Do));
            }
        }
        Program { size: self.habits.size, code, turns }
    }

    fn code(&mut self) -> Code {
        let mut code = Code::default();
        for owner in Kind::ALL {
            for &step in owner.ruled_steps() {
                let depth = self.rng.u32(DEEPEST_SCRIPT - 1..=DEEPEST_SCRIPT);
                code.rules.push(((owner, step), self.script(Some(owner), depth)));
            }
        }
        for species in Species::ALL {
            let mut methods = species.handlers();
            methods.dedup_by_key(|handler| handler.method);
            for handler in methods {
                // A hooked method takes any event, so it can name no stage.
                let view = handler.kind.filter(|_| species != Species::Puppet);
                code.methods.push(((species, handler.method), self.script(view, 1)));
            }
        }
        code
    }

    fn outer_command(&mut self) -> Command {
        match self.rng.usize(..20) {
            0..6 => self.bind(0),
            6..10 => {
                let chore = self.pick(Chore::ALL);
                self.chore(chore)
            }
            10 => {
                let sending = self.outer_sending();
                self.deferral(sending)
            }
            _ => Command::Send(self.outer_sending()),
        }
    }

    fn outer_sending(&mut self) -> Sending {
        Sending { ignores_errors: true, catches_panics: true, ..self.sending(0) }
    }

    fn deferral(&mut self, sending: Sending) -> Command {
        let end = if sending.source.is_some() { End::Back } else { self.end() };
        Command::Defer(sending, end)
    }

    fn end(&mut self) -> End {
        self.pick(&[End::Back, End::Front])
    }

    fn attempt(&mut self) -> Attempt {
        let mut commands = self.several(2, |this| match this.rng.u32(..5) {
            0 => Command::Choose(this.question()),
            _ => this.outer_command(),
        });
        let sending = Sending { ignores_errors: self.chance(30), ..self.outer_sending() };
        commands.insert(self.rng.usize(..=commands.len()), Command::Send(sending));
        Attempt {
            commands,
            answers: self
                .maybe(25, |this| this.several(3, |it| it.rng.usize(..3)))
                .unwrap_or_default(),
            replies: self.several(8, |this| this.rng.usize(..6)),
        }
    }

    fn question(&mut self) -> Question {
        let options = self.maybe(85, |this| this.rng.usize(2..=3)).unwrap_or(self.rng.usize(..2));
        let answer = if self.chance(3) { options } else { self.rng.usize(..options.max(1)) };
        Question {
            id: self.rng.u32(..1_000),
            options,
            worlds_answer: self.chance(self.habits.answer_percent).then_some(answer),
            ignores_errors: self.chance(30),
        }
    }

    /// A one-use handler on the spare target, and an event for it. Nothing that the last event
    /// left behind may get in its way.
    fn probe(&mut self) -> [Command; 2] {
        let step = self.maybe(80, |this| this.pick(&[Step::Start, Step::Echo]));
        let script = self.script(None, DEEPEST_SCRIPT);
        let bind = Bind {
            on: Some(self.spare()),
            options: Options { once: true, ..Options::default() },
            from: None,
            key: None,
            owners: Vec::new(),
            is_setup: false,
            body: Body::Closure { kind: Some(Kind::Ping), step, only_if: None, script },
        };
        let sending = Sending {
            fields: Fields { kind: Kind::Ping, crowd: vec![self.spare()], ..self.fields() },
            source: None,
            extras: None,
            ignores_errors: true,
            catches_panics: true,
        };
        [Command::Bind(Arc::new(bind)), Command::Send(sending)]
    }

    fn chore(&mut self, chore: Chore) -> Command {
        match chore {
            Chore::Disconnect => Command::Disconnect(self.age()),
            Chore::DisconnectKey => {
                Command::DisconnectKey(self.maybe(80, Self::target), self.key())
            }
            Chore::Remove => Command::Remove(self.maybe(60, Self::target).unwrap_or(self.spare())),
            Chore::List => Command::List(self.maybe(80, Self::target)),
            Chore::ListListeners => {
                Command::ListListeners(self.pick(&Species::ALL), self.maybe(50, Self::target))
            }
            Chore::Charge => Command::Charge(self.age()),
            Chore::Copy => Command::Copy(self.age(), self.target()),
            Chore::Transfer => Command::Transfer(self.age(), self.target()),
            Chore::Suspend => Command::Suspend(self.age()),
            Chore::Resume => Command::Resume(self.age()),
            Chore::Change => Command::Change(self.change()),
        }
    }

    fn script(&mut self, view: Option<Kind>, depth: u32) -> Arc<Script> {
        let most =
            if depth < DEEPEST_SCRIPT && !self.chance(self.habits.idle_percent) { 3 } else { 0 };
        let mut actions = Vec::new();
        for action in self.several(most, |this| this.action(view, depth + 1)) {
            match action {
                // A reroute usually follows a change of target, of observers or of parents.
                Action::Reroute => {
                    actions.extend(self.maybe(80, |this| Action::Aim(this.target())));
                    actions
                        .extend(self.maybe(50, |this| Action::Do(Command::Change(this.change()))));
                    actions.push(action);
                }
                Action::TransferSelf(to) => actions.extend(self.around_a_move(to, view, depth + 1)),
                _ => actions.push(action),
            }
        }
        self.scripts += 1;
        Arc::new(Script { id: self.scripts, actions })
    }

    /// Moves the running binding to `to`. In any order, it may also queue a callback, remove a
    /// target and end, since their order decides whether the callback runs.
    fn around_a_move(&mut self, to: Id, view: Option<Kind>, depth: u32) -> Vec<Action> {
        let removed = self.maybe(40, Self::target).unwrap_or(to);
        let mut actions = Vec::from_iter(
            [
                self.maybe(80, |this| Action::Queue(this.step(view), this.script(view, depth))),
                self.maybe(70, |_| Action::Do(Command::Remove(removed))),
                Some(Action::TransferSelf(to)),
                self.maybe(60, |_| Action::DisconnectSelf),
            ]
            .into_iter()
            .flatten(),
        );
        if self.chance(60) {
            self.rng.shuffle(&mut actions);
        }
        actions
    }

    fn action(&mut self, view: Option<Kind>, depth: u32) -> Action {
        match pick(&mut self.rng, self.habits.deeds(view)) {
            Deed::Queue => Action::Queue(self.step(view), self.script(view, depth)),
            Deed::Bind => Action::Do(self.bind(depth)),
            Deed::Send => Action::Do(Command::Send(self.sending(depth))),
            Deed::Defer => Action::Defer(self.fields(), self.end()),
            Deed::Abort => Action::Abort,
            Deed::AbortWith => Action::AbortWith(self.rng.u32(..100)),
            Deed::Stop => Action::Stop,
            Deed::Detach => Action::DisconnectSelf,
            Deed::Move => Action::TransferSelf(self.target()),
            Deed::AddTag => Action::AddTag(self.tag()),
            Deed::SetAttr => Action::SetAttr(self.rng.u32(..100)),
            Deed::TakeAttr => Action::TakeAttr,
            Deed::Heat => Action::Heat,
            Deed::Choose => Action::Do(Command::Choose(self.question())),
            Deed::Fail => Action::Fail(self.rng.u32(..100)),
            Deed::Panic => Action::Panic(self.rng.u32(..100)),
            Deed::Reroute => Action::Reroute,
            Deed::OrderBy => {
                Action::OrderBy(self.pick(&[Key::Oldest, Key::Newest, Key::Parity, Key::Holder]))
            }
            Deed::Replace => {
                Action::Replace(Sending { source: None, extras: None, ..self.sending(depth) })
            }
            Deed::Aim => Action::Aim(self.target()),
            Deed::DeferPrepared => {
                let sending = self.sending(depth);
                Action::Do(self.deferral(sending))
            }
            Deed::Do(chore) => Action::Do(self.chore(chore)),
        }
    }

    fn bind(&mut self, depth: u32) -> Command {
        let Percents {
            all,
            once,
            priority,
            filter,
            from,
            direct,
            fallback,
            key,
            owner,
            setup,
            listener,
            ..
        } = self.habits.percents;
        let priorities = [i32::MIN, -1, -1, 1, 1, 2, i32::MAX];
        let is_listener = self.chance(listener);
        let on = self.maybe(100 - all, Self::target);
        let needs_owner = is_listener && on.is_none();
        Command::Bind(Arc::new(Bind {
            on,
            options: Options {
                once: self.chance(once),
                priority: self.maybe(priority, |this| this.pick(&priorities)).unwrap_or(0),
                filters: (0..2).filter_map(|_| self.maybe(filter, |it| it.test(0))).collect(),
                fallback: self.chance(fallback),
                direct: self.chance(direct),
            },
            from: self.maybe(from, Self::target),
            key: self.maybe(key, Self::key),
            owners: [if needs_owner { 100 } else { owner }, owner / 2]
                .into_iter()
                .filter_map(|percent| self.maybe(percent, Self::target))
                .collect(),
            is_setup: self.chance(setup),
            body: if is_listener {
                Body::Listener { species: self.pick(&Species::ALL), charge: self.rng.u32(..3) }
            } else {
                self.closure(depth)
            },
        }))
    }

    fn closure(&mut self, depth: u32) -> Body {
        let Percents { any, step, only_if, .. } = self.habits.percents;
        let kind = self.maybe(100 - any, Self::ancestor);
        let step = kind.and_then(|kind| {
            let steps = [kind.own_stages(), &[Step::Start, Step::Finish, Step::Abort]].concat();
            self.maybe(step, |this| this.one_of_steps(&steps))
        });
        let only_if = self.maybe(only_if, |this| this.rng.u32(..3));
        Body::Closure { kind, step, only_if, script: self.script(kind, depth) }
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
        let mut fields = self.fields();
        if self.habits.is_layered {
            let layer =
                if depth == 0 && self.chance(70) { 0..1 } else { 1..self.habits.kinds.len() };
            fields.kind = self.habits.kinds[self.rng.usize(layer)];
        }
        let view = Some(fields.kind);
        Sending {
            fields,
            source: self.maybe(35, Self::target),
            extras: self.maybe(if self.habits.is_layered { 10 } else { 35 }, |this| Extras {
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
            crowd: self.several(3 * self.habits.scale, Self::target),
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
        self.one_of_steps(&steps)
    }

    fn one_of_steps(&mut self, steps: &[Step]) -> Step {
        if self.chance(self.habits.on_abort_percent) { Step::Abort } else { self.pick(steps) }
    }

    fn kind(&mut self) -> Kind {
        pick(&mut self.rng, &self.habits.kinds)
    }

    fn ancestor(&mut self) -> Kind {
        let lineage = self.kind().lineage();
        self.pick(lineage)
    }

    fn target(&mut self) -> Id {
        self.rng.usize(..self.spare())
    }

    /// The last target, which is only probed and removed.
    fn spare(&self) -> Id {
        self.habits.size.targets - 1
    }

    fn age(&mut self) -> Age {
        self.rng.usize(..12 * self.habits.scale)
    }

    fn tag(&mut self) -> Tag {
        self.pick(&TAGS)
    }

    fn key(&mut self) -> &'static str {
        self.pick(&["left", "right"])
    }

    fn pick<T: Copy>(&mut self, from: &[T]) -> T {
        pick(&mut self.rng, from)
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

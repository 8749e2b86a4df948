//! The realistic workloads, written as the manual recommends.

use std::hint::black_box;

use seh::catalogue::Hook;
use seh::prelude::*;
use seh::{Listener, QueryCx};

use super::NO_FAILURE;
pub(super) use super::battle::battle;
pub(super) use super::deep::deep;
use super::game::{Game, Hit, HitStage, repeat};
use crate::workload::{Case, instances, light_blow, scattered_ids};

#[derive(Event)]
struct Ping<const N: u32> {
    #[event(target)]
    target: u64,
    value: u32,
}

fn bind_ping<const N: u32>(hub: &mut Hub<Game>) {
    hub.on(0).bind(|ping: &mut Ping<N>, cx| cx.world.sum.mark(ping.value ^ N));
}

fn send_ping<const N: u32>(hub: &mut Hub<Game>, game: &mut Game, value: u32) {
    hub.dispatch(game, Ping::<N> { target: black_box(0), value }).expect(NO_FAILURE);
}

pub(super) fn tapped() -> Case {
    let mut hub = Hub::new();
    bind_ping::<0>(&mut hub);
    hub.on(9).bind_any(|_, _| ());
    repeat(hub, send_ping::<0>)
}

#[derive(Clone)]
pub(super) struct Shield(pub(super) u32);

#[seh::listener]
impl Shield {
    #[on(HitStage::Modify)]
    fn absorb(&mut self, _: u64, hit: &mut Hit, _: &mut Cx<Hit, Game>) {
        self.0 += 1;
        hit.amount -= self.0 & 7;
    }
}

/// A shield that learns its stage at run time.
#[derive(Clone)]
struct HookedShield(u32, Hook);

#[seh::listener]
impl HookedShield {
    #[on(hooks = |shield| [(shield.1, 0)])]
    fn absorb(&mut self, _: u64, _: Hook, hit: &mut dyn AnyEvent, _: &mut Cx<dyn AnyEvent, Game>) {
        self.0 += 1;
        hit.get_mut::<Hit>().expect("the hook names `Hit`").amount -= self.0 & 7;
    }
}

pub(super) fn listener() -> Case {
    hit_through(Shield(0))
}

pub(super) fn hooked() -> Case {
    let hook = concat!(env!("CARGO_CRATE_NAME"), "::systems::seh::game::Hit.Modify");
    hit_through(HookedShield(0, hook.parse().expect("`Hit` has this stage")))
}

fn hit_through(shield: impl Listener<Game>) -> Case {
    let mut hub = Hub::new();
    hub.attach(0, shield);
    repeat(hub, |hub, game, i| {
        hub.dispatch(game, Hit { target: black_box(0), amount: light_blow(i) }).expect(NO_FAILURE);
    })
}

#[derive(Debug, PartialEq, Eq, Hash)]
enum Element {
    Fire,
    Ice,
}

#[derive(Event)]
#[event(world = Game, stages(Modify, Apply(run = |spell, cx| cx.world.sum.mark(spell.amount))))]
struct Spell {
    #[event(target)]
    target: u64,
    amount: u32,
    #[event(tag)]
    element: Element,
}

pub(super) fn options() -> Case {
    let mut hub = Hub::new();
    let is_strong = |spell: &Spell, _: &Game| spell.amount > 50;
    hub.on(0).only_if(is_strong).at(SpellStage::Modify, |spell, _| spell.amount -= 3);
    hub.on(0).when(tag(Element::Fire)).at(SpellStage::Modify, |spell, _| spell.amount += 5);
    hub.on(0).priority(1).at(SpellStage::Modify, |spell, _| spell.amount *= 2);
    repeat(hub, |hub, game, i| {
        let element = if i & 1 == 0 { Element::Fire } else { Element::Ice };
        hub.dispatch(game, Spell { target: black_box(0), amount: light_blow(i), element })
            .expect(NO_FAILURE);
    })
}

#[derive(Event)]
#[event(world = Game, stages(Land(run = Self::land)))]
struct Swing {
    #[event(target)]
    target: u64,
    value: u32,
}

impl Swing {
    fn land(&mut self, cx: &mut Cx<Self, Game>) -> seh::Result {
        cx.dispatch(Wound { target: self.target, value: self.value + 1 })?;
        Ok(())
    }
}

#[derive(Event)]
#[event(world = Game, stages(Apply(run = Self::apply)))]
struct Wound {
    #[event(target)]
    target: u64,
    value: u32,
}

impl Wound {
    fn apply(&mut self, cx: &mut Cx<Self, Game>) -> seh::Result {
        cx.dispatch(Ping::<0> { target: self.target, value: self.value + 1 })?;
        Ok(())
    }
}

pub(super) fn nested() -> Case {
    let mut hub = Hub::<Game>::new();
    hub.on(0).bind(|swing: &mut Swing, cx| cx.world.sum.mark(swing.value));
    hub.on(0).bind(|wound: &mut Wound, cx| cx.world.sum.mark(wound.value));
    bind_ping::<0>(&mut hub);
    repeat(hub, |hub, game, value| {
        hub.dispatch(game, Swing { target: black_box(0), value }).expect(NO_FAILURE);
    })
}

pub(super) fn global() -> Case {
    let mut hub = Hub::<Game>::new();
    for k in 1..=3 {
        hub.on_all().bind(move |ping: &mut Ping<0>, cx| cx.world.sum.mark(ping.value + k));
    }
    hub.on_all().bind_any(|event, cx| cx.world.sum.mark(event.info().name().len() as u32));
    repeat(hub, send_ping::<0>)
}

#[derive(Event)]
#[event(query, stages(Add, Multiply))]
struct Speed {
    #[event(target)]
    target: u64,
    value: u32,
}

#[derive(Clone)]
struct Plus(u32);

#[seh::listener]
impl Plus {
    #[on(SpeedStage::Add)]
    fn add(&self, _: u64, speed: &mut Speed, _: &mut QueryCx<Game>) {
        speed.value += self.0;
    }
}

#[derive(Clone)]
struct Times(u32);

#[seh::listener]
impl Times {
    #[on(SpeedStage::Multiply)]
    fn multiply(&self, _: u64, speed: &mut Speed, _: &mut QueryCx<Game>) {
        speed.value *= self.0;
    }
}

pub(super) fn query() -> Case {
    let mut hub = Hub::new();
    hub.attach(0, Times(2));
    hub.attach(0, Plus(1));
    hub.attach(0, Plus(2));
    hub.attach(0, Times(3));
    hub.attach(0, Plus(3));
    repeat(hub, |hub, game, i| {
        let question = Speed { target: black_box(0), value: light_blow(i) };
        let speed = hub.query(game, question).expect(NO_FAILURE).event.value;
        game.sum.mark(speed);
    })
}

fn hit_crowd(bind: impl Fn(&mut Hub<Game>, u64, u32) -> Binding) -> Case {
    let mut hub = Hub::new();
    let (ids, order) = scattered_ids();
    for (&id, k) in ids.iter().zip(0..) {
        bind(&mut hub, id, k);
    }
    let ids: Vec<_> = order.iter().map(|&k| ids[k]).collect();
    repeat(hub, move |hub, game, i| {
        hub.dispatch(game, Hit { target: ids[i as usize], amount: light_blow(i) })
            .expect(NO_FAILURE);
    })
}

pub(super) fn scattered() -> Case {
    hit_crowd(|hub, id, k| hub.attach(id, Shield(k)))
}

pub(super) fn scattered_fn() -> Case {
    hit_crowd(|hub, id, k| hub.on(id).bind(move |hit: &mut Hit, _| hit.amount -= k & 7))
}

pub(super) fn many_types() -> Case {
    let mut hub = Hub::new();
    instances!(bind_ping).iter().for_each(|bind| bind(&mut hub));
    let sends = instances!(send_ping);
    repeat(hub, move |hub, game, i| sends[i as usize % 50](hub, game, i))
}

pub(super) fn summon() -> Case {
    let mut hub = Hub::<Game>::new();
    hub.on(0).bind(|ping: &mut Ping<0>, cx| {
        cx.world.summoned = Some(cx.attach(1, Shield(ping.value)));
    });
    repeat(hub, |hub, game, i| {
        send_ping::<0>(hub, game, i);
        hub.dispatch(game, Hit { target: 1, amount: light_blow(i) }).expect(NO_FAILURE);
        hub.disconnect(game.summoned);
    })
}

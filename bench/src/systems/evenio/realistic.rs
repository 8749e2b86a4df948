//! The realistic workloads. An effect is a component with one handler.

use std::hint::black_box;

use evenio::prelude::*;

use super::basic::{Marks, spawn_with, take_marks};
use crate::workload::{CROWD_TARGETS, Case, instances, light_blow, scattered_ids};

/// Sets up `workload` in a new world, and gives it the scribe.
pub(super) fn start(workload: fn(World, EntityId) -> Case) -> Case {
    let mut world = World::new();
    let scribe = spawn_with(&mut world, Marks::default());
    workload(world, scribe)
}

/// The checksum. One entity, the scribe, has it, and is the target wherever one target will do.
type Book<'a> = Single<'a, &'static mut Marks>;

/// Each `N` is a different effect.
#[derive(Component)]
struct Effect<const N: u32>(u32);

type Shield = Effect<0>;

#[derive(TargetedEvent)]
struct Ping<const N: u32>(u32);

type Hit = Ping<0>;

fn repeat(
    mut world: World,
    scribe: EntityId,
    mut step: impl FnMut(&mut World, EntityId, u32) + 'static,
) -> Case {
    Box::new(move |iterations| {
        (0..iterations).for_each(|i| step(&mut world, scribe, i));
        take_marks(&mut world, scribe)
    })
}

fn bind_ping<const N: u32>(world: &mut World) {
    world.add_handler(|ping: Receiver<Ping<N>, &mut Marks>| ping.query.0.mark(ping.event.0 ^ N));
}

fn send_ping<const N: u32>(world: &mut World, to: EntityId, value: u32) {
    world.send_to(black_box(to), Ping::<N>(value));
}

/// The rule of a `Hit` on the scribe.
fn apply(hit: Receiver<Hit, &mut Marks>) {
    hit.query.0.mark(hit.event.0);
}

/// The rule of a `Hit` on anyone.
fn apply_far(hit: Receiver<Hit, ()>, Single(book): Book) {
    book.0.mark(hit.event.0);
}

fn absorb(mut hit: ReceiverMut<Hit, &mut Shield>) {
    hit.query.0 += 1;
    hit.event.0 -= hit.query.0 & 7;
}

/// No handler can hear every event, so there is no tap.
pub(super) fn tapped(mut world: World, scribe: EntityId) -> Case {
    bind_ping::<0>(&mut world);
    repeat(world, scribe, send_ping::<0>)
}

/// Handlers run in the order added, which stands for the stages.
pub(super) fn listener(mut world: World, scribe: EntityId) -> Case {
    world.insert(scribe, Effect::<0>(0));
    world.add_handler(absorb);
    world.add_handler(apply);
    repeat(world, scribe, |world, scribe, i| send_ping::<0>(world, scribe, light_blow(i)))
}

/// The conditions are tested inside the handlers.
pub(super) fn options(mut world: World, scribe: EntityId) -> Case {
    #[derive(TargetedEvent)]
    struct Spell {
        amount: u32,
        is_fire: bool,
    }

    world.insert(scribe, Effect::<0>(3));
    world.insert(scribe, Effect::<1>(5));
    world.insert(scribe, Effect::<2>(2));
    world.add_handler(|mut spell: ReceiverMut<Spell, &Effect<0>>| {
        if spell.event.amount > 50 {
            spell.event.amount -= spell.query.0;
        }
    });
    world.add_handler(|mut spell: ReceiverMut<Spell, &Effect<1>>| {
        if spell.event.is_fire {
            spell.event.amount += spell.query.0;
        }
    });
    let double = |mut spell: ReceiverMut<Spell, &Effect<2>>| spell.event.amount *= spell.query.0;
    let apply = |spell: Receiver<Spell, &mut Marks>| spell.query.0.mark(spell.event.amount);
    world.add_handler(double.high());
    world.add_handler(apply.low());
    repeat(world, scribe, |world, scribe, i| {
        world.send_to(black_box(scribe), Spell { amount: light_blow(i), is_fire: i & 1 == 0 });
    })
}

/// A rule is a last handler, which queues the next event.
pub(super) fn nested(mut world: World, scribe: EntityId) -> Case {
    type Swing = Ping<2>;
    type Wound = Ping<1>;

    world.add_handler(|swing: Receiver<Swing, &mut Marks>| swing.query.0.mark(swing.event.0));
    world.add_handler(|wound: Receiver<Wound, &mut Marks>| wound.query.0.mark(wound.event.0));
    world.add_handler(apply);
    world.add_handler(|swing: Receiver<Swing, EntityId>, mut sender: Sender<Wound>| {
        sender.send_to(swing.query, Ping::<1>(swing.event.0 + 1));
    });
    world.add_handler(|wound: Receiver<Wound, EntityId>, mut sender: Sender<Hit>| {
        sender.send_to(wound.query, Ping::<0>(wound.event.0 + 1));
    });
    repeat(world, scribe, send_ping::<2>)
}

/// A logger has to be added for each event type.
pub(super) fn global(mut world: World, scribe: EntityId) -> Case {
    #[derive(GlobalEvent)]
    struct Shout(u32);

    for k in 1..=3 {
        let hear = move |shout: Receiver<Shout>, Single(book): Book| book.0.mark(shout.event.0 + k);
        world.add_handler(hear.no_type_id());
    }
    world.add_handler(|_: Receiver<Shout>, Single(book): Book| book.0.mark(4));
    repeat(world, scribe, |world, _, i| world.send(Shout(i)))
}

/// Events have no parents, so the warden is written twice. The room's effects are fetched.
pub(super) fn battle(mut world: World, room: EntityId) -> Case {
    type Rage = Effect<1>;
    type Thorns = Effect<2>;
    type Warden = Effect<3>;
    type Aura = Effect<4>;
    type Tally = Effect<5>;

    #[derive(Component)]
    struct InRoom(EntityId);

    #[derive(TargetedEvent)]
    struct Attack {
        victim: EntityId,
        amount: u32,
    }

    fn notice_attack(
        attack: Receiver<Attack, &InRoom>,
        wardens: Fetcher<&Warden>,
        Single(book): Book,
    ) {
        if let Ok(warden) = wardens.get(attack.query.0) {
            book.0.mark(warden.0);
        }
    }
    fn strengthen(mut attack: ReceiverMut<Attack, &mut Rage>) {
        attack.query.0 += 1;
        attack.event.amount += attack.query.0 & 3;
    }
    fn strike(attack: Receiver<Attack, ()>, mut sender: Sender<Hit>) {
        sender.send_to(attack.event.victim, Ping::<0>(attack.event.amount));
    }
    fn notice_hit(hit: Receiver<Hit, &InRoom>, wardens: Fetcher<&Warden>, Single(book): Book) {
        if let Ok(warden) = wardens.get(hit.query.0) {
            book.0.mark(warden.0);
        }
    }
    fn amplify(mut hit: ReceiverMut<Hit, &InRoom>, auras: Fetcher<&Aura>) {
        if let Ok(aura) = auras.get(hit.query.0) {
            hit.event.0 *= aura.0;
        }
    }
    fn prick(hit: Receiver<Hit, &Thorns>, Single(book): Book) {
        book.0.mark(hit.query.0);
    }
    fn count(hit: Receiver<Hit, &InRoom>, mut tallies: Fetcher<&mut Tally>, Single(book): Book) {
        if let Ok(tally) = tallies.get_mut(hit.query.0) {
            tally.0 = tally.0.wrapping_add(hit.event.0);
            book.0.mark(tally.0);
        }
    }

    world.insert::<Warden>(room, Effect(9));
    world.insert::<Aura>(room, Effect(2));
    world.insert::<Tally>(room, Effect(0));
    let fighters = [(); 2].map(|()| {
        let fighter = spawn_with(&mut world, Effect::<0>(0));
        world.insert::<Rage>(fighter, Effect(0));
        world.insert(fighter, InRoom(room));
        fighter
    });
    world.insert::<Thorns>(fighters[0], Effect(3));
    world.add_handler(notice_attack);
    world.add_handler(strengthen);
    world.add_handler(strike);
    world.add_handler(notice_hit);
    world.add_handler(amplify);
    world.add_handler(absorb);
    world.add_handler(apply_far);
    world.add_handler(prick);
    world.add_handler(count);
    repeat(world, room, move |world, _, i| {
        let attack = Attack { victim: fighters[!i as usize & 1], amount: light_blow(i) };
        world.send_to(fighters[i as usize & 1], attack);
    })
}

/// Events have no parents, so all five hear the same one. The attacker's effects are fetched.
pub(super) fn deep(mut world: World, scribe: EntityId) -> Case {
    #[derive(TargetedEvent)]
    struct Backstab {
        attacker: EntityId,
        amount: u32,
    }

    fn on_attacker<const N: u32>(
        mut hit: ReceiverMut<Backstab, ()>,
        mut all: Fetcher<&mut Effect<N>>,
    ) {
        if let Ok(effect) = all.get_mut(hit.event.attacker) {
            effect.0 += 1;
            hit.event.amount += effect.0 & 7;
        }
    }
    fn on_victim<const N: u32>(mut hit: ReceiverMut<Backstab, &mut Effect<N>>) {
        hit.query.0 += 1;
        hit.event.amount += hit.query.0 & 7;
    }

    let attacker = spawn_with(&mut world, Effect::<0>(0));
    world.insert(attacker, Effect::<1>(1));
    world.insert(attacker, Effect::<2>(2));
    world.insert(scribe, Effect::<3>(3));
    world.insert(scribe, Effect::<4>(4));
    world.add_handler(on_attacker::<0>);
    world.add_handler(on_attacker::<1>);
    world.add_handler(on_attacker::<2>);
    world.add_handler(on_victim::<3>);
    world.add_handler(on_victim::<4>);
    world.add_handler(|hit: Receiver<Backstab, &mut Marks>| hit.query.0.mark(hit.event.amount));
    repeat(world, scribe, move |world, scribe, i| {
        world.send_to(black_box(scribe), Backstab { attacker, amount: light_blow(i) });
    })
}

/// Nothing is returned to the sender, so a last handler takes the answer.
pub(super) fn query(mut world: World, scribe: EntityId) -> Case {
    fn plus<const N: u32>(mut speed: ReceiverMut<Hit, &Effect<N>>) {
        speed.event.0 += speed.query.0;
    }
    fn times<const N: u32>(mut speed: ReceiverMut<Hit, &Effect<N>>) {
        speed.event.0 *= speed.query.0;
    }

    world.insert(scribe, Effect::<0>(1));
    world.insert(scribe, Effect::<1>(2));
    world.insert(scribe, Effect::<2>(3));
    world.insert(scribe, Effect::<3>(2));
    world.insert(scribe, Effect::<4>(3));
    world.add_handler(plus::<0>);
    world.add_handler(plus::<1>);
    world.add_handler(plus::<2>);
    world.add_handler(times::<3>);
    world.add_handler(times::<4>);
    world.add_handler(apply);
    repeat(world, scribe, |world, scribe, i| send_ping::<0>(world, scribe, light_blow(i)))
}

/// Handlers belong to archetypes, so a closure for one entity has to be a component.
#[derive(Component)]
struct OnHit(Box<dyn Fn(&mut u32)>);

/// Its best user keeps evenio's own ids, and so needs no map from the random ones.
fn hit_crowd<C: Component>(mut world: World, scribe: EntityId, effect: fn(u32) -> C) -> Case {
    world.add_handler(absorb);
    world.add_handler(|mut hit: ReceiverMut<Hit, &OnHit>| hit.query.0(&mut hit.event.0));
    world.add_handler(apply_far);
    let ids: Vec<_> = (0..CROWD_TARGETS).map(|k| spawn_with(&mut world, effect(k))).collect();
    let ids: Vec<_> = scattered_ids().1.iter().map(|&k| ids[k]).collect();
    repeat(world, scribe, move |world, _, i| send_ping::<0>(world, ids[i as usize], light_blow(i)))
}

/// Each entity has a shield.
pub(super) fn scattered(world: World, scribe: EntityId) -> Case {
    hit_crowd(world, scribe, Effect::<0>)
}

/// Each entity has a boxed closure.
pub(super) fn scattered_fn(world: World, scribe: EntityId) -> Case {
    hit_crowd(world, scribe, |k| OnHit(Box::new(move |amount| *amount -= k & 7)))
}

/// One handler for each of 50 event types.
pub(super) fn many_types(mut world: World, scribe: EntityId) -> Case {
    instances!(bind_ping).iter().for_each(|bind| bind(&mut world));
    let sends = instances!(send_ping);
    repeat(world, scribe, move |world, scribe, i| sends[i as usize % 50](world, scribe, i))
}

/// Attaching is inserting a component.
pub(super) fn summon(mut world: World, scribe: EntityId) -> Case {
    let minion = world.spawn();
    world.add_handler(absorb);
    world.add_handler(apply_far);
    world.add_handler(move |call: Receiver<Ping<1>, ()>, mut sender: Sender<Insert<Shield>>| {
        sender.insert(minion, Effect::<0>(call.event.0));
    });
    repeat(world, scribe, move |world, scribe, i| {
        send_ping::<1>(world, scribe, i);
        send_ping::<0>(world, minion, light_blow(i));
        world.remove::<Shield>(minion);
    })
}

//! The realistic workloads.
//!
//! Observers of one event run in no set order, so each step whose order matters is an event of its
//! own. A rule is plain code in the sender, which costs less than another trigger.

use std::hint::black_box;

use bevy_ecs::prelude::*;

use super::basic::{Marks, new_world, take_marks};
use crate::workload::{CROWD_TARGETS, Case, instances, light_blow, scattered_ids};

/// Sets up `workload` in a new world, and gives it a target.
pub(super) fn start(workload: fn(World, Entity) -> Case) -> Case {
    let mut world = new_world();
    let target = world.spawn_empty().id();
    workload(world, target)
}

/// Each `N` is a different event.
#[derive(EntityEvent)]
struct Ping<const N: u32> {
    entity: Entity,
    value: u32,
}

type Hit = Ping<0>;

fn repeat(mut world: World, mut step: impl FnMut(&mut World, u32) + 'static) -> Case {
    world.flush();
    Box::new(move |iterations| {
        (0..iterations).for_each(|i| step(&mut world, i));
        take_marks(&mut world)
    })
}

fn mark(world: &mut World, value: u32) {
    world.resource_mut::<Marks>().0.mark(value);
}

fn bind_ping<const N: u32>(world: &mut World, target: Entity) {
    let hear = |ping: On<Ping<N>>, mut marks: ResMut<Marks>| marks.0.mark(ping.value ^ N);
    world.entity_mut(target).observe(hear);
}

/// Returns the value as the observers left it.
fn send_ping<const N: u32>(world: &mut World, to: Entity, value: u32) -> u32 {
    let mut ping = Ping::<N> { entity: black_box(to), value };
    world.trigger_ref(&mut ping);
    ping.value
}

/// Sends a `Hit`, then applies its rule.
fn hit(world: &mut World, to: Entity, amount: u32) {
    let amount = send_ping::<0>(world, to, amount);
    mark(world, amount);
}

/// State that can be read and saved is a component, with one observer for all who have it.
#[derive(Component)]
struct Shield(u32);

fn absorb(mut hit: On<Hit>, mut shields: Query<&mut Shield>) {
    if let Ok(mut shield) = shields.get_mut(hit.entity) {
        shield.0 += 1;
        hit.value -= shield.0 & 7;
    }
}

/// No observer can hear every event, so there is no tap.
pub(super) fn tapped(mut world: World, target: Entity) -> Case {
    bind_ping::<0>(&mut world, target);
    repeat(world, move |world, i| _ = send_ping::<0>(world, target, i))
}

/// One trigger, then the rule.
pub(super) fn listener(mut world: World, target: Entity) -> Case {
    world.entity_mut(target).insert(Shield(0));
    world.add_observer(absorb);
    repeat(world, move |world, i| hit(world, target, light_blow(i)))
}

/// The three effects do not commute, so they take three triggers.
pub(super) fn options(mut world: World, target: Entity) -> Case {
    #[derive(EntityEvent)]
    struct Spell {
        entity: Entity,
        amount: u32,
        is_fire: bool,
    }

    (world.entity_mut(target))
        .observe(|mut spell: On<Ping<0>>| spell.value *= 2)
        .observe(|mut spell: On<Ping<1>>| {
            if spell.value > 50 {
                spell.value -= 3;
            }
        })
        .observe(|mut spell: On<Spell>| {
            if spell.is_fire {
                spell.amount += 5;
            }
        });
    repeat(world, move |world, i| {
        let amount = send_ping::<0>(world, target, light_blow(i));
        let amount = send_ping::<1>(world, target, amount);
        let mut spell = Spell { entity: black_box(target), amount, is_fire: i & 1 == 0 };
        world.trigger_ref(&mut spell);
        mark(world, spell.amount);
    })
}

/// The rules are in the sender, so the three events follow each other, with no commands.
pub(super) fn nested(mut world: World, target: Entity) -> Case {
    (world.entity_mut(target))
        .observe(|swing: On<Ping<2>>, mut marks: ResMut<Marks>| marks.0.mark(swing.value))
        .observe(|wound: On<Ping<1>>, mut marks: ResMut<Marks>| marks.0.mark(wound.value));
    bind_ping::<0>(&mut world, target);
    repeat(world, move |world, i| {
        let value = send_ping::<2>(world, target, i);
        let value = send_ping::<1>(world, target, value + 1);
        send_ping::<0>(world, target, value + 1);
    })
}

/// One trigger. As its observers have no order, each notes its mark in the event for the sender.
pub(super) fn global(mut world: World, _: Entity) -> Case {
    #[derive(Event)]
    struct Shout {
        value: u32,
        marks: [u32; 4],
    }

    for k in 1..=3 {
        world.add_observer(move |mut shout: On<Shout>| {
            shout.marks[k as usize - 1] = shout.value + k;
        });
    }
    world.add_observer(|mut shout: On<Shout>| shout.marks[3] = 4);
    repeat(world, |world, value| {
        let mut shout = Shout { value, marks: [0; 4] };
        world.trigger_ref(&mut shout);
        let sum = &mut world.resource_mut::<Marks>().into_inner().0;
        shout.marks.into_iter().for_each(|mark| sum.mark(mark));
    })
}

/// Six triggers. Those that the room hears propagate to it. State is kept in the closures.
pub(super) fn battle(mut world: World, room: Entity) -> Case {
    #[derive(EntityEvent)]
    #[entity_event(propagate, auto_propagate)]
    struct Rising<const N: u32> {
        entity: Entity,
        amount: u32,
    }

    type Hostile = Rising<0>;
    type Modify = Rising<1>;
    type Finish = Rising<2>;
    type Aim = Ping<1>;

    let mut total = 0_u32;
    (world.entity_mut(room))
        .observe(|_: On<Hostile>, mut marks: ResMut<Marks>| marks.0.mark(9))
        .observe(|mut damage: On<Modify>| damage.amount *= 2)
        .observe(move |damage: On<Finish>, mut marks: ResMut<Marks>| {
            total = total.wrapping_add(damage.amount);
            marks.0.mark(total);
        });
    let fighters = [(); 2].map(|()| {
        let (mut rage, mut armour) = (0_u32, 0_u32);
        (world.spawn(ChildOf(room)))
            .observe(move |mut attack: On<Aim>| {
                rage += 1;
                attack.value += rage & 3;
            })
            .observe(move |mut damage: On<Hit>| {
                armour += 1;
                damage.value -= armour & 7;
            })
            .id()
    });
    world
        .entity_mut(fighters[0])
        .observe(|_: On<Finish>, mut marks: ResMut<Marks>| marks.0.mark(3));

    repeat(world, move |world, i| {
        let (attacker, victim) = (fighters[i as usize & 1], fighters[!i as usize & 1]);
        world.trigger(Hostile { entity: attacker, amount: 0 });
        let amount = send_ping::<1>(world, attacker, light_blow(i));
        world.trigger(Hostile { entity: victim, amount: 0 });
        let mut damage = Modify { entity: victim, amount };
        world.trigger_ref(&mut damage);
        let amount = send_ping::<0>(world, victim, damage.amount);
        mark(world, amount);
        world.trigger(Finish { entity: victim, amount });
    })
}

/// Events have no parents, and these effects commute, so each target takes one trigger.
pub(super) fn deep(mut world: World, attacker: Entity) -> Case {
    let victim = world.spawn_empty().id();
    for (holder, mut state) in
        [attacker, attacker, attacker, victim, victim].into_iter().zip(0_u32..)
    {
        world.entity_mut(holder).observe(move |mut hit: On<Hit>| {
            state += 1;
            hit.value += state & 7;
        });
    }
    repeat(world, move |world, i| {
        let amount = send_ping::<0>(world, attacker, light_blow(i));
        hit(world, victim, amount);
    })
}

/// One trigger for the additions, and one for the multiplications.
pub(super) fn query(mut world: World, target: Entity) -> Case {
    for k in 1..=3 {
        world.entity_mut(target).observe(move |mut speed: On<Ping<0>>| speed.value += k);
    }
    for k in 2..=3 {
        world.entity_mut(target).observe(move |mut speed: On<Ping<1>>| speed.value *= k);
    }
    repeat(world, move |world, i| {
        let speed = send_ping::<0>(world, target, light_blow(i));
        let speed = send_ping::<1>(world, target, speed);
        mark(world, speed);
    })
}

/// Its best user keeps Bevy's own ids, and so needs no map from the random ones.
fn hit_crowd<C: Component>(mut world: World, effect: fn(u32) -> C) -> Case {
    let ids: Vec<_> = (0..CROWD_TARGETS).map(|k| world.spawn(effect(k)).id()).collect();
    let ids: Vec<_> = scattered_ids().1.iter().map(|&k| ids[k]).collect();
    repeat(world, move |world, i| hit(world, ids[i as usize], light_blow(i)))
}

/// One observer, and a component on each entity.
pub(super) fn scattered(mut world: World, _: Entity) -> Case {
    world.add_observer(absorb);
    hit_crowd(world, Shield)
}

/// A closure in a component is far smaller than an observer for each entity.
pub(super) fn scattered_fn(mut world: World, _: Entity) -> Case {
    #[derive(Component)]
    struct OnHit(Box<dyn Fn(&mut u32) + Send + Sync>);

    world.add_observer(|mut hit: On<Hit>, reactions: Query<&OnHit>| {
        if let Ok(reaction) = reactions.get(hit.entity) {
            reaction.0(&mut hit.value);
        }
    });
    hit_crowd(world, |k| OnHit(Box::new(move |amount| *amount -= k & 7)))
}

/// One observer for each of 50 event types.
pub(super) fn many_types(mut world: World, target: Entity) -> Case {
    instances!(bind_ping).iter().for_each(|bind| bind(&mut world, target));
    let sends = instances!(send_ping);
    repeat(world, move |world, i| _ = sends[i as usize % 50](world, target, i))
}

/// Attaching is inserting a component, which an observer does through commands.
pub(super) fn summon(mut world: World, target: Entity) -> Case {
    let minion = world.spawn_empty().id();
    world.add_observer(absorb);
    world.entity_mut(target).observe(move |call: On<Ping<1>>, mut commands: Commands| {
        commands.entity(minion).insert(Shield(call.value));
    });
    repeat(world, move |world, i| {
        send_ping::<1>(world, target, i);
        world.flush();
        hit(world, minion, light_blow(i));
        world.entity_mut(minion).remove::<Shield>();
    })
}

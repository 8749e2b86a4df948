//! The `campaign` and `truce` workloads.
//!
//! An effect is a component, with one observer for all who have it. Observers of one event run in
//! no set order, so each step whose order matters is an event of its own. A rule is plain code in
//! the sender.

use bevy_ecs::prelude::*;

use super::basic::{Marks, new_world, take_marks};
use crate::campaign::{
    Act, ENTITIES, EVENTS_PER_FAMILY, FIRST_STATE, KINDS_PER_FAMILY, Script, each_event, each_kind,
};
use crate::workload::Case;

/// Step `S` of the event type `N` in its family.
#[derive(EntityEvent)]
struct Step<const S: u32, const N: u32> {
    entity: Entity,
    amount: u32,
}

const ADD_TO_DEED: u32 = 0;
const SCALE_DEED: u32 = 1;
const FINISH_DEED: u32 = 2;
const NOTICE: u32 = 3;
const ADD_TO_BLOW: u32 = 4;
const SCALE_BLOW: u32 = 5;
/// Stands for the parent of every blow, so its `N` is always 0.
const HOSTILE: u32 = 6;

/// Returns the amount as the observers left it.
fn trigger<const S: u32, const N: u32>(world: &mut World, entity: Entity, amount: u32) -> u32 {
    let mut step = Step::<S, N> { entity, amount };
    world.trigger_ref(&mut step);
    step.amount
}

/// The `K`th type of family number `F`.
#[derive(Component)]
struct Effect<const F: u32, const K: u32>(u32);

/// Attaches or detaches an effect.
type Toggle = fn(&mut World, Entity, bool);

fn toggle<const F: u32, const K: u32>(world: &mut World, to: Entity, is_on: bool) {
    if is_on {
        world.entity_mut(to).insert(Effect::<F, K>(FIRST_STATE));
    } else {
        world.entity_mut(to).remove::<Effect<F, K>>();
    }
}

/// The observer of a ward or a rage.
fn increase<const S: u32, const N: u32, const F: u32, const K: u32>(
    mut step: On<Step<S, N>>,
    mut effects: Query<&mut Effect<F, K>>,
) {
    if let Ok(mut effect) = effects.get_mut(step.entity) {
        effect.0 += 1;
        step.amount += (effect.0 + K) & 7;
    }
}

fn add_ward<const K: u32, const N: u32>(world: &mut World) -> Toggle {
    world.add_observer(increase::<ADD_TO_DEED, N, 0, K>);
    toggle::<0, K>
}

fn add_charm<const K: u32, const N: u32>(world: &mut World) -> Toggle {
    world.add_observer(|mut deed: On<Step<SCALE_DEED, N>>, charms: Query<&Effect<1, K>>| {
        if let Ok(charm) = charms.get(deed.entity) {
            deed.amount *= charm.0 + K;
        }
    });
    world.add_observer(
        |notice: On<Step<NOTICE, N>>, charms: Query<&Effect<1, K>>, mut marks: ResMut<Marks>| {
            if let Ok(charm) = charms.get(notice.entity) {
                marks.0.mark_unordered(notice.amount + charm.0 + K);
            }
        },
    );
    toggle::<1, K>
}

fn add_rage<const K: u32, const N: u32>(world: &mut World) -> Toggle {
    world.add_observer(increase::<ADD_TO_BLOW, N, 2, K>);
    toggle::<2, K>
}

fn add_armour<const K: u32, const N: u32>(world: &mut World) -> Toggle {
    world.add_observer(|mut blow: On<Step<SCALE_BLOW, N>>, armours: Query<&Effect<3, K>>| {
        if let Ok(armour) = armours.get(blow.entity) {
            blow.amount *= armour.0 + 2 * K;
        }
    });
    toggle::<3, K>
}

fn add_warden<const K: u32>(world: &mut World) -> Toggle {
    world.add_observer(
        |blow: On<Step<HOSTILE, 0>>, wardens: Query<&Effect<4, K>>, mut marks: ResMut<Marks>| {
            if let Ok(warden) = wardens.get(blow.entity) {
                marks.0.mark_unordered(warden.0 + K);
            }
        },
    );
    toggle::<4, K>
}

fn add_tally<const N: u32>(world: &mut World) {
    let mut total = 0_u32;
    world.add_observer(move |deed: On<Step<FINISH_DEED, N>>, mut marks: ResMut<Marks>| {
        total = total.wrapping_add(deed.amount);
        marks.0.mark_unordered(total);
    });
}

fn deed<const N: u32>(world: &mut World, _: Entity, to: Entity, amount: u32) {
    let amount = trigger::<ADD_TO_DEED, N>(world, to, amount);
    let amount = trigger::<SCALE_DEED, N>(world, to, amount);
    world.resource_mut::<Marks>().0.mark(amount ^ N);
    trigger::<FINISH_DEED, N>(world, to, amount);
}

fn notice<const N: u32>(world: &mut World, _: Entity, to: Entity, amount: u32) {
    trigger::<NOTICE, N>(world, to, amount);
}

fn blow<const N: u32>(world: &mut World, from: Entity, to: Entity, amount: u32) {
    trigger::<HOSTILE, 0>(world, to, amount);
    let amount = trigger::<ADD_TO_BLOW, N>(world, from, amount);
    let amount = trigger::<SCALE_BLOW, N>(world, to, amount);
    world.resource_mut::<Marks>().0.mark(amount ^ N);
    if amount & 3 == 0 {
        deed::<N>(world, from, to, amount);
    }
}

pub(super) fn play(script: Script) -> Case {
    type Sender = fn(&mut World, Entity, Entity, u32);
    type AddKind = fn(&mut World) -> Toggle;
    let senders: [[Sender; EVENTS_PER_FAMILY]; 3] =
        [each_event!(deed), each_event!(notice), each_event!(blow)];
    let families: [[AddKind; KINDS_PER_FAMILY]; 4] =
        [each_kind!(add_ward), each_kind!(add_charm), each_kind!(add_rage), each_kind!(add_armour)];

    let mut world = new_world();
    let mut toggles = Vec::from_iter(families.as_flattened().iter().map(|add| add(&mut world)));
    toggles.extend([add_warden::<0>(&mut world), add_warden::<1>(&mut world)]);
    add_tally::<0>(&mut world);
    add_tally::<1>(&mut world);
    add_tally::<2>(&mut world);
    let ids = [(); ENTITIES].map(|()| world.spawn_empty().id());
    world.flush();

    let perform = move |world: &mut World, act, amount| match act {
        Act::Send { event, from, to } => {
            let (from, to) = (ids[from as usize], ids[to as usize]);
            senders.as_flattened()[event as usize](world, from, to, amount);
        }
        Act::Attach { kind, to } => toggles[kind as usize](world, ids[to as usize], true),
        Act::Detach { kind, to } => toggles[kind as usize](world, ids[to as usize], false),
    };
    script.play(world, perform, take_marks)
}

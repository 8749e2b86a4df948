//! The `campaign` and `truce` workloads.
//!
//! Handlers run in the order added, which stands for the stages. Events have no parents, so a
//! warden has a handler for each type of blow.

use evenio::prelude::*;

use crate::campaign::{
    Act, ENTITIES, EVENTS_PER_FAMILY, FIRST_STATE, KINDS_PER_FAMILY, Script, each_event, each_kind,
};
use crate::checksum::Checksum;
use crate::workload::Case;

/// One entity, the scribe, has this.
#[derive(Component, Default)]
struct Marks {
    sum: Checksum,
    tallies: [u32; 3],
}

type Book<'a> = Single<'a, &'static mut Marks>;

#[derive(TargetedEvent)]
struct Deed<const N: u32>(u32);

#[derive(TargetedEvent)]
struct Notice<const N: u32>(u32);

#[derive(TargetedEvent)]
struct Blow<const N: u32> {
    from: EntityId,
    amount: u32,
}

/// The `K`th type of family number `F`.
#[derive(Component)]
struct Effect<const F: u32, const K: u32>(u32);

/// Attaches or detaches an effect.
type Toggle = fn(&mut World, EntityId, bool);

fn toggle<const F: u32, const K: u32>(world: &mut World, to: EntityId, is_on: bool) {
    if is_on {
        world.insert(to, Effect::<F, K>(FIRST_STATE));
    } else {
        world.remove::<Effect<F, K>>(to);
    }
}

fn add_ward<const K: u32, const N: u32>(world: &mut World) -> Toggle {
    world.add_handler(|mut deed: ReceiverMut<Deed<N>, &mut Effect<0, K>>| {
        deed.query.0 += 1;
        deed.event.0 += (deed.query.0 + K) & 7;
    });
    toggle::<0, K>
}

fn add_charm<const K: u32, const N: u32>(world: &mut World) -> Toggle {
    world.add_handler(|mut deed: ReceiverMut<Deed<N>, &Effect<1, K>>| {
        deed.event.0 *= deed.query.0 + K;
    });
    world.add_handler(|notice: Receiver<Notice<N>, &Effect<1, K>>, Single(book): Book| {
        book.sum.mark_unordered(notice.event.0 + notice.query.0 + K);
    });
    toggle::<1, K>
}

fn add_rage<const K: u32, const N: u32>(world: &mut World) -> Toggle {
    world.add_handler(|mut blow: ReceiverMut<Blow<N>, ()>, mut all: Fetcher<&mut Effect<2, K>>| {
        if let Ok(rage) = all.get_mut(blow.event.from) {
            rage.0 += 1;
            blow.event.amount += (rage.0 + K) & 7;
        }
    });
    toggle::<2, K>
}

fn add_armour<const K: u32, const N: u32>(world: &mut World) -> Toggle {
    world.add_handler(|mut blow: ReceiverMut<Blow<N>, &Effect<3, K>>| {
        blow.event.amount *= blow.query.0 + 2 * K;
    });
    toggle::<3, K>
}

fn warden<const K: u32, const N: u32>(blow: Receiver<Blow<N>, &Effect<4, K>>, Single(book): Book) {
    book.sum.mark_unordered(blow.query.0 + K);
}

fn tally<const N: u32>(deed: Receiver<Deed<N>, ()>, Single(Marks { sum, tallies }): Book) {
    let total = &mut tallies[N as usize];
    *total = total.wrapping_add(deed.event.0);
    sum.mark_unordered(*total);
}

fn add_wardens_and_rules<const N: u32>(world: &mut World) {
    world.add_handler(warden::<0, N>);
    world.add_handler(warden::<1, N>);
    world.add_handler(|deed: Receiver<Deed<N>, ()>, Single(book): Book| {
        book.sum.mark(deed.event.0 ^ N);
    });
    world.add_handler(
        |blow: Receiver<Blow<N>, EntityId>, Single(book): Book, mut sender: Sender<Deed<N>>| {
            book.sum.mark(blow.event.amount ^ N);
            if blow.event.amount & 3 == 0 {
                sender.send_to(blow.query, Deed::<N>(blow.event.amount));
            }
        },
    );
}

fn deed<const N: u32>(world: &mut World, _: EntityId, to: EntityId, amount: u32) {
    world.send_to(to, Deed::<N>(amount));
}

fn notice<const N: u32>(world: &mut World, _: EntityId, to: EntityId, amount: u32) {
    world.send_to(to, Notice::<N>(amount));
}

fn blow<const N: u32>(world: &mut World, from: EntityId, to: EntityId, amount: u32) {
    world.send_to(to, Blow::<N> { from, amount });
}

pub(super) fn play(script: Script) -> Case {
    type Sender = fn(&mut World, EntityId, EntityId, u32);
    type AddKind = fn(&mut World) -> Toggle;
    let senders: [[Sender; EVENTS_PER_FAMILY]; 3] =
        [each_event!(deed), each_event!(notice), each_event!(blow)];
    let families: [[AddKind; KINDS_PER_FAMILY]; 4] =
        [each_kind!(add_ward), each_kind!(add_charm), each_kind!(add_rage), each_kind!(add_armour)];

    let mut world = World::new();
    let scribe = world.spawn();
    world.insert(scribe, Marks::default());
    let mut toggles = Vec::from_iter(families.as_flattened().iter().map(|add| add(&mut world)));
    toggles.extend([toggle::<4, 0>, toggle::<4, 1>]);
    each_event!(add_wardens_and_rules).iter().for_each(|add| add(&mut world));
    world.add_handler(tally::<0>);
    world.add_handler(tally::<1>);
    world.add_handler(tally::<2>);
    let ids = [(); ENTITIES].map(|()| world.spawn());

    let perform = move |world: &mut World, act, amount| match act {
        Act::Send { event, from, to } => {
            let (from, to) = (ids[from as usize], ids[to as usize]);
            senders.as_flattened()[event as usize](world, from, to, amount);
        }
        Act::Attach { kind, to } => toggles[kind as usize](world, ids[to as usize], true),
        Act::Detach { kind, to } => toggles[kind as usize](world, ids[to as usize], false),
    };
    script.play(world, perform, move |world| {
        world.get_mut::<Marks>(scribe).expect("the scribe has the marks").sum.take()
    })
}

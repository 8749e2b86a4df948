//! The `campaign` and `truce` workloads.

use seh::prelude::*;

use super::NO_FAILURE;
use crate::campaign::{
    Act, ENTITIES, EVENTS_PER_FAMILY, FIRST_STATE, KINDS, Script, each_event, each_kind, family_of,
};
use crate::checksum::Checksum;
use crate::workload::Case;

struct Game {
    sum: Checksum,
    /// For each entity, and each type of listener.
    bindings: Vec<[Option<Binding>; KINDS]>,
}

impl World for Game {
    type Target = u64;
}

#[derive(Event)]
#[event(world = Game, stages(Modify, Apply(run = |deed, cx| cx.world.sum.mark(deed.amount ^ N))))]
struct Deed<const N: u32> {
    #[event(target)]
    to: u64,
    amount: u32,
}

#[derive(Event)]
#[event(stages(Before, After))]
struct Notice<const N: u32> {
    #[event(target)]
    to: u64,
    amount: u32,
}

#[derive(Event)]
struct Hostile {
    #[event(target)]
    from: u64,
    #[event(target)]
    to: u64,
}

#[derive(Event)]
#[event(world = Game, stages(Aim, Modify, Land(run = Self::land)))]
struct Blow<const N: u32> {
    #[event(parent)]
    hostile: Hostile,
    amount: u32,
}

impl<const N: u32> Blow<N> {
    fn land(&mut self, cx: &mut Cx<Self, Game>) -> seh::Result {
        cx.world.sum.mark(self.amount ^ N);
        if self.amount & 3 == 0 {
            cx.dispatch(Deed::<N> { to: self.hostile.to, amount: self.amount })?;
        }
        Ok(())
    }
}

/// Listeners are attached by a rule, as most are in a real game.
#[derive(Event)]
#[event(world = Game, stages(Check, Apply(run = Self::apply)))]
struct Grant {
    #[event(target)]
    to: u64,
    kind: u8,
}

impl Grant {
    fn apply(&mut self, cx: &mut Cx<Self, Game>) {
        type Attach = fn(&mut Cx<Grant, Game>, u64) -> Binding;
        const ATTACH: [&[Attach]; 5] = [
            &each_kind!(ward),
            &each_kind!(charm),
            &each_kind!(rage),
            &each_kind!(armour),
            &each_kind!(warden: 0 1),
        ];
        let (family, k) = family_of(self.kind);
        let binding = ATTACH[family as usize][k as usize](cx, self.to);
        cx.world.bindings[self.to as usize][self.kind as usize] = Some(binding);
    }
}

/// Declares each family, and a function that attaches its `K`th type, which hears event `N`.
macro_rules! families {
    ($($attach:ident: $name:ident { $($methods:tt)* })*) => {$(
        #[derive(Clone)]
        struct $name<const K: u32, const N: u32>(u32);

        #[seh::listener]
        impl<const K: u32, const N: u32> $name<K, N> { $($methods)* }

        fn $attach<const K: u32, const N: u32>(cx: &mut Cx<Grant, Game>, to: u64) -> Binding {
            cx.attach(to, $name::<K, N>(FIRST_STATE))
        }
    )*};
}

families! {
    ward: Ward {
        #[on(DeedStage::Modify)]
        fn add(&mut self, _: u64, deed: &mut Deed<N>, _: &mut Cx<Deed<N>, Game>) {
            self.0 += 1;
            deed.amount += (self.0 + K) & 7;
        }
    }
    charm: Charm {
        #[on(DeedStage::Modify, priority = -1)]
        fn scale(&self, _: u64, deed: &mut Deed<N>, _: &mut Cx<Deed<N>, Game>) {
            deed.amount *= self.0 + K;
        }

        #[on(NoticeStage::After)]
        fn react(&self, _: u64, notice: &mut Notice<N>, cx: &mut Cx<Notice<N>, Game>) {
            cx.world.sum.mark_unordered(notice.amount + self.0 + K);
        }
    }
    rage: Rage {
        #[on(BlowStage::Aim)]
        fn add(&mut self, holder: u64, blow: &mut Blow<N>, _: &mut Cx<Blow<N>, Game>) {
            if blow.hostile.from == holder {
                self.0 += 1;
                blow.amount += (self.0 + K) & 7;
            }
        }
    }
    armour: Armour {
        #[on(BlowStage::Modify)]
        fn scale(&self, holder: u64, blow: &mut Blow<N>, _: &mut Cx<Blow<N>, Game>) {
            if blow.hostile.to == holder {
                blow.amount *= self.0 + 2 * K;
            }
        }
    }
    warden: Warden {
        #[on(collect)]
        fn notice(&self, holder: u64, hostile: &mut Hostile, cx: &mut Cx<Hostile, Game>) {
            if hostile.to == holder {
                cx.world.sum.mark_unordered(self.0 + K);
            }
        }
    }
}

#[derive(Clone)]
struct Tally<const N: u32>(u32);

#[seh::listener]
impl<const N: u32> Tally<N> {
    #[on(finish, all)]
    fn count(&mut self, _: u64, deed: &mut Deed<N>, cx: &mut Cx<Deed<N>, Game>) {
        self.0 = self.0.wrapping_add(deed.amount);
        cx.world.sum.mark_unordered(self.0);
    }
}

fn deed<const N: u32>(hub: &mut Hub<Game>, game: &mut Game, _: u64, to: u64, amount: u32) {
    hub.dispatch(game, Deed::<N> { to, amount }).expect(NO_FAILURE);
}

fn notice<const N: u32>(hub: &mut Hub<Game>, game: &mut Game, _: u64, to: u64, amount: u32) {
    hub.dispatch(game, Notice::<N> { to, amount }).expect(NO_FAILURE);
}

fn blow<const N: u32>(hub: &mut Hub<Game>, game: &mut Game, from: u64, to: u64, amount: u32) {
    hub.dispatch(game, Blow::<N> { hostile: Hostile { from, to }, amount }).expect(NO_FAILURE);
}

pub(super) fn play(script: Script) -> Case {
    type Sender = fn(&mut Hub<Game>, &mut Game, u64, u64, u32);
    let senders: [[Sender; EVENTS_PER_FAMILY]; 3] =
        [each_event!(deed), each_event!(notice), each_event!(blow)];

    let mut hub = Hub::new();
    hub.attach(0, Tally::<0>(0));
    hub.attach(0, Tally::<1>(0));
    hub.attach(0, Tally::<2>(0));
    let game = Game { sum: Checksum::default(), bindings: vec![[None; KINDS]; ENTITIES] };

    let perform = move |(hub, game): &mut (Hub<Game>, Game), act, amount| match act {
        Act::Send { event, from, to } => {
            senders.as_flattened()[event as usize](hub, game, from.into(), to.into(), amount);
        }
        Act::Attach { kind, to } => {
            hub.dispatch(game, Grant { to: to.into(), kind }).expect(NO_FAILURE);
        }
        Act::Detach { kind, to } => hub.disconnect(game.bindings[to as usize][kind as usize]),
    };
    script.play((hub, game), perform, |(_, game)| game.sum.take())
}

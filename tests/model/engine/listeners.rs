//! Real listener types for each [`Species`].

use std::sync::LazyLock;

use seh::Listener;
use seh::catalogue::Hook;
use seh::prelude::*;
use serde::{Deserialize, Serialize};

use super::call::run;
use super::events::*;
use super::view::View;
use super::{Game, Token};
use crate::program::Id;
use crate::species::Species;

/// A listener whose state is one number.
pub(super) trait Charged: Listener<Game> {
    const SPECIES: Species;

    fn new(charge: u32) -> Self;
    fn charge(&self) -> u32;
    fn add_charge(&mut self);

    fn read<E: View + ?Sized>(
        &self,
        method: usize,
        holder: Id,
        event: &mut E,
        cx: &mut Cx<E, Game>,
    ) -> seh::Result {
        let script = cx.world.code.method(Self::SPECIES, method);
        run(&script, Some((holder, self.charge())), event, cx)
    }

    /// Changes the state on both sides of the script, which may fail or end the listener.
    fn write<E: View + ?Sized>(
        &mut self,
        method: usize,
        holder: Id,
        event: &mut E,
        cx: &mut Cx<E, Game>,
    ) -> seh::Result {
        self.add_charge();
        self.read(method, holder, event, cx)?;
        self.add_charge();
        Ok(())
    }

    fn is_ready<E: View + ?Sized>(&self, holder: Id, event: &E, game: &Game) -> bool {
        game.state.allows(self.charge() + holder as u32, event.core().heat)
    }
}

fn suits_holder(holder: Id, act: &Hostile, game: &Game) -> bool {
    game.state.allows(holder as u32, act.core().heat)
}

/// Declares the types. Their sizes differ, since small state may be stored another way.
macro_rules! listeners {
    ($($name:ident: $padding:ty),*) => {$(
        #[derive(Clone, Default, Serialize, Deserialize)]
        pub(super) struct $name {
            charge: u32,
            padding: $padding,
            #[serde(skip)]
            _token: Token,
        }

        impl Charged for $name {
            const SPECIES: Species = Species::$name;

            fn new(charge: u32) -> Self {
                Self { charge, ..Self::default() }
            }

            fn charge(&self) -> u32 {
                self.charge
            }

            fn add_charge(&mut self) {
                self.charge += 1;
            }
        }
    )*};
}

listeners!(Shield: (), Spy: u64, Echo: (), Trap: [u64; 12], Aura: u128, Puppet: u8);

#[seh::listener(save)]
impl Shield {
    #[on(DamageStage::Modify)]
    fn absorb(&mut self, holder: Id, hit: &mut Damage, cx: &mut Cx<Damage, Game>) -> seh::Result {
        self.write(0, holder, hit, cx)
    }
}

#[seh::listener(save)]
impl Spy {
    #[on(all)]
    fn watch(
        &self,
        holder: Id,
        event: &mut dyn AnyEvent,
        cx: &mut Cx<dyn AnyEvent, Game>,
    ) -> seh::Result {
        self.read(0, holder, event, cx)
    }

    #[on(finish, all, only_if = suits_holder)]
    fn report(&mut self, holder: Id, act: &mut Hostile, cx: &mut Cx<Hostile, Game>) -> seh::Result {
        self.write(1, holder, act, cx)
    }
}

#[seh::listener(save)]
impl Echo {
    #[on]
    fn flinch(&self, holder: Id, act: &mut Hostile, cx: &mut Cx<Hostile, Game>) -> seh::Result {
        self.read(0, holder, act, cx)
    }

    #[on(only_if = |holder, ping, game| game.state.allows(holder as u32, ping.core().heat))]
    fn count(&mut self, holder: Id, ping: &mut Ping, cx: &mut Cx<Ping, Game>) -> seh::Result {
        self.write(1, holder, ping, cx)
    }

    #[on(PingStage::Echo)]
    fn answer(&self, holder: Id, ping: &mut Ping, cx: &mut Cx<Ping, Game>) -> seh::Result {
        self.read(2, holder, ping, cx)
    }

    #[on(RitualStage::Chant)]
    fn join(&mut self, holder: Id, rite: &mut Ritual, cx: &mut Cx<Ritual, Game>) -> seh::Result {
        self.write(3, holder, rite, cx)
    }

    #[on(start)]
    #[on(finish)]
    fn frame(
        &self,
        holder: Id,
        event: &mut dyn AnyEvent,
        cx: &mut Cx<dyn AnyEvent, Game>,
    ) -> seh::Result {
        self.read(4, holder, event, cx)
    }
}

#[seh::listener(save)]
impl Trap {
    #[on(DamageStage::Apply, once, priority = 1, only_if = Self::is_ready::<Damage>)]
    fn spring(&mut self, holder: Id, hit: &mut Damage, cx: &mut Cx<Damage, Game>) -> seh::Result {
        self.write(0, holder, hit, cx)
    }

    #[on(direct, only_if = |trap, holder, event, game| trap.is_ready(holder, event, game))]
    fn creak(
        &self,
        holder: Id,
        event: &mut dyn AnyEvent,
        cx: &mut Cx<dyn AnyEvent, Game>,
    ) -> seh::Result {
        self.read(1, holder, event, cx)
    }

    #[on(fallback)]
    fn wait(&mut self, holder: Id, act: &mut Hostile, cx: &mut Cx<Hostile, Game>) -> seh::Result {
        self.write(2, holder, act, cx)
    }

    #[on(abort, priority = -1, only_if = |event, game| game.state.allows(1, event.core().heat))]
    fn reset(
        &mut self,
        holder: Id,
        event: &mut dyn AnyEvent,
        cx: &mut Cx<dyn AnyEvent, Game>,
    ) -> seh::Result {
        self.write(3, holder, event, cx)
    }
}

#[seh::listener]
impl Aura {
    #[on(all)]
    fn wake(&mut self, holder: Id, dawn: &mut Dawn, cx: &mut Cx<Dawn, Game>) -> seh::Result {
        self.write(0, holder, dawn, cx)
    }

    #[on(MagicStage::Resist, when = tag("fire"))]
    fn quench(&self, holder: Id, magic: &mut Magic, cx: &mut Cx<Magic, Game>) -> seh::Result {
        self.read(1, holder, magic, cx)
    }

    #[on(only_if = |event, game| game.state.allows(2, event.core().heat))]
    fn glow(
        &mut self,
        holder: Id,
        event: &mut dyn AnyEvent,
        cx: &mut Cx<dyn AnyEvent, Game>,
    ) -> seh::Result {
        self.write(2, holder, event, cx)
    }
}

/// The hooks of `Puppet::tug`, then those of `Puppet::twitch`, with their priorities.
static HOOKS: LazyLock<[(Hook, i32); 6]> = LazyLock::new(|| {
    [
        ("Ping", 0),
        ("Damage.Modify", 1),
        ("Damage.abort", 0),
        ("Hostile.start", 0),
        ("Ambush.Modify", 2),
        ("Magic.finish", 0),
    ]
    .map(|(text, priority)| (text.parse().expect("it names a step"), priority))
});

fn method_of(hook: Hook) -> usize {
    HOOKS.iter().position(|&(other, _)| other == hook).expect("only these are hooked")
}

#[seh::listener(save)]
impl Puppet {
    fn tugs(&self) -> Vec<(Hook, i32)> {
        HOOKS[..3].to_vec()
    }

    fn twitches(&self) -> Vec<(Hook, i32)> {
        HOOKS[3..].to_vec()
    }

    #[on(hooks = Self::tugs)]
    fn tug(
        &mut self,
        holder: Id,
        hook: Hook,
        event: &mut dyn AnyEvent,
        cx: &mut Cx<dyn AnyEvent, Game>,
    ) -> seh::Result {
        self.write(method_of(hook), holder, event, cx)
    }

    #[on(hooks = Self::twitches, priority = -1, direct)]
    fn twitch(
        &self,
        holder: Id,
        hook: Hook,
        event: &mut dyn AnyEvent,
        cx: &mut Cx<dyn AnyEvent, Game>,
    ) -> seh::Result {
        self.read(method_of(hook), holder, event, cx)
    }
}

/// Evaluates `$body` with `$alias` naming the type of `$species`.
macro_rules! with_species {
    ($species:expr, $alias:ident => $body:expr) => {
        with_species!($species, $alias, $body, Shield, Spy, Echo, Trap, Aura, Puppet)
    };
    ($species:expr, $alias:ident, $body:expr, $($listener:ident),*) => {
        match $species {
            $($crate::species::Species::$listener => {
                type $alias = $crate::engine::listeners::$listener;
                $body
            })*
        }
    };
}

pub(super) use with_species;

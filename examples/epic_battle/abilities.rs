//! Five abilities, none of which knows of another.
//!
//! A fighter hears his own blows as well as his enemy's, so each first asks who the victim is.

use std::mem;

use seh::prelude::*;

use crate::arena::{Arena, Id};
use crate::events::{Damage, DamageStage, Hostile, MeleeAttack};

#[derive(Clone, Copy)]
pub(crate) enum Ability {
    Dodge,
    Riposte,
    Shield,
    Barrier,
    Serenity,
}

impl Ability {
    pub(crate) const ALL: [Self; 5] =
        [Self::Dodge, Self::Riposte, Self::Shield, Self::Barrier, Self::Serenity];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Dodge => "dodge",
            Self::Riposte => "riposte",
            Self::Shield => "the shield of the ancients",
            Self::Barrier => "a reflexive barrier",
            Self::Serenity => "serenity",
        }
    }

    pub(crate) fn grant(self, hub: &mut Hub<Arena>, holder: Id) -> Binding {
        match self {
            Self::Dodge => hub.attach(holder, Dodge),
            Self::Riposte => hub.attach(holder, Riposte),
            Self::Shield => hub.attach(holder, ShieldOfTheAncients),
            Self::Barrier => hub.attach(holder, ReflexiveBarrier),
            Self::Serenity => serenity(hub, holder),
        }
    }
}

/// Avoids one attack in two.
#[derive(Clone)]
struct Dodge;

#[seh::listener]
impl Dodge {
    #[on(start)]
    fn sidestep(&self, me: Id, attack: &mut MeleeAttack, cx: &mut Cx<MeleeAttack, Arena>) {
        if attack.hostile.victim == me && !cx.is_aborted() && cx.world.one_in(2) {
            cx.abort_with("dodges");
        }
    }
}

/// Turns one attack in four into an attack back, which may be riposted in its turn.
#[derive(Clone)]
struct Riposte;

#[seh::listener]
impl Riposte {
    #[on(start)]
    fn parry(&self, me: Id, attack: &mut MeleeAttack, cx: &mut Cx<MeleeAttack, Arena>) {
        if attack.hostile.victim == me && !cx.is_aborted() && cx.world.one_in(4) {
            cx.abort_with("ripostes");
            cx.on_abort(move |attack, cx| {
                cx.dispatch(MeleeAttack::new(me, attack.hostile.aggressor))?;
                Ok(())
            });
        }
    }
}

/// Takes 12 off all damage.
#[derive(Clone)]
struct ShieldOfTheAncients;

#[seh::listener]
impl ShieldOfTheAncients {
    #[on(DamageStage::Modify)]
    fn absorb(&self, me: Id, damage: &mut Damage, _: &mut Cx<Damage, Arena>) {
        if damage.hostile.victim == me {
            damage.reduction += 12;
        }
    }
}

/// Once, sends damage back to its dealer.
#[derive(Clone)]
struct ReflexiveBarrier;

#[seh::listener]
impl ReflexiveBarrier {
    #[on(DamageStage::Targets)]
    fn reflect(&self, me: Id, damage: &mut Damage, cx: &mut Cx<Damage, Arena>) {
        let Hostile { aggressor, victim } = &mut damage.hostile;
        if *victim == me {
            mem::swap(aggressor, victim);
            cx.detach();
        }
    }
}

/// Once, calls off a hostile act of any kind before it starts. A closure can be an ability too.
fn serenity(hub: &mut Hub<Arena>, me: Id) -> Binding {
    hub.on(me)
        .once()
        .only_if(move |act: &Hostile, _| act.victim == me)
        .bind(|_: &mut Hostile, cx| cx.abort_with("radiates serenity"))
}

//! The script of `campaign` and `truce`: a whole game, apart from any system that plays it.
//!
//! It has 101 event types and 61 listener types on 200 entities, in an irregular order. Effects
//! commute within a stage, because neither peer orders its handlers by age.
//!
//! | Event | Types | Its rule |
//! |---|--:|---|
//! | Deed | 33 | Marks the amount. |
//! | Notice | 33 | It has none. |
//! | Blow, with a parent and two targets | 33 | Marks the amount, and sends a deed if that is a multiple of 4. |
//! | Grant | 1 | Attaches a listener. |
//!
//! | Listener | Types | Effect |
//! |---|--:|---|
//! | Ward | 14 | Changes its state, and adds to a deed. |
//! | Charm | 14 | Multiplies a deed after the wards, and hears a notice. |
//! | Rage | 14 | Changes its state, and adds to a blow that its holder deals. |
//! | Armour | 14 | Multiplies a blow that its holder takes, after the rages. |
//! | Warden | 2 | Hears every blow that its holder takes, through their parent. |
//! | Tally | 3 | Totals one type of deed, on any target, after the rule. |

use crate::checksum::Checksum;
use crate::workload::{Case, light_blow};

/// The number of acts in the script.
pub(crate) const LENGTH: u32 = 20_000;
pub(crate) const ENTITIES: usize = 200;
/// The number of deed types, of notice types and of blow types.
pub(crate) const EVENTS_PER_FAMILY: usize = 33;
/// The number of ward types, and so on.
pub(crate) const KINDS_PER_FAMILY: usize = 14;
/// The listener types that the script attaches: wards, charms, rages, armours, then two wardens.
pub(crate) const KINDS: usize = 4 * KINDS_PER_FAMILY + 2;
/// The state of a listener that has just been attached.
pub(crate) const FIRST_STATE: u32 = 3;

/// Which event type a family's `k`th listener type hears. A few events have most of the listeners.
pub(crate) const fn heard(k: u32) -> u32 {
    k * k / 20
}

/// `[f::<K, { heard(K) }>, ..]`, for the listener types of one family.
macro_rules! each_kind {
    ($f:ident) => { $crate::campaign::each_kind!($f: 0 1 2 3 4 5 6 7 8 9 10 11 12 13) };
    ($f:ident: $($k:literal)*) => { [$($f::<$k, { $crate::campaign::heard($k) }>),*] };
}

/// `[f::<N>, ..]`, for the event types of one family.
macro_rules! each_event {
    ($f:ident) => {
        $crate::workload::instances!($f: 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22
            23 24 25 26 27 28 29 30 31 32)
    };
}

pub(crate) use {each_event, each_kind};

/// One iteration. `event` counts through the deeds, the notices and the blows.
#[derive(Clone, Copy)]
pub(crate) enum Act {
    Send { event: u8, from: u8, to: u8 },
    Attach { kind: u8, to: u8 },
    Detach { kind: u8, to: u8 },
}

pub(crate) struct Script {
    set_up: Vec<Act>,
    /// These leave the bindings as they found them, so they can be repeated.
    acts: Vec<Act>,
}

impl Script {
    pub(crate) fn campaign() -> Self {
        Self::new(true)
    }

    pub(crate) fn truce() -> Self {
        Self::new(false)
    }

    /// Half of the events are aimed at a listener, and the others are of any type.
    fn new(changes_listeners: bool) -> Self {
        let mut rng = fastrand::Rng::with_seed(7);
        let mut held = vec![Vec::new(); ENTITIES];
        let (mut set_up, mut acts, mut temporary) = (Vec::new(), Vec::new(), Vec::new());
        for (to, kinds) in (0..).zip(&mut held) {
            let count = rng.usize(0..=5);
            *kinds = rng.choose_multiple(0..KINDS as u8, count);
            set_up.extend(kinds.iter().map(|&kind| Act::Attach { kind, to }));
        }
        while acts.len() + temporary.len() < LENGTH as usize {
            let [from, to] = [(); 2].map(|()| rng.u8(..ENTITIES as u8));
            let (kind, kinds) = (rng.u8(..KINDS as u8), &mut held[to as usize]);
            acts.push(match (rng.u8(..40), rng.choice(kinds.iter().copied())) {
                (0, _) if changes_listeners && !kinds.contains(&kind) => {
                    kinds.push(kind);
                    temporary.push((kind, to));
                    Act::Attach { kind, to }
                }
                (1, _) if !temporary.is_empty() => {
                    let (kind, to) = temporary.remove(0);
                    held[to as usize].retain(|&other| other != kind);
                    Act::Detach { kind, to }
                }
                (20.., Some(kind)) => aimed_at(kind, to, from),
                _ => Act::Send { event: rng.u8(..3 * EVENTS_PER_FAMILY as u8), from, to },
            });
        }
        acts.extend(temporary.iter().map(|&(kind, to)| Act::Detach { kind, to }));
        Self { set_up, acts }
    }

    /// `perform` does one act, with the amount that an event starts with.
    pub(crate) fn play<G: 'static>(
        self,
        mut game: G,
        perform: impl Fn(&mut G, Act, u32) + 'static,
        take_marks: impl Fn(&mut G) -> Checksum + 'static,
    ) -> Case {
        // One round comes first, so that the peers have made all their archetypes.
        for &act in self.set_up.iter().chain(&self.acts) {
            perform(&mut game, act, light_blow(0));
        }
        let mut positions = (0..self.acts.len()).cycle();
        Box::new(move |iterations| {
            for (i, position) in (0..iterations).zip(&mut positions) {
                perform(&mut game, self.acts[position], light_blow(i));
            }
            take_marks(&mut game)
        })
    }
}

/// The family that a listener type belongs to, and its number in that family.
pub(crate) fn family_of(kind: u8) -> (Family, u32) {
    use Family::*;
    let (family, k) = (kind as usize / KINDS_PER_FAMILY, kind as usize % KINDS_PER_FAMILY);
    ([Ward, Charm, Rage, Armour, Warden][family], k as u32)
}

#[derive(Clone, Copy)]
pub(crate) enum Family {
    Ward,
    Charm,
    Rage,
    Armour,
    Warden,
}

/// An event that `holder`'s listener of type `kind` hears.
fn aimed_at(kind: u8, holder: u8, other: u8) -> Act {
    let (family, k) = family_of(kind);
    let [deed, notice, blow] = [0, 1, 2].map(|nth| nth * EVENTS_PER_FAMILY as u8 + heard(k) as u8);
    match family {
        Family::Ward => Act::Send { event: deed, from: other, to: holder },
        Family::Charm => Act::Send { event: notice, from: other, to: holder },
        Family::Rage => Act::Send { event: blow, from: holder, to: other },
        Family::Armour | Family::Warden => Act::Send { event: blow, from: other, to: holder },
    }
}

//! A clone of a hub is a fork, which shares no state with it.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::thread;

use seh::prelude::*;

use crate::world::*;

#[test]
fn hitting_a_fork_leaves_the_originals_half_spent_shield_alone() {
    let mut hub = Hub::new();
    let shield = hub.attach(ALLY, Shield { points: 20 });
    hit(&mut hub, ALLY, 10);

    let mut fork = hub.clone();
    assert_eq!(hit(&mut fork, ALLY, 15), 5);
    assert!(!fork.is_bound(shield));
    assert_eq!(hub.listener(shield), Some(&Shield { points: 10 }));
}

#[test]
fn a_binding_means_the_same_in_both_and_changes_stay_apart() {
    let mut hub = Hub::new();
    let plain = hub.on(ALLY).bind(say::<Hostile>("plain"));
    hub.on(ALLY).once().bind(say::<Hostile>("once"));
    hub.on(ALLY).key("k").owned_by(GUARD).bind(say::<Hostile>("owned"));
    hub.limits_mut().nesting = 3;

    let mut fork = hub.clone();
    fork.disconnect(plain);
    fork.remove(GUARD);
    assert_eq!(
        fork.on(ALLY).bind(say::<Hostile>("fork")),
        hub.on(ALLY).bind(say::<Hostile>("hub"))
    );

    assert_eq!(log_of(&mut fork, damage(ALLY, 1)), ["once", "fork"]);
    assert_eq!(log_of(&mut hub, damage(ALLY, 1)), ["plain", "once", "owned", "hub"]);
    assert_eq!((hub.keyed(ALLY, "k").is_some(), fork.keyed(ALLY, "k")), (true, None));
    assert_eq!(fork.limits().nesting, 3);
}

struct Tally(AtomicU32);

impl Clone for Tally {
    fn clone(&self) -> Self {
        Self(self.0.load(Relaxed).into())
    }
}

#[seh::listener]
impl Tally {
    #[on(all)]
    fn count(&self, _: Id, _: &mut Turn, _: &mut Cx<Turn, Arena>) {
        self.0.fetch_add(1, Relaxed);
    }
}

#[test]
fn state_behind_a_shared_reference_is_forked_too() {
    let mut hub = Hub::new();
    let tally = hub.attach(ALLY, Tally(0.into()));
    log_of(&mut hub, Turn);
    let mut fork = hub.clone();
    log_of(&mut fork, Turn);
    let counts = [hub, fork].map(|hub| hub.listener::<Tally>(tally).unwrap().0.load(Relaxed));
    assert_eq!(counts, [1, 2]);
}

#[test]
fn forks_run_on_other_threads() {
    let mut hub = Hub::new();
    hub.on(ALLY).priority(1).at(DamageStage::Modify, |hit, _| hit.amount *= 2);
    hub.attach(ALLY, Shield { points: 5 });
    let hub = &hub;
    let dealt = thread::scope(|scope| {
        [1, 4, 10]
            .map(|amount| scope.spawn(move || hit(&mut hub.clone(), ALLY, amount)))
            .map(|thread| thread.join().unwrap())
    });
    assert_eq!(dealt, [0, 3, 15]);
}

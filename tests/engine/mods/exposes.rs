//! Listeners of any type: `exposes`, the `_as` methods and `AnyListener`.

use std::fmt::Debug;

use seh::AnyListener;
use seh::prelude::*;
use serde::{Deserialize, Serialize};

use crate::world::*;

trait Stacks {
    fn stacks(&self) -> i32;
    fn add(&mut self);
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Fury(i32);

#[seh::listener(save, exposes = dyn Stacks, exposes = dyn Debug)]
impl Fury {
    #[on(DamageStage::Modify)]
    fn add_up(&self, holder: Id, hit: &mut Damage, cx: &mut Cx<Damage, Arena>) {
        hit.amount += self.0;
        cx.world.say(cx.listeners_as::<dyn Stacks>(holder).count());
    }
}

impl Stacks for Fury {
    fn stacks(&self) -> i32 {
        self.0
    }

    fn add(&mut self) {
        self.0 += 1;
    }
}

/// It has no handler.
#[derive(Clone)]
struct Medals(i32);

#[seh::listener(exposes = dyn Stacks)]
impl Medals {}

impl Stacks for Medals {
    fn stacks(&self) -> i32 {
        self.0
    }

    fn add(&mut self) {
        self.0 += 1;
    }
}

fn stacks(hub: &Hub<Arena>, holder: Id) -> Vec<i32> {
    hub.listeners_as::<dyn Stacks>(holder).map(|(_, it)| it.stacks()).collect()
}

#[test]
fn listeners_that_expose_a_trait_are_listed_oldest_first() {
    let (mut hub, _) = fresh();
    let fury = hub.attach(HERO, Fury(1));
    let medals = hub.attach(FOE, Medals(2));
    let shield = hub.attach(HERO, Shield { points: 9 });
    let closure = hub.on(HERO).key("double").at(DamageStage::Modify, double);
    let owned = hub.on_all().owned_by(HERO).attach(Medals(3));

    assert_eq!(stacks(&hub, HERO), [1, 3]);
    let all = hub.all_listeners_as::<dyn Stacks>().map(|(binding, holder, _)| (binding, holder));
    assert_eq!(Vec::from_iter(all), [(fury, HERO), (medals, FOE), (owned, HERO)]);
    assert_eq!(format!("{:?}", hub.listener_as::<dyn Debug>(fury)), "Some(Fury(1))");
    for other in [medals, shield, closure] {
        assert!(hub.listener_as::<dyn Debug>(other).is_none());
    }
}

#[test]
fn a_listener_with_no_handler_is_copied_moved_forked_and_removed() {
    let (mut hub, _) = fresh();
    let medals = hub.attach(HERO, Medals(1));
    let fork = hub.clone();
    hub.copy(medals, ALLY).unwrap();
    hub.listener_as_mut::<dyn Stacks>(medals).unwrap().add();
    assert!(hub.transfer(medals, FOE));
    assert_eq!([HERO, ALLY, FOE].map(|id| stacks(&hub, id)), [vec![], vec![1], vec![2]]);
    assert_eq!(stacks(&fork, HERO), [1]);

    hub.remove(FOE);
    assert!(hub.listener_as::<dyn Stacks>(medals).is_none());
}

#[test]
fn handlers_read_and_change_listeners_through_a_trait() {
    let (mut hub, mut arena) = fresh();
    let fury = hub.attach(HERO, Fury(1));
    hub.on(HERO).start(move |_: &mut Damage, cx| {
        cx.listener_as_mut::<dyn Stacks>(fury).unwrap().add();
        cx.attach(HERO, Medals(0));
    });
    assert_eq!((arena.strike(&mut hub, HERO), arena.heard()), (12, "2".into()));
}

#[test]
fn a_listener_of_any_type_binds_like_any_other() {
    let mut effect = AnyListener::<Arena>::new(Fury(1));
    effect.get_as_mut::<dyn Stacks>().unwrap().add();
    assert_eq!((effect.get(), effect.get::<Shield>()), (Some(&Fury(2)), None));

    let ((mut erased, mut arena), (mut typed, _)) = (fresh(), fresh());
    erased.on(HERO).key("fury").priority(3).attach_any(effect.clone());
    typed.on(HERO).key("fury").priority(3).attach(Fury(2));
    effect.get_mut::<Fury>().unwrap().0 = 50;
    assert_eq!(json(&erased), json(&typed));
    assert_eq!(arena.strike(&mut erased, HERO), 12);
}

#[test]
fn a_listener_without_save_says_so_when_serialised() {
    let error = serde_json::to_string(&AnyListener::<Arena>::new(Medals(1))).unwrap_err();
    let message = error.to_string();
    assert!(message.contains("`Medals`") && message.contains("listener(save)"), "{message}");
}

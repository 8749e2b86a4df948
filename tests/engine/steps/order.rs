//! `order_by`: by age, speed or any key.

use std::cmp::Reverse;

use seh::prelude::*;

use crate::world::*;

#[derive(Event)]
#[event(world = Arena, stages(Trigger), start = |_, cx| cx.order_by(|waiting, _| waiting.binding))]
struct Death(#[event(target)] Id);

fn newest_first<E: ?Sized>(_: &mut E, cx: &mut Cx<E, Arena>) {
    cx.order_by(|waiting, _| Reverse(waiting.binding));
}

#[test]
fn death_triggers_run_in_the_order_played() {
    let (mut hub, mut arena) = fresh();
    hub.on_all().owned_by(ALLY).at(DeathStage::Trigger, say("watcher"));
    hub.on(GUARD).at(DeathStage::Trigger, say("own"));
    hub.on_all().owned_by(FOE).at(DeathStage::Trigger, say("latecomer"));
    assert_eq!(arena.hear(&mut hub, Death(GUARD)), "watcher own latecomer");
    assert_eq!(arena.hear(&mut hub.clone(), Death(GUARD)), "watcher own latecomer");
}

#[test]
fn the_later_of_two_effects_that_set_a_value_wins() {
    #[derive(Event)]
    #[event(world = Arena, stages(Set, Boost))]
    #[event(start = |_, cx| cx.order_by(|waiting, _| waiting.binding))]
    struct Power(#[event(target)] Id, i32);

    let (mut hub, mut arena) = fresh();
    let mut power =
        |hub: &mut Hub<Arena>| hub.dispatch(&mut arena, Power(GUARD, 2)).unwrap().event.1;
    hub.on_all().at(PowerStage::Set, |power, _| power.1 = 1);
    hub.on(GUARD).at(PowerStage::Set, |power, _| power.1 = 4);
    assert_eq!(power(&mut hub), 4);

    // A boost is in a later stage, so its age does not matter.
    hub.on(GUARD).at(PowerStage::Boost, |power, _| power.1 += 3);
    hub.on_all().at(PowerStage::Set, |power, _| power.1 = 0);
    assert_eq!(power(&mut hub), 3);
}

#[test]
fn the_slower_weather_stays_unless_speed_is_reversed() {
    #[derive(Event)]
    #[event(world = Arena, stages(Abilities), start = Self::by_speed)]
    struct Entry {
        #[event(targets)]
        entrants: [Id; 2],
        is_reversed: bool,
        weather: char,
    }

    impl Entry {
        fn by_speed(&mut self, cx: &mut Cx<Self, Arena>) {
            let sign = if self.is_reversed { 1 } else { -1 };
            cx.order_by(|waiting, arena| waiting.holder.map(|it| sign * arena.speed[it]));
        }
    }

    #[derive(Clone)]
    struct Herald(char);

    #[seh::listener]
    impl Herald {
        #[on(EntryStage::Abilities)]
        fn summon(&self, _: Id, entry: &mut Entry, _: &mut Cx<Entry, Arena>) {
            entry.weather = self.0;
        }
    }

    let (mut hub, mut arena) = fresh();
    (arena.speed[HERO], arena.speed[FOE]) = (30, 90);
    hub.attach(HERO, Herald('r'));
    hub.attach(FOE, Herald('s'));
    let mut weather = |hub: &mut Hub<Arena>| {
        [[HERO, FOE], [FOE, HERO]].map(|entrants| {
            let entry = Entry { entrants, is_reversed: false, weather: '-' };
            hub.dispatch(&mut arena, entry).unwrap().event.weather
        })
    };
    assert_eq!(weather(&mut hub), ['r'; 2]);
    hub.on_all().bind(|entry: &mut Entry, _| entry.is_reversed = true);
    assert_eq!(weather(&mut hub), ['s'; 2]);
}

#[test]
fn a_change_of_speed_in_mid_turn_reorders_those_still_to_move() {
    let (mut hub, mut arena) = fresh();
    arena.speed[..3].copy_from_slice(&[50, 40, 30]);
    fn by_speed(_: &mut Ping, cx: &mut Cx<Ping, Arena>) {
        cx.order_by(|waiting, arena| Reverse(waiting.holder.map(|it| arena.speed[it])));
    }
    hub.on_all().owned_by(ALLY).attach(Herald('a'));
    hub.on_all().owned_by(GUARD).attach(Herald('g'));
    hub.on_all().owned_by(HERO).at(PingStage::Resolve, |ping, cx| {
        cx.world.say("tailwind");
        cx.world.speed[ALLY] *= 2;
        by_speed(ping, cx);
    });
    hub.on_all().start(by_speed);
    assert_eq!(arena.hear(&mut hub, Ping(ROOM)), "tailwind a2 g1");
}

#[test]
fn step_and_priority_come_before_the_key() {
    let (mut hub, mut arena) = fresh();
    hub.on(HERO).priority(1).at(DamageStage::Modify, say("urgent"));
    hub.on(HERO).at(DamageStage::Aim, say("aim"));
    hub.on(HERO).at(DamageStage::Modify, say("old"));
    hub.on(HERO).at(DamageStage::Modify, say("new"));
    hub.on(HERO).start(newest_first::<Damage>);
    assert_eq!(arena.hear(&mut hub, blow(HERO)), "aim urgent new old");
}

#[test]
fn equal_keys_keep_their_order() {
    let (mut hub, mut arena) = fresh();
    let words = ('a'..='z').chain('A'..='Z');
    for (word, owner) in words.clone().zip([GUARD, HERO].into_iter().cycle()) {
        hub.on_all().owned_by(owner).attach(Herald(word));
    }
    hub.on_all().start(|_: &mut Ping, cx| cx.order_by(|waiting, _| waiting.holder));
    let heroes = words.clone().skip(1).step_by(2).map(|word| format!("{word}{HERO}"));
    let guards = words.step_by(2).map(|word| format!("{word}{GUARD}"));
    assert_eq!(
        arena.hear(&mut hub, Ping(ROOM)),
        heroes.chain(guards).collect::<Vec<_>>().join(" ")
    );
}

#[test]
fn the_key_may_borrow_and_sees_each_holder() {
    let (mut hub, mut arena) = fresh();
    let expected = [
        (hub.on(HERO).owned_by(FOE).at(PingStage::Resolve, |_, _| ()), Some(HERO)),
        (hub.on(HERO).owned_by(FOE).attach(Herald('a')), Some(HERO)),
        (hub.on_all().owned_by(FOE).at(PingStage::Resolve, |_, _| ()), Some(FOE)),
        (hub.on_all().owned_by(ALLY).attach(Herald('b')), Some(ALLY)),
        (hub.on_all().at(PingStage::Resolve, |_, _| ()), None),
    ];
    let check = move |_: &mut Ping, cx: &mut Cx<Ping, Arena>| {
        let mut seen = std::collections::BTreeSet::new();
        cx.order_by(|waiting, _| {
            seen.insert((waiting.binding, waiting.holder));
            0
        });
        assert!(seen.into_iter().eq(expected));
        cx.world.say("checked");
    };
    hub.prepare(&mut arena, Ping(HERO)).start(check).dispatch().unwrap();
    assert_eq!(arena.heard(), "checked a0 b2");
}

#[test]
fn a_callback_goes_with_the_binding_that_queued_it() {
    let (mut hub, mut arena) = fresh();
    hub.on_all().once().bind(|_: &mut Death, cx| {
        cx.at(DeathStage::Trigger, say("first"));
        cx.at(DeathStage::Trigger, say("second"));
    });
    hub.on(GUARD).at(DeathStage::Trigger, say("third"));
    assert_eq!(arena.hear(&mut hub, Death(GUARD)), "first second third");
}

#[test]
fn rules_and_callbacks_with_no_binding_go_ahead() {
    let (mut hub, mut arena) = fresh();
    hub.on(HERO).at(DamageStage::Apply, say("handler"));
    (hub.prepare(&mut arena, blow(HERO)))
        .at(DamageStage::Apply, |_, cx| cx.world.say(cx.world.wounds()[HERO]))
        .start(|hit, cx| {
            cx.at(DamageStage::Apply, say("late"));
            newest_first(hit, cx);
        })
        .dispatch()
        .unwrap();
    assert_eq!(arena.heard(), "10 late handler");
}

#[test]
fn what_is_queued_after_the_sort_follows() {
    let (mut hub, mut arena) = fresh();
    hub.on(HERO).attach(Herald('a'));
    hub.on(HERO).attach(Herald('b'));
    hub.on(HERO).bind(|ping: &mut Ping, cx| {
        newest_first(ping, cx);
        cx.at(PingStage::Resolve, say("callback"));
    });
    hub.on(HERO).attach(Herald('c'));
    assert_eq!(arena.hear(&mut hub, Ping(HERO)), "b0 a0 callback c0");
}

#[test]
fn a_fired_event_is_ordered_across_its_parents() {
    let (mut hub, mut arena) = fresh();
    arena.parents.insert(HERO, ROOM);
    hub.on(ROOM).at(DeathStage::Trigger, say("room"));
    hub.on(HERO).at(DeathStage::Trigger, say("hero"));
    hub.fire(&mut arena, HERO, Death(FOE)).unwrap();
    assert_eq!(arena.heard(), "room hero");
}

#[test]
fn a_sort_touches_neither_the_outer_event_nor_the_next() {
    let (mut hub, mut arena) = fresh();
    hub.on(HERO).at(DamageStage::Modify, say("old"));
    hub.on(HERO).at(DamageStage::Modify, say("new"));
    hub.on(HERO).start(|_: &mut Damage, cx| {
        cx.dispatch(Ping(HERO))?;
        Ok(())
    });
    hub.attach(HERO, Herald('a'));
    hub.attach(HERO, Herald('b'));
    hub.on(HERO).once().start(newest_first::<Ping>);
    assert_eq!(arena.hear(&mut hub, blow(HERO)), "b0 a0 old new");
    assert_eq!(arena.hear(&mut hub, blow(HERO)), "a0 b0 old new");
}

#[test]
fn steps_keep_their_order_after_a_key_panics() {
    let (mut hub, mut arena) = fresh();
    hub.on(HERO).finish(say::<Damage>("finish"));
    hub.on(HERO).start(|_: &mut Damage, cx| {
        cx.at(DamageStage::Modify, say("stage"));
        assert!(panics(|| cx.order_by(|_, _| -> u8 { panic!("no key") })));
    });
    assert_eq!(arena.hear(&mut hub, blow(HERO)), "stage finish");
}

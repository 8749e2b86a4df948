//! Filters, tags and attributes.

use seh::prelude::*;

use crate::world::*;

#[derive(Event)]
struct Heal(i32);

#[derive(Event)]
struct Drain(#[event(parent)] Damage, #[event(parent)] Heal);

#[derive(Event)]
struct Scald(#[event(parent)] Damage, #[event(parent)] Fire);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Harmful;

#[derive(Event)]
struct Touch {
    #[event(tags)]
    harm: Option<Harmful>,
}

fn touch(amount: i32) -> Touch {
    Touch { harm: (amount > 0).then_some(Harmful) }
}

#[test]
fn a_handler_for_either_of_two_events_runs_once_and_reads_both() {
    let (mut hub, mut arena) = fresh();
    hub.on_all().when(is::<Heal>() | is::<Damage>()).bind_any(|event, cx| {
        let healed = event.get::<Heal>().map(|heal| heal.0);
        let dealt = event.get::<Damage>().map(|hit| hit.amount);
        cx.world.say(format!("{healed:?}/{dealt:?}"));
    });

    assert_eq!(arena.hear(&mut hub, Drain(attack(), Heal(4))), "Some(4)/Some(10)");
    assert_eq!(arena.hear(&mut hub, Heal(4)), "Some(4)/None");
    assert_eq!(arena.hear(&mut hub, attack()), "None/Some(10)");
    assert_eq!(arena.hear(&mut hub, Fire), "");
}

#[test]
fn a_negated_type_leaves_out_the_events_that_descend_from_it() {
    let (mut hub, mut arena) = fresh();
    hub.on_all().when(is::<Damage>() & !is::<Fire>()).bind_any(say("any"));
    hub.on_all().when(!is::<Fire>()).bind(say::<Damage>("typed"));

    assert_eq!(arena.hear(&mut hub, attack()), "any typed");
    assert_eq!(arena.hear(&mut hub, Scald(attack(), Fire)), "");
    assert_eq!(arena.hear(&mut hub, Fire), "");
    assert_eq!(arena.hear(&mut hub, Heal(1)), "");
}

#[test]
fn an_empty_all_matches_and_an_empty_any_does_not() {
    let (mut hub, mut arena) = fresh();
    hub.on_all().when(all([])).bind_any(say("all"));
    hub.on_all().when(any([])).bind_any(say("any"));
    hub.on_all().when(any([])).when(all([])).bind_any(say("both"));
    assert_eq!(arena.hear(&mut hub, Fire), "all");
}

#[test]
fn a_tags_field_tells_harm_from_healing() {
    #[derive(Event)]
    struct Grasp(#[event(parent)] Touch);

    let (mut hub, mut arena) = fresh();
    hub.on_all().when(tag(Harmful)).bind(say::<Touch>("harm"));
    hub.on_all().when(!tag(Harmful)).bind(say::<Touch>("no-harm"));
    for (amount, expected) in [(1, "harm"), (0, "no-harm"), (-5, "no-harm")] {
        assert_eq!(arena.hear(&mut hub, touch(amount)), expected);
        assert_eq!(arena.hear(&mut hub, Grasp(touch(amount))), expected);
    }
}

#[test]
fn a_filter_is_asked_at_its_bindings_turn() {
    let (mut hub, mut arena) = fresh();
    let softened = || tag("soft") & !tag(Harmful);
    hub.on_all().when(softened()).bind(say::<Touch>("too-early"));
    hub.on_all().when(tag(Harmful)).finish(say::<Touch>("queued"));
    hub.on_all().bind(|touch: &mut Touch, cx| {
        touch.harm = None;
        cx.add_tag("soft");
    });
    hub.on_all().when(softened()).bind(say::<Touch>("softened"));
    assert_eq!(arena.hear(&mut hub, touch(1)), "softened queued");
}

#[test]
fn equal_text_is_one_tag_but_other_types_are_distinct() {
    #[derive(Event)]
    struct Spell(#[event(tag)] String, #[event(tag)] u8);

    let (mut hub, mut arena) = fresh();
    hub.on_all().when(tag("cold")).bind_any(say("str"));
    hub.on_all().when(tag(String::from("cold"))).bind_any(say("string"));
    hub.on_all().when(tag(1_u8)).bind_any(say("u8"));
    hub.on_all().when(tag(1_i8)).bind_any(say("i8"));
    hub.on_all().bind_any(|_, cx| {
        let text = [cx.has_tag("cold"), cx.has_tag(String::from("cold")), cx.has_tag("Cold")];
        cx.world.say(format!("{text:?} {:?}", [cx.has_tag(1_u8), cx.has_tag(1_i8)]));
    });
    let expected = "str string u8 [true, true, false] [true, false]";

    assert_eq!(arena.hear(&mut hub, Spell("cold".into(), 1)), expected);
    hub.prepare(&mut arena, Fire).tag("cold").tag(1_u8).dispatch().unwrap();
    assert_eq!(arena.heard(), expected);
}

#[test]
fn attributes_pass_from_sender_to_handlers_and_back_keyed_by_type() {
    #[derive(Debug, PartialEq)]
    struct Bonus(i32);

    let (mut hub, mut arena) = fresh();
    hub.on(HERO).bind(|_: &mut Hostile, cx| cx.attr_mut::<Bonus>().unwrap().0 += 1);
    hub.on(GUARD).at(DamageStage::Modify, |hit, cx| {
        hit.amount += cx.attr::<Bonus>().unwrap().0;
        assert_eq!(cx.take_attr(), Some('x'));
        cx.set_attr("old");
        cx.set_attr("new");
    });

    let event = hub.prepare(&mut arena, attack()).attr(Bonus(0)).attr('x').attr(Bonus(2));
    let mut outcome = event.dispatch().unwrap();
    assert_eq!(outcome.event.amount, 13);
    assert_eq!((outcome.attr(), outcome.attr::<char>()), (Some(&"new"), None));
    assert_eq!([outcome.take_attr(), outcome.take_attr()], [Some(Bonus(3)), None]);
}

#[test]
fn tags_and_attributes_belong_to_one_event() {
    let (mut hub, mut arena) = fresh();
    hub.on_all().bind(|_: &mut Touch, cx| {
        cx.dispatch(Fire).unwrap();
        cx.defer(Fire);
    });
    hub.on_all().bind_any(|_, cx| {
        let carried = [cx.has_tag(Harmful), cx.has_tag("added"), cx.attr::<u8>().is_some()];
        cx.world.say(carried.into_iter().filter(|&it| it).count());
    });

    hub.prepare(&mut arena, touch(1)).tag("added").attr(1_u8).dispatch().unwrap();
    assert_eq!(arena.heard(), "0 3 0");
    assert_eq!(arena.hear(&mut hub, Fire), "0");
}

#[test]
fn an_outcome_has_the_tags_of_its_fields_and_those_added() {
    #[derive(Event)]
    struct Spell(#[event(tag)] &'static str);

    let (mut hub, mut arena) = fresh();
    hub.on_all().bind(|_: &mut Spell, cx| cx.add_tag("echoed"));
    let outcome = hub.prepare(&mut arena, Spell("cold")).tag("loud").dispatch().unwrap();
    let found = ["cold", "loud", "echoed", "holy"].map(|tag| outcome.has_tag(tag));
    assert_eq!(found, [true, true, true, false]);
}

//! `before` and `after`.

use seh::prelude::*;
use seh::{Error, QueryCx};

use crate::world::*;

const RESOLVE: PingStage = PingStage::Resolve;

/// Binds a handler for each word, which is its key too.
fn speakers(words: &[&'static str]) -> (Hub<Arena>, Arena) {
    let (mut hub, arena) = fresh();
    for &word in words {
        hub.on(HERO).key(word).at(RESOLVE, say::<Ping>(word));
    }
    (hub, arena)
}

#[test]
fn a_handler_moves_next_to_the_one_that_it_names() {
    let (mut hub, mut arena) = speakers(&["a", "b", "c", "d"]);
    hub.on_all().priority(-9).before("b").at(RESOLVE, say::<Ping>("x"));
    hub.on(HERO).priority(9).after("c").at(RESOLVE, say::<Ping>("y"));
    assert_eq!(arena.hear(&mut hub, Ping(HERO)), "a x b c y d");
}

#[test]
fn nothing_moves_if_the_constraint_holds() {
    let (mut hub, mut arena) = speakers(&["a", "b", "c"]);
    hub.on(HERO).priority(1).before("c").at(RESOLVE, say::<Ping>("x"));
    hub.on_all().after("a").at(RESOLVE, say::<Ping>("y"));
    assert_eq!(arena.hear(&mut hub, Ping(HERO)), "x a b c y");
}

#[test]
fn a_name_matches_every_key_and_set_up_name() {
    let (mut hub, mut arena) = speakers(&["a", "b"]);
    hub.on_all().setup("a").at(RESOLVE, say::<Ping>("A"));
    hub.on_all().at(RESOLVE, say::<Ping>("z"));
    hub.on(HERO).priority(1).after("a").at(RESOLVE, say::<Ping>("x"));
    assert_eq!(arena.hear(&mut hub, Ping(HERO)), "a b A x z");
}

#[test]
fn its_own_name_an_absent_one_and_one_in_another_step_are_ignored() {
    let (mut hub, mut arena) = speakers(&["a"]);
    hub.on(HERO).key("early").start(say::<Ping>("early"));
    hub.on(FOE).key("far").priority(1).at(RESOLVE, say::<Ping>("far"));
    let binder = hub.on(HERO).key("x").before("x").after("x").before("early").before("far");
    binder.before("nobody").at(RESOLVE, say::<Ping>("x"));
    assert_eq!(arena.hear(&mut hub, Ping(HERO)), "early a x");
}

#[test]
fn a_callback_is_not_matched() {
    let (mut hub, mut arena) = fresh();
    hub.on(HERO).key("a").bind(|_: &mut Ping, cx| cx.at(RESOLVE, say::<Ping>("callback")));
    hub.on_all().priority(-1).before("a").at(RESOLVE, say::<Ping>("x"));
    assert_eq!(arena.hear(&mut hub, Ping(HERO)), "callback x");
}

#[test]
fn a_handler_takes_the_named_ones_side_of_the_rule() {
    let (mut hub, mut arena) = fresh();
    let tell = |_: &mut Damage, cx: &mut Cx<Damage, Arena>| cx.world.say(cx.world.wounds()[HERO]);
    hub.on(HERO).key("early").priority(1).at(DamageStage::Apply, tell);
    hub.on(HERO).key("late").priority(-1).at(DamageStage::Apply, tell);
    hub.on(HERO).priority(-5).before("early").at(DamageStage::Apply, tell);
    hub.on(HERO).priority(5).after("late").at(DamageStage::Apply, tell);
    assert_eq!(arena.hear(&mut hub, blow(HERO)), "0 0 10 10");
}

#[test]
fn a_closure_names_a_type_of_listener() {
    let (mut hub, mut arena) = speakers(&["a"]);
    hub.attach(HERO, Herald('h'));
    hub.attach(HERO, Herald('i'));
    hub.on_all().before_listener::<Herald>().at(RESOLVE, say::<Ping>("x"));
    hub.on(HERO).priority(1).after_listener::<Herald>().at(RESOLVE, say::<Ping>("y"));
    assert_eq!(arena.hear(&mut hub, Ping(HERO)), "a x h0 i0 y");
}

const FIRST: &str = "a";

#[derive(Clone, serde::Serialize, serde::Deserialize)]
struct Usher;

#[seh::listener(save)]
impl Usher {
    #[on(PingStage::Resolve, before = Herald, after = "b")]
    fn announce(&self, _: Id, _: &mut Ping, cx: &mut Cx<Ping, Arena>) {
        cx.world.say("announce");
    }

    #[on(PingStage::Resolve, before = { FIRST })]
    fn open(&self, _: Id, _: &mut Ping, cx: &mut Cx<Ping, Arena>) {
        cx.world.say("open");
    }
}

#[test]
fn each_method_has_its_own_constraints_in_forks_and_saves_too() {
    let (mut hub, mut arena) = speakers(&["a", "b"]);
    hub.attach(HERO, Herald('h'));
    hub.attach(HERO, Usher);
    assert_eq!(arena.hear(&mut hub.clone(), Ping(HERO)), "open a b announce h0");

    hub.disconnect(hub.keyed(HERO, "a"));
    hub.disconnect(hub.keyed(HERO, "b"));
    assert_eq!(arena.hear(&mut reloaded(&hub), Ping(HERO)), "announce h0 open");
}

#[test]
fn a_constraint_beats_order_by() {
    let (mut hub, mut arena) = speakers(&["a", "b", "c"]);
    hub.on(HERO).after("b").at(RESOLVE, say::<Ping>("x"));
    hub.on_all().start(|_: &mut Ping, cx| cx.order_by(|it, _| std::cmp::Reverse(it.binding)));
    assert_eq!(arena.hear(&mut hub, Ping(HERO)), "c b x a");
}

#[test]
fn a_constraint_holds_again_after_a_reroute() {
    let (mut hub, mut arena) = fresh();
    hub.on(HERO).at(DamageStage::Aim, redirect(GUARD));
    hub.on(GUARD).key("armour").priority(5).at(DamageStage::Modify, add(-3));
    hub.on_all().before("armour").at(DamageStage::Modify, double);
    assert_eq!(arena.strike(&mut hub, HERO), 10 * 2 - 3);
}

#[test]
fn a_handler_that_a_reroute_left_out_is_not_matched() {
    let (mut hub, mut arena) = fresh();
    hub.on(HERO).at(DamageStage::Aim, redirect(GUARD));
    hub.on(HERO).key("old").before("new").at(DamageStage::Modify, add(100));
    hub.on(GUARD).key("new").before("old").at(DamageStage::Modify, add(1));
    assert_eq!(arena.strike(&mut hub, HERO), 11);
}

#[test]
fn a_cycle_fails_the_event_and_names_only_its_members() {
    let (mut hub, mut arena) = speakers(&["bystander"]);
    let cycle = [("rock", "paper"), ("paper", "shears"), ("shears", "rock")]
        .map(|(key, other)| hub.on(HERO).key(key).after(other).at(RESOLVE, say::<Ping>(key)));
    hub.on(HERO).key("follower").after("rock").at(RESOLVE, say::<Ping>("follower"));

    let error = hub.dispatch(&mut arena, Ping(HERO)).unwrap_err();
    assert!(matches!(&error, Error::OrderConflict { bindings, .. } if *bindings == cycle));
    assert!(error.to_string().contains("shears"), "{error}");
    assert_eq!(arena.heard(), "");

    hub.disconnect(cycle[2]);
    assert_eq!(arena.hear(&mut hub, Ping(HERO)), "bystander paper rock follower");
}

#[test]
fn collecting_and_attaching_refuse_a_constraint() {
    let (mut hub, _) = fresh();
    assert!(panics(|| hub.on(HERO).before("a").bind(say::<Ping>(""))));
    assert!(panics(|| hub.on(HERO).after("a").bind_any(|_, _| ())));
    assert!(panics(|| hub.on(HERO).after_listener::<Herald>().attach(Usher)));
    assert!(hub.all_bindings().is_empty());
}

#[test]
fn a_trace_shows_the_new_order() {
    let (mut hub, mut arena) = speakers(&["armour"]);
    hub.on(HERO).key("rage").before("armour").at(RESOLVE, say::<Ping>("rage"));
    hub.start_trace();
    hub.dispatch(&mut arena, Ping(HERO)).unwrap();
    let trace = hub.stop_trace().to_string();
    let (_, order) = trace.split_once("ordered by before and after").expect(&trace);
    let order = order.lines().next().unwrap();
    assert!(order.find("rage").unwrap() < order.find("armour").unwrap(), "{trace}");
}

#[derive(Clone, Debug, Event)]
#[event(query, stages(Levy))]
struct Tariff(#[event(target)] Id, i32);

#[derive(Event)]
struct Import(#[event(parent)] Tariff);

#[derive(Clone)]
struct Surcharge;

#[seh::listener]
impl Surcharge {
    #[on(TariffStage::Levy, after = "double")]
    fn add(&self, _: Id, tariff: &mut Tariff, _: &mut QueryCx<Arena>) {
        tariff.1 += 1;
    }
}

#[test]
fn a_query_and_its_child_keep_constraints_and_report_cycles() {
    let (mut hub, mut arena) = fresh();
    hub.attach(HERO, Surcharge);
    hub.on_all().key("double").adjust(TariffStage::Levy, |it, _| it.1 *= 2);
    hub.on_all().before("double").adjust(TariffStage::Levy, |it, _| it.1 -= 3);
    assert_eq!(hub.query(&arena, Tariff(HERO, 10)).unwrap().event.1, 15);
    assert_eq!(hub.dispatch(&mut arena, Import(Tariff(HERO, 10))).unwrap().event.0.1, 15);

    let binder = hub.on_all().after_listener::<Surcharge>().before("double");
    binder.adjust(TariffStage::Levy, |_, _| ());
    let error = hub.query(&arena, Tariff(HERO, 10)).unwrap_err();
    assert!(matches!(&error, Error::OrderConflict { bindings, .. } if bindings.len() == 3));
}

#[test]
fn random_constraints_all_hold_unless_they_form_a_cycle() {
    for seed in 0..500 {
        let (mut rng, (mut hub, mut arena)) = (fastrand::Rng::with_seed(seed), fresh());
        let (len, mut pairs, mut free) = (rng.usize(2..9), Vec::new(), Vec::new());
        for own in 0..len {
            let (mut binder, known) = (hub.on(HERO).key(own.to_string()), pairs.len());
            for other in (0..len).filter(|&other| other != own) {
                let roll = rng.usize(..2 * len);
                if roll == 0 {
                    binder = binder.before(other.to_string());
                    pairs.push((own, other));
                } else if roll == 1 {
                    binder = binder.after(other.to_string());
                    pairs.push((other, own));
                }
            }
            binder.at(RESOLVE, say::<Ping>(own));
            free.extend((pairs.len() == known).then_some(own));
        }
        let mut precedes = vec![vec![false; len]; len];
        for _ in 0..len {
            for &(first, second) in &pairs {
                precedes[first][second] = true;
                for row in &mut precedes {
                    row[second] |= row[first];
                }
            }
        }

        let result = hub.dispatch(&mut arena, Ping(HERO));
        assert_eq!(result.is_err(), (0..len).any(|it| precedes[it][it]), "seed {seed}");
        if result.is_err() {
            continue;
        }
        let place = |it: usize| arena.log.iter().position(|word| *word == it.to_string()).unwrap();
        assert_eq!(arena.log.len(), len, "seed {seed}");
        assert!(pairs.iter().all(|&(first, second)| place(first) < place(second)), "seed {seed}");
        let must_swap = free.iter().any(|&a| free.iter().any(|&b| a > b && precedes[a][b]));
        assert!(must_swap || free.is_sorted_by_key(|&it| place(it)), "seed {seed}");
    }
}

//! What a trace records, and how much of it.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use seh::prelude::*;
use seh::trace::{Record, Trace};

use crate::world::*;

/// The trace as text, with each `file:line` of this file written as `here`.
fn shown(trace: &Trace) -> String {
    let text = trace.to_string();
    let mut parts = text.split(concat!(file!(), ":"));
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |text, part| text + "here" + part.trim_start_matches(char::is_numeric))
}

fn traced(hub: &mut Hub<Arena>, play: impl FnOnce(&mut Scope<Arena>)) -> String {
    hub.start_trace();
    play(&mut hub.with(&mut Arena::in_room()));
    shown(&hub.stop_trace())
}

#[test]
fn it_explains_why_a_blow_dealt_what_it_did() {
    let mut hub = Hub::new();
    hub.attach(ALLY, Shield { points: 12 });
    hub.on(ROOM).priority(2).bind(|_: &mut Hostile, cx| {
        cx.add_tag("seen");
        cx.finish(|hostile, cx| {
            hostile.victim = GUARD;
            cx.defer(Turn);
            cx.fire(ALLY, Fire).map(drop).map_err(Into::into)
        });
    });
    hub.on(ALLY).bind(|_: &mut Fire, cx| cx.stop());

    let expected = "\
Damage { aggressor: None, victim: 2, amount: 30 }, sent at here
├ route: 2, 9
├ collect: here on 9 (priority 2)
│ └ tagged \"seen\"
├ Modify: Shield::absorb on 2
│ ├ amount 30 -> 18
│ └ ended Shield on 2
├ Apply: Damage::apply
└ finish: here on 9 (priority 2), queued at here
  ├ deferred Turn
  ├ Fire, fired from 2 at here
  │ ├ route: 2, 9
  │ └ collect: here on 2
  │   └ stopped
  └ victim 2 -> 1
Turn, sent at here
├ route: no targets
└ nothing matched
";
    assert_eq!(traced(&mut hub, |game| drop(game.dispatch(damage(ALLY, 30)))), expected);
}

#[test]
fn when_nothing_happens_it_names_the_event_the_site_and_the_route() {
    let mut hub = Hub::new();
    hub.on(GUARD).bind(say::<Hostile>("elsewhere"));
    hub.start_trace();
    let (_, line) = (hub.dispatch(&mut Arena::in_room(), hostile(ALLY)), line!());
    let event = format!("Hostile {{ aggressor: None, victim: 2 }}, sent at {}:{line}", file!());
    assert_eq!(
        hub.stop_trace().to_string(),
        format!("{event}\n├ route: 2, 9\n└ nothing matched\n")
    );
}

#[test]
fn it_says_why_each_binding_was_passed_over() {
    let mut hub = Hub::new();
    hub.on(ROOM).from(GUARD).bind(say::<Hostile>(""));
    hub.on(ROOM).when(tag("holy")).bind(say::<Hostile>(""));
    hub.on(ROOM).only_if(|_: &Hostile, _| false).bind(say::<Hostile>(""));
    hub.on(ROOM).direct().bind(say::<Hostile>(""));
    let expected = "\
Hostile { aggressor: None, victim: 2 }, sent at here
├ route: 2, 9
├ collect: here on 9 never ran: it hears another source
├ collect: here on 9 never ran: its filter did not match
├ collect: here on 9 never ran: its only_if said no
├ collect: here on 9 never ran: it is direct, and its target only observes this event
└ nothing matched
";
    assert_eq!(traced(&mut hub, |game| drop(game.dispatch(hostile(ALLY)))), expected);
}

struct Opaque;

#[derive(Event)]
#[event(world = Arena, stages(Aim(run = Self::aim), Miss(when = |shot, _| !shot.hits), Hit, Recoil))]
struct Shot {
    hits: bool,
    _not_debug: Opaque,
}

impl Shot {
    fn aim(&mut self, _: &mut Cx<Self, Arena>) {
        self.hits = true;
    }
}

#[test]
fn it_shows_skipped_stages_aborts_and_callbacks_that_never_ran() {
    let mut hub = Hub::<Arena>::new();
    let gone = hub.on(ALLY).at(ShotStage::Hit, |_, _| ());
    hub.on(GUARD).at(ShotStage::Hit, |_, _| ());
    hub.on(ALLY).at(ShotStage::Miss, |_, _| ());
    hub.on(ALLY).at(ShotStage::Recoil, |_, _| ());
    hub.on(ALLY).priority(1).at(ShotStage::Hit, move |_, cx| {
        cx.start(|_, _| ());
        cx.disconnect(gone);
        cx.remove(GUARD);
        cx.abort_with("parried");
    });
    let expected = "\
Shot { hits: false }, sent at here
├ route: 2, 1, 9
├ Aim: Shot::aim
│ └ hits false -> true
├ Miss: skipped by its guard
├ Miss: here on 2 never ran: its stage was skipped
├ Hit: here on 2 (priority 1)
│ ├ start: here on 2 (priority 1) never ran: it was queued too late
│ ├ aborted: \"parried\"
│ ├ ended here on 2
│ └ ended here on 1
├ Hit: here on 2 never ran: it was disconnected
├ Hit: here on 1 never ran: its target or owner was removed
└ Recoil: here on 2 never ran: the event was aborted
";
    let shot = Shot { hits: false, _not_debug: Opaque };
    assert_eq!(
        traced(&mut hub, |game| drop(game.prepare(shot).to(ALLY).to(GUARD).dispatch())),
        expected
    );
}

#[test]
fn it_survives_an_error_and_a_panic() {
    let mut hub = Hub::<Arena>::new();
    hub.on_all().finish(|_: &mut Turn, _| ());
    hub.on_all().bind(|_: &mut Turn, cx| cx.dispatch(Fire).map(drop).map_err(Into::into));
    hub.on_all().once().bind(|_: &mut Fire, _| panic!("on purpose"));
    hub.on_all().bind(|_: &mut Fire, _| Err("burnt\nout".into()));
    let expected = "\
Turn, sent at here
├ route: no targets
└ collect: here
  ├ Fire, sent at here
  │ ├ route: no targets
  │ └ collect: here
  │   ├ panicked
  │   └ ended here
  └ panicked
Turn, sent at here
├ route: no targets
├ collect: here
│ └ Fire, sent at here
│   ├ route: no targets
│   ├ collect: here
│   └ failed: burnt
├ finish: here never ran: the event failed
└ failed: burnt
";
    let play = |game: &mut Scope<Arena>| {
        assert!(catch_unwind(AssertUnwindSafe(|| game.dispatch(Turn))).is_err());
        assert!(game.dispatch(Turn).is_err());
    };
    assert_eq!(traced(&mut hub, play), expected);
}

#[test]
fn old_events_make_way_for_new() {
    let mut hub = Hub::<Arena>::new();
    hub.limits_mut().trace = 9;
    hub.start_trace();
    for amount in 0..100 {
        hit(&mut hub, ALLY, amount);
    }
    let trace = hub.take_trace();
    assert_eq!((trace.events().len(), trace.records().count(), trace.omitted()), (2, 8, 392));
    assert!(
        trace.to_string().contains("amount: 99")
            && trace.to_string().ends_with("(392 records left out)\n")
    );

    hit(&mut hub, ALLY, 0);
    assert_eq!(hub.take_trace().records().count(), 4);
}

#[test]
fn an_endless_event_fills_the_trace_and_no_more() {
    fn again(_: &mut Turn, cx: &mut Cx<Turn, Arena>) {
        cx.finish(again);
    }
    let mut hub = Hub::new();
    hub.limits_mut().work = 100_000;
    hub.on_all().bind(again);
    hub.start_trace();
    assert!(hub.dispatch(&mut Arena::in_room(), Turn).is_err());
    let trace = hub.stop_trace();
    assert_eq!(trace.records().count(), hub.limits().trace);
    assert!(trace.omitted() > 30_000);
}

struct Lines(String);

impl fmt::Debug for Lines {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

#[derive(Event)]
struct Essay(Lines);

#[test]
fn long_values_and_routes_are_cut_yet_a_late_change_shows() {
    let mut hub = Hub::<Arena>::new();
    hub.on_all().bind(|_: &mut Essay, _| ());
    hub.on_all().bind(|essay: &mut Essay, _| essay.0.0.push('!'));
    hub.start_trace();
    let mut arena = Arena::in_room();
    let essay = hub.prepare(&mut arena, Essay(Lines("é\n".repeat(10_000))));
    (100..1_100).fold(essay, |essay, target| essay.to(target)).dispatch().unwrap();

    let trace = hub.stop_trace();
    let text = trace.to_string();
    assert!(text.len() < 1_500 && text.contains("131 and 969 more"), "{text}");
    assert_eq!(text.lines().count(), trace.records().count());
    assert_eq!(trace.records().filter(|it| matches!(it, Record::Changed { .. })).count(), 1);
}

/// What a trace shows of a handler's changing `from` into `to`.
fn change(from: String, to: String) -> Option<(String, String)> {
    let mut hub = Hub::<Arena>::new();
    hub.on_all().bind(move |essay: &mut Essay, _| essay.0.0.clone_from(&to));
    hub.start_trace();
    hub.dispatch(&mut Arena::in_room(), Essay(Lines(from))).unwrap();
    hub.stop_trace().records().find_map(|record| match record {
        Record::Changed { from, to, .. } => Some((from.clone()?, to.clone())),
        _ => None,
    })
}

#[test]
fn a_change_shows_the_part_that_differs_wherever_it_is() {
    for filler in ["a", "é", "\n", "\u{1b}", "🜂"] {
        for len in (0..220).chain([10_000]) {
            let essay = |middle| format!("{0}{middle}{0}", filler.repeat(len));
            // These two share their first byte.
            let (from, to) = change(essay("ä"), essay("ö")).unwrap();
            assert!(from.contains('ä') && to.contains('ö'), "{len}: {from} -> {to}");
            assert!(from.len() <= 210 && from.lines().count() == 1, "{from}");
        }
    }
    let (same, lead_in) = ("a".repeat(500), "a".repeat(40));
    assert_eq!(
        change(format!("{same}!"), same.clone()),
        Some((format!("…{lead_in}!"), format!("…{lead_in}")))
    );
    assert_eq!(change(same.clone(), same), None);
}

#[test]
fn a_change_is_looked_for_in_the_first_mebibyte() {
    let essay = |len, end| "a".repeat(len) + end;
    assert!(change(essay((1 << 20) - 1, "x"), essay((1 << 20) - 1, "y")).is_some());
    assert_eq!(change(essay(1 << 20, "x"), essay(1 << 20, "y")), None);
}

#[test]
fn formatting_stops_for_a_value_that_is_cyclic_or_endless() {
    #[derive(Debug)]
    struct Ring(#[expect(dead_code, reason = "only `Debug` reads it")] &'static Ring);
    static RING: Ring = Ring(&RING);

    /// Takes much stack for each byte that it writes.
    #[derive(PartialEq, Eq, Hash)]
    struct Spiral;
    impl fmt::Debug for Spiral {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.debug_list().entry(self).entry(self).finish()
        }
    }

    struct Endless;
    impl fmt::Debug for Endless {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            loop {
                f.write_str("and on ")?;
            }
        }
    }

    #[derive(Event)]
    struct Maze(&'static Ring, Spiral, Endless, u32);

    let mut hub = Hub::<Arena>::new();
    hub.on_all().bind(|maze: &mut Maze, cx| {
        maze.3 += 1;
        cx.add_tag(Spiral);
        cx.abort_with(&RING);
    });
    let text =
        traced(&mut hub, |scope| _ = scope.dispatch(Maze(&RING, Spiral, Endless, 0)).unwrap());
    assert!(["0: Ring(Ring(", "1: [[[", "2: and on and on"].iter().all(|it| text.contains(it)));
    assert!(text.len() < 1_500 && text.contains("aborted: Ring(Ring("), "{text}");
    assert!(text.contains("3 0 -> 1") && text.matches("->").count() == 1, "{text}");
}

#[test]
fn a_hidden_field_is_left_out_and_so_are_its_changes() {
    #[derive(Event)]
    struct Login {
        tries: u32,
        #[event(hide)]
        password: &'static str,
    }

    let mut hub = Hub::<Arena>::new();
    hub.on_all().bind(|login: &mut Login, _| (login.tries, login.password) = (1, "mellon"));
    let login = Login { tries: 0, password: "sesame" };
    let text = traced(&mut hub, |scope| _ = scope.dispatch(login).unwrap());
    assert!(text.contains("tries 0 -> 1"), "{text}");
    assert!(!["password", "sesame", "mellon"].iter().any(|it| text.contains(it)), "{text}");
}

#[test]
fn nothing_is_recorded_before_it_starts_after_it_stops_or_in_a_fork() {
    let mut hub = Hub::new();
    hit(&mut hub, ALLY, 1);
    hub.start_trace();
    let mut fork = hub.clone();
    hit(&mut fork, ALLY, 1);
    assert_eq!(hub.stop_trace(), Trace::default());
    hit(&mut hub, ALLY, 1);
    assert_eq!([hub.take_trace(), fork.take_trace()], [Trace::default(), Trace::default()]);
}

#[test]
fn it_serialises() {
    let mut hub = Hub::new();
    hub.attach(ALLY, Shield { points: 12 });
    hub.start_trace();
    hit(&mut hub, ALLY, 30);
    let trace = serde_json::to_value(hub.stop_trace()).unwrap();
    let call = &trace["events"][0]["children"][1];
    assert_eq!(call["record"]["call"]["turn"]["handler"], "Shield::absorb");
    let change = serde_json::json!({"changed": {"field": "amount", "from": "30", "to": "18"}});
    assert_eq!(call["children"][0]["record"], change);
}

#[test]
fn a_closure_is_shown_by_its_key_or_set_up_name() {
    let mut hub = Hub::new();
    hub.on(ALLY).key("armour").bind(|_: &mut Damage, _| ());
    hub.on(ALLY).setup("weather").when(tag("wet")).bind(|_: &mut Damage, _| ());
    hub.start_trace();
    hit(&mut hub, ALLY, 1);
    let trace = hub.take_trace().to_string();
    for name in ["armour", "weather"] {
        assert!(trace.contains(&format!("collect: \"{name}\" at {}:", file!())), "{trace}");
    }
}

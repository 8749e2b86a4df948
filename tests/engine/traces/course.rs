//! A trace explains each change of course.

use seh::prelude::*;

use crate::world::*;

/// Checks that the trace of `event` has lines with these endings, in this order.
#[track_caller]
fn assert_shows(mut hub: Hub<Arena>, event: impl EventIn<Arena>, endings: &[&str]) {
    hub.start_trace();
    hub.dispatch(&mut Arena::default(), event).unwrap();
    let trace = hub.stop_trace().to_string();
    let mut lines = trace.lines();
    for ending in endings {
        assert!(lines.any(|line| line.ends_with(ending)), "no `{ending}` in its place:\n{trace}");
    }
}

#[test]
fn it_shows_the_order_chosen() {
    let mut hub = Hub::new();
    hub.on_all().owned_by(FOE).attach(Herald('a'));
    hub.attach(HERO, Herald('b'));
    hub.on_all().start(|_: &mut Ping, cx| cx.order_by(|waiting, _| waiting.binding));
    assert_shows(
        hub,
        Ping(HERO),
        &["ordered: Resolve: Herald::cry on 3, Resolve: Herald::cry on 0"],
    );
}

#[test]
fn it_shows_the_new_route_and_who_was_left_out() {
    let mut hub = Hub::new();
    hub.on(HERO).at(DamageStage::Aim, redirect(GUARD));
    hub.attach(HERO, Shield { points: 1 });
    assert_shows(
        hub,
        blow(HERO),
        &[
            "rerouted: 1; left out: 0",
            "Shield::absorb on 0 never ran: the event was rerouted away from its target",
        ],
    );
}

#[test]
fn it_shows_a_replacement_and_who_did_not_hear_it() {
    let mut hub = Hub::new();
    hub.on(HERO).start(|_: &mut Ping, cx| Ok(cx.replace(Ping(HERO)).map(drop)?));
    hub.attach(HERO, Herald('c'));
    assert_shows(
        hub,
        Ping(HERO),
        &[
            "replaced by Ping",
            "never ran: this event is its own replacement",
            "Resolve: Herald::cry on 0",
            "never ran: the event was replaced",
        ],
    );
}

#[test]
fn it_shows_a_handler_that_was_suspended_or_moved() {
    let mut hub = Hub::new();
    let [silenced, moved] = ['s', 'm'].map(|word| hub.attach(HERO, Herald(word)));
    hub.suspend(silenced);
    hub.on(HERO).start(move |_: &mut Ping, cx| _ = cx.transfer(moved, ALLY));
    assert_shows(hub, Ping(HERO), &["never ran: it is suspended", "never ran: it was transferred"]);
}

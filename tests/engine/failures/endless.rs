//! Endless reroutes, replacements and copies end in the usual errors, and leave a working hub.

use seh::Error;
use seh::prelude::*;

use crate::world::*;

#[track_caller]
fn error_of(mut hub: Hub<Arena>, event: impl EventIn<Arena>) -> Error {
    let mut arena = Arena::default();
    hub.limits_mut().work = 20_000;
    let Err(error) = hub.dispatch(&mut arena, event) else { panic!("the loop ended") };

    hub.all_bindings().into_iter().for_each(|info| hub.disconnect(info.binding));
    hub.on(HERO).at(DamageStage::Aim, redirect(GUARD));
    hub.attach(GUARD, Shield { points: 4 });
    assert_eq!(arena.strike(&mut hub, HERO), 6);
    error
}

/// Passes a ping to the next target, and makes sure that it will be passed on from there.
fn pass_on(ping: &mut Ping, cx: &mut Cx<Ping, Arena>) {
    ping.0 += 1;
    cx.copy(cx.binding().unwrap(), ping.0).unwrap();
    cx.reroute();
}

#[test]
fn a_reroute_to_ever_new_targets_runs_out_of_work() {
    let (mut collecting, mut staged) = (Hub::new(), Hub::new());
    collecting.on(HERO).bind(pass_on);
    staged.on(HERO).at(PingStage::Resolve, pass_on);
    for hub in [collecting, staged] {
        assert!(matches!(error_of(hub, Ping(HERO)), Error::Work { .. }));
    }
}

#[test]
fn a_callback_that_reroutes_and_queues_itself_runs_out_of_work() {
    fn bounce(ping: &mut Ping, cx: &mut Cx<Ping, Arena>) {
        ping.0 ^= 1;
        cx.reroute();
        cx.at(PingStage::Resolve, bounce);
    }

    let mut hub = Hub::new();
    hub.on(HERO).bind(bounce);
    assert!(matches!(error_of(hub, Ping(HERO)), Error::Work { .. }));
}

#[test]
fn a_callback_that_sorts_a_growing_queue_runs_out_of_work() {
    fn shuffle(_: &mut Ping, cx: &mut Cx<Ping, Arena>) {
        cx.at(PingStage::Resolve, shuffle);
        cx.at(PingStage::Resolve, shuffle);
        cx.order_by(|waiting, _| waiting.binding);
    }

    let mut hub = Hub::new();
    hub.on(HERO).bind(shuffle);
    assert!(matches!(error_of(hub, Ping(HERO)), Error::Work { .. }));
}

#[test]
fn a_rule_that_replaces_its_own_event_nests_too_deep() {
    #[derive(Event)]
    #[event(world = Arena, start = Self::again)]
    struct Echo;

    impl Echo {
        fn again(&mut self, cx: &mut Cx<Self, Arena>) -> seh::Result {
            cx.replace(Self)?;
            Ok(())
        }
    }

    assert!(matches!(error_of(Hub::new(), Echo), Error::Nesting { .. }));
}

#[test]
fn a_replacement_that_copies_itself_first_nests_too_deep() {
    let mut hub = Hub::new();
    hub.on_all().at(DrawStage::Replace, |_, cx| {
        cx.copy(cx.binding().unwrap(), HERO).unwrap();
        cx.replace(Draw)?;
        Ok(())
    });
    assert!(matches!(error_of(hub, Draw), Error::Nesting { .. }));
}

#[test]
fn forty_effects_that_each_draw_two_instead_run_out_of_work() {
    let mut hub = Hub::new();
    for _ in 0..40 {
        hub.on_all().at(DrawStage::Replace, |_, cx| {
            // The limit holds even if its errors are ignored.
            _ = (cx.replace(Draw), cx.replace(Draw));
        });
    }
    assert!(matches!(error_of(hub, Draw), Error::Work { .. }));
}

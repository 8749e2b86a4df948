//! A trace as a list of the events that were sent.

use seh::prelude::*;

use crate::world::*;

/// Each event as its depth in dots, its name, and `!` if it was aborted.
fn sent_by(hub: &mut Hub<Arena>) -> String {
    hub.start_trace();
    let outcome = hub.dispatch(&mut Arena::default(), blow(ALLY));
    let trace = hub.stop_trace();
    if let Ok(outcome) = outcome {
        assert_eq!(trace.sent().next().unwrap().is_aborted(), outcome.is_aborted());
    }
    let words = trace.sent().map(|event| {
        let mark = if event.is_aborted() { "!" } else { "" };
        format!("{}{}{mark}", ".".repeat(event.depth()), event.name())
    });
    words.collect::<Vec<_>>().join(" ")
}

#[test]
fn nested_events_follow_their_sender_and_deferred_ones_come_last() {
    let mut hub = Hub::new();
    hub.on(ALLY).bind(|_: &mut Damage, cx| {
        cx.defer(Turn);
        cx.dispatch(Ping(FOE))?;
        cx.dispatch(Fire)?;
        Ok(())
    });
    hub.on(FOE).bind(|_: &mut Ping, cx| Ok(cx.dispatch(Draw).map(drop)?));
    assert_eq!(sent_by(&mut hub), "Damage .Ping ..Draw .Fire Turn");
}

#[test]
fn an_abort_marks_only_its_own_event() {
    let mut hub = Hub::new();
    hub.on(ALLY).bind(|_: &mut Damage, cx| Ok(cx.dispatch(Ping(FOE)).map(drop)?));
    hub.on(FOE).bind(|_: &mut Ping, cx| {
        cx.start(|_, cx| {
            cx.abort();
            Ok(cx.dispatch(Draw).map(drop)?)
        });
    });
    assert_eq!(sent_by(&mut hub), "Damage .Ping! ..Draw");
}

#[test]
fn a_replaced_event_is_aborted() {
    let mut hub = Hub::new();
    hub.on(ALLY).start(|_: &mut Damage, cx| Ok(cx.replace(Draw).map(drop)?));
    assert_eq!(sent_by(&mut hub), "Damage! .Draw");
}

#[test]
fn neither_a_late_abort_nor_an_error_is_an_abort() {
    let mut hub = Hub::new();
    hub.on(ALLY).finish(|_: &mut Damage, cx| cx.abort());
    assert_eq!(sent_by(&mut hub), "Damage");
    hub.on(ALLY).bind(fail::<Damage, Arena>);
    assert_eq!(sent_by(&mut hub), "Damage");
}

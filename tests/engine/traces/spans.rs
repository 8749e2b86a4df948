//! What a `tracing` subscriber receives.

use std::io::{self, Write};
use std::sync::{Arc, Mutex};

use seh::prelude::*;

use crate::world::*;

#[derive(Clone, Default)]
struct Output(Arc<Mutex<Vec<u8>>>);

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// What a subscriber prints while `f` runs.
fn printed(f: impl FnOnce()) -> String {
    let output = Output::default();
    let writer = output.clone();
    let subscriber = tracing_subscriber::fmt()
        .with_max_level(tracing_subscriber::filter::LevelFilter::DEBUG)
        .with_writer(move || writer.clone())
        .without_time()
        .finish();

    // While there is just one subscriber, `tracing` lets a thread without one disable a call site.
    let _second = tracing::Dispatch::new(tracing::subscriber::NoSubscriber::new());
    tracing::subscriber::with_default(subscriber, f);
    String::from_utf8(output.0.lock().unwrap().clone()).unwrap()
}

#[test]
fn every_way_of_sending_finds_the_subscriber() {
    let ways: [fn(&mut Scope<Arena>); 4] = [
        |game| _ = game.dispatch(Turn).unwrap(),
        |game| _ = game.fire(ALLY, Turn).unwrap(),
        |game| _ = game.prepare(Turn).dispatch().unwrap(),
        |game| game.defer(Turn).unwrap(),
    ];
    for (way, send) in ways.into_iter().enumerate() {
        let output = printed(|| send(&mut Hub::new().with(&mut Arena::in_room())));
        assert!(output.starts_with("DEBUG event{name=\"Turn\""), "{way}: {output}");
    }
}

#[test]
fn a_subscriber_gets_the_trace_as_spans() {
    let mut hub = Hub::new();
    hub.attach(ALLY, Shield { points: 12 });
    let output = printed(|| {
        hit(&mut hub, ALLY, 30);
        tracing::info!("outside");
    });
    hit(&mut hub, ALLY, 30);

    let [route, change, outside] = output.lines().collect::<Vec<_>>()[..] else {
        panic!("{output}")
    };
    assert!(
        route.starts_with("DEBUG event{name=\"Damage\"") && route.ends_with("seh: route: 2, 9"),
        "{route}"
    );
    let call =
        "call{handler=\"Shield::absorb\" on=\"2\" phase=Modify priority=0}: seh: amount 30 -> 18";
    assert!(change.starts_with("DEBUG event{") && change.ends_with(call), "{change}");
    assert_eq!(outside.trim(), "INFO engine::traces::spans: outside");
    assert_eq!(hub.take_trace().records().count(), 0);
}

//! Widgets that several test modules share.

use maud::{Markup, html};
use seh_widgets::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Counter {
    pub(crate) count: i64,
}

#[derive(Event, Serialize, Deserialize)]
pub(crate) struct Increment;

/// The counter responds to this, but does not accept it from the browser.
#[derive(Event, Serialize, Deserialize)]
pub(crate) struct Reset {
    pub(crate) count: i64,
}

/// Counts, and then goes wrong.
#[derive(Event, Serialize, Deserialize)]
pub(crate) enum Fail {
    Error,
    Panic,
}

impl<A: 'static> Widget<A> for Counter {
    const KIND: &str = "counter";

    fn setup(setup: &mut Setup<Self, A>) {
        setup.accept::<Increment>();
        setup.accept::<Fail>();
        setup.on().bind(|_: &mut Increment, cx| {
            cx.count += 1;
            cx.render();
        });
        setup.on().bind(|reset: &mut Reset, cx| cx.count = reset.count);
        setup.on().bind(|fail: &mut Fail, cx| {
            cx.count += 100;
            match fail {
                Fail::Error => Err("a secret".into()),
                Fail::Panic => panic!("a secret"),
            }
        });
    }

    fn view(&self, view: &View<'_, A>) -> Markup {
        html! {
            output { (self.count) }
            (view.button(&Increment, "+1").attribute("class", "up"))
            (view.button(&Fail::Error, "Fail").attribute("class", "error"))
            (view.button(&Fail::Panic, "Panic").attribute("class", "panic"))
        }
    }
}

/// Only holds children.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Group;

impl<A: 'static> Widget<A> for Group {
    const KIND: &str = "group";

    fn view(&self, view: &View<'_, A>) -> Markup {
        view.children()
    }
}

pub(crate) fn counter<A: 'static>(id: &str) -> Node<A> {
    Node::new(id, Counter::default())
}

pub(crate) fn group<A: 'static>(id: &str) -> Node<A> {
    Node::new(id, Group)
}

/// An application whose only page is a counter.
pub(crate) fn counter_app(widgets: Widgets) -> axum::Router {
    let index = axum::routing::get(|visit: Visit| visit.page("Counter", counter("counter")));
    widgets.register::<Counter>().into_router(axum::Router::new().route("/", index))
}

/// Text that is syntax in HTML, attributes, selectors, URLs and scripts.
pub(crate) const HOSTILE: &str = r#""'><img src=x onerror=alert(1)></script>\ ], * &a=b#c%41+é😀"#;

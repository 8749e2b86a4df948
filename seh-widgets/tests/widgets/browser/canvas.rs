//! A widget that renders whatever markup a test gives it.

use axum::Router;
use axum::response::Html;
use axum::routing::get;
use maud::{DOCTYPE, Markup, PreEscaped, html};
use seh_widgets::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Browser, script};

#[derive(Default, Event, Serialize, Deserialize)]
struct Canvas {
    html: String,
}

impl Widget for Canvas {
    const KIND: &str = "canvas";

    fn setup(setup: &mut Setup<Self>) {
        setup.accept::<Self>();
        setup.on().bind(|next: &mut Self, cx| {
            cx.html = next.html.clone();
            cx.render();
        });
    }

    fn view(&self, view: &View) -> Markup {
        html! { main data-action=(view.form::<Self>().action()) { (PreEscaped(&self.html)) } }
    }
}

/// Opens a canvas that the server first renders with `html`.
pub(super) async fn canvas(html: &'static str) -> Browser {
    let index = async move |visit: Visit| {
        let canvas = visit.part(Node::new("canvas", Canvas { html: html.into() })).await.unwrap();
        Html(html! { (DOCTYPE) script type="module" src="/canvas.js" {} (canvas) }.0)
    };
    let routes = Router::new()
        .route("/", get(index))
        .route("/canvas.js", script(include_str!("canvas.js")))
        .route("/script/dice.js", script(include_str!("../../script/dice.js")));
    Browser::open(Widgets::new().register::<Canvas>().into_router(routes)).await
}

impl Browser {
    /// Has the canvas render `html`, and waits for that.
    pub(super) async fn show(&self, html: &str) {
        self.execute("return window.show(arguments[0])", vec![html.into()]).await.unwrap();
    }
}

//! The smallest application. `cargo run -p seh-widgets --example counter`

use axum::{Router, routing::get};
use maud::{Markup, html};
use seh_widgets::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Default, Serialize, Deserialize)]
struct Counter {
    count: i64,
}

#[derive(Event, Serialize, Deserialize)]
struct Increment;

impl Widget for Counter {
    const KIND: &str = "counter";

    fn setup(setup: &mut Setup<Self>) {
        setup.accept::<Increment>();
        setup.on().bind(|_: &mut Increment, cx| {
            cx.count += 1;
            cx.render();
        });
    }

    fn view(&self, view: &View) -> Markup {
        html! { output { (self.count) } " " (view.button(&Increment, "+1")) }
    }
}

#[tokio::main]
async fn main() -> std::io::Result<()> {
    let index = |visit: Visit| visit.page("Counter", Node::new("counter", Counter::default()));
    let app =
        Widgets::new().register::<Counter>().into_router(Router::new().route("/", get(index)));
    let listener = tokio::net::TcpListener::bind("127.0.0.1:3000").await?;
    println!("Listening on http://{}", listener.local_addr()?);
    axum::serve(listener, app).await
}

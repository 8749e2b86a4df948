//! The server that is measured: one widget, which listens to a topic and can start a task.

use axum::Router;
use axum::routing::{get, post};
use maud::{Markup, html};
use seh_widgets::Limits;
use seh_widgets::prelude::*;
use seh_widgets::push::PostgresBroker;
use seh_widgets::store::PostgresStore;
use serde::{Deserialize, Serialize};

pub(crate) const MAX_STREAMS: usize = 5000;

#[derive(Default, Serialize, Deserialize)]
struct Ticker;

#[derive(Event, Serialize, Deserialize)]
struct Refresh;

#[derive(Event, Deserialize)]
struct Start;

#[derive(Event, Serialize, Deserialize)]
struct Finished;

impl Widget for Ticker {
    const KIND: &str = "ticker";

    fn setup(setup: &mut Setup<Self>) {
        setup.accept::<Refresh>();
        setup.on().bind(|_: &mut Refresh, cx| cx.render());
        setup.accept::<Start>();
        setup.task::<Finished>();
        setup
            .on()
            .bind(|_: &mut Start, cx| cx.spawn_task::<Finished>("wait", std::future::pending()));
    }

    fn view(&self, view: &View) -> Markup {
        html! { (view.element(html! { p { "News" } }).on_topic("news", &Refresh)) }
    }
}

/// Prints its origin, and serves until it is killed.
pub(crate) async fn serve(postgres: Option<String>) -> seh::Result {
    let mut limits = Limits::default();
    limits.streams = MAX_STREAMS;
    let mut widgets = Widgets::new().register::<Ticker>().limits(limits);
    if let Some(url) = postgres {
        widgets = widgets.store(PostgresStore::connect(&url).await?);
        widgets = widgets.broker(PostgresBroker::connect(&url).await?);
    }
    let publisher = widgets.publisher();
    let routes = Router::new()
        .route("/", get(|visit: Visit| visit.page("Streams", Node::new("ticker", Ticker))))
        .route("/publish", post(async move || publisher.publish("news").await));
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    println!("http://{}", listener.local_addr()?);
    Ok(axum::serve(listener, widgets.into_router(routes)).await?)
}

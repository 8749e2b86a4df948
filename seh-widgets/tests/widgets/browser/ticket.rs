//! A shared record behind a login, whose widget hears of changes.

use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use axum::Router;
use axum::extract::Request;
use axum::http::StatusCode;
use axum::middleware::{Next, from_fn};
use axum::response::{Html, IntoResponse, Redirect};
use axum::routing::get;
use maud::{Markup, html};
use seh_widgets::prelude::*;
use seh_widgets::store::Retention;
use seh_widgets::{Denied, Publisher, TaskFailed};
use serde::{Deserialize, Serialize};
use tokio::sync::Notify;

use super::Browser;
use super::network::Network;
use crate::client::{Visitor, serve};

const QUERY: Param<String> = Param::new("q");

#[derive(Clone, Default)]
struct App {
    record: Arc<Mutex<Record>>,
    report_may_end: Arc<Notify>,
}

#[derive(Default)]
pub(super) struct Record {
    pub(super) title: String,
    pub(super) version: u32,
    /// Who is signed in, in every browser.
    pub(super) user: &'static str,
    pub(super) gate: Gate,
    /// What `Refresh` sends after its render.
    pub(super) extras: Vec<Update>,
    pub(super) refreshes: u32,
    pub(super) streams: u32,
    pub(super) refuses_streams: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Gate {
    #[default]
    Open,
    MiddlewareRedirects,
    CheckRedirects,
    CheckForbids,
}

#[derive(Clone)]
struct User(&'static str);

#[derive(Default, Serialize, Deserialize)]
struct Ticket {
    listens: bool,
    ticks: bool,
    report: String,
}

#[derive(Event, Deserialize)]
struct Save {
    title: String,
    version: u32,
}

#[derive(Event, Deserialize)]
struct Find {
    text: String,
}

#[derive(Event, Deserialize)]
struct Say;

#[derive(Event, Serialize, Deserialize)]
struct Refresh;

#[derive(Event, Serialize, Deserialize)]
enum Ask {
    Render,
    Fault,
    Listen,
    Report(bool),
}

#[derive(Event, Serialize, Deserialize)]
struct Reported(String);

impl Widget<App> for Ticket {
    const KIND: &str = "ticket";

    fn setup(setup: &mut Setup<Self, App>) {
        setup.accept::<Save>();
        setup.on().bind(|save: &mut Save, cx| {
            let mut record = cx.app().record.lock().unwrap();
            let is_current = save.version == record.version;
            if is_current {
                (record.title, record.version) = (save.title.clone(), save.version + 1);
            }
            drop(record);
            if is_current {
                cx.publish_topic("ticket")
            } else {
                cx.reject("title", "Conflict.")
            }
            cx.render();
        });
        setup.accept::<Find>();
        setup.on().bind(|find: &mut Find, cx| {
            cx.replace_url_param(QUERY, find.text.clone());
            cx.render();
        });
        setup.accept::<Say>();
        setup.accept::<Refresh>();
        setup.on().bind(|_: &mut Refresh, cx| {
            let mut record = cx.app().record.lock().unwrap();
            record.refreshes += 1;
            let extras = record.extras.clone();
            drop(record);
            cx.render();
            extras.into_iter().for_each(|update| cx.update(update));
        });
        setup.accept::<Ask>();
        setup.on().bind(|ask: &mut Ask, cx| {
            match *ask {
                Ask::Render => {}
                Ask::Fault => return Err("the ticket is broken".into()),
                Ask::Listen => cx.listens = !cx.listens,
                Ask::Report(works) => {
                    let may_end = Arc::clone(&cx.app().report_may_end);
                    cx.report = "running".into();
                    cx.spawn_task("report", async move {
                        may_end.notified().await;
                        if works { Ok(Reported("done".into())) } else { Err("no data".into()) }
                    });
                }
            }
            cx.render();
            Ok(())
        });
        setup.task::<Reported>();
        setup.on().bind(|reported: &mut Reported, cx| {
            cx.report = reported.0.clone();
            cx.render();
        });
        setup.on().bind(|_: &mut TaskFailed<Reported>, cx| {
            cx.report = "failed".into();
            cx.render();
        });
    }

    fn check_access(&self, view: &View<App>) -> Result<(), Denied> {
        match view.app().record.lock().unwrap().gate {
            Gate::CheckRedirects => Err(Denied::redirect("/login")),
            Gate::CheckForbids => Err(Denied::forbidden("Not for you.")),
            _ => Ok(()),
        }
    }

    fn view(&self, view: &View<App>) -> Markup {
        let record = view.app().record.lock().unwrap();
        let (form, search) = (view.form::<Save>(), view.form::<Find>().on_input::<Find>());
        let ask = |ask, id| view.button(&ask, id).attribute("id", id);
        let mut heading = view.element(html! { h2 { (record.title) } });
        if self.listens {
            heading = heading.on_topic("ticket", &Refresh);
        }
        if self.ticks {
            heading = heading.every(Duration::from_millis(100), &Refresh);
        }
        html! {
            (heading) b { (record.user) } output { (self.report) }
            @if record.title != "deleted" {
                (form.wrap(html! {
                    input #version type="hidden" name="version" value=(record.version);
                    input #title name="title" value=(form.value("title").unwrap_or(&record.title));
                    textarea #body name="body" { "Body " (record.version) }
                    select name="like" { option { "None" } option { (record.title) } }
                    input #urgent type="checkbox" name="urgent";
                    input #secret type="password" name="secret";
                    small { (form.error("title").unwrap_or_default()) }
                    button #save { "Save" }
                    button #undo type="reset" { "Undo" }
                }))
            }
            (search.wrap(html! {
                input #search name="text" value=[view.param(QUERY)];
                input #found type="hidden" name="found" value=[view.param(QUERY)];
            }))
            (view.form::<Say>().clear_on_submit().wrap(html! { input #say name="text"; }))
            (ask(Ask::Render, "render")) (ask(Ask::Fault, "fault")) (ask(Ask::Listen, "listen"))
            (ask(Ask::Report(true), "report")) (ask(Ask::Report(false), "bad-report"))
            dialog { input; }
        }
    }
}

/// A server for the ticket, and a browser.
pub(super) struct Office {
    pub(super) browser: Browser,
    pub(super) network: Network,
    app: App,
    publisher: Publisher,
    retained: usize,
}

impl Office {
    /// Opens `/`, which listens to the topic, `/ticks`, which polls, or `/still`.
    pub(super) async fn open(path: &str) -> Self {
        let (app, retained) = (App::default(), 20);
        *app.record.lock().unwrap() =
            Record { title: "First".into(), version: 1, user: "ann", ..Record::default() };
        let page = |listens, ticks| {
            let root = move || Node::new("ticket", Ticket { listens, ticks, ..Ticket::default() });
            get(move |visit: Visit<App>| visit.page("", root()))
        };
        let frames = html! { @for _ in 0..8 { iframe src="/" {} } };
        let routes = Router::new()
            .route("/", page(true, false))
            .route("/ticks", page(false, true))
            .route("/still", page(false, false))
            .route("/eight", get(Html(frames.0)))
            .route("/login", get(Html("<h1>Sign in</h1>")));
        let widgets = Widgets::with_app(app.clone())
            .retention(Retention::new(retained, Duration::MAX))
            .owner(|request| request.get::<User>().map(|user| user.0.to_owned()))
            .register::<Ticket>();
        let (publisher, record) = (widgets.publisher(), Arc::clone(&app.record));
        let login = from_fn(move |mut request: Request, next: Next| {
            let mut record = record.lock().unwrap();
            request.extensions_mut().insert(User(record.user));
            let path = request.uri().path();
            let is_stream = path.ends_with("/stream");
            record.streams += u32::from(is_stream);
            let answer = if record.gate == Gate::MiddlewareRedirects && path != "/login" {
                Some(Redirect::to("/login").into_response())
            } else {
                (is_stream && record.refuses_streams)
                    .then(|| StatusCode::BAD_GATEWAY.into_response())
            };
            async move {
                match answer {
                    Some(answer) => answer,
                    None => next.run(request).await,
                }
            }
        });
        let network = Network::default();
        let origin = serve(network.before(widgets.into_router(routes).layer(login))).await;
        let mut browser = Browser::launch(&format!("{origin}{path}"), true).await;
        browser.origin = origin;
        Self { browser, network, app, publisher, retained }
    }

    pub(super) fn record(&self) -> MutexGuard<'_, Record> {
        self.app.record.lock().unwrap()
    }

    /// Saves a new version, as another user would.
    pub(super) async fn rename(&self, title: &str) {
        self.record().title = title.into();
        self.record().version += 1;
        self.publisher.publish("ticket").await.unwrap();
    }

    /// Pushes the browser's pages out of the store.
    pub(super) async fn expire(&self) {
        for _ in 0..self.retained {
            Visitor::new(&self.browser.origin).get("/still").await;
        }
    }

    pub(super) fn end_report(&self) {
        self.app.report_may_end.notify_one();
    }
}

//! An application with users, an access check, topics and tasks, and the tests that use it.

mod access;
mod additions;
mod load;
#[cfg(all(unix, feature = "postgres"))]
mod postgres;
#[cfg(all(unix, feature = "redb"))]
mod redb;
mod tasks;
mod test_kit;
mod topics;
mod ways_in;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::Router;
use axum::extract::Request;
use axum::middleware::map_request;
use axum::routing::get;
use maud::{Markup, html};
use seh_widgets::prelude::*;
use seh_widgets::{Denied, Publisher, TaskFailed};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use tokio::sync::watch;

use crate::client::{Answer, Stream, Visitor};
use crate::probe::{Group, group};

#[derive(Clone, Copy)]
struct User {
    name: &'static str,
    is_admin: bool,
}

const ANN: User = User { name: "ann", is_admin: true };
const DEMOTED_ANN: User = User { is_admin: false, ..ANN };
const BOB: User = User { name: "bob", is_admin: true };

type App = Arc<Shared>;

#[derive(Default)]
struct Shared {
    /// Whom the middleware finds signed in.
    user: Mutex<Option<User>>,
    handlers_run: AtomicUsize,
    /// Lets [`Work::Gated`] finish.
    gate: watch::Sender<bool>,
    /// Has a receiver for each task that has not been dropped.
    tasks_alive: watch::Sender<()>,
}

/// Only administrators get past it. At `/open` there is none.
#[derive(Default, Serialize, Deserialize)]
struct Guard;

impl Widget<App> for Guard {
    const KIND: &str = "guard";

    fn check_access(&self, view: &View<App>) -> Result<(), Denied> {
        match view.extension::<User>() {
            Some(user) if user.is_admin => Ok(()),
            Some(_) => Err(Denied::forbidden("Administrators only.")),
            None => Err(Denied::redirect("login")),
        }
    }

    fn view(&self, view: &View<App>) -> Markup {
        view.children()
    }
}

/// Listens to its `topics`, and shows a log of what it has handled.
#[derive(Default, Serialize, Deserialize)]
struct Desk {
    topics: Vec<String>,
    log: Vec<String>,
}

#[derive(Event, Serialize, Deserialize)]
struct Note {
    number: u8,
}

#[derive(Event, Serialize, Deserialize)]
struct Refresh;

#[derive(Event, Serialize, Deserialize)]
struct Listen {
    topics: Vec<String>,
}

#[derive(Event, Serialize, Deserialize)]
struct Publish {
    topic: String,
    then_fail: bool,
}

#[derive(Event, Serialize, Deserialize)]
struct Start {
    name: String,
    work: Work,
    then_fail: bool,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
enum Work {
    Quick,
    Gated,
    Error,
    Panic,
    Huge,
    /// Its result's handler fails.
    Poison,
}

#[derive(Event, Serialize, Deserialize)]
struct Finished(String);

impl Desk {
    fn record(cx: &mut Context<Self, App>, entry: String) {
        cx.app().handlers_run.fetch_add(1, Ordering::SeqCst);
        cx.log.push(entry);
        cx.render();
    }
}

impl Widget<App> for Desk {
    const KIND: &str = "desk";

    fn setup(setup: &mut Setup<Self, App>) {
        setup.accept::<Note>();
        setup.on().bind(|note: &mut Note, cx| Self::record(cx, format!("note {}", note.number)));
        setup.accept::<Refresh>();
        setup.on().bind(|_: &mut Refresh, cx| Self::record(cx, "refresh".into()));
        setup.accept::<Listen>();
        setup.on().bind(|listen: &mut Listen, cx| {
            cx.topics = listen.topics.clone();
            cx.render();
        });
        setup.accept::<Publish>();
        setup.on().bind(|publish: &mut Publish, cx| {
            cx.publish_topic(&publish.topic);
            fail_if(publish.then_fail)
        });

        setup.accept::<Start>();
        setup.task::<Finished>();
        setup.on().bind(|start: &mut Start, cx| {
            cx.spawn_task(&start.name, work(cx.app(), start.work));
            fail_if(start.then_fail)
        });
        setup.on().bind(|Finished(text): &mut Finished, cx| {
            let user = cx.extension::<User>().map_or("nobody", |user| user.name);
            Self::record(cx, format!("{text} for {user}"));
            fail_if(text == "Poison")
        });
        setup.on().bind(|task: &mut TaskFailed<Finished>, cx| {
            Self::record(cx, format!("{} failed", task.name()));
        });
    }

    fn view(&self, view: &View<App>) -> Markup {
        let log = view.element(html! { output { (self.log.join(", ")) } });
        html! {
            h2 { "A secret" }
            (self.topics.iter().fold(log, |log, topic| log.on_topic(topic, &Refresh)))
            (view.form::<Note>().wrap(html! { input name="number"; }))
        }
    }
}

fn fail_if(fails: bool) -> seh::Result {
    if fails { Err("as asked".into()) } else { Ok(()) }
}

fn work(app: &App, work: Work) -> impl Future<Output = seh::Result<Finished>> + use<> {
    let (mut gate, alive) = (app.gate.subscribe(), app.tasks_alive.subscribe());
    async move {
        let _alive = alive;
        match work {
            Work::Quick | Work::Poison => {}
            Work::Gated => _ = gate.wait_for(|&is_open| is_open).await?,
            Work::Error => return Err("the report's query is wrong".into()),
            Work::Panic => panic!("the report's sums are wrong"),
            Work::Huge => return Ok(Finished("x".repeat(300 << 10))),
        }
        Ok(Finished(format!("{work:?}")))
    }
}

fn desk(topics: &[&str]) -> Node<App> {
    Node::new(
        "desk",
        Desk { topics: topics.iter().map(|&it| it.into()).collect(), log: Vec::new() },
    )
}

fn widgets(app: &App) -> Widgets<App> {
    let widgets = Widgets::with_app(Arc::clone(app)).register::<Group>().register::<Guard>();
    widgets.register::<Desk>().owner(|request| Some(request.get::<User>()?.name.into()))
}

fn router(app: &App, widgets: Widgets<App>) -> Router {
    let guarded = || group("root").child(Node::new("guard", Guard).child(desk(&["news"])));
    let routes = Router::new()
        .route("/", get(move |visit: Visit<App>| visit.page("", guarded())))
        .route("/open", get(|visit: Visit<App>| visit.page("", desk(&["news"]))))
        .route("/quiet", get(|visit: Visit<App>| visit.page("", desk(&[]))));
    let app = Arc::clone(app);
    widgets.into_router(routes).layer(map_request(move |mut request: Request| {
        if let Some(user) = *app.user.lock().unwrap() {
            request.extensions_mut().insert(user);
        }
        async { request }
    }))
}

/// A server in this process, with Ann signed in.
struct Team {
    app: App,
    publisher: Publisher,
    visitor: Visitor,
}

impl Team {
    async fn new() -> Self {
        Self::with(|widgets| widgets).await
    }

    async fn with(configure: impl FnOnce(Widgets<App>) -> Widgets<App>) -> Self {
        let app = Arc::new(Shared { user: Some(ANN).into(), ..Shared::default() });
        let widgets = widgets(&app);
        let publisher = widgets.publisher();
        Self { visitor: Visitor::of(router(&app, configure(widgets))).await, app, publisher }
    }

    fn sign_in(&self, user: Option<User>) {
        *self.app.user.lock().unwrap() = user;
    }

    async fn open(&self, path: &str) -> Tab {
        Tab::open(&self.visitor, path).await
    }

    async fn publish(&self, topic: &str) {
        self.publisher.publish(topic).await.unwrap();
    }

    fn handlers_run(&self) -> usize {
        self.app.handlers_run.load(Ordering::SeqCst)
    }
}

/// An open page, which posts as the script does.
#[derive(Clone)]
struct Tab {
    visitor: Visitor,
    endpoint: String,
    loaded: Arc<Answer>,
    events: Arc<AtomicUsize>,
}

impl Tab {
    async fn open(visitor: &Visitor, path: &str) -> Self {
        let loaded = Arc::new(visitor.get(path).await);
        let endpoint = loaded.attribute("[data-seh-page]", "data-seh-page");
        Self { visitor: visitor.clone(), endpoint, loaded, events: Arc::default() }
    }

    /// The same page, reaching another server.
    fn at(&self, origin: &str) -> Self {
        Self { visitor: self.visitor.at(origin), ..self.clone() }
    }

    async fn post(&self, rest: &str, form: &str) -> Answer {
        self.events.fetch_add(1, Ordering::SeqCst);
        self.post_again(rest, form).await
    }

    /// Posts under the number of the last event.
    async fn post_again(&self, rest: &str, form: &str) -> Answer {
        let id = format!("a.{}", self.events.load(Ordering::SeqCst));
        self.visitor.numbered(&id, &format!("{}{rest}", self.endpoint), form).await
    }

    async fn start(&self, name: &str, work: Work) -> Answer {
        self.post("/desk/Start", &format!("name={name}&work={work:?}")).await
    }

    async fn stream(&self) -> Stream {
        self.visitor.stream(&[&self.endpoint]).await
    }

    /// The next task that the page's streams report, as a path to post to.
    async fn finished_task(&self) -> String {
        for _ in 0..4 {
            let mut stream = self.stream().await;
            while let Some(message) = stream.next().await.as_object() {
                assert_ne!(message["type"], "gone");
                if let Some(task) = message.get("task") {
                    return format!("/task?{}", task.as_str().unwrap());
                }
            }
        }
        panic!("no task was reported")
    }

    /// Waits for a task, has its result fired, and gives the desk's log.
    async fn take_result(&self) -> String {
        self.post(&self.finished_task().await, "").await.text("output")
    }

    async fn refresh(&self, topic: &str) -> Answer {
        self.post(&format!("/desk/Refresh?seh-topic={topic}"), "").await
    }
}

/// The topic of a stream's next message, or else its type.
async fn heard(stream: &mut Stream) -> String {
    let message = stream.next().await;
    message.get("topic").unwrap_or(&message["type"]).as_str().unwrap_or("nothing").to_owned()
}

/// What a reply says of whether the page needs a stream.
fn listens(answer: &Answer) -> Option<bool> {
    let last = answer.json()["updates"].as_array()?.last().cloned().unwrap_or(Value::Null);
    last["change"]["value"].as_bool().filter(|_| last["change"]["op"] == "listen")
}

async fn until(mut holds: impl AsyncFnMut() -> bool) {
    let poll = async {
        while !holds().await {
            tokio::time::sleep(Duration::from_millis(20)).await;
        }
    };
    tokio::time::timeout(Duration::from_secs(90), poll).await.expect("it never came to pass");
}

/// What must work wherever pages are kept. `near` and `far` are two servers, or the same one.
async fn topics_and_tasks_work(near: &Team, far: &Team) {
    let (writer, reader) = (near.open("/").await, near.open("/").await.at(&far.visitor.origin));
    // A topic of its own, since other tests may use the same broker.
    let topic = reader.endpoint.rsplit('/').next().unwrap();
    reader.post("/desk/Listen", &format!("topics={topic}")).await;
    let mut stream = reader.stream().await;
    writer.post("/desk/Publish", &format!("topic={topic}")).await;
    assert_eq!(heard(&mut stream).await, topic);
    assert_eq!(reader.refresh(topic).await.text("output"), "refresh");

    reader.at(&near.visitor.origin).start("report", Work::Gated).await;
    assert_eq!(reader.post("/desk/Note", "number=1").await.text("output"), "refresh, note 1");
    near.app.gate.send_replace(true);
    let task = loop {
        let message = stream.next().await;
        if message["type"] != "topic" {
            break format!("/task?{}", message["task"].as_str().unwrap());
        }
    };
    assert_eq!(reader.post(&task, "").await.text("output"), "refresh, note 1, Gated for ann");
    assert_eq!(reader.at(&near.visitor.origin).post(&task, "").await.json()["cause"], "stale");
}

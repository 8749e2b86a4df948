//! A widget with one control of each sort, on a network that a test can break.

use std::sync::{Arc, Mutex, MutexGuard};

use axum::Router;
use axum::response::Html;
use axum::routing::get;
use maud::{DOCTYPE, Markup, html};
use seh_widgets::Upload;
use seh_widgets::prelude::*;
use serde::{Deserialize, Serialize};

use super::network::Network;
use super::{Browser, script};

const TAB: Param<u8> = Param::new("tab");

/// What outlives a page, and what a test reads or changes behind the browser's back.
#[derive(Clone, Default)]
pub(super) struct Shared(Arc<Mutex<Data>>);

#[derive(Default)]
pub(super) struct Data {
    pub(super) log: Vec<String>,
    /// Each row's name, and whether it is ticked.
    pub(super) rows: Vec<(String, bool)>,
    size: String,
    alerts: bool,
}

impl Shared {
    pub(super) fn lock(&self) -> MutexGuard<'_, Data> {
        self.0.lock().unwrap()
    }
}

#[derive(Default, Serialize, Deserialize)]
struct Panel;

#[derive(Event, Serialize, Deserialize)]
struct Note {
    text: String,
}

#[derive(Event, Serialize, Deserialize)]
struct Mark {
    row: String,
    done: bool,
}

#[derive(Event, Serialize, Deserialize)]
struct Size {
    size: String,
}

#[derive(Event, Deserialize)]
struct Settings {
    #[serde(default)]
    alerts: bool,
}

#[derive(Event, Deserialize)]
struct Attach {
    file: Upload,
}

#[derive(Event, Serialize, Deserialize)]
enum Press {
    Delete(String),
    Tab(u8),
    Edit,
    Leave,
}

fn change(cx: &mut Context<Panel, Shared>, entry: String, edit: impl FnOnce(&mut Data)) {
    let mut data = cx.app().lock();
    data.log.push(entry);
    edit(&mut data);
    drop(data);
    cx.render();
}

impl Widget<Shared> for Panel {
    const KIND: &str = "panel";

    fn setup(setup: &mut Setup<Self, Shared>) {
        setup.accept::<Note>();
        setup.on().bind(|note: &mut Note, cx| {
            if note.text == "fault" {
                return Err("the panel is broken".into());
            }
            change(cx, note.text.clone(), |_| {});
            Ok(())
        });
        setup.accept::<Mark>();
        setup.on().bind(|Mark { row, done }: &mut Mark, cx| {
            change(cx, format!("{row}={done}"), |data| {
                data.rows.iter_mut().filter(|it| it.0 == *row).for_each(|it| it.1 = *done);
            });
        });
        setup.accept::<Size>();
        // The select shows the choice already, so this handler renders nothing.
        setup.on().bind(|size: &mut Size, cx| cx.app().lock().size = size.size.clone());
        setup.accept::<Settings>();
        setup.on().bind(|&mut Settings { alerts }, cx| {
            change(cx, format!("alerts={alerts}"), |data| data.alerts = alerts);
        });
        setup.accept::<Attach>();
        setup.on().bind(|Attach { file }: &mut Attach, cx| {
            change(cx, String::from_utf8_lossy(file.bytes()).into(), |_| {});
        });
        setup.accept::<Press>();
        setup.on().bind(|press: &mut Press, cx| match press {
            Press::Delete(row) => {
                change(cx, format!("-{row}"), |data| data.rows.retain(|it| it.0 != *row));
            }
            &mut Press::Tab(tab) => {
                cx.set_url_param(TAB, tab);
                cx.render();
            }
            Press::Leave => {
                cx.app().lock().log.push("leave".into());
                cx.update(Update::redirect("/away"));
            }
            Press::Edit => cx.update(Update::open_dialog()),
        });
    }

    fn view(&self, view: &View<Shared>) -> Markup {
        let data = view.app().lock();
        let note = |key| view.form::<Note>().key(key);
        let button =
            |text: &str| view.button(&Note { text: text.into() }, text).attribute("id", text);
        let press = |press, id: &str| view.button(&press, id).attribute("id", id);
        let sizes = html! {
            select name="size" { @for size in ["S", "M", "L"] { option selected[size == data.size] { (size) } } }
        };
        html! {
            (button("a")) (button("b")) (button("fault")) (press(Press::Edit, "edit"))
            (press(Press::Leave, "leave"))
            @for tab in 1..=2 { (press(Press::Tab(tab), &format!("tab-{tab}"))) }
            b { (view.param(TAB).unwrap_or_default()) }
            (note("set").wrap(html! { input #set name="text"; }))
            (note("add").clear_on_submit().wrap(html! { input #add name="text"; }))
            (note("live").on_input::<Note>().debounce(std::time::Duration::from_secs(3600)).wrap(html! {
                input #live name="text";
            }))
            (view.form::<Settings>().on_change::<Settings>().wrap(html! {
                input #alerts type="checkbox" name="alerts" value="true" checked[data.alerts];
            }))
            (view.form::<Attach>().wrap(html! { input type="file" name="file"; button #attach { "Attach" } }))
            (view.element(sizes).on_change(&Size { size: String::new() }))
            ul {
                @for (row, done) in &data.rows {
                    @let mark = Mark { row: row.clone(), done: false };
                    li {
                        (view.element(html! { input type="checkbox" name="done" checked[*done]; }).on_change(&mark))
                        (view.button(&Press::Delete(row.clone()), row))
                    }
                }
            }
            dialog { (note("dialog").wrap(html! { input name="text" value="filled"; })) }
            output { (data.log.join(",")) }
        }
    }
}

/// A panel with the rows `x`, `y` and `z`. `/away` shows the log as it was when that page loaded.
pub(super) async fn panel() -> (Browser, Network, Shared) {
    let shared = Shared::default();
    shared.lock().rows = ["x", "y", "z"].map(|row| (row.into(), false)).into();
    let index = async |visit: Visit<Shared>| {
        let panel = visit.part(Node::new("panel", Panel)).await.unwrap();
        let ways_out =
            html! { a href="/away" { "Away" } form action="/away" { button #go { "Go" } } };
        Html(html! { (DOCTYPE) (ways_out) (panel) div style="height: 300vh" {} }.0)
    };
    let log = shared.clone();
    let away = move || async move { Html(html! { h1 { (log.lock().log.join(",")) } }.0) };
    let routes = Router::new()
        .route("/", get(index))
        .route("/away", get(away))
        .route("/script/dice.js", script(include_str!("../../script/dice.js")))
        .route("/chaos.js", script(include_str!("chaos.js")));
    let network = Network::default();
    let app = Widgets::with_app(shared.clone()).register::<Panel>().into_router(routes);
    (Browser::open(network.before(app)).await, network, shared)
}

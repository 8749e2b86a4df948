//! Every kind of update, applied by the script.

use axum::Router;
use axum::response::Html;
use axum::routing::get;
use maud::{Markup, html};
use seh_widgets::Selector;
use seh_widgets::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::Browser;
use crate::probe::{Counter, HOSTILE, counter};

/// Updates, and what they leave of `<p><b>1</b><b class="x">2</b></p>`.
type Cases = Vec<(Vec<Update>, &'static str)>;

fn cases() -> Cases {
    let (new, x) = (|| html! { i { "n" } }, |update: Update| vec![update.select(".x")]);
    vec![
        (x(Update::replace(new())), "<p><b>1</b><i>n</i></p>"),
        (x(Update::replace(html! { b title="t" { "3" } })), "<p><b>1</b><b title='t'>3</b></p>"),
        (x(Update::inner(new())), "<p><b>1</b><b class='x'><i>n</i></b></p>"),
        (x(Update::text("<i>")), "<p><b>1</b><b class='x'>&lt;i&gt;</b></p>"),
        (x(Update::append(new())), "<p><b>1</b><b class='x'>2<i>n</i></b></p>"),
        (x(Update::prepend(new())), "<p><b>1</b><b class='x'><i>n</i>2</b></p>"),
        (x(Update::before(new())), "<p><b>1</b><i>n</i><b class='x'>2</b></p>"),
        (x(Update::after(new())), "<p><b>1</b><b class='x'>2</b><i>n</i></p>"),
        (x(Update::wrap(html! { u { s {} } })), "<p><b>1</b><u><s><b class='x'>2</b></s></u></p>"),
        (
            x(Update::wrap_inner(html! { u { s {} } })),
            "<p><b>1</b><b class='x'><u><s>2</s></u></b></p>",
        ),
        (
            vec![Update::wrap_all(html! { u {} }).select("b")],
            "<p><u><b>1</b><b class='x'>2</b></u></p>",
        ),
        (vec![Update::unwrap().select("b")], "<b>1</b><b class='x'>2</b>"),
        (x(Update::empty()), "<p><b>1</b><b class='x'></b></p>"),
        (x(Update::remove()), "<p><b>1</b></p>"),
        (x(Update::add_class("y z")), "<p><b>1</b><b class='x y z'>2</b></p>"),
        (x(Update::remove_class("x")), "<p><b>1</b><b class=''>2</b></p>"),
        (vec![Update::toggle_class("x").select("b")], "<p><b class='x'>1</b><b class=''>2</b></p>"),
        (
            x(Update::set_attribute("title", "a\"b")),
            "<p><b>1</b><b class='x' title='a&quot;b'>2</b></p>",
        ),
        (x(Update::remove_attribute("class")), "<p><b>1</b><b>2</b></p>"),
        (vec![Update::remove().select(".none"), Update::empty().select("p")], "<p></p>"),
        (
            vec![
                Update::inner(html! { table { tbody {} } }).select(".stage"),
                Update::append(html! { tr { td id=(HOSTILE) {} td {} } }).select("tbody"),
                Update::text("made").select(Selector::id(HOSTILE)),
                Update::remove_attribute("id").select("td"),
            ],
            "<table><tbody><tr><td>made</td><td></td></tr></tbody></table>",
        ),
    ]
}

/// Sends the updates of the case that it is asked for.
#[derive(Default, Serialize, Deserialize)]
struct Stage;

#[derive(Event, Serialize, Deserialize)]
struct Play(usize);

impl Widget<Cases> for Stage {
    const KIND: &str = "stage";

    fn setup(setup: &mut Setup<Self, Cases>) {
        setup.accept::<Play>();
        setup.on().bind(|play: &mut Play, cx| {
            cx.render();
            for update in cx.app()[play.0].0.clone() {
                cx.update(update);
            }
        });
    }

    fn view(&self, view: &View<'_, Cases>) -> Markup {
        html! {
            @for case in 0..view.app().len() {
                (view.button(&Play(case), case).attribute("id", format!("play-{case}")))
            }
            input;
            div.stage { p { b { "1" } b.x { "2" } } }
        }
    }
}

async fn stage(cases: Cases) -> Browser {
    let index = async |visit: Visit<Cases>| {
        let other = visit.part(counter("other")).await.unwrap();
        let stage = visit.part(Node::new("stage", Stage)).await.unwrap();
        Html(
            html! { head { script src="/app.js" defer {} } b.x #outside { "out" } (other) (stage) }
                .0,
        )
    };
    let script = "seh.register('note', function (...all) { window.noted = [this.id, ...all]; });";
    let routes = Router::new()
        .route("/", get(index))
        .route("/app.js", get(([("content-type", "text/javascript")], script)))
        .route("/elsewhere", get(Html("<h1>Elsewhere</h1>")));
    Browser::open(
        Widgets::with_app(cases).register::<Stage>().register::<Counter>().into_router(routes),
    )
    .await
}

#[tokio::test]
#[ignore = "needs Chromium and chromedriver"]
async fn updates_apply_in_order_to_what_they_select_within_the_widget() {
    let browser = stage(cases()).await;
    for (case, (_, expected)) in cases().into_iter().enumerate() {
        browser.click(&format!("#play-{case}")).await;
        browser
            .expect("document.querySelector('.stage').innerHTML", expected.replace('\'', "\""))
            .await;
    }
    browser.expect_text("#outside.x", "out").await;
}

#[tokio::test]
#[ignore = "needs Chromium and chromedriver"]
async fn updates_apply_to_the_widget_itself_call_functions_and_redirect() {
    let own = vec![
        Update::add_class("lit"),
        Update::wrap(html! { aside {} }),
        Update::after(html! { hr; }),
        Update::title("<New>"),
    ];
    let call = Update::call("note", [json!(HOSTILE), json!({ "n": [1, null] })]);
    let cases = [
        own,
        vec![Update::unwrap(), Update::call("alert", []), call],
        vec![Update::redirect("elsewhere")],
    ];
    let browser = stage(cases.map(|updates| (updates, "")).into()).await;

    browser.click("#play-0").await;
    browser.element("aside > #stage.lit + hr").await;
    assert_eq!(browser.title().await.unwrap(), "<New>");
    browser.click("#play-1").await;
    browser.expect("window.noted", json!(["stage", HOSTILE, { "n": [1, null] }])).await;
    browser.element("[data-seh-page] > #stage + hr").await;
    browser.click("#play-2").await;
    browser.expect_text("h1", "Elsewhere").await;
}

/// A form's fields hide the form's own properties of the same names.
#[tokio::test]
#[ignore = "needs Chromium and chromedriver"]
async fn a_field_may_be_named_like_a_method_of_its_form() {
    let names = "after append before closest contains data matches prepend remove reset";
    let form =
        Update::inner(html! { form { @for name in names.split(' ') { input name=(name); } } });
    let (form, new) = (form.select(".stage"), |text| html! { i { (text) } });
    let around = [
        Update::before(new("1")),
        Update::prepend(new("2")),
        Update::append(new("3")),
        Update::after(new("4")),
        Update::wrap(html! { u {} }),
        Update::unwrap(),
    ];
    let cases = [
        ([vec![form.clone()], around.map(|update| update.select("form")).into()].concat(), "1234"),
        (vec![form.clone(), Update::inner(new("morphed")).select(".stage")], "morphed"),
        (vec![form.clone(), Update::unwrap().select("input")], ""),
        (
            vec![form, Update::append(new("left")).select("form"), Update::remove().select("form")],
            "",
        ),
    ];
    let browser = stage(cases.to_vec()).await;
    let script = "window.errors = [], window.replies = 0, \
        addEventListener('error', (event) => errors.push(event.message)), \
        addEventListener('seh:updated', () => window.replies++)";
    browser.eval(script).await;
    for (case, (_, text)) in cases.into_iter().enumerate() {
        browser.click(&format!("#play-{case}")).await;
        browser.expect("replies", case + 1).await;
        assert_eq!(browser.eval("errors").await, json!([]));
        browser.expect_text(".stage", text).await;
    }
}

#[tokio::test]
#[ignore = "needs Chromium and chromedriver"]
async fn setting_the_value_attribute_overrides_what_was_typed() {
    let browser =
        stage(vec![(vec![Update::set_attribute("value", "set").select("input")], "")]).await;
    browser.type_in("input", "typed").await;
    browser.click("#play-0").await;
    browser.expect_value("input", "set").await;
}

#[tokio::test]
#[ignore = "needs Chromium and chromedriver"]
async fn a_server_error_shows_until_the_next_event_of_its_part() {
    let browser = stage(cases()).await;
    browser.click("#other .panic").await;
    browser.expect_text("#other .seh-error", "Something went wrong on the server.").await;
    browser.click("#other .up").await;
    browser.expect_text("#other output", "1").await;
    browser.expect("document.querySelector('.seh-error')", json!(null)).await;
}

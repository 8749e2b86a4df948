//! A render changes the markup, and leaves what the browser holds where the visitor put it.

use axum::Router;
use axum::routing::get;
use maud::{Markup, html};
use seh_widgets::Limits;
use seh_widgets::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::Browser;
use super::canvas::canvas;
use crate::probe::{Group, Increment, group};

const VALUES: &str = "[...document.querySelectorAll('main input')].map((input) => input.value)";

/// Safari has no `moveBefore`, so there an element that moves loses its state.
const WAYS_TO_MOVE: [&str; 2] = ["null", "delete Element.prototype.moveBefore"];

#[tokio::test]
#[ignore = "needs a browser"]
async fn random_trees_morph_into_each_other_and_keep_what_has_an_id() {
    let browser = canvas("").await;
    for (way, seeds) in WAYS_TO_MOVE.into_iter().zip([0..100, 100..200]) {
        browser.eval(way).await;
        for seed in seeds {
            assert_eq!(browser.eval(&format!("window.faultsOf({seed})")).await, json!([]));
        }
    }
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn typed_text_stays_in_its_row() {
    let rows = [
        "<li id=KEY><input name=tags></li>",
        "<li><input id=KEY name=tags></li>",
        "<li><b id=KEY></b><input name=tags></li>",
        "<li id=KEY><input name=tags[INDEX]></li>",
        "<li><b id=KEY></b><label><input name=items[INDEX][tag]></label></li>",
        "<li id=KEY><form action=/edit?row=INDEX><input name=tags></form></li>",
        "<li><form action=/edit?row=KEY><input name=tags></form></li>",
        "<li><input name=tags[KEY]></li>",
        "<li><input name=tags><button formaction=/delete?row=KEY>Delete</button></li>",
    ];
    let browser = canvas("").await;
    for row in rows {
        let list = |keys: &str| {
            let keys = keys.chars().map(String::from).enumerate();
            let row = |(at, key): (usize, String)| {
                row.replace("KEY", &key).replace("INDEX", &at.to_string())
            };
            format!("<ul>{}</ul>", String::from_iter(keys.map(row)))
        };
        browser.show("").await;
        browser.show(&list("abc")).await;
        browser.type_in("li:nth-child(2) input", "in b").await;
        for keys in ["bc", "dcb", "cbd"] {
            browser.show(&list(keys)).await;
            let expected =
                Vec::from_iter(keys.chars().map(|key| if key == 'b' { "in b" } else { "" }));
            assert_eq!(browser.eval(VALUES).await, json!(expected), "{row} as {keys}");
            assert_eq!(browser.eval("document.activeElement.value").await, "in b");
        }
    }
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn typed_text_never_passes_to_another_row_form_or_widget() {
    let cases = [
        "<p id=KEY><input name=tags></p>",
        "<p><b id=KEY></b><input name=tags></p><p><b id=z></b><input name=tags></p>",
        "<form action=/edit?row=KEY><input name=tags></form>",
        "<input name=KEY>",
        "<div id=KEY data-seh-widget=KEY><input id=title></div>",
    ];
    let browser = canvas("").await;
    for case in cases {
        browser.show(&case.replace("KEY", "a")).await;
        browser.type_in("input", "in a").await;
        browser.show(&case.replace("KEY", "b")).await;
        assert_eq!(browser.eval(&format!("{VALUES}.join('')")).await, "", "{case}");
    }
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn rows_without_ids_stay_in_place_when_only_their_looks_change() {
    let browser = canvas("<p class=bad><input name=tags></p><p><input name=tags></p>").await;
    browser.type_in("input", "first").await;
    for class in ["bad", "''"] {
        browser
            .show(&format!("<p><input name=tags></p><p class={class}><input name=tags></p>"))
            .await;
        assert_eq!(browser.eval(VALUES).await, json!(["first", ""]));
    }
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn focus_scroll_and_the_top_layer_survive_a_move() {
    let scroller =
        "<div class=box style='height:50px;overflow:auto'><p style='height:500px'></p></div>";
    let row = |id| format!("<div id={id}><button>Up</button>{scroller}</div>");
    let (a, b, c) = (row("a"), row("b"), row("c"));
    let layers = "<dialog><input id=field></dialog><p popover=manual>Tip</p>";
    let browser = canvas("").await;
    for way in WAYS_TO_MOVE {
        browser.eval(way).await;
        browser.show(&format!("{a}{b}{c}")).await;
        browser
            .eval("document.querySelectorAll('.box').forEach((box) => box.scrollTop = 70)")
            .await;
        browser.click("#c button").await;
        for html in [format!("{c}{a}{b}"), format!("<section>{b}{c}</section>{a}")] {
            browser.show(&html).await;
            let state = "[document.activeElement.parentNode.id, \
                ...[...document.querySelectorAll('.box')].map((box) => box.scrollTop)]";
            assert_eq!(browser.eval(state).await, json!(["c", 70, 70, 70]), "{way}: {html}");
        }

        browser.show(layers).await;
        browser.eval("document.querySelector('dialog').showModal()").await;
        browser.eval("document.querySelector('[popover]').showPopover()").await;
        browser.type_in("#field", "ac\u{e012}").await;
        browser.show(&format!("<section>{layers}</section>")).await;
        browser.element("dialog:modal + :popover-open").await;
        let caret = "[document.activeElement.value, document.activeElement.selectionStart]";
        assert_eq!(browser.eval(caret).await, json!(["ac", 1]), "{way}");
    }
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_div_that_appears_above_disturbs_neither_a_composition_nor_a_scrolled_box() {
    let browser = canvas("").await;
    for notice in ["<div>Saved</div>", "<div class=notice></div>"] {
        let below = "<div><input name=word></div>\
            <div style='height:50px;overflow:auto'><p style='height:500px'></p></div>";
        browser.show("").await;
        browser.show(below).await;
        browser.eval("document.querySelector('[style]').scrollTop = 70").await;
        browser.type_in("input", "a").await;
        browser.compose("に").await;
        browser.show(&format!("{notice}{below}")).await;
        browser.commit("日本").await;
        assert_eq!(browser.eval("document.activeElement.value").await, "a日本");
        assert_eq!(browser.eval("document.querySelector('[style]').scrollTop").await, 70);
    }
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn what_the_visitor_opened_or_closed_stays_until_the_servers_value_changes() {
    const FIRST: &str =
        "<details><summary>A</summary></details><details open><summary>B</summary></details>";
    let open = "[...document.querySelectorAll('details')].map((it) => it.open)";
    let browser = canvas(FIRST).await;
    browser.click("details:first-child summary").await;
    browser.click("details:last-child summary").await;
    let both = |open| {
        format!(
            "<details {open}><summary>A</summary></details><details {open}><summary>B</summary></details>"
        )
    };
    for (html, expected) in [
        (FIRST.to_owned(), json!([true, false])),
        (format!("<details><summary>New</summary></details>{FIRST}"), json!([false, true, false])),
        (both("open"), json!([true, false])),
        (both(""), json!([false, false])),
        (both("open"), json!([true, true])),
    ] {
        browser.show(&html).await;
        assert_eq!(browser.eval(open).await, expected, "{html}");
    }

    browser.show("<dialog></dialog>").await;
    browser.eval("document.querySelector('dialog').showModal()").await;
    browser.show("<dialog open></dialog>").await;
    browser.show("<dialog></dialog>").await;
    browser.expect_count("dialog:is(:modal, [open])", 0).await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_kept_element_is_left_alone() {
    let browser = canvas("<div id=chart data-seh-keep></div><div data-seh-keep></div>").await;
    let draw = "document.querySelectorAll('[data-seh-keep]').forEach((it) => \
        Object.assign(it, { id: it.id || 'made', className: 'drawn', innerHTML: '<svg></svg>' }))";
    browser.eval(draw).await;
    browser
        .show("<div>New</div><div data-seh-keep></div><div id=chart data-seh-keep>Wait</div>")
        .await;
    browser.element("div + #made.drawn:has(svg) + #chart.drawn:has(svg)").await;
    browser.show("<div id=chart>No data</div>").await;
    browser
        .expect("document.querySelector('main').innerHTML", r#"<div id="chart">No data</div>"#)
        .await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn every_sort_of_edit_stays_until_the_servers_value_changes() {
    let fields = |served: &str, reveal: &str| {
        let chosen = |value, attribute| if value == served { attribute } else { "" };
        let radios = ["a", "b", "c"]
            .map(|it| format!("<input type=radio name=r value={it} {}>", chosen(it, "checked")));
        let options =
            ["a", "b", "c"].map(|it| format!("<option {}>{it}</option>", chosen(it, "selected")));
        format!(
            "{}<select>{}</select><textarea>{served}</textarea><p contenteditable>{served}</p>\
            <input type=file name=file><input id=secret type={reveal}>",
            radios.concat(),
            options.concat()
        )
    };
    let state = "['input:checked', 'select', 'textarea', 'p', '[type=file]', '#secret']\
        .map((css) => document.querySelector(css))\
        .map((it) => it.files?.length ?? it.value ?? it.textContent)";
    let file = tempfile::NamedTempFile::new().unwrap();
    let browser = canvas("").await;
    browser.show(&fields("a", "password")).await;
    browser.click("[value=c]").await;
    browser.click("option:last-child").await;
    browser.type_in("textarea", "!").await;
    browser.click("p").await;
    browser.type_in("p", "!").await;
    browser.type_in("[type=file]", file.path().to_str().unwrap()).await;
    browser.type_in("#secret", "pw").await;

    browser.show(&format!("<section>{}</section>", fields("a", "text"))).await;
    assert_eq!(browser.eval(state).await, json!(["c", "c", "a!", "a!", 1, "pw"]));
    browser.show(&format!("<section>{}</section>", fields("b", "text"))).await;
    assert_eq!(browser.eval(state).await, json!(["b", "b", "b", "b", 1, "pw"]));
}

/// Renders itself whenever any of its siblings is clicked.
#[derive(Default, Serialize, Deserialize)]
struct Cell(u32);

impl Widget for Cell {
    const KIND: &str = "cell";

    fn setup(setup: &mut Setup<Self>) {
        setup.accept::<Increment>();
        setup.on_root().bind(|_: &mut Increment, cx| {
            cx.0 += 1;
            cx.render();
        });
    }

    fn view(&self, view: &View) -> Markup {
        html! { input name="text" value=(self.0); (view.button(&Increment, "+")) }
    }
}

/// Counts the script's reads of attributes and the elements that it searches, and takes its time.
const MEASURE_CLICK: &str = "let reads = 0, started;
    const { getAttribute, querySelectorAll } = Element.prototype, { text } = Response.prototype;
    Element.prototype.getAttribute = function (name) {
        reads += 1;
        return getAttribute.call(this, name);
    };
    Element.prototype.querySelectorAll = function (css) {
        reads += querySelectorAll.call(this, '*').length;
        return querySelectorAll.call(this, css);
    };
    Response.prototype.text = function () {
        return text.call(this).finally(() => started = performance.now());
    };
    document.querySelector('button').click();
    return new Promise((resolve) => document.addEventListener('seh:updated', () =>
        resolve([reads, Math.round(performance.now() - started)])));";

#[tokio::test]
#[ignore = "needs a browser"]
async fn the_work_of_a_reply_is_linear_in_the_widgets_that_render() {
    let page = |size| {
        let cells = (0..size).map(|at| Node::new(format!("cell-{at}"), Cell(0)));
        let tree = cells.fold(group("cells"), Node::child);
        move |visit: Visit| visit.page("", tree)
    };
    let routes = Router::new()
        .route("/", get(move |visit| page(100)(visit)))
        .route("/large", get(move |visit| page(1000)(visit)));
    let mut limits = Limits::default();
    limits.widgets = 1001;
    let widgets = Widgets::new().limits(limits).register::<Group>().register::<Cell>();
    let browser = Browser::open(widgets.into_router(routes)).await;

    let mut reads = Vec::new();
    for (path, size) in [("/", 100), ("/large", 1000)] {
        browser.goto(path).await.unwrap();
        let cost = browser.execute(MEASURE_CLICK, vec![]).await.unwrap();
        browser.expect_count("input[value='1']", size).await;
        println!("{size} widgets: {} reads, {} ms", cost[0], cost[1]);
        reads.push(cost[0].as_u64().unwrap());
    }
    assert!(reads[1] <= 11 * reads[0], "{reads:?}");
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn the_content_of_a_noscript_stays_inert() {
    const HTML: &str = "<form><p><noscript><div><input name=plain></div></noscript></p></form>\
        <noscript><meta http-equiv=refresh content=0></noscript>";
    let browser = canvas(HTML).await;
    for html in [HTML, "", HTML] {
        browser.show(html).await;
        assert_eq!(
            browser.eval("document.querySelector('main :is(input, meta)')").await,
            json!(null)
        );
    }
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_size_that_the_visitor_dragged_stays_until_the_servers_size_changes() {
    let boxes = |height| {
        format!(
            "<textarea></textarea><textarea style='height: {height}px'></textarea>\
            <div style='resize: both; overflow: auto; height: {height}px'></div>"
        )
    };
    let all = "[...document.querySelector('main').children]";
    // A drag is a press, after which the browser writes to the element's style.
    let drag = "it.dispatchEvent(new PointerEvent('pointerdown')), it.style.height = '200px'";
    let browser = canvas("").await;
    browser.show(&boxes(50)).await;
    browser.eval(&format!("{all}.forEach((it) => ({drag}))")).await;
    for (height, expected) in [(50, ["200px"; 3]), (60, ["200px", "60px", "60px"])] {
        browser.show(&boxes(height)).await;
        assert_eq!(
            browser.eval(&format!("{all}.map((it) => it.style.height)")).await,
            json!(expected)
        );
    }
}

//! What an application's own scripts get: hooks, kept elements and `seh.send`.

use serde_json::json;

use super::canvas::canvas;

const HOOK: &str = "window.calls = [], seh.hook('chart', Object.fromEntries(
    ['mounted', 'updated', 'destroyed'].map((step) =>
        [step, (it) => calls.push(`${step} ${it.id} ${it.dataset.points}`)])))";

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_hook_follows_its_elements_whichever_comes_first() {
    let chart =
        |id, points| format!("<div id={id} data-seh-hook=chart data-points={points}></div>");
    let browser = canvas("<div id=a data-seh-hook=chart data-points=1></div>").await;
    browser.eval("seh.hook('broken', { mounted() { throw new Error('broken') } })").await;
    browser.eval(HOOK).await;
    for (html, calls) in [
        (chart("a", 1), json!(["mounted a 1"])),
        (
            format!("<p data-seh-hook=broken></p>{}{}", chart("a", 1), chart("b", 5)),
            json!(["mounted b 5"]),
        ),
        (chart("b", 6), json!(["destroyed a 1", "updated b 6"])),
        ("<div id=b data-points=6></div>".into(), json!(["destroyed b 6"])),
    ] {
        browser.show(&html).await;
        assert_eq!(browser.eval("calls.splice(0)").await, calls, "{html}");
    }
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_kept_element_takes_new_data_attributes_and_keeps_those_of_its_script() {
    let browser =
        canvas("<div id=a data-seh-keep data-seh-hook=chart data-points=1 data-old></div>").await;
    browser.eval(HOOK).await;
    browser.eval("a.dataset.drawn = 'yes', a.textContent = 'drawing'").await;
    browser
        .show("<div id=a class=new data-seh-keep data-seh-hook=chart data-points=2>Wait</div>")
        .await;
    let state = "[Object.keys(a.dataset).sort(), a.className, a.textContent, calls.at(-1)]";
    let names = ["drawn", "points", "sehHook", "sehKeep"];
    assert_eq!(browser.eval(state).await, json!([names, "", "drawing", "updated a 2"]));
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn send_goes_through_the_queue_and_says_whether_the_event_was_accepted() {
    let browser = canvas("").await;
    let script = "const main = document.querySelector('main'), url = main.dataset.action;
        const sends = [[url, { html: 'a&b' }], [url, {}], [`${url}?html=old`, { html: 'last' }], ['/other']];
        const shown = [];
        document.addEventListener('seh:updated', () => shown.push(main.textContent));
        return Promise.all(sends.map((it) => seh.send(main, ...it).catch((error) => error.name)))
            .then((results) => [results, shown]);";
    assert_eq!(
        browser.execute(script, vec![]).await.unwrap(),
        json!([[true, false, true, "TypeError"], ["a&b", "a&b", "last"]])
    );
}

//! A trace as a web page.

use seh::prelude::*;
use seh::trace::Trace;

use crate::world::*;

fn trace_of_blows(hub: &mut Hub<Arena>, blows: usize) -> Trace {
    hub.start_trace();
    for _ in 0..blows {
        hub.dispatch(&mut Arena::default(), blow(ALLY)).ok();
    }
    hub.stop_trace()
}

/// The text of each line of the page, as a browser reads it.
fn lines_of(page: &str) -> Vec<String> {
    let (_, body) = page.split_once("<main>").unwrap();
    let elements = body.split('<').filter_map(|element| element.split_once('>'));
    let lines = elements.filter(|(tag, _)| matches!(tag.split(' ').next(), Some("p" | "summary")));
    let entities = [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&#39;", "'"), ("&amp;", "&")];
    let unescape = |text: &str| {
        entities.iter().fold(text.to_owned(), |text, (entity, c)| text.replace(entity, c))
    };
    lines.map(|(_, text)| unescape(text.trim_end())).collect()
}

#[test]
fn the_page_has_every_line_and_the_users_text_stays_text() {
    const MARKUP: &str = "</p><script>'&lt;\"";
    #[derive(Event)]
    struct Note<T>(T);

    let mut hub = Hub::new();
    hub.on(ALLY).key(MARKUP).bind(|_: &mut Damage, cx| {
        cx.add_tag(MARKUP);
        cx.dispatch(Note(MARKUP))?;
        cx.abort_with(MARKUP);
        Err(MARKUP.into())
    });
    hub.on_all().bind(|note: &mut Note<&str>, _| note.0 = "<!--");

    let trace = trace_of_blows(&mut hub, 1);
    let page = trace.to_html();
    assert_eq!(lines_of(&page), trace.records().map(ToString::to_string).collect::<Vec<_>>());
    assert!(page.contains("Note&lt;&amp;str&gt;") && !page.contains("<script"), "{page}");
}

#[test]
fn changes_aborts_failures_and_handlers_that_never_ran_stand_out() {
    let mut hub = Hub::new();
    hub.on(ALLY).when(tag("fire")).bind(add(1));
    hub.on(ALLY).bind(add(2));
    hub.on(ALLY).bind(|_: &mut Damage, cx| cx.abort());
    hub.on(ALLY).on_abort(fail::<Damage, Arena>);

    let page = trace_of_blows(&mut hub, 1).to_html();
    let summary = page.lines().find(|line| line.contains("<summary>")).unwrap();
    for (class, start, badge) in [
        ("changed", "amount 10 -&gt; 12", "1 changed"),
        ("aborted", "aborted", "1 aborted"),
        ("failed", "failed: ", "1 failed"),
        ("never-ran", "collect: ", "1 never ran"),
    ] {
        assert!(page.contains(&format!(r#"<p class="{class}">{start}"#)), "{class}: {page}");
        assert!(summary.contains(badge), "{summary}");
    }
}

#[test]
fn a_long_trace_starts_folded_and_says_what_it_left_out() {
    let mut hub = Hub::new();
    assert_eq!(trace_of_blows(&mut hub, 3).to_html().matches("<details open>").count(), 3);

    let trace = trace_of_blows(&mut hub, 5000);
    let page = trace.to_html();
    assert_eq!(page.matches("<details>").count(), trace.events().len());
    assert!(page.contains(&format!("and {} left out", trace.omitted())));
}

#[test]
fn an_empty_trace_is_a_whole_page() {
    let page = Trace::default().to_html();
    assert!(page.contains("0 records") && page.ends_with("</html>\n"), "{page}");
}

//! Reads a page's HTML as a browser would.

use std::iter;

use scraper::{ElementRef, Html};

/// HTML drops the parts of a table that are outside one.
pub(super) fn parse(html: &str) -> Html {
    let tag = html.strip_prefix('<').and_then(|rest| rest.split([' ', '>']).next());
    match tag {
        Some("tr" | "td" | "th" | "thead" | "tbody" | "tfoot" | "caption") => {
            Html::parse_fragment(&format!("<table>{html}</table>"))
        }
        _ => Html::parse_fragment(html),
    }
}

#[track_caller]
pub(super) fn selector(css: &str) -> scraper::Selector {
    match scraper::Selector::parse(css) {
        Ok(selector) => selector,
        Err(error) => panic!("`{css}` is not a selector: {error}"),
    }
}

/// The element, then each of its ancestors.
pub(super) fn lineage(element: ElementRef<'_>) -> impl Iterator<Item = ElementRef<'_>> {
    iter::once(element).chain(element.ancestors().filter_map(ElementRef::wrap))
}

/// The attribute of the element, or of the nearest ancestor that has it.
pub(super) fn inherited<'a>(element: ElementRef<'a>, attribute: &str) -> Option<&'a str> {
    lineage(element).find_map(|element| element.attr(attribute))
}

pub(super) fn form_of(control: ElementRef<'_>) -> Option<ElementRef<'_>> {
    lineage(control).find(|element| element.value().name() == "form")
}

/// The form that a control belongs to, which its `form` attribute may name.
pub(super) fn owning_form(control: ElementRef<'_>) -> Option<ElementRef<'_>> {
    let Some(id) = control.attr("form") else { return form_of(control) };
    lineage(control).last()?.select(&selector("form")).find(|form| form.attr("id") == Some(id))
}

pub(super) fn is_submit_button(element: ElementRef<'_>) -> bool {
    matches!(
        (element.value().name(), element.attr("type")),
        ("button", None) | ("button" | "input", Some("submit"))
    )
}

/// Whether the element is a control whose value a form sends as text.
pub(super) fn holds_text(element: ElementRef<'_>) -> bool {
    matches!(element.value().name(), "input" | "textarea" | "select")
        && !matches!(element.attr("type"), Some("file" | "submit" | "button" | "reset" | "image"))
}

/// The element itself and those within it, where they hold text.
pub(super) fn controls(root: ElementRef<'_>) -> impl Iterator<Item = ElementRef<'_>> {
    root.descendants().filter_map(ElementRef::wrap).filter(|&element| holds_text(element))
}

pub(super) fn is_tickable(control: ElementRef<'_>) -> bool {
    matches!(control.attr("type"), Some("checkbox" | "radio"))
}

/// What a checkbox or radio button sends when it is ticked.
pub(super) fn ticked_value(control: ElementRef<'_>) -> String {
    control.attr("value").unwrap_or("on").to_owned()
}

/// The values that a control would send if nothing were typed.
pub(super) fn rendered_values(control: ElementRef<'_>) -> Vec<String> {
    let value = |element: ElementRef<'_>| {
        element.attr("value").map_or_else(|| element.text().collect(), str::to_owned)
    };
    if is_tickable(control) {
        return Vec::from_iter(control.attr("checked").map(|_| ticked_value(control)));
    }
    if control.value().name() != "select" {
        return vec![value(control)];
    }
    let mut chosen = Vec::from_iter(control.select(&selector("option[selected]")));
    if chosen.is_empty() && control.attr("multiple").is_none() {
        chosen.extend(control.select(&selector("option")).next());
    }
    chosen.into_iter().map(value).collect()
}

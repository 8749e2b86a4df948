//! Draws the hierarchy of events.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use crate::StageInfo;

/// A Mermaid flowchart of every linked event, with its own stages and an arrow to each parent.
///
/// ```
/// #[derive(seh::Event)]
/// #[event(stages(Aim, Loose))]
/// struct Volley;
///
/// assert!(seh::catalogue::mermaid().contains("[\"Volley<br>Aim → Loose\"]"));
/// ```
#[must_use]
pub fn mermaid() -> String {
    // A generic parent is not in the catalogue, so it joins the list when a child names it.
    let mut events = super::events();
    let (mut nodes, mut arrows) = (String::from("flowchart BT\n"), String::new());
    let mut child = 0;
    while let Some(&event) = events.get(child) {
        let mut label = escape(&crate::Filter::is(event).to_string());
        if !event.stages().is_empty() {
            let stages: Vec<_> = event.stages().iter().map(StageInfo::name).collect();
            label = format!("{label}<br>{}", stages.join(" → "));
        }
        nodes += &format!("    e{child}[\"{label}\"]\n");
        for &parent in event.parents() {
            let parent = events.iter().position(|&known| known == parent).unwrap_or_else(|| {
                events.push(parent);
                events.len() - 1
            });
            arrows += &format!("    e{child} --> e{parent}\n");
        }
        child += 1;
    }
    nodes + &arrows
}

/// Mermaid reads a label as HTML, with `#` in place of `&` in entities.
fn escape(name: &str) -> String {
    let escape = |c: char| match c {
        '#' | '"' | '&' | '<' | '>' | '`' => format!("#{};", u32::from(c)),
        _ => c.to_string(),
    };
    name.chars().map(escape).collect()
}

//! Serves the browser script.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::LazyLock;

use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE};
use axum::response::IntoResponse;

pub(super) const FILE: &str = "widgets.js";

/// The script's modules, each after those that it imports.
const MODULES: &[&str] = &[
    include_str!("script/dom.js"),
    include_str!("script/messages.js"),
    include_str!("script/identity.js"),
    include_str!("script/pairing.js"),
    include_str!("script/ordering.js"),
    include_str!("script/opening.js"),
    include_str!("script/morphing.js"),
    include_str!("script/viewing.js"),
    include_str!("script/controls.js"),
    include_str!("script/edits.js"),
    include_str!("script/updates.js"),
    include_str!("script/focus.js"),
    include_str!("script/redirects.js"),
    include_str!("script/transport.js"),
    include_str!("script/requests.js"),
    include_str!("script/history.js"),
    include_str!("script/touched.js"),
    include_str!("script/live.js"),
    include_str!("script/resetting.js"),
    include_str!("script/clearing.js"),
    include_str!("script/submits.js"),
    include_str!("script/elements.js"),
    include_str!("script/ticks.js"),
    include_str!("script/main.js"),
];

/// The modules as one classic script, which runs once however many parts a document has. They
/// share a strict block, so a name that two of them declare is a syntax error, and not hidden.
static SOURCE: LazyLock<String> = LazyLock::new(|| {
    let code = String::from_iter(MODULES.iter().copied().flat_map(code_lines));
    format!("\"use strict\";\nif (!window.seh) {{\n{code}}}\n")
});

/// In the script's URL, so that browsers may cache it for ever.
pub(super) static VERSION: LazyLock<u64> = LazyLock::new(|| {
    let mut hasher = DefaultHasher::new();
    SOURCE.hash(&mut hasher);
    hasher.finish()
});

/// A module's lines, without its imports, its `export` keywords and its JSDoc blocks.
fn code_lines(module: &str) -> impl Iterator<Item = &str> {
    let mut skip_through = None;
    module.split_inclusive('\n').filter_map(move |line| {
        if skip_through.is_none() && line.starts_with("import ") {
            skip_through = Some(";");
        } else if skip_through.is_none() && line.trim() == "/**" {
            skip_through = Some("*/");
        }
        let Some(end) = skip_through else {
            return Some(line.strip_prefix("export ").unwrap_or(line));
        };
        if line.trim_end().ends_with(end) {
            skip_through = None;
        }
        None
    })
}

pub(super) async fn serve() -> impl IntoResponse {
    let cache = "public, max-age=31536000, immutable";
    ([(CONTENT_TYPE, "text/javascript; charset=utf-8"), (CACHE_CONTROL, cache)], SOURCE.as_str())
}

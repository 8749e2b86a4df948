//! Serves the browser script.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::LazyLock;

use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE};
use axum::response::IntoResponse;

pub(super) const FILE: &str = "widgets.js";

/// The script's modules, each after those that it imports.
const MODULES: &[&str] = &[
    include_str!("../../js/constants.js"),
    include_str!("../../js/dom.js"),
    include_str!("../../js/messages.js"),
    include_str!("../../js/morph/identity.js"),
    include_str!("../../js/morph/pairing.js"),
    include_str!("../../js/morph/ordering.js"),
    include_str!("../../js/morph/opening.js"),
    include_str!("../../js/morph/morphing.js"),
    include_str!("../../js/morph/viewing.js"),
    include_str!("../../js/inputs/controls.js"),
    include_str!("../../js/inputs/edits.js"),
    include_str!("../../js/morph/updates.js"),
    include_str!("../../js/morph/focus.js"),
    include_str!("../../js/net/redirects.js"),
    include_str!("../../js/net/transport.js"),
    include_str!("../../js/net/queue.js"),
    include_str!("../../js/net/history.js"),
    include_str!("../../js/inputs/touched.js"),
    include_str!("../../js/inputs/live.js"),
    include_str!("../../js/inputs/resetting.js"),
    include_str!("../../js/inputs/clearing.js"),
    include_str!("../../js/inputs/submits.js"),
    include_str!("../../js/inputs/elements.js"),
    include_str!("../../js/net/ticks.js"),
    include_str!("../../js/main.js"),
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

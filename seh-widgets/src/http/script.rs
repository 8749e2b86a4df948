//! Joins the modules of `js/` into the scripts that are served: the page's and its worker's.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::LazyLock;

use axum::http::Uri;
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE};
use axum::response::IntoResponse;

pub(super) const FILE: &str = "widgets.js";

macro_rules! modules {
    ($($name:literal)*) => { &[$(include_str!(concat!("../../js/", $name, ".js"))),*] };
}

/// The modules of the page's script, each after those that it imports.
const PAGE_MODULES: &[&str] = modules! {
    "constants" "dom" "storage" "messages"
    "morph/identity" "morph/parsing" "morph/pairing" "morph/ordering" "morph/opening"
    "morph/keeping" "morph/sizing" "morph/morphing" "morph/viewing" "hooks"
    "inputs/controls" "inputs/unsent" "inputs/edits" "inputs/guarding" "inputs/picks"
    "inputs/clearing" "inputs/snapshots" "inputs/drafts" "morph/updates" "morph/focus"
    "net/fields" "net/transport" "net/queue" "net/feedback" "net/leaving" "net/pages"
    "inputs/live" "inputs/resetting" "inputs/submits" "inputs/elements"
    "net/history" "net/departures" "net/ticks" "net/stream" "net/sharing" "net/push" "main"
};

const WORKER_MODULES: &[&str] = modules! { "net/fields" "net/transport" "net/stream" "worker" };

/// It runs once, however many parts a document has.
static PAGE_SCRIPT: LazyLock<String> = LazyLock::new(|| join(PAGE_MODULES));
static WORKER_SCRIPT: LazyLock<String> = LazyLock::new(|| join(WORKER_MODULES));

/// In the scripts' URL, so that browsers may cache them for ever.
pub(super) static VERSION: LazyLock<u64> = LazyLock::new(|| {
    let mut hasher = DefaultHasher::new();
    (&*PAGE_SCRIPT, &*WORKER_SCRIPT).hash(&mut hasher);
    hasher.finish()
});

/// The modules as one classic script. They share a strict block, so a name that two of them
/// declare is a syntax error, and not hidden.
fn join(modules: &[&str]) -> String {
    let code = String::from_iter(modules.iter().copied().flat_map(code_lines));
    format!("\"use strict\";\nif (!self.seh) {{\n{code}}}\n")
}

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

/// `GET /_seh/widgets.js?v={VERSION}`, with `&worker` for the worker's script.
pub(super) async fn serve(uri: Uri) -> impl IntoResponse {
    let has = |pair: &str| uri.query().unwrap_or_default().split('&').any(|it| it == pair);
    let script = if has("worker") { &WORKER_SCRIPT } else { &PAGE_SCRIPT };
    // In a rolling deployment, a page from another server may ask for another version.
    let is_ours = has(&format!("v={}", *VERSION));
    let cache = if is_ours { "public, max-age=31536000, immutable" } else { "no-store" };
    ([(CONTENT_TYPE, "text/javascript; charset=utf-8"), (CACHE_CONTROL, cache)], script.as_str())
}

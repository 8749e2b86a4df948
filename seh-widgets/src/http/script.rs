//! Serves the browser script, and wraps a page's root in what the script needs.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::LazyLock;

use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE};
use axum::response::IntoResponse;
use maud::{Markup, html};

use crate::{Limit, Page};

pub(super) const FILE: &str = "widgets.js";
const SOURCE: &str = include_str!("widgets.js");

/// In the script's URL, so that browsers may cache it for ever.
static VERSION: LazyLock<u64> = LazyLock::new(|| {
    let mut hasher = DefaultHasher::new();
    SOURCE.hash(&mut hasher);
    hasher.finish()
});

pub(super) async fn serve() -> impl IntoResponse {
    let cache = "public, max-age=31536000, immutable";
    ([(CONTENT_TYPE, "text/javascript; charset=utf-8"), (CACHE_CONTROL, cache)], SOURCE)
}

pub(super) fn frame<A: 'static>(page: &Page<A>, routes_url: &str, root: &Markup) -> Markup {
    let upload_bytes = page.site.limits.upload_bytes;
    html! {
        div data-seh-page=(page.request.endpoint)
            data-seh-upload-bytes=(upload_bytes)
            data-seh-upload-refusal=(super::refusal::sentence(&page.site.limits.exceeded(Limit::UploadBytes)))
        {
            // Not deferred, so that the page's own deferred scripts find `seh.register`.
            script src={ (routes_url) "/" (FILE) "?v=" (*VERSION) } {}
            form id=(page.button_form()) method="post" hidden {}
            (root)
        }
    }
}

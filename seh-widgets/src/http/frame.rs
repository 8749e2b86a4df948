//! Wraps a page's root in what the script needs.

use maud::{Markup, html};

use super::keys::owner_token;
use super::script::{FILE, VERSION};
use crate::{Limit, Page};

pub(super) fn frame<A: 'static>(
    page: &Page<A>,
    routes_url: &str,
    owner: Option<&str>,
    root: &Markup,
) -> Markup {
    let upload_bytes = page.site.limits.upload_bytes;
    html! {
        div data-seh-page=(page.request.endpoint)
            data-seh-owner=[owner.map(|owner| owner_token(owner).to_string())]
            data-seh-listen[page.listens()]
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

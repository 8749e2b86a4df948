//! Refuses events that another site's page posts.

use std::convert::Infallible;
use std::future::ready;

use axum::http::header::{HOST, ORIGIN};
use axum::http::request::Parts;
use axum::http::{HeaderName, Request, Response};
use tower::{Layer, ServiceExt, service_fn};
use tower_http::csrf::{CsrfLayer, ProtectionError, ProtectionErrorKind};

use super::refusal::Refusal;

const SEC_FETCH_SITE: HeaderName = HeaderName::from_static("sec-fetch-site");

/// The origins that may post events: the site's own, and any that it trusts.
#[derive(Default)]
pub(super) struct Origins(CsrfLayer);

impl Origins {
    #[track_caller]
    pub(super) fn trusting(self, origin: &str) -> Self {
        // The layer compares bytes, so write the origin as a browser does.
        let origin = origin.trim().trim_end_matches('/').to_ascii_lowercase();
        let default_port = if origin.starts_with("https:") { ":443" } else { ":80" };
        match self.0.add_trusted_origin(origin.strip_suffix(default_port).unwrap_or(&origin)) {
            Ok(layer) => Self(layer),
            Err(error) => panic!("{error}; write an origin as in `https://shop.example`"),
        }
    }

    /// The layer is given a copy of the headers that it reads, so that a refusal can quote them.
    pub(super) async fn check(&self, request: &Parts) -> Result<(), Refusal> {
        // What browsers send from the site's own pages, which the layer always admits.
        if request.headers.get(SEC_FETCH_SITE).is_some_and(|site| site == "same-origin") {
            return Ok(());
        }
        let mut copy = Request::new(());
        *copy.method_mut() = request.method.clone();
        *copy.uri_mut() = request.uri.clone();
        for name in [SEC_FETCH_SITE, ORIGIN, HOST] {
            if let Some(value) = request.headers.get(&name) {
                copy.headers_mut().insert(name, value.clone());
            }
        }
        // Not an async closure, which crashes incremental builds in rustc 1.95.
        let admit = service_fn(|_| ready(Ok::<_, Infallible>(Response::new(()))));
        let Ok(answer) = self.0.layer(admit).oneshot(copy).await;
        match answer.extensions().get::<ProtectionError>() {
            Some(error) => Err(explain(error, request)),
            None => Ok(()),
        }
    }
}

fn explain(error: &ProtectionError, request: &Parts) -> Refusal {
    let header = |name| request.headers.get(name).and_then(|value| value.to_str().ok());
    let origin = header(ORIGIN).unwrap_or_default();
    if error.kind() == ProtectionErrorKind::CrossOriginRequest {
        tracing::warn!(
            "refused an event from another origin, {origin:?}. If that site is yours, pass it to \
             `Widgets::trusted_origin`"
        );
        return Refusal::origin("This request came from another site, so it was refused.");
    }
    // Over plain HTTP, browsers send no `Sec-Fetch-Site`, and only these two can be compared.
    let host = request.uri.authority().map(|host| host.as_str()).or(header(HOST));
    tracing::warn!(
        "refused an event whose Origin, {origin:?}, does not match its Host, {:?}. If a proxy \
         rewrites Host, have it pass the header on, or pass the origin to `Widgets::trusted_origin`",
        host.unwrap_or_default()
    );
    Refusal::origin(
        "This request was refused because its origin is not the server's host. It came from \
         another site, or a proxy changed its Host header.",
    )
}

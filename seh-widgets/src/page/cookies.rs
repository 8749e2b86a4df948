//! The defaults and checks for every cookie that a response sets.

use axum::http::HeaderValue;
use cookie::{Cookie, SameSite};

use crate::Error;

/// Browsers drop a cookie whose name and value are longer together.
const MAX_BYTES: usize = 4096;

pub(crate) fn visitor_cookie_name(https: bool) -> &'static str {
    if https { "__Host-seh-visitor" } else { "seh-visitor" }
}

/// Fills in the attributes that `cookie` leaves open.
pub(crate) fn with_defaults(mut cookie: Cookie<'static>, https: bool) -> Cookie<'static> {
    cookie.set_http_only(cookie.http_only().unwrap_or(true));
    // With `Strict`, a visitor who followed a link here would arrive without the cookie.
    cookie.set_same_site(cookie.same_site().unwrap_or(SameSite::Lax));
    if https && cookie.secure().is_none() {
        cookie.set_secure(true);
    }
    if cookie.path().is_none() {
        cookie.set_path("/");
    }
    cookie
}

/// Refuses a handler's cookie that the browser would drop or misread.
pub(crate) fn check(cookie: &Cookie<'_>) -> Result<(), Error> {
    let name = cookie.name();
    // The name and the value are percent-encoded, but these two are written as they stand.
    let mut scope = cookie.path().into_iter().chain(cookie.domain()).flat_map(str::chars);
    let problem = if name.is_empty() {
        "it has no name"
    } else if [true, false].into_iter().any(|https| name.starts_with(visitor_cookie_name(https))) {
        "seh-widgets uses that name itself"
    } else if scope.any(|c| c == ';' || !c.is_ascii_graphic()) {
        "its path and domain must be ASCII, without spaces or `;`"
    } else if cookie.encoded().stripped().to_string().len() > MAX_BYTES {
        "browsers keep at most 4 KiB"
    } else {
        return Ok(());
    };
    Err(Error::Misuse(format!("the cookie {name:?} cannot be set: {problem}")))
}

/// The `Set-Cookie` value of a cookie that has passed [`check`].
pub(crate) fn header(cookie: &Cookie<'_>) -> HeaderValue {
    cookie.encoded().to_string().try_into().expect("a checked cookie is printable ASCII")
}

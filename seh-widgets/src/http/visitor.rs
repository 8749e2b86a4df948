//! The cookies that tell one visitor from another.
//!
//! Two tabs that load at once both arrive without a cookie, and the later answer overwrites the
//! earlier one's. So a newcomer also gets a spare copy under a random name, which nothing
//! overwrites, and a page that the main cookie does not find is looked for with the spares.

use std::iter;

use axum::http::header::COOKIE;
use axum::http::{HeaderMap, HeaderValue};
use cookie::Cookie;

use super::Settings;
use super::keys::can_be_visitor;
use super::token::Token;
use crate::Error;
use crate::page::cookies::{self, visitor_cookie_name};
use crate::store::{Edit, PageKey};

/// Each spare costs a look-up when a page has expired, and 54 bytes in every request.
const MAX_SPARES: usize = 32;
const SUFFIX_LEN: usize = 8;

/// Someone whose browser sent the visitor's cookie.
pub(super) struct Visitor {
    pub(super) token: Token,
    /// The other tokens that this browser was given, with their cookies' names, oldest first.
    spares: Vec<(String, Token)>,
}

impl Visitor {
    pub(super) fn of(headers: &HeaderMap, https: bool) -> Option<Self> {
        let name = visitor_cookie_name(https);
        let token = own_cookies(headers, name).find(|(suffix, _)| suffix.is_empty())?.1;
        let spares = own_cookies(headers, name)
            .filter(|(suffix, spare)| *spare != token && is_spare_suffix(suffix))
            .map(|(suffix, spare)| (format!("{name}{}", suffix.escape_ascii()), spare));
        Some(Self { token, spares: spares.collect() })
    }

    /// Edits the visitor's page as [`Store::update`](crate::store::Store::update) does, under
    /// whichever token it was opened with. Gives the page's key, if there is such a page.
    pub(super) fn update_page(
        &self,
        page: Token,
        owner: Option<&str>,
        settings: &Settings,
        edit: impl FnOnce(&[u8]) -> Option<Vec<u8>>,
    ) -> Result<Option<PageKey>, Error> {
        let mut edit = Some(edit);
        let spares = self.spares.iter().rev().take(MAX_SPARES).map(|(_, spare)| *spare);
        for visitor in iter::once(self.token).chain(spares) {
            let key = settings.page_key(visitor, page, owner);
            let once: Edit<'_> = Box::new(|state| edit.take()?(state));
            settings.store.update(key, settings.retention, once).map_err(Error::Store)?;
            if edit.is_none() {
                return Ok(Some(key));
            }
        }
        Ok(None)
    }

    /// The `Set-Cookie` values that delete all but the newest spares.
    pub(super) fn surplus_removals(&self, https: bool) -> impl Iterator<Item = HeaderValue> {
        let surplus = self.spares.iter().rev().skip(MAX_SPARES);
        surplus.map(move |(name, _)| header(Cookie::build(name.clone()).removal().build(), https))
    }
}

/// The `Set-Cookie` values that give a newcomer `token`.
pub(super) fn newcomer_cookies(token: Token, https: bool) -> [HeaderValue; 2] {
    let name = visitor_cookie_name(https);
    let spare = format!("{name}-{}", &Token::random().to_string()[..SUFFIX_LEN]);
    [name.to_owned(), spare].map(|name| header(Cookie::new(name, token.to_string()), https))
}

fn header(cookie: Cookie<'static>, https: bool) -> HeaderValue {
    cookies::header(&cookies::with_defaults(cookie, https))
}

/// The cookies whose name starts with `name` and whose value is a token, with the name's rest.
fn own_cookies<'a>(
    headers: &'a HeaderMap,
    name: &'a str,
) -> impl Iterator<Item = (&'a [u8], Token)> {
    // As bytes, since another cookie of the site may hold any.
    let headers = headers.get_all(COOKIE).into_iter().map(HeaderValue::as_bytes);
    headers.flat_map(|header| header.split(|&byte| byte == b';')).filter_map(|cookie| {
        let rest = cookie.trim_ascii().strip_prefix(name.as_bytes())?;
        let mut parts = rest.splitn(2, |&byte| byte == b'=');
        Some((parts.next()?, Token::parse(parts.next()?).filter(|&token| can_be_visitor(token))?))
    })
}

fn is_spare_suffix(suffix: &[u8]) -> bool {
    let digits = suffix.strip_prefix(b"-").unwrap_or_default();
    digits.len() == SUFFIX_LEN && digits.iter().all(u8::is_ascii_hexdigit)
}

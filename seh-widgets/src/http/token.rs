//! The unguessable names of visitors and pages, and the visitor's cookie.

use std::fmt;

use axum::http::header::COOKIE;
use axum::http::{HeaderMap, HeaderValue};
use cookie::{Cookie, SameSite};

use crate::store::PageKey;

/// 128 random bits, written in hexadecimal.
#[derive(Clone, Copy)]
pub(super) struct Token(u128);

impl Token {
    pub(super) fn random() -> Self {
        let mut bytes = [0; 16];
        getrandom::fill(&mut bytes).expect("the operating system has no random numbers");
        Self(u128::from_be_bytes(bytes))
    }

    pub(super) fn parse(text: impl AsRef<[u8]>) -> Option<Self> {
        let digits = <[u8; 32]>::try_from(text.as_ref()).ok()?;
        let push = |bits, digit| Some(bits << 4 | u128::from(char::from(digit).to_digit(16)?));
        digits.into_iter().try_fold(0, push).map(Self)
    }

    pub(super) fn from_cookie(headers: &HeaderMap, https: bool) -> Option<Self> {
        // As bytes, since another cookie of the site may hold any.
        let headers = headers.get_all(COOKIE).into_iter().map(HeaderValue::as_bytes);
        headers.flat_map(|header| header.split(|&byte| byte == b';')).find_map(|cookie| {
            let rest = cookie.trim_ascii().strip_prefix(cookie_name(https).as_bytes())?;
            Self::parse(rest.strip_prefix(b"=")?)
        })
    }

    pub(super) fn to_cookie(self, https: bool) -> HeaderValue {
        // With `Strict`, following a link here would replace the cookie that open tabs rely on.
        let cookie = Cookie::build((cookie_name(https), self.to_string()))
            .path("/")
            .http_only(true)
            .same_site(SameSite::Lax)
            .secure(https);
        cookie.to_string().try_into().expect("the cookie is ASCII")
    }
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:032x}", self.0)
    }
}

fn cookie_name(https: bool) -> &'static str {
    if https { "__Host-seh-visitor" } else { "seh-visitor" }
}

/// The visitor is part of the key, so for anyone else the page does not exist.
pub(super) fn page_key(visitor: Token, page: Token) -> PageKey {
    let mut bytes = [0; 32];
    bytes[..16].copy_from_slice(&visitor.0.to_be_bytes());
    bytes[16..].copy_from_slice(&page.0.to_be_bytes());
    PageKey::from_bytes(bytes)
}

use std::fmt;

/// Refuses a visitor's whole request: nothing of it is stored, and no markup is sent.
///
/// [`Widget::check_access`](crate::Widget::check_access) returns it, and so can `mount` and
/// handlers. The request fails even if a caller of `cx.add` or `cx.fire` ignores the error. It is
/// not logged as a fault.
///
/// | | A page load | An event |
/// |---|---|---|
/// | [`forbidden`](Self::forbidden) | 403, with the text | Shows the text |
/// | [`not_found`](Self::not_found) | 404 | Shows "This page was not found." |
/// | [`redirect`](Self::redirect) | 303 | Follows the redirect |
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Denied(pub(crate) Denial);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Denial {
    Forbidden(String),
    NotFound,
    Redirect(String),
}

impl Denied {
    /// Tells the visitor why, in plain text.
    ///
    /// ```
    /// assert_eq!(seh_widgets::Denied::forbidden("Staff only.").to_string(), "Staff only.");
    /// ```
    pub fn forbidden(text: impl Into<String>) -> Self {
        Self(Denial::Forbidden(text.into()))
    }

    /// For something that does not exist, or whose existence is a secret.
    ///
    /// ```
    /// assert_eq!(seh_widgets::Denied::not_found().to_string(), "This page was not found.");
    /// ```
    pub fn not_found() -> Self {
        Self(Denial::NotFound)
    }

    /// Sends the browser to `url`, such as a sign-in page. Text that the visitor has typed is kept
    /// for their return. A URL that is not relative, `http` or `https` is a fault, and gets a 500.
    ///
    /// ```
    /// assert_eq!(seh_widgets::Denied::redirect("/login").to_string(), "Go to /login to continue.");
    /// ```
    pub fn redirect(url: impl Into<String>) -> Self {
        Self(Denial::Redirect(url.into()))
    }
}

impl fmt::Display for Denied {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Denial::Forbidden(text) => f.write_str(text),
            Denial::NotFound => f.write_str("This page was not found."),
            Denial::Redirect(url) => write!(f, "Go to {url} to continue."),
        }
    }
}

impl std::error::Error for Denied {}

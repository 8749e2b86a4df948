use std::borrow::Cow;
use std::fmt::{self, Write};

/// A CSS selector in which users' text cannot become syntax.
///
/// A literal converts with `into`. Text known only at run time goes through a constructor.
///
/// ```
/// use seh_widgets::Selector;
///
/// let row = Selector::attribute("data-name", r#"a"], b"#).then(" > td");
/// assert_eq!(row.to_string(), r#"[data-name="a\22 \5d \2c \20 b"] > td"#);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[must_use = "a selector does nothing until it is passed to `Update::select`"]
pub struct Selector(Cow<'static, str>);

impl Selector {
    /// The element with this `id`.
    pub fn id(id: impl fmt::Display) -> Self {
        Self::attribute("id", id)
    }

    /// The elements with this class.
    pub fn class(class: impl fmt::Display) -> Self {
        Self(format!("[class~=\"{}\"]", Escaped(&class.to_string())).into())
    }

    /// The elements whose attribute has exactly this value.
    pub fn attribute(name: &'static str, value: impl fmt::Display) -> Self {
        Self(format!("[{name}=\"{}\"]", Escaped(&value.to_string())).into())
    }

    /// Appends `more` as it stands, so `" td"` descends and `".open"` narrows.
    pub fn then(mut self, more: impl Into<Self>) -> Self {
        self.0.to_mut().push_str(&more.into().0);
        self
    }
}

impl From<&'static str> for Selector {
    fn from(css: &'static str) -> Self {
        Self(css.into())
    }
}

impl fmt::Display for Selector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// The inside of a CSS string.
struct Escaped<'a>(&'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            c if c.is_alphanumeric() || matches!(c, '-' | '_') => f.write_char(c),
            c => write!(f, "\\{:x} ", u32::from(c)),
        })
    }
}

use std::fmt;
use std::marker::PhantomData;

use serde::Serialize;

use crate::Error;

/// The name and type of a parameter: a widget's argument, or state in the URL.
///
/// A lookup asks the widget, then each ancestor, then the request. The last is the visitor's to
/// choose, so a parameter that grants access must be set on a widget.
///
/// ```
/// use seh_widgets::Param;
///
/// const PAGE: Param<u32> = Param::new("page");
/// assert_eq!(PAGE.name(), "page");
/// ```
pub struct Param<T> {
    name: &'static str,
    value: PhantomData<fn() -> T>,
}

impl<T> Param<T> {
    /// A parameter that has this name in URLs and in stored state.
    pub const fn new(name: &'static str) -> Self {
        Self { name, value: PhantomData }
    }

    /// The parameter's name.
    pub const fn name(self) -> &'static str {
        self.name
    }

    pub(crate) fn to_json(self, value: &T) -> Result<serde_json::Value, Error>
    where
        T: Serialize,
    {
        serde_json::to_value(value).map_err(|error| self.unwritable(error))
    }

    pub(crate) fn unwritable(self, error: impl fmt::Display) -> Error {
        Error::Misuse(format!("the parameter `{}` cannot be written: {error}", self.name))
    }
}

impl<T> Clone for Param<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Param<T> {}

impl<T> fmt::Debug for Param<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Param").field(&self.name).finish()
    }
}

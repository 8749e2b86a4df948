//! The changes that a reply makes to the page in the browser.

mod checks;
mod selector;

use std::fmt::Display;

use maud::Markup;
use serde::Serialize;
use serde_json::Value;

pub(crate) use self::checks::{check_attribute, check_web_url, scheme};
pub use self::selector::Selector;
use crate::Error;

/// One change to the page in the browser, sent with [`Context::update`](crate::Context::update).
///
/// It applies to the responding widget's element, unless [`on`](Self::on) names another widget
/// or [`select`](Self::select) picks elements within. Updates apply in the order they were sent,
/// so one can change what an earlier one made. One that matches no element does nothing.
///
/// ```
/// use maud::html;
/// use seh_widgets::Update;
///
/// let row = Update::append(html! { li { "Milk" } }).select("ul");
/// assert_eq!(row.html(), Some("<li>Milk</li>"));
/// let badge = Update::text(3).on("basket").select(".count");
/// assert_eq!(badge.widget(), Some("basket"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use = "an update does nothing until it is passed to `Context::update`"]
pub struct Update(pub(crate) Instruction);

/// An update as the script reads it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct Instruction {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) widget: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) selector: Option<String>,
    pub(crate) change: Change,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase", tag = "op", content = "value")]
pub(crate) enum Change {
    Replace(String),
    Inner(String),
    Text(String),
    Append(String),
    Prepend(String),
    Before(String),
    After(String),
    Wrap(String),
    WrapInner(String),
    WrapAll(String),
    Unwrap,
    Empty,
    Remove,
    AddClass(String),
    RemoveClass(String),
    ToggleClass(String),
    SetAttribute(&'static str, String),
    RemoveAttribute(&'static str),
    Focus,
    Reset,
    OpenDialog,
    CloseDialog,
    Redirect(String),
    Call(&'static str, Vec<Value>),
    PushQuery(String),
    ReplaceQuery(String),
    Title(String),
    /// Whether the page needs a stream. A script from before streams reloads on seeing this.
    Listen(bool),
}

impl Update {
    pub(crate) fn new(change: Change) -> Self {
        Self(Instruction { widget: None, selector: None, change })
    }

    /// Replaces the element. Focus, the caret and text that was not sent yet are kept.
    pub fn replace(markup: Markup) -> Self {
        Self::new(Change::Replace(markup.0))
    }

    /// Replaces the element's content, keeping what [`replace`](Self::replace) keeps.
    pub fn inner(markup: Markup) -> Self {
        Self::new(Change::Inner(markup.0))
    }

    /// Replaces the element's content with plain text.
    pub fn text(text: impl Display) -> Self {
        Self::new(Change::Text(text.to_string()))
    }

    /// Inserts at the end of the element's content.
    pub fn append(markup: Markup) -> Self {
        Self::new(Change::Append(markup.0))
    }

    /// Inserts at the start of the element's content.
    pub fn prepend(markup: Markup) -> Self {
        Self::new(Change::Prepend(markup.0))
    }

    /// Inserts just before the element.
    pub fn before(markup: Markup) -> Self {
        Self::new(Change::Before(markup.0))
    }

    /// Inserts just after the element.
    pub fn after(markup: Markup) -> Self {
        Self::new(Change::After(markup.0))
    }

    /// Puts `wrapper` in the element's place, and the element in its innermost first element.
    pub fn wrap(wrapper: Markup) -> Self {
        Self::new(Change::Wrap(wrapper.0))
    }

    /// Moves the element's content into the innermost first element of `wrapper`, and puts
    /// `wrapper` in the element.
    ///
    /// ```
    /// let bold = seh_widgets::Update::wrap_inner(maud::html! { b {} }).select("h2");
    /// assert_eq!(bold.html(), Some("<b></b>"));
    /// ```
    pub fn wrap_inner(wrapper: Markup) -> Self {
        Self::new(Change::WrapInner(wrapper.0))
    }

    /// Like [`wrap`](Self::wrap), with one wrapper for all selected elements. It takes the place
    /// of the first, and the others move into it in order.
    ///
    /// ```
    /// let list = seh_widgets::Update::wrap_all(maud::html! { ul {} }).select("li");
    /// assert_eq!(list.html(), Some("<ul></ul>"));
    /// ```
    pub fn wrap_all(wrapper: Markup) -> Self {
        Self::new(Change::WrapAll(wrapper.0))
    }

    /// Undoes [`wrap`](Self::wrap): removes the element's parent and keeps the parent's content.
    /// A parent that is itself a widget stays.
    pub fn unwrap() -> Self {
        Self::new(Change::Unwrap)
    }

    /// Removes the element's content.
    pub fn empty() -> Self {
        Self::new(Change::Empty)
    }

    /// Removes the element. To remove a widget from the tree as well, use
    /// [`Context::remove`](crate::Context::remove).
    pub fn remove() -> Self {
        Self::new(Change::Remove)
    }

    /// Adds a class, or several that are separated by spaces.
    pub fn add_class(class: impl Into<String>) -> Self {
        Self::new(Change::AddClass(class.into()))
    }

    /// Removes a class, or several that are separated by spaces.
    pub fn remove_class(class: impl Into<String>) -> Self {
        Self::new(Change::RemoveClass(class.into()))
    }

    /// Toggles a class, or several that are separated by spaces.
    pub fn toggle_class(class: impl Into<String>) -> Self {
        Self::new(Change::ToggleClass(class.into()))
    }

    /// Sets an attribute. The event fails if the browser would run the value: an `on…` handler,
    /// `srcdoc`, or a `javascript:` URL where a URL is expected.
    pub fn set_attribute(name: &'static str, value: impl Display) -> Self {
        Self::new(Change::SetAttribute(name, value.to_string()))
    }

    /// Removes an attribute.
    pub fn remove_attribute(name: &'static str) -> Self {
        Self::new(Change::RemoveAttribute(name))
    }

    /// Moves the focus to the element; to the first, if several match.
    pub fn focus() -> Self {
        Self::new(Change::Focus)
    }

    /// Discards the visitor's edits to the form, or to the forms within the element. Their
    /// controls go back to the values that were last rendered. Edits made since the event was
    /// sent stay. To forget a form's errors as well, use
    /// [`Context::reset_form`](crate::Context::reset_form).
    pub fn reset_form() -> Self {
        Self::new(Change::Reset)
    }

    /// Opens the `<dialog>`, or the first one within the element, as a modal. It stays open when
    /// its widget is rendered again.
    #[doc(alias("modal", "show_modal"))]
    pub fn open_dialog() -> Self {
        Self::new(Change::OpenDialog)
    }

    /// Closes the `<dialog>`, or the first one within the element.
    pub fn close_dialog() -> Self {
        Self::new(Change::CloseDialog)
    }

    /// Sets the document's title to plain text. [`on`](Self::on) and [`select`](Self::select)
    /// make no difference to it.
    ///
    /// ```
    /// use seh_widgets::Update;
    ///
    /// assert_eq!(Update::title(format_args!("Inbox ({})", 3)), Update::title("Inbox (3)"));
    /// ```
    pub fn title(title: impl Display) -> Self {
        Self::new(Change::Title(title.to_string()))
    }

    /// Sends the browser to `url`. The event fails unless that is relative, `http` or `https`.
    pub fn redirect(url: impl Into<String>) -> Self {
        Self::new(Change::Redirect(url.into()))
    }

    /// Calls the function that the page registered with `seh.register(name, function)`, once,
    /// with `this` as the first element that the update applies to.
    pub fn call(name: &'static str, arguments: impl IntoIterator<Item = Value>) -> Self {
        Self::new(Change::Call(name, arguments.into_iter().collect()))
    }

    /// Applies to the widget with this id or path, instead of the responding one.
    pub fn on(mut self, path: impl AsRef<str>) -> Self {
        self.0.widget = Some(path.as_ref().to_owned());
        self
    }

    /// Applies to every element within the widget that matches.
    pub fn select(mut self, selector: impl Into<Selector>) -> Self {
        self.0.selector = Some(selector.into().to_string());
        self
    }

    /// The widget that this applies to. Once sent, an update always has one.
    pub fn widget(&self) -> Option<&str> {
        self.0.widget.as_deref()
    }

    /// The HTML that this carries, if any.
    pub fn html(&self) -> Option<&str> {
        use Change::{After, Append, Before, Inner, Prepend, Replace, Wrap, WrapAll, WrapInner};
        match &self.0.change {
            Replace(html) | Inner(html) | Append(html) | Prepend(html) | Before(html)
            | After(html) | Wrap(html) | WrapInner(html) | WrapAll(html) => Some(html),
            _ => None,
        }
    }
}

impl Change {
    /// Whether this changes the page's HTML, so that rendering the page can stand in for it.
    pub(crate) fn edits_markup(&self) -> bool {
        use Change::{
            Call, CloseDialog, Focus, Listen, OpenDialog, PushQuery, Redirect, ReplaceQuery, Reset,
            Title,
        };
        !matches!(
            self,
            Focus
                | Reset
                | OpenDialog
                | CloseDialog
                | Redirect(_)
                | Call(..)
                | PushQuery(_)
                | ReplaceQuery(_)
                | Title(_)
                | Listen(_)
        )
    }

    /// Refuses a change through which text would run as script.
    pub(crate) fn check(&self) -> Result<(), Error> {
        match self {
            Self::Redirect(url) => check_web_url(url),
            Self::SetAttribute(name, value) => check_attribute(name, value),
            _ => Ok(()),
        }
    }
}

//! The buttons, links and forms that a [`View`](crate::View) makes.

use std::fmt::Display;

use maud::{Markup, Render, html};

use crate::FieldError;
use crate::form::{FormId, Rejection, escape};
use crate::update::{check_attribute, check_web_url};

/// A `<button>` that sends an event, from [`View::button`](crate::View::button).
#[derive(Clone, Debug)]
#[must_use = "a button does nothing until it is rendered"]
pub struct Button(Element);

impl Button {
    pub(crate) fn new(form: String, url: String, label: Markup) -> Self {
        Self(Element { attributes: vec![("form", form), ("formaction", url)], content: label })
    }

    /// Sets an attribute, such as `class`. One whose value would run as script is left out.
    pub fn attribute(mut self, name: &'static str, value: impl Display) -> Self {
        self.0.set(name, value.to_string());
        self
    }

    /// Disables the button if `disabled` is true.
    pub fn disabled(self, disabled: bool) -> Self {
        if disabled { self.attribute("disabled", "") } else { self }
    }
}

impl Render for Button {
    fn render_to(&self, html: &mut String) {
        self.0.write("button", html);
    }
}

/// An `<a>` that sends an event, from [`View::link`](crate::View::link).
#[derive(Clone, Debug)]
#[must_use = "a link does nothing until it is rendered"]
pub struct Link(Element);

impl Link {
    pub(crate) fn new(href: String, url: String, label: Markup) -> Self {
        Self(Element { attributes: vec![("href", href), ("data-seh-event", url)], content: label })
    }

    /// Where the link leads in a new tab or without JavaScript: by default the current page, and
    /// usually a [`page_url`](crate::View::page_url). A URL that is not for the web is left out.
    pub fn href(self, url: impl Into<String>) -> Self {
        let url = url.into();
        match check_web_url(&url) {
            Ok(()) => self.attribute("href", url),
            Err(error) => {
                tracing::warn!("{error}");
                self
            }
        }
    }

    /// Sets an attribute, such as `class`. One whose value would run as script is left out.
    pub fn attribute(mut self, name: &'static str, value: impl Display) -> Self {
        self.0.set(name, value.to_string());
        self
    }
}

impl Render for Link {
    fn render_to(&self, html: &mut String) {
        self.0.write("a", html);
    }
}

/// A form for an event, from [`View::form`](crate::View::form). After it was refused, and until
/// it is sent again, it has the errors and what was typed.
///
/// Only text that the view asks for is stored, so a password that is not shown again is not.
/// An error that the view does not ask for is shown after the widget instead.
#[derive(Clone, Debug)]
#[must_use = "a form does nothing until it is rendered with `wrap`"]
pub struct Form<'a> {
    url: String,
    id: FormId,
    rejections: &'a [Rejection],
}

impl<'a> Form<'a> {
    pub(crate) fn new(url: String, id: FormId, rejections: &'a [Rejection]) -> Self {
        Self { url, id, rejections }
    }

    /// Tells this form from the widget's others for the same event, such as one in each row.
    pub fn key(mut self, key: impl Display) -> Self {
        self.id.key = Some(key.to_string());
        self
    }

    /// Puts a `<form>` around `fields`; a multipart one if they include `input type="file"`.
    #[must_use]
    pub fn wrap(&self, fields: Markup) -> Markup {
        // Escaped text cannot contain a quote, so only markup matches.
        let multipart = fields.0.contains(r#" type="file""#).then_some("multipart/form-data");
        html! { form method="post" action=(self.action()) enctype=[multipart] { (fields) } }
    }

    /// The `action` for a `form method="post"` of your own.
    #[must_use]
    pub fn action(&self) -> String {
        match &self.id.key {
            Some(key) => format!("{}?{}={}", self.url, FormId::KEY_FIELD, escape(key)),
            None => self.url.clone(),
        }
    }

    /// Whether the form was refused when it was last sent.
    pub fn is_rejected(&self) -> bool {
        self.rejection().is_some()
    }

    /// What was typed into a field of the refused form.
    pub fn value(&self, field: &str) -> Option<&'a str> {
        self.values(field).last()
    }

    /// Every value of a field of the refused form, as for a group of checkboxes.
    pub fn values(&self, field: &str) -> impl Iterator<Item = &'a str> {
        self.rejection().into_iter().flat_map(move |rejection| rejection.values(field))
    }

    /// What is wrong with a field.
    pub fn error(&self, field: &str) -> Option<&'a str> {
        self.rejection()?.error(field)
    }

    /// Everything that is wrong with the form.
    pub fn errors(&self) -> impl Iterator<Item = &'a FieldError> {
        self.rejection().into_iter().flat_map(Rejection::errors)
    }

    fn rejection(&self) -> Option<&'a Rejection> {
        self.rejections.iter().find(|rejection| rejection.form == self.id)
    }
}

#[derive(Clone, Debug)]
struct Element {
    attributes: Vec<(&'static str, String)>,
    content: Markup,
}

impl Element {
    fn set(&mut self, name: &'static str, value: String) {
        if let Err(error) = check_attribute(name, &value) {
            return tracing::warn!("{error}");
        }
        self.attributes.retain(|(earlier, _)| *earlier != name);
        self.attributes.push((name, value));
    }

    fn write(&self, tag: &str, html: &mut String) {
        let attributes = self.attributes.iter().map(|(name, value)| name.len() + value.len() + 4);
        html.reserve(attributes.sum::<usize>() + self.content.0.len() + 2 * tag.len() + 5);
        html.extend(["<", tag]);
        for (name, value) in &self.attributes {
            html.extend([" ", name, "=\""]);
            // maud escapes byte by byte, and most of a control is long URLs that need none of it.
            let is_markup = |byte| matches!(byte, b'&' | b'<' | b'>' | b'"');
            if value.bytes().fold(false, |found, byte| found | is_markup(byte)) {
                value.render_to(html);
            } else {
                html.push_str(value);
            }
            html.push('"');
        }
        html.extend([">", &self.content.0, "</", tag, ">"]);
    }
}

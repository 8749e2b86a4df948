//! Typing, keys and time: what the script would send for each.

use std::collections::BTreeMap;

use scraper::ElementRef;

use super::edits::Cause;
use super::html::{form_of, holds_text, inherited, is_tickable, lineage, parse};
use super::{Reply, TestPage};
use crate::controls::attributes;
use crate::form::{Fields, reserved};
use crate::{Error, Key};

impl<A: 'static> TestPage<A> {
    /// Replaces the text in the first matching control, and sends its form's
    /// [`on_input`](crate::Form::on_input) event. If there is none, the reply is empty.
    ///
    /// The text stays in the control, as in a browser, and later events send it.
    #[track_caller]
    pub fn type_in(&mut self, css: &str, text: &str) -> Result<Reply, Error> {
        let document = parse(&self.html);
        let control = self.first(&document, css);
        self.edit(css, control, text);
        self.edits.set_typing(Some(control));
        let reply = self.send_form_event(css, control, attributes::FORM_INPUT);
        self.edits.set_typing(None);
        reply
    }

    /// Gives the first matching text field or `select` a value, as a finished edit. That sends
    /// its form's `on_input` event, its form's `on_change` event and its own, where they exist.
    /// For a checkbox or a radio button, use [`click`](Self::click).
    #[track_caller]
    pub fn change(&mut self, css: &str, value: &str) -> Result<Reply, Error> {
        let document = parse(&self.html);
        let control = self.first(&document, css);
        self.edit(css, control, value);
        self.send_change(css, control)
    }

    /// Takes the focus from the first match, which must have an
    /// [`on_blur`](crate::LiveElement::on_blur) event or be inside an element that has.
    #[track_caller]
    pub fn blur(&mut self, css: &str) -> Result<Reply, Error> {
        self.send_inherited(css, attributes::BLUR)
    }

    /// Double-clicks the first match, which must have an
    /// [`on_double_click`](crate::LiveElement::on_double_click) event or be inside an element
    /// that has.
    #[track_caller]
    pub fn double_click(&mut self, css: &str) -> Result<Reply, Error> {
        self.send_inherited(css, attributes::DOUBLE_CLICK)
    }

    /// Presses a key in the first match, which must have an
    /// [`on_key`](crate::LiveElement::on_key) event for it or be inside an element that has.
    #[track_caller]
    pub fn press(&mut self, css: &str, key: Key) -> Result<Reply, Error> {
        let document = parse(&self.html);
        let element = self.first(&document, css);
        let url = lineage(element).filter_map(|it| it.attr(attributes::KEYS)).find_map(|keys| {
            serde_json::from_str::<BTreeMap<String, String>>(keys).ok()?.remove(&key.to_string())
        });
        self.send_element_event(
            css,
            element,
            url.as_deref(),
            matches!(key, Key::Enter | Key::Escape),
        )
    }

    /// Lets one interval pass for the first match, which must have an
    /// [`every`](crate::LiveElement::every) event.
    #[track_caller]
    pub fn tick(&mut self, css: &str) -> Result<Reply, Error> {
        let document = parse(&self.html);
        let url = self.first(&document, css).attr(attributes::TICK);
        self.post_for(&Cause::Background, css, url, Fields::default())
    }

    /// What the first matching control holds: the visitor's edit, or else what was rendered. It
    /// is empty for a box that is not ticked.
    #[track_caller]
    pub fn value(&self, css: &str) -> String {
        let document = parse(&self.html);
        self.edits.values(self.first(&document, css)).into_iter().next().unwrap_or_default()
    }

    #[track_caller]
    fn edit(&mut self, css: &str, control: ElementRef<'_>, value: &str) {
        assert!(holds_text(control) && !is_tickable(control), "`{css}` is no text field or select");
        assert!(control.attr("disabled").is_none(), "`{css}` is disabled");
        self.edits.set(control, vec![value.to_owned()]);
    }

    #[track_caller]
    pub(super) fn send_change(
        &mut self,
        css: &str,
        control: ElementRef<'_>,
    ) -> Result<Reply, Error> {
        let mut reply = self.send_form_event(css, control, attributes::FORM_INPUT)?;
        reply.extend(self.send_form_event(css, control, attributes::FORM_CHANGE)?);
        if let Some(url) = inherited(control, attributes::CHANGE) {
            reply.extend(self.send_element_event(css, control, Some(url), false)?);
        }
        Ok(reply)
    }

    #[track_caller]
    fn send_form_event(
        &mut self,
        css: &str,
        control: ElementRef<'_>,
        attribute: &str,
    ) -> Result<Reply, Error> {
        let Some(form) = form_of(control).filter(|form| form.attr(attribute).is_some()) else {
            return Ok(Reply::none());
        };
        let mut texts = self.edits.fields(form);
        texts.extend(control.attr("name").map(|name| (reserved::CHANGED, name.into())));
        texts.extend(
            self.edits.touched(form).into_iter().map(|name| (reserved::TOUCHED, name.into())),
        );
        self.post_to(css, form.attr(attribute), self.fields(texts)?)
    }

    #[track_caller]
    fn send_inherited(&mut self, css: &str, attribute: &str) -> Result<Reply, Error> {
        let document = parse(&self.html);
        let element = self.first(&document, css);
        self.send_element_event(css, element, inherited(element, attribute), false)
    }

    #[track_caller]
    fn send_element_event(
        &mut self,
        css: &str,
        target: ElementRef<'_>,
        url: Option<&str>,
        submits_text: bool,
    ) -> Result<Reply, Error> {
        let mut texts = Vec::new();
        if let Some(name) = target.attr("name").filter(|_| holds_text(target)) {
            texts = self.edits.fields(target);
            texts.push((reserved::CHANGED, name.into()));
        }
        let reply = self.post_to(css, url, self.fields(texts)?)?;
        let is_choice = is_tickable(target) || target.value().name() == "select";
        let is_submitted = submits_text && target.attr("type") != Some("password");
        if holds_text(target) && (is_choice || is_submitted) && reply.errors.is_empty() {
            self.edits.accepted(target, &reply, false);
        }
        Ok(reply)
    }
}

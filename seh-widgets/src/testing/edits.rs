//! What the visitor has put in a page's controls, which in real life only the browser knows.

use std::collections::HashMap;

use scraper::ElementRef;

use super::Reply;
use super::html::{
    controls, form_of, inherited, is_tickable, lineage, parse, rendered_values, selector,
    ticked_value,
};
use crate::Update;
use crate::update::Change;

#[derive(Default)]
pub(super) struct Edits {
    by_control: HashMap<ControlId, Edit>,
    /// The control that is being typed in, which no reply overwrites.
    typing: Option<ControlId>,
}

/// Why an event was sent, which decides what its reply may overwrite.
#[derive(PartialEq)]
pub(super) enum Cause {
    Visitor,
    /// The visitor submitted the form that has this action.
    Submit(Option<String>),
    /// A tick, a topic or a task's result.
    Background,
}

/// Names a control in a way that outlasts a render.
#[derive(Clone, PartialEq, Eq, Hash)]
struct ControlId {
    form: Option<String>,
    nearest_id: Option<String>,
    name: Option<String>,
    ticked_value: Option<String>,
}

struct Edit {
    values: Vec<String>,
    /// What the server had rendered. When that changes, it replaces the edit.
    rendered: Vec<String>,
    /// The visitor did not type this. The control only keeps its value beside unsent edits.
    is_held: bool,
}

impl ControlId {
    fn of(control: ElementRef<'_>) -> Self {
        Self {
            form: form_of(control).and_then(|form| form.attr("action")).map(Into::into),
            nearest_id: inherited(control, "id").map(Into::into),
            name: control.attr("name").map(Into::into),
            ticked_value: is_tickable(control).then(|| ticked_value(control)),
        }
    }
}

impl Edits {
    pub(super) fn values(&self, control: ElementRef<'_>) -> Vec<String> {
        let edit = self.by_control.get(&ControlId::of(control));
        edit.map_or_else(|| rendered_values(control), |edit| edit.values.clone())
    }

    /// The fields that the browser would send for the controls in `root`.
    pub(super) fn fields<'a>(&self, root: ElementRef<'a>) -> Vec<(&'a str, String)> {
        let enabled = controls(root).filter(|control| control.attr("disabled").is_none());
        let named = enabled.filter_map(|control| Some((control.attr("name")?, control)));
        named.flat_map(|(name, it)| self.values(it).into_iter().map(move |v| (name, v))).collect()
    }

    /// The names of the form's controls that the visitor has edited.
    pub(super) fn touched<'a>(&self, form: ElementRef<'a>) -> Vec<&'a str> {
        let edited = controls(form).filter(|&it| {
            self.by_control.get(&ControlId::of(it)).is_some_and(|edit| !edit.is_held)
        });
        edited.filter_map(|control| control.attr("name")).collect()
    }

    pub(super) fn set(&mut self, control: ElementRef<'_>, values: Vec<String>) {
        let edit = Edit { values, rendered: rendered_values(control), is_held: false };
        self.by_control.insert(ControlId::of(control), edit);
    }

    /// Clicks a checkbox or a radio button.
    pub(super) fn toggle(&mut self, control: ElementRef<'_>) {
        if control.attr("type") == Some("radio") {
            let id = ControlId::of(control);
            let page = lineage(control).last().unwrap_or(control);
            for other in controls(page) {
                let other_id = ControlId::of(other);
                if (&other_id.form, &other_id.name) == (&id.form, &id.name) {
                    self.set(other, Vec::new());
                }
            }
        }
        let ticks = self.values(control).is_empty();
        self.set(control, Vec::from_iter(ticks.then(|| ticked_value(control))));
    }

    pub(super) fn set_typing(&mut self, control: Option<ElementRef<'_>>) {
        self.typing = control.map(ControlId::of);
    }

    /// Once the server has taken the controls in `root`, a render gives them its own values.
    pub(super) fn accepted(&mut self, root: ElementRef<'_>, reply: &Reply, clears: bool) {
        let rendered = reply.updates.iter().filter_map(Update::html).map(parse);
        let rendered = Vec::from_iter(
            rendered
                .flat_map(|html| Vec::from_iter(controls(html.root_element()).map(ControlId::of))),
        );
        for id in controls(root).map(ControlId::of) {
            if clears || rendered.contains(&id) {
                self.by_control.remove(&id);
            }
        }
    }

    /// Drops the edits that a reply overwrites, given the page's HTML before and after it.
    pub(super) fn follow(&mut self, before: &str, after: &str, updates: &[Update], cause: &Cause) {
        if self.by_control.is_empty() {
            return;
        }
        let held = self.held_values(before, cause);
        let document = parse(after);
        let mut earlier = std::mem::take(&mut self.by_control);
        for control in controls(document.root_element()) {
            let (id, rendered) = (ControlId::of(control), rendered_values(control));
            let edit = earlier.remove(&id).filter(|edit| !edit.is_held);
            let is_safe =
                self.typing.as_ref() == Some(&id) || control.attr("type") == Some("password");
            match (edit, held.get(&id)) {
                (Some(edit), held) if held.is_some() || is_safe || edit.rendered == rendered => {
                    self.set(control, edit.values);
                }
                (None, Some(values)) if *values != rendered => {
                    self.by_control
                        .insert(id, Edit { values: values.clone(), rendered, is_held: true });
                }
                _ => {}
            }
        }
        for Update(reset) in updates.iter().filter(|update| update.0.change == Change::Reset) {
            let widget = reset.widget.as_deref().unwrap_or_default();
            let within = reset.selector.as_deref().unwrap_or("*");
            let matches = selector(&format!("[data-seh-widget='{widget}'] :is({within})"));
            for control in document.select(&matches).flat_map(controls) {
                let id = ControlId::of(control);
                let is_spared = *cause == Cause::Background && held.contains_key(&id);
                if id.form.is_some() && !is_spared && self.typing.as_ref() != Some(&id) {
                    self.by_control.remove(&id);
                }
            }
        }
    }

    /// The values that the reply must leave alone, in forms that have unsent edits: all of them
    /// for a background event, and the hidden ones for any event but the form's own submit.
    fn held_values(&self, html: &str, cause: &Cause) -> HashMap<ControlId, Vec<String>> {
        let unsent =
            self.by_control.iter().filter(|(_, it)| !it.is_held && it.values != it.rendered);
        let forms = Vec::from_iter(unsent.map(|(id, _)| &id.form).filter(|form| form.is_some()));
        let document = parse(html);
        let held = controls(document.root_element()).filter_map(|control| {
            let id = ControlId::of(control);
            let is_held = match cause {
                Cause::Background => true,
                Cause::Submit(form) if *form == id.form => false,
                Cause::Submit(_) | Cause::Visitor => control.attr("type") == Some("hidden"),
            };
            (is_held && forms.contains(&&id.form)).then(|| (id, self.values(control)))
        });
        held.collect()
    }
}

//! One issue, with an edit form whose version number keeps two users from overwriting each other.

use std::ops::RangeInclusive;

use maud::{Markup, html};
use seh_widgets::Denied;
use seh_widgets::prelude::*;
use serde::{Deserialize, Serialize};

use super::database::Issue;
use super::list::ISSUES_TOPIC;
use super::{App, check_length, field_error, text_field};

pub(super) const TITLE_LENGTH: RangeInclusive<usize> = 1..=80;
const CONFLICT: &str = "Someone has saved another version meanwhile, which is shown above. \
    Save again to replace it with yours.";

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Details {
    pub(super) issue: i32,
}

#[derive(Event, Deserialize)]
struct Save {
    title: String,
    description: String,
    /// The version that the user began to edit.
    version: i32,
}

#[derive(Event, Serialize, Deserialize)]
struct Discard;

#[derive(Event, Serialize, Deserialize)]
struct Refresh;

impl Details {
    fn topic(&self) -> String {
        format!("issue/{}", self.issue)
    }
}

impl Widget<App> for Details {
    const KIND: &str = "details";
    const TAG: &str = "section";

    fn setup(setup: &mut Setup<Self, App>) {
        setup.accept::<Save>();
        setup.on().bind(|save: &mut Save, cx| {
            check_length(cx, "title", &save.title, TITLE_LENGTH);
            check_length(cx, "description", &save.description, 0..=2000);
        });
        setup.on().finish(save);

        setup.accept::<Discard>();
        setup.on().bind(|_: &mut Discard, cx| {
            cx.reset_form::<Save>();
            cx.render();
        });

        setup.accept::<Refresh>();
        setup.on().bind(|_: &mut Refresh, cx| cx.render());
    }

    fn mount(cx: &mut Context<Self, App>) -> seh::Result {
        cx.wait_for(cx.app().db.issue(cx.issue))?.ok_or_else(Denied::not_found)?;
        Ok(())
    }

    fn view(&self, view: &View<App>) -> Markup {
        let issue = view.or_fail(view.wait_for(view.app().db.issue(self.issue)));
        let Some(Issue { id, title, description, version }) = issue.flatten() else {
            return html! {};
        };
        let saved = html! {
            div {
                h1 { (title) }
                p.hint { "Issue " (id) ", version " (version) }
                p.text { (description) }
            }
        };
        let form = view.form::<Save>();
        // Refused text keeps its version, unless the user has now been told of the newer one.
        let typed_version = form.value("version").filter(|_| form.error("version").is_none());
        html! {
            (view.element(saved).on_topic(self.topic(), &Refresh))
            // Without JavaScript, a refused form comes back as a new page.
            details open[form.is_rejected()] {
                summary { "Edit" }
                (form.wrap(html! {
                    // While the user types, a refresh leaves the whole form alone, with this field.
                    input type="hidden" name="version" value=(typed_version.unwrap_or(&version.to_string()));
                    (text_field(&form, "title", "Title", &title))
                    label {
                        span { "Description" }
                        textarea name="description" rows="3" {
                            (form.value("description").unwrap_or(&description))
                        }
                    }
                    (field_error(&form, "description"))
                    (field_error(&form, "version"))
                    div.actions { button.primary { "Save" } (view.button(&Discard, "Discard changes")) }
                }))
            }
        }
    }
}

fn save(save: &mut Save, cx: &mut Context<Details, App>) -> seh::Result {
    let (title, description) = (save.title.trim().into(), save.description.trim().into());
    let edited = Issue { id: cx.issue, title, description, version: save.version };
    if cx.wait_for(cx.app().db.save_issue(&edited))? {
        cx.publish_topic(cx.topic());
        cx.publish_topic(ISSUES_TOPIC);
        cx.render();
        cx.update(Update::focus().select("summary"));
    } else {
        cx.reject("version", CONFLICT);
    }
    Ok(())
}

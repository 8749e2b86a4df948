//! The list of issues, which follows everyone's changes.

use maud::{Markup, html};
use seh_widgets::prelude::*;
use serde::{Deserialize, Serialize};

use super::issue::TITLE_LENGTH;
use super::shell::Screen;
use super::{App, check_length, text_field};

pub(super) const ISSUES_TOPIC: &str = "issues";

#[derive(Default, Serialize, Deserialize)]
pub(super) struct List;

#[derive(Event, Deserialize)]
struct Add {
    title: String,
}

#[derive(Event, Serialize, Deserialize)]
struct Refresh;

impl Widget<App> for List {
    const KIND: &str = "list";
    const TAG: &str = "section";

    fn setup(setup: &mut Setup<Self, App>) {
        setup.accept::<Add>();
        setup.on().bind(|add: &mut Add, cx| check_length(cx, "title", &add.title, TITLE_LENGTH));
        // `finish` runs only if nothing was rejected.
        setup.on().finish(|add: &mut Add, cx| {
            cx.wait_for(cx.app().db.add_issue(add.title.trim()))?;
            cx.publish_topic(ISSUES_TOPIC);
            cx.render();
            Ok(())
        });

        setup.accept::<Refresh>();
        setup.on().bind(|_: &mut Refresh, cx| cx.render());
    }

    fn view(&self, view: &View<App>) -> Markup {
        let issues = view.or_fail(view.wait_for(view.app().db.issues())).unwrap_or_default();
        let rows = html! {
            ul.rows {
                @for issue in issues {
                    li id={ "issue-" (issue.id) } {
                        a href=(Screen::Issue(issue.id).path()) { (issue.title) }
                        span.hint { "#" (issue.id) }
                    }
                }
            }
        };
        let form = view.form::<Add>().clear_on_submit();
        html! {
            h1 { "Issues" }
            (view.element(rows).on_topic(ISSUES_TOPIC, &Refresh))
            (form.wrap(html! {
                (text_field(&form, "title", "New issue", ""))
                button.primary { "Add" }
            }))
        }
    }
}

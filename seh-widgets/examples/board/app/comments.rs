//! An issue's comments, which appear at once for everyone who has it open.

use maud::{Markup, html};
use seh_widgets::prelude::*;
use serde::{Deserialize, Serialize};

use super::database::{Comment, User};
use super::{App, check_length, text_field};

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Comments {
    pub(super) issue: i32,
}

#[derive(Event, Deserialize)]
struct Post {
    text: String,
}

#[derive(Event, Serialize, Deserialize)]
struct Refresh;

impl Comments {
    fn topic(&self) -> String {
        format!("issue/{}/comments", self.issue)
    }
}

impl Widget<App> for Comments {
    const KIND: &str = "comments";
    const TAG: &str = "section";

    fn setup(setup: &mut Setup<Self, App>) {
        setup.accept::<Post>();
        setup.on().bind(|post: &mut Post, cx| check_length(cx, "text", &post.text, 1..=500));
        setup.on().finish(|post: &mut Post, cx| {
            let author = cx.extension::<User>().ok_or("the shell let a stranger in")?.name.clone();
            let comment = Comment { issue: cx.issue, author, text: post.text.trim().into() };
            cx.wait_for(cx.app().db.add_comment(&comment))?;
            cx.publish_topic(cx.topic());
            cx.render();
            Ok(())
        });

        setup.accept::<Refresh>();
        setup.on().bind(|_: &mut Refresh, cx| cx.render());
    }

    fn view(&self, view: &View<App>) -> Markup {
        let comments = view.or_fail(view.wait_for(view.app().db.comments(self.issue)));
        let rows = html! {
            ol.comments aria-live="polite" {
                @for Comment { author, text, .. } in comments.unwrap_or_default() {
                    li { strong { (author) } p { (text) } }
                }
            }
        };
        let form = view.form::<Post>().clear_on_submit();
        html! {
            h2 { "Comments" }
            (view.element(rows).on_topic(self.topic(), &Refresh))
            (form.wrap(html! {
                (text_field(&form, "text", "Your comment", ""))
                button.primary { "Post" }
            }))
        }
    }
}

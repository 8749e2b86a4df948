//! A list whose items are widgets, added and removed while the page lives.

use maud::{Markup, html};
use seh_widgets::prelude::*;
use serde::{Deserialize, Serialize};

use super::text_field;

const MAX_CHARS: usize = 140;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Comments {
    posted: u32,
}

#[derive(Event, Deserialize)]
struct Post {
    author: String,
    text: String,
}

#[derive(Event, Serialize, Deserialize)]
struct Delete;

impl Widget for Comments {
    const KIND: &str = "comments";
    const TAG: &str = "section";

    fn setup(setup: &mut Setup<Self>) {
        setup.register::<Comment>();
        setup.accept::<Post>();
        setup.on().bind(validate);
        setup.on().finish(|post: &mut Post, cx| {
            cx.posted += 1;
            let comment =
                Comment { author: post.author.trim().into(), text: post.text.trim().into() };
            cx.add(Node::new(format!("comment-{}", cx.posted), comment))?;
            cx.render();
            Ok(())
        });
        setup.on().bind(|_: &mut Delete, cx| {
            if let Some(comment) = cx.source() {
                cx.remove(comment)?;
                cx.update(Update::focus().select("h2"));
            }
            Ok(())
        });
    }

    fn view(&self, view: &View) -> Markup {
        let form = view.form::<Post>();
        html! {
            h2 tabindex="-1" { "Comments" }
            p.hint { "Each comment is a child widget." }
            ul.items { (view.children()) }
            (form.wrap(html! {
                (text_field(&form, "author", "Name", ""))
                (text_field(&form, "text", "Comment", ""))
                button.primary { "Post" }
            }))
        }
    }
}

fn validate(post: &mut Post, cx: &mut Context<Comments>) {
    for (field, text) in [("author", &post.author), ("text", &post.text)] {
        match text.trim().chars().count() {
            0 => cx.reject(field, "This cannot be empty."),
            1..=MAX_CHARS => {}
            _ => cx.reject(field, format!("Keep it to {MAX_CHARS} characters.")),
        }
    }
}

#[derive(Default, Serialize, Deserialize)]
struct Comment {
    author: String,
    text: String,
}

impl Widget for Comment {
    const KIND: &str = "comment";
    const TAG: &str = "li";

    fn setup(setup: &mut Setup<Self>) {
        setup.accept::<Delete>();
    }

    fn view(&self, view: &View) -> Markup {
        html! {
            div { strong { (self.author) } p { (self.text) } }
            (view.button(&Delete, "Delete").attribute("class", "quiet"))
        }
    }
}

//! A counter, and a sibling form that sets it without knowing of it.

use maud::{Markup, html};
use seh_widgets::prelude::*;
use serde::{Deserialize, Serialize};

use super::text_field;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Counter {
    count: i64,
}

#[derive(Event, Serialize, Deserialize)]
enum Step {
    Up,
    Down,
}

#[derive(Event, Deserialize)]
pub(super) struct SetCount {
    pub(super) count: i64,
}

impl Widget for Counter {
    const KIND: &str = "counter";
    const TAG: &str = "section";

    fn setup(setup: &mut Setup<Self>) {
        setup.accept::<Step>();
        setup.on().bind(|step: &mut Step, cx| {
            cx.count += match step {
                Step::Up => 1,
                Step::Down => -1,
            };
            cx.render();
        });
        // `finish` waits until every ancestor has had its say.
        setup.on_parent().from("set").finish(|set: &mut SetCount, cx| {
            cx.count = set.count;
            cx.render();
        });
    }

    fn view(&self, view: &View) -> Markup {
        html! {
            h2 { "Counter" }
            p.hint { "Each browser tab has its own." }
            div.stepper {
                (view.button(&Step::Down, "−").attribute("class", "down").attribute("aria-label", "Decrease"))
                output { (self.count) }
                (view.button(&Step::Up, "+").attribute("class", "up primary").attribute("aria-label", "Increase"))
            }
        }
    }
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct SetForm;

impl Widget for SetForm {
    const KIND: &str = "set-form";
    const TAG: &str = "section";

    fn setup(setup: &mut Setup<Self>) {
        setup.accept::<SetCount>();
        setup.on().finish(|_: &mut SetCount, cx| cx.render());
    }

    fn view(&self, view: &View) -> Markup {
        let form = view.form::<SetCount>();
        html! {
            h2 { "Set the counter" }
            p.hint { "The event bubbles to the parent, where the counter listens." }
            (form.wrap(html! {
                (text_field(&form, "count", "New value", ""))
                button.primary { "Set" }
            }))
        }
    }
}

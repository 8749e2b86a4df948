//! Named states, with a view for each.

use maud::{Markup, html};
use seh_widgets::prelude::*;
use serde::{Deserialize, Serialize};

use super::text_field;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
enum Step {
    #[default]
    Address,
    Review,
    Done,
}

impl States for Step {
    const TRANSITIONS: &[(Self, Self)] = &[
        (Self::Address, Self::Review),
        (Self::Review, Self::Address),
        (Self::Review, Self::Done),
        (Self::Done, Self::Address),
    ];
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Wizard {
    step: Machine<Step>,
    address: Address,
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Address {
    street: String,
    city: String,
}

#[derive(Event, Deserialize)]
struct ShipTo {
    address: Address,
}

#[derive(Event, Serialize, Deserialize)]
enum Choose {
    Edit,
    Confirm,
}

impl Widget for Wizard {
    const KIND: &str = "wizard";
    const TAG: &str = "section";

    fn setup(setup: &mut Setup<Self>) {
        setup.accept::<ShipTo>();
        setup.on().bind(|ShipTo { address }: &mut ShipTo, cx| {
            for (field, text) in
                [("address[street]", &address.street), ("address[city]", &address.city)]
            {
                if text.trim().is_empty() {
                    cx.reject(field, "The courier needs this.");
                }
            }
        });
        setup.on().finish(|ship: &mut ShipTo, cx| {
            cx.address = ship.address.clone();
            show(Step::Review, cx)
        });

        setup.accept::<Choose>();
        setup.on().bind(|choice: &mut Choose, cx| match choice {
            Choose::Edit => show(Step::Address, cx),
            Choose::Confirm => show(Step::Done, cx),
        });
    }

    fn view(&self, view: &View) -> Markup {
        let Address { street, city } = &self.address;
        let form = view.form::<ShipTo>();
        html! {
            h2 { "Wizard" }
            p.hint { "Only declared transitions are allowed." }
            ol.steps {
                @for step in [Step::Address, Step::Review, Step::Done] {
                    li aria-current=(step == self.step.get()) { (format!("{step:?}")) }
                }
            }
            @match self.step.get() {
                Step::Address => (form.wrap(html! {
                    (text_field(&form, "address[street]", "Street", street))
                    (text_field(&form, "address[city]", "City", city))
                    button.primary { "Next" }
                })),
                Step::Review => {
                    p.panel tabindex="-1" { "Ship to " strong { (street) ", " (city) } "?" }
                    (view.button(&Choose::Edit, "Back"))
                    (view.button(&Choose::Confirm, "Confirm").attribute("class", "primary"))
                }
                Step::Done => {
                    p.panel tabindex="-1" { "On its way to " strong { (city) } "." }
                    (view.button(&Choose::Edit, "Send another"))
                }
            }
        }
    }
}

fn show(step: Step, cx: &mut Context<Wizard>) -> seh::Result {
    cx.step.go(step)?;
    cx.render();
    // The button that had the focus has gone with its step.
    cx.update(Update::focus().select("input, .panel"));
    Ok(())
}

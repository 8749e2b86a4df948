//! The panel in which administrators give and take that role.

use maud::{Markup, html};
use seh_widgets::Denied;
use seh_widgets::prelude::*;
use serde::{Deserialize, Serialize};

use super::App;
use super::database::User;

const USERS_TOPIC: &str = "users";

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Admin;

#[derive(Event, Serialize, Deserialize)]
struct SetRole {
    name: String,
    is_admin: bool,
}

#[derive(Event, Serialize, Deserialize)]
struct Refresh;

impl Widget<App> for Admin {
    const KIND: &str = "admin";
    const TAG: &str = "section";

    fn setup(setup: &mut Setup<Self, App>) {
        setup.accept::<SetRole>();
        setup.on().bind(|role: &mut SetRole, cx| {
            if cx.extension::<User>().is_some_and(|user| user.name == role.name) {
                return Err(Denied::forbidden("You cannot change your own role.").into());
            }
            cx.wait_for(cx.app().db.set_admin(&role.name, role.is_admin))?;
            cx.publish_topic(USERS_TOPIC);
            cx.render();
            Ok(())
        });

        setup.accept::<Refresh>();
        setup.on().bind(|_: &mut Refresh, cx| cx.render());
    }

    /// This runs before every render and event, so it also stops a page that was open already.
    fn check_access(&self, view: &View<App>) -> Result<(), Denied> {
        match view.extension::<User>() {
            Some(user) if user.is_admin => Ok(()),
            _ => Err(Denied::forbidden("Only administrators manage the team.")),
        }
    }

    fn view(&self, view: &View<App>) -> Markup {
        let users = view.or_fail(view.wait_for(view.app().db.users())).unwrap_or_default();
        let is_me = |name: &str| view.extension::<User>().is_some_and(|me| me.name == name);
        let rows = html! {
            ul.rows {
                @for User { name, is_admin } in users {
                    @let label = if is_admin { "Make member" } else { "Make administrator" };
                    li id={ "user-" (name) } {
                        span { strong { (name) } " " span.role { @if is_admin { "administrator" } @else { "member" } } }
                        @if !is_me(&name) { (view.button(&SetRole { name, is_admin: !is_admin }, label)) }
                    }
                }
            }
        };
        html! {
            h1 { "Team" }
            p.hint { "Only administrators see this page." }
            (view.element(rows).on_topic(USERS_TOPIC, &Refresh))
        }
    }
}

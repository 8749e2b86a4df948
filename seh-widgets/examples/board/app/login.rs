//! Signing in. This demo asks for no password, so its cookie is only a name, which anyone can set.
//! A real application puts its own session middleware in the place of [`identify`].

use axum::extract::{Request, State};
use axum::http::header::COOKIE;
use axum::middleware::Next;
use axum::response::Response;
use maud::{Markup, html};
use seh_widgets::Error;
use seh_widgets::cookie::Cookie;
use seh_widgets::prelude::*;
use serde::{Deserialize, Serialize};

use super::App;
use super::database::Database;
use super::shell::Screen;

pub(super) const USER_COOKIE: &str = "board-user";
const NEXT: Param<String> = Param::new("next");

/// Attaches the signed-in user. It reads them afresh, so a new role counts from the next request.
pub(super) async fn identify(
    State(db): State<Database>,
    mut request: Request,
    next: Next,
) -> Result<Response, Error> {
    let headers = request.headers().get_all(COOKIE).iter().flat_map(|header| header.to_str());
    let cookie =
        headers.flat_map(Cookie::split_parse).flatten().find(|it| it.name() == USER_COOKIE);
    if let Some(name) = cookie.map(|cookie| cookie.value().to_owned()) {
        let users = db.users().await.map_err(Error::Handler)?;
        if let Some(user) = users.into_iter().find(|user| user.name == name) {
            request.extensions_mut().insert(user);
        }
    }
    Ok(next.run(request).await)
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Login;

#[derive(Event, Serialize, Deserialize)]
struct SignIn {
    name: String,
}

impl Login {
    pub(super) fn node() -> Node<App> {
        Node::new("login", Self)
    }
}

impl Widget<App> for Login {
    const KIND: &str = "login";
    const TAG: &str = "main";

    fn setup(setup: &mut Setup<Self, App>) {
        setup.accept::<SignIn>();
        setup.on().bind(|sign_in: &mut SignIn, cx| {
            cx.set_cookie(Cookie::new(USER_COOKIE, sign_in.name.clone()));
            // Only a screen of ours, so that a crafted link cannot lead to another site.
            let next = cx.param(NEXT).and_then(|path| Screen::at(&path)).unwrap_or_default();
            // This page has no owner, so it is gone for the user who has just signed in.
            cx.update(Update::redirect(next.path()));
        });
    }

    fn view(&self, view: &View<App>) -> Markup {
        let users = view.or_fail(view.wait_for(view.app().db.users())).unwrap_or_default();
        html! {
            section {
                h1 { "Who are you?" }
                p.hint { "Be one user here and the other in a private window, to see both at work." }
                div.actions {
                    @for user in users {
                        @let label = html! { (user.name) @if user.is_admin { " (administrator)" } };
                        (view.button(&SignIn { name: user.name.clone() }, label).attribute("id", &user.name))
                    }
                }
            }
        }
    }
}

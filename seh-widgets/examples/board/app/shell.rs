//! The root of every page behind the login. Its check guards all the widgets in it.

use maud::{Markup, html};
use seh_widgets::Denied;
use seh_widgets::cookie::Cookie;
use seh_widgets::prelude::*;
use serde::{Deserialize, Serialize};

use super::App;
use super::admin::Admin;
use super::comments::Comments;
use super::database::User;
use super::issue::Details;
use super::list::List;
use super::login::USER_COOKIE;
use super::report::Report;

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(super) enum Screen {
    #[default]
    Issues,
    Issue(i32),
    Admin,
}

impl Screen {
    pub(super) fn at(path: &str) -> Option<Self> {
        match path {
            "/" => Some(Self::Issues),
            "/admin" => Some(Self::Admin),
            _ => path.strip_prefix("/issues/")?.parse().ok().map(Self::Issue),
        }
    }

    pub(super) fn path(self) -> String {
        match self {
            Self::Issues => "/".into(),
            Self::Issue(id) => format!("/issues/{id}"),
            Self::Admin => "/admin".into(),
        }
    }

    pub(super) fn title(self) -> String {
        match self {
            Self::Issues => "Issues".into(),
            Self::Issue(id) => format!("Issue {id}"),
            Self::Admin => "Team".into(),
        }
    }
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Shell {
    screen: Screen,
}

#[derive(Event, Serialize, Deserialize)]
struct SignOut;

impl Shell {
    pub(super) fn node(screen: Screen) -> Node<App> {
        let shell = Node::new("shell", Self { screen });
        match screen {
            Screen::Issues => {
                shell.child(Node::new("list", List)).child(Node::new("report", Report::default()))
            }
            Screen::Issue(issue) => shell
                .child(Node::new("details", Details { issue }))
                .child(Node::new("comments", Comments { issue })),
            Screen::Admin => shell.child(Node::new("admin", Admin)),
        }
    }
}

impl Widget<App> for Shell {
    const KIND: &str = "shell";

    fn setup(setup: &mut Setup<Self, App>) {
        setup.register::<List>();
        setup.register::<Report>();
        setup.register::<Details>();
        setup.register::<Comments>();
        setup.register::<Admin>();

        setup.accept::<SignOut>();
        setup.on().bind(|_: &mut SignOut, cx| {
            cx.set_cookie(Cookie::build(USER_COOKIE).removal());
            cx.update(Update::redirect("/login"));
        });
    }

    fn check_access(&self, view: &View<App>) -> Result<(), Denied> {
        let login = || Denied::redirect(format!("/login?next={}", self.screen.path()));
        view.extension::<User>().map(drop).ok_or_else(login)
    }

    fn view(&self, view: &View<App>) -> Markup {
        let Some(user) = view.extension::<User>() else { return html! {} };
        let link = |screen: Screen| {
            let current = (screen == self.screen).then_some("page");
            html! { a href=(screen.path()) aria-current=[current] { (screen.title()) } }
        };
        html! {
            header {
                nav { (link(Screen::Issues)) @if user.is_admin { (link(Screen::Admin)) } }
                span.user { (user.name) }
                (view.button(&SignOut, "Sign out").attribute("id", "sign-out"))
            }
            main { (view.children()) }
        }
    }
}

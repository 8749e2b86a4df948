//! The board's shared state, its routes, and the document around its widgets.

mod admin;
mod comments;
mod database;
mod issue;
mod list;
mod login;
mod report;
mod shell;
#[cfg(test)]
mod tests;

use std::time::Duration;

use axum::Router;
use axum::extract::Path;
use axum::http::StatusCode;
use axum::http::header::{CONTENT_SECURITY_POLICY, CONTENT_TYPE};
use axum::middleware::from_fn_with_state;
use axum::response::{Html, IntoResponse, Response};
use axum::routing::get;
use maud::{DOCTYPE, Markup, html};
use seh_widgets::prelude::*;
use seh_widgets::{Error, Form};

use self::database::{Database, User};
use self::login::Login;
use self::shell::{Screen, Shell};

#[derive(Clone)]
struct App {
    db: Database,
    /// The report waits this long, in place of a slow query.
    report_time: Duration,
}

impl App {
    fn new(db: Database) -> Self {
        Self { db, report_time: Duration::from_secs(5) }
    }

    /// A page belongs to the user who opened it, and does not exist for the next one.
    fn widgets(&self) -> Widgets<Self> {
        Widgets::with_app(self.clone())
            .owner(|request| request.get::<User>().map(|user| user.name.clone()))
            .register::<Login>()
            .register::<Shell>()
    }

    fn router(self, widgets: Widgets<Self>) -> Router {
        let screen = |visit, screen| document(visit, Screen::title(screen), Shell::node(screen));
        let routes = Router::new()
            .route("/", get(move |visit| screen(visit, Screen::Issues)))
            .route("/issues/{id}", get(move |visit, Path(id)| screen(visit, Screen::Issue(id))))
            .route("/admin", get(move |visit| screen(visit, Screen::Admin)))
            .route("/login", get(|visit| document(visit, "Sign in".into(), Login::node())))
            .route("/style.css", get(([(CONTENT_TYPE, "text/css")], include_str!("style.css"))))
            .route("/favicon.ico", get(StatusCode::NO_CONTENT));
        // Outside `into_router`, so that events and streams pass it too.
        widgets.into_router(routes).layer(from_fn_with_state(self.db, login::identify))
    }
}

/// A board for one server, which forgets everything when it stops.
pub(crate) fn in_memory() -> Router {
    let app = App::new(Database::in_memory());
    let widgets = app.widgets();
    app.router(widgets)
}

/// A board whose data, pages and topics all go through PostgreSQL.
#[cfg(feature = "postgres")]
pub(crate) async fn on_postgres(url: &str) -> seh::Result<Router> {
    let app = App::new(Database::on_postgres(url).await?);
    let store = seh_widgets::store::PostgresStore::connect(url).await?;
    let broker = seh_widgets::push::PostgresBroker::connect(url).await?;
    let widgets = app.widgets().store(store).broker(broker);
    Ok(app.router(widgets))
}

async fn document(visit: Visit<App>, title: String, root: Node<App>) -> Result<Response, Error> {
    let root = visit.part(root).await?;
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            meta charset="utf-8";
            meta name="viewport" content="width=device-width, initial-scale=1";
            title { (title) " • Board" }
            link rel="stylesheet" href="/style.css";
            (root)
        }
    };
    Ok(([(CONTENT_SECURITY_POLICY, "default-src 'self'")], Html(page.0)).into_response())
}

/// A labelled text input, with what was typed and what was wrong with it.
fn text_field(form: &Form, name: &str, label: &str, saved: &str) -> Markup {
    html! {
        label {
            span { (label) }
            input name=(name) value=(form.value(name).unwrap_or(saved)) autocomplete="off"
                aria-invalid=[form.error(name).map(|_| "true")];
        }
        (field_error(form, name))
    }
}

fn field_error(form: &Form, name: &str) -> Markup {
    html! { @if let Some(error) = form.error(name) { p.error role="alert" { (error) } } }
}

/// Rejects a text whose number of characters is not in `range`.
fn check_length<W: Widget<App>>(
    cx: &mut Context<W, App>,
    field: &str,
    text: &str,
    range: std::ops::RangeInclusive<usize>,
) {
    let length = text.trim().chars().count();
    if length < *range.start() {
        cx.reject(field, "This cannot be empty.");
    } else if length > *range.end() {
        cx.reject(field, format!("Keep it to {} characters.", range.end()));
    } else if text.contains('\0') {
        cx.reject(field, "This has a character that cannot be stored.");
    }
}

//! The page around the list, and its routes.

mod lists;
mod todos;

use axum::Router;
use axum::http::StatusCode;
use axum::http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE};
use axum::middleware::map_request;
use axum::response::{Html, IntoResponse};
use axum::routing::get;
use maud::{DOCTYPE, html};
use seh_widgets::prelude::*;

use self::lists::Lists;
use self::todos::Todos;

pub(crate) fn router() -> Router {
    let routes = Router::new()
        .route("/", get(index))
        .route("/todos.css", get(([(CONTENT_TYPE, "text/css")], include_str!("todos.css"))))
        .route("/favicon.ico", get(StatusCode::NO_CONTENT));
    let widgets = Widgets::with_app(Lists::default()).register::<Todos>();
    widgets.into_router(routes).layer(map_request(lists::identify))
}

async fn index(visit: Visit<Lists>) -> Result<impl IntoResponse, seh_widgets::Error> {
    let todos = visit.part(Node::new("todos", Todos::default())).await?;
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            meta charset="utf-8";
            meta name="viewport" content="width=device-width, initial-scale=1";
            title { "Seh • TodoMVC" }
            link rel="stylesheet" href="/todos.css";
            (todos)
            footer.info {
                p { "Double-click a todo to edit it, or use its pencil" }
                p { "Made with seh-widgets, to the " a href="https://todomvc.com" { "TodoMVC" } " specification" }
            }
        }
    };
    let headers = [(CONTENT_SECURITY_POLICY, "default-src 'self'"), (CACHE_CONTROL, "no-store")];
    Ok((headers, Html(page.into_string())))
}

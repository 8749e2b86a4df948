//! The dashboard's layout and routes.

mod comments;
mod counter;
mod files;
mod job;
mod project;
mod search;
mod signup;
mod tabs;
mod wizard;

use axum::Router;
use axum::http::header::{CONTENT_SECURITY_POLICY, CONTENT_TYPE};
use axum::http::{HeaderValue, StatusCode};
use axum::response::{Html, Response};
use axum::routing::get;
use maud::{DOCTYPE, Markup, html};
use seh_widgets::prelude::*;
use seh_widgets::{Form, Limits};
use serde::{Deserialize, Serialize};

use self::comments::Comments;
use self::counter::{Counter, SetCount, SetForm};
use self::files::Files;
use self::job::Job;
use self::project::Project;
use self::search::Search;
use self::signup::Signup;
use self::tabs::Tabs;
use self::wizard::Wizard;

pub(crate) fn router(widgets: Widgets) -> Router {
    let mut limits = Limits::default();
    limits.upload_bytes = 1 << 20;
    let style = ([(CONTENT_TYPE, "text/css")], include_str!("style.css"));
    let routes = Router::new()
        .route("/", get(index))
        .route("/style.css", get(style))
        .route("/favicon.ico", get(StatusCode::NO_CONTENT));
    let app = widgets.limits(limits).register::<Dashboard>().into_router(routes);
    app.layer(axum::middleware::map_response(async |mut response: Response| {
        let policy = HeaderValue::from_static("default-src 'self'");
        response.headers_mut().insert(CONTENT_SECURITY_POLICY, policy);
        response
    }))
}

async fn index(visit: Visit) -> Result<Html<String>, seh_widgets::Error> {
    let dashboard = visit.part(Node::new("dashboard", Dashboard)).await?;
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { "Seh widgets" }
                link rel="stylesheet" href="/style.css";
            }
            body {
                header {
                    h1 { "Seh widgets" }
                    p { "Each card keeps its state on the server. Events bubble up; updates come back." }
                }
                (dashboard)
            }
        }
    };
    Ok(Html(page.into_string()))
}

#[derive(Default, Serialize, Deserialize)]
struct Dashboard;

impl Widget for Dashboard {
    const KIND: &str = "dashboard";
    const TAG: &str = "main";

    fn setup(setup: &mut Setup<Self>) {
        setup.register::<Counter>();
        setup.register::<SetForm>();
        setup.register::<Tabs>();
        setup.register::<Comments>();
        setup.register::<Wizard>();
        setup.register::<Files>();
        setup.register::<Search>();
        setup.register::<Signup>();
        setup.register::<Project>();
        setup.register::<Job>();

        // Neither the form nor the counter knows of this rule.
        setup.on().bind(|set: &mut SetCount, cx| {
            if set.count.unsigned_abs() > 9999 {
                cx.reject("count", "The dashboard vetoes more than four digits.");
            }
        });
    }

    fn mount(cx: &mut Context<Self>) -> seh::Result {
        cx.add(Node::new("counter", Counter::default()))?;
        cx.add(Node::new("set", SetForm))?;
        cx.add(Node::new("tabs", Tabs))?;
        cx.add(Node::new("comments", Comments::default()))?;
        cx.add(Node::new("wizard", Wizard::default()))?;
        cx.add(Node::new("files", Files::default()))?;
        cx.add(Node::new("search", Search))?;
        cx.add(Node::new("signup", Signup::default()))?;
        cx.add(Node::new("project", Project::default()))?;
        cx.add(Node::new("job", Job::default()))?;
        Ok(())
    }

    fn view(&self, view: &View) -> Markup {
        view.children()
    }
}

/// A labelled text input, with what was typed and what was wrong with it.
fn text_field(form: &Form, name: &str, label: &str, saved: &str) -> Markup {
    let error = form.error(name);
    html! {
        label {
            span { (label) }
            input name=(name) value=(form.value(name).unwrap_or(saved)) autocomplete="off"
                aria-invalid=[error.map(|_| "true")];
            @if let Some(error) = error { small.error role="alert" { (error) } }
        }
    }
}

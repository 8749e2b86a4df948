//! A slow report, which runs as a task so that nobody waits for it.

use maud::{Markup, html};
use seh_widgets::TaskFailed;
use seh_widgets::prelude::*;
use serde::{Deserialize, Serialize};

use super::App;

#[derive(Default, Serialize, Deserialize)]
pub(super) enum Report {
    #[default]
    NotAsked,
    Running,
    Ready(Vec<(String, i64)>),
    Failed,
}

#[derive(Event, Serialize, Deserialize)]
struct Run;

/// Each user's number of comments. The widget does not `accept` it, so no visitor can send it.
#[derive(Event, Serialize, Deserialize)]
struct Counted(Vec<(String, i64)>);

async fn count(app: App) -> seh::Result<Counted> {
    tokio::time::sleep(app.report_time).await;
    let mut counts = Vec::new();
    for user in app.db.users().await? {
        let comments = app.db.count_comments_by(&user.name).await?;
        counts.push((user.name, comments));
    }
    Ok(Counted(counts))
}

fn show(report: Report, cx: &mut Context<Report, App>) {
    **cx = report;
    cx.render();
}

impl Widget<App> for Report {
    const KIND: &str = "report";
    const TAG: &str = "section";

    fn setup(setup: &mut Setup<Self, App>) {
        setup.accept::<Run>();
        setup.on().bind(|_: &mut Run, cx| {
            // Another click starts it afresh: a task takes the place of one that has its name.
            cx.spawn_task("count", count(cx.app().clone()));
            show(Self::Running, cx);
        });

        setup.task::<Counted>();
        setup.on().bind(|counted: &mut Counted, cx| show(Self::Ready(counted.0.clone()), cx));
        setup.on().bind(|_: &mut TaskFailed<Counted>, cx| show(Self::Failed, cx));
    }

    fn view(&self, view: &View<App>) -> Markup {
        html! {
            h2 { "Activity report" }
            p.hint { "It takes five seconds. The board stays usable meanwhile." }
            noscript { p.hint { "Its result needs JavaScript." } }
            div role="status" {
                @match self {
                    Self::NotAsked => {}
                    Self::Running => label { span { "Counting…" } progress {} },
                    Self::Ready(counts) => ul.rows {
                        @for (name, count) in counts {
                            li { (name) " " span { (count) @if *count == 1 { " comment" } @else { " comments" } } }
                        }
                    },
                    Self::Failed => p.error { "The report was cut off. Please run it again." },
                }
            }
            (view.button(&Run, "Run the report"))
        }
    }
}

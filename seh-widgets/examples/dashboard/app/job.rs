//! Slow work as a task, whose result comes to the page when it is ready.

use std::time::Duration;

use maud::{Markup, html};
use seh_widgets::TaskFailed;
use seh_widgets::prelude::*;
use serde::{Deserialize, Serialize};

const LIMIT: u32 = 100_000;
/// In the URL while the job runs, so that a page which takes this one's place can say so.
const COUNTING: Param<Option<bool>> = Param::new("counting");

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(super) enum Job {
    #[default]
    NotStarted,
    Running,
    Done(usize),
    CutOff,
}

#[derive(Event, Serialize, Deserialize)]
struct Start;

#[derive(Event, Serialize, Deserialize)]
struct Counted(usize);

async fn count_primes() -> seh::Result<Counted> {
    tokio::time::sleep(Duration::from_secs(2)).await; // Slow enough to watch.
    let is_prime = |&n: &u32| (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor));
    // A task runs on the async runtime, which a long computation would hold up.
    let count = tokio::task::spawn_blocking(move || (2..LIMIT).filter(is_prime).count());
    Ok(Counted(count.await?))
}

fn show(job: Job, cx: &mut Context<Job>) {
    **cx = job;
    cx.replace_url_param(COUNTING, (job == Job::Running).then_some(true));
    cx.render();
}

impl Widget for Job {
    const KIND: &str = "job";
    const TAG: &str = "section";

    fn setup(setup: &mut Setup<Self>) {
        setup.accept::<Start>();
        setup.on().bind(|_: &mut Start, cx| {
            // Another click starts it afresh: a task takes the place of one that has its name.
            cx.spawn_task("count", count_primes());
            show(Self::Running, cx);
        });

        setup.task::<Counted>();
        setup.on().bind(|&mut Counted(primes), cx| show(Self::Done(primes), cx));
        // As when the server restarts, and its store keeps the page.
        setup.on().bind(|_: &mut TaskFailed<Counted>, cx| show(Self::CutOff, cx));
    }

    fn mount(cx: &mut Context<Self>) -> seh::Result {
        if cx.param(COUNTING).flatten().is_some() {
            **cx = Self::CutOff;
        }
        Ok(())
    }

    fn view(&self, view: &View) -> Markup {
        let value = match self {
            Self::Running => None,
            Self::Done(_) => Some(1),
            Self::NotStarted | Self::CutOff => Some(0),
        };
        html! {
            h2 { "Background job" }
            p.hint {
                "It runs as a task, and the server says when it is done."
                noscript { " That needs JavaScript." }
            }
            div.meter {
                (view.button(&Start, "Count primes").attribute("class", "primary"))
                progress value=[value] aria-label="Progress" {}
                p.result role="status" {
                    @match self {
                        Self::NotStarted => "None yet",
                        Self::Running => "Counting…",
                        Self::Done(primes) => { (primes) " below " (LIMIT) }
                        Self::CutOff => "The count was cut off. Please start it again.",
                    }
                }
            }
        }
    }
}

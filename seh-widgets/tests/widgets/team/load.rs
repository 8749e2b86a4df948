//! Slow handlers leave threads for everything else.

use axum::body::Body;
use tokio::task::{JoinSet, spawn_blocking};
use tower::ServiceExt;

use super::*;

#[derive(Default)]
pub(super) struct Slow {
    pub(super) gate: watch::Sender<bool>,
    pub(super) waiting: AtomicUsize,
}

#[derive(Default, Serialize, Deserialize)]
struct LookUp;

impl Widget<Arc<Slow>> for LookUp {
    const KIND: &str = "look-up";

    fn setup(setup: &mut Setup<Self, Arc<Slow>>) {
        setup.accept::<Refresh>();
        setup.on().bind(|_: &mut Refresh, cx| {
            cx.app().waiting.fetch_add(1, Ordering::SeqCst);
            cx.wait_for(cx.app().gate.subscribe().wait_for(|&is_open| is_open))?;
            // As a name look-up does.
            Ok(cx.wait_for(spawn_blocking(|| ()))?)
        });
    }

    fn view(&self, view: &View<Arc<Slow>>) -> Markup {
        html! { (view.button(&Refresh, "Look up")) }
    }
}

pub(super) fn slow_app(widgets: Widgets<Arc<Slow>>) -> Router {
    let index = get(|visit: Visit<Arc<Slow>>| visit.page("", Node::new("look-up", LookUp)));
    widgets.register::<LookUp>().into_router(Router::new().route("/", index))
}

#[tokio::test(flavor = "multi_thread")]
async fn six_hundred_handlers_that_need_a_blocking_thread_all_finish_and_pages_load_meanwhile() {
    const TEST: &str = "six_hundred_handlers_that_need_a_blocking_thread";
    // The threads are shared by the whole process, so this runs in one of its own.
    if std::env::var_os(TEST).is_none() {
        let again = std::process::Command::new(std::env::current_exe().unwrap())
            .arg(TEST)
            .env(TEST, "")
            .output();
        let report = String::from_utf8(again.unwrap().stdout).unwrap();
        return assert!(report.contains("ok. 1 passed"), "{report}");
    }
    let slow = Arc::new(Slow::default());
    // Two sets of widgets, to show that they share the threads.
    let apps = [(); 2].map(|()| slow_app(Widgets::with_app(Arc::clone(&slow))));
    let mut clicks = JoinSet::new();
    let visitors = [Visitor::of(apps[0].clone()).await, Visitor::of(apps[1].clone()).await];
    let cookies = [visitors[0].get("/").await, visitors[1].get("/").await];
    for at in (0..2).cycle().take(600) {
        // Not through sockets, of which a process may have too few.
        let click = Request::post(visitors[at].get("/").await.url("button"))
            .header("cookie", cookies[at].cookies()[0])
            .header("accept", "application/json");
        clicks.spawn(apps[at].clone().oneshot(click.body(Body::empty()).unwrap()));
    }
    until(async || slow.waiting.load(Ordering::SeqCst) >= 224).await;
    assert_eq!(visitors[0].get("/").await.status, 200);
    assert_eq!(slow.waiting.load(Ordering::SeqCst), 224);
    slow.gate.send_replace(true);
    assert!(clicks.join_all().await.into_iter().all(|answer| answer.unwrap().status() == 200));
}

use seh_widgets::Limits;
use seh_widgets::store::MemoryStore;

use super::*;
use crate::client::FORM;
use crate::log::log;

async fn team_with(change: impl FnOnce(&mut Limits)) -> Team {
    let mut limits = Limits::default();
    change(&mut limits);
    Team::with(|widgets| widgets.limits(limits)).await
}

#[tokio::test]
async fn a_result_waits_in_the_page_and_is_fired_once() {
    let team = Team::new().await;
    let tab = team.open("/quiet").await;
    assert_eq!(listens(&tab.start("report", Work::Quick).await), Some(true));
    let task = tab.finished_task().await;
    // The result was written beside the receipt, which still keeps the event from running again.
    tab.post_again("/desk/Start", "name=report&work=Error").await;

    let fired = tab.post(&task, "").await;
    assert_eq!((&*fired.text("output"), listens(&fired)), ("Quick for ann", Some(false)));
    assert_eq!(tab.post_again(&task, "").await.body, fired.body);
    assert_eq!(tab.post(&task, "").await.json()["cause"], "stale");
    assert_eq!(team.handlers_run(), 1);
}

#[tokio::test]
async fn forged_early_and_foreign_results_are_refused() {
    let store = Arc::new(crate::restarts::Slot::default());
    let single = Team::with(|widgets| widgets.store(Arc::clone(&store))).await;
    let tab = single.open("/quiet").await;
    tab.start("report", Work::Gated).await;
    let stored: Value = serde_json::from_str(&store.state.lock().unwrap()).unwrap();
    let running = format!("/task?{}", stored["widgets"][0]["tasks"][0]["id"].as_u64().unwrap());
    for forged in
        [&*running, "/task?7", "/task", "/desk/Finished?=Quick", "/desk/TaskFailed-Finished"]
    {
        assert_eq!(tab.post(forged, "").await.status, 400, "{forged}");
    }
    single.app.gate.send_replace(true);
    assert_eq!(tab.take_result().await, "Gated for ann");

    let team = Team::new().await;
    let (own, other) = (team.open("/quiet").await, team.open("/quiet").await);
    own.start("report", Work::Quick).await;
    assert_eq!(other.post(&own.finished_task().await, "").await.status, 400);
    assert_eq!(team.handlers_run(), 0);
}

#[tokio::test]
async fn each_cause_of_failure_is_logged_and_fires_task_failed() {
    log();
    let cases = [
        (Work::Error, "the report's query is wrong"),
        (Work::Panic, "the report's sums are wrong"),
        (Work::Huge, "its result exceeds `Limits::state_bytes`"),
        (Work::Gated, "it ran for longer than `Limits::task_time`, 300ms"),
    ];
    for (work, cause) in cases {
        let team = team_with(|limits| limits.task_time = Duration::from_millis(300)).await;
        let tab = team.open("/quiet").await;
        tab.start("report", work).await;
        assert_eq!(tab.take_result().await, "report failed");
        assert!(log().contains(cause), "{work:?}");
    }
}

#[tokio::test]
async fn a_result_whose_event_fails_or_is_denied_is_dropped() {
    let team = Team::new().await;
    let tab = team.open("/quiet").await;
    tab.start("report", Work::Poison).await;
    let task = tab.finished_task().await;
    let failed = tab.post(&task, "").await;
    assert_eq!((failed.status, listens(&failed)), (500, Some(false)));
    assert_eq!(tab.post(&task, "").await.status, 400);

    let tab = team.open("/").await;
    tab.start("report", Work::Quick).await;
    let task = tab.finished_task().await;
    team.sign_in(Some(DEMOTED_ANN));
    assert_eq!(tab.post(&task, "").await.status, 403);
    team.sign_in(Some(ANN));
    assert_eq!(tab.post(&task, "").await.status, 400);
}

#[tokio::test]
async fn a_task_of_the_same_name_supersedes_one_that_runs_or_has_finished() {
    let team = Team::new().await;
    let tab = team.open("/quiet").await;
    tab.start("report", Work::Gated).await;
    tab.start("report", Work::Error).await;
    let superseded = tab.finished_task().await;
    until(async || team.app.tasks_alive.receiver_count() == 0).await;
    tab.start("report", Work::Quick).await;
    assert_eq!(tab.post(&superseded, "").await.status, 400);
    assert_eq!(tab.take_result().await, "Quick for ann");
}

#[tokio::test]
async fn a_task_that_is_superseded_on_another_server_stops() {
    let store = Arc::new(MemoryStore::new());
    let share = |widgets: Widgets<App>| widgets.store(Arc::clone(&store));
    let (near, far) = (Team::with(share).await, Team::with(share).await);
    let tab = near.open("/quiet").await;
    tab.start("report", Work::Gated).await;
    assert_eq!(near.app.tasks_alive.receiver_count(), 1);
    tab.at(&far.visitor.origin).start("report", Work::Quick).await;
    until(async || near.app.tasks_alive.receiver_count() == 0).await;
    assert_eq!(tab.take_result().await, "Quick for ann");
}

#[tokio::test]
async fn a_task_does_not_start_unless_its_page_is_stored() {
    let store = Arc::new(crate::restarts::Slot::default());
    let team = Team::with(|widgets| widgets.store(Arc::clone(&store))).await;
    let tab = team.open("/quiet").await;
    assert_eq!(tab.post("/desk/Start", "name=a&work=Gated&then_fail=on").await.status, 500);
    store.full.set(()).unwrap();
    assert_eq!(tab.start("b", Work::Gated).await.json()["retry"], true);
    assert_eq!(team.app.tasks_alive.receiver_count(), 0);
}

#[tokio::test]
async fn a_copy_of_a_page_does_not_share_its_results() {
    let team = Team::new().await;
    let tab = team.open("/quiet").await;
    let posted = tab
        .visitor
        .post(&format!("{}/desk/Start", tab.endpoint), &[FORM], "name=report&work=Quick")
        .await;
    tab.finished_task().await;
    let copy = team.open(posted.header("location")).await;
    assert_eq!(
        [copy.take_result().await, tab.take_result().await],
        ["report failed", "Quick for ann"]
    );
}

#[tokio::test]
async fn past_the_limits_on_tasks_come_refusals_and_the_rest_goes_on() {
    let team = team_with(|limits| (limits.tasks, limits.running_tasks) = (1, 2)).await;
    let tabs = [team.open("/quiet").await, team.open("/quiet").await, team.open("/quiet").await];
    tabs[0].start("a", Work::Gated).await;
    assert_eq!(
        tabs[0].start("b", Work::Gated).await.refusal(),
        "409 The page has too many tasks running: the limit is 1."
    );
    tabs[1].start("a", Work::Gated).await;
    let busy = "503 The server is too busy for that. Please try again in a moment.";
    assert_eq!(tabs[2].start("a", Work::Quick).await.refusal(), busy);
    assert_eq!(tabs[2].post("/desk/Note", "number=1").await.status, 200);
    team.app.gate.send_replace(true);
    until(async || tabs[2].start("a", Work::Quick).await.status == 200).await;
}

#[tokio::test]
async fn stored_topics_and_tasks_open() {
    let store = Arc::new(crate::restarts::Slot::default());
    let team = Team::with(|widgets| widgets.store(Arc::clone(&store))).await;
    let tab = team.open("/quiet").await;
    *store.state.lock().unwrap() = include_str!("../../fixtures/page-v1-push.json").into();
    let mut stream = tab.stream().await;
    let mut reported = Vec::new();
    for _ in 0..4 {
        let message = stream.next().await;
        reported
            .push(message.get("task").unwrap_or(&message["topic"]).as_str().unwrap().to_owned());
    }
    // The last is the running task, whose lease is long over.
    assert_eq!(reported, ["1", "2", "news", "3"]);
    tab.post("/task?1", "").await;
    tab.post("/task?2", "").await;
    assert_eq!(
        tab.post("/task?3", "").await.text("output"),
        "Sales for ann, stock failed, mail failed"
    );
}

/// A browser without a shared worker holds each stream only briefly.
#[tokio::test]
async fn a_dead_servers_task_fails_although_no_stream_lasts_long() {
    let store = Arc::new(crate::restarts::Slot::default());
    let team = Team::with(|widgets| widgets.store(Arc::clone(&store))).await;
    let tab = team.open("/quiet").await;
    *store.state.lock().unwrap() = include_str!("../../fixtures/page-v1-push.json").into();
    until(async || {
        tab.stream().await.next().await;
        tab.post("/task?3", "").await.status == 200
    })
    .await;
}

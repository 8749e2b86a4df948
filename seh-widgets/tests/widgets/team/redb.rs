use seh_widgets::Limits;
use seh_widgets::store::RedbStore;

use super::*;
use crate::processes::{Server, serve_app_if_asked};

#[tokio::test]
async fn topics_and_tasks_work_on_redb() {
    let directory = tempfile::tempdir().unwrap();
    let store = RedbStore::open(directory.path().join("pages.redb")).unwrap();
    let team = Team::with(|widgets| widgets.store(store)).await;
    topics_and_tasks_work(&team, &team).await;
}

#[tokio::test]
async fn after_a_kill_on_redb_results_stay_running_tasks_fail_and_topics_refresh() {
    const TEST: &str = "after_a_kill_on_redb_results_stay_running_tasks_fail_and_topics_refresh";
    serve_app_if_asked(async |path| {
        let (app, mut limits) = (App::default(), Limits::default());
        // Shortens the lease.
        limits.task_time = Duration::from_secs(3);
        router(&app, widgets(&app).limits(limits).store(RedbStore::open(path).unwrap()))
    })
    .await;

    let directory = tempfile::tempdir().unwrap();
    let file = directory.path().join("pages.redb").display().to_string();
    let mut server = Server::spawn(TEST, &file);
    let visitor = Visitor::new(&server.origin());
    let (tab, listening) =
        (Tab::open(&visitor, "/quiet").await, Tab::open(&visitor, "/open").await);
    tab.start("sales", Work::Quick).await;
    tab.finished_task().await;
    tab.start("stock", Work::Gated).await;

    drop(server);
    server = Server::spawn(TEST, &file);
    let origin = server.origin();
    assert_eq!(heard(&mut listening.at(&origin).stream().await).await, "news");
    assert_eq!(tab.at(&origin).take_result().await, "Quick for nobody");
    assert_eq!(tab.at(&origin).take_result().await, "Quick for nobody, stock failed");
}

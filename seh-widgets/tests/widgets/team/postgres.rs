use std::process::Command;

use seh_widgets::push::PostgresBroker;
use seh_widgets::store::PostgresStore;
use tokio::task::{JoinSet, spawn_blocking};

use super::load::{Slow, slow_app};
use super::*;
use crate::probe::HOSTILE;
use crate::processes::{Server, serve_app_if_asked};
use crate::stores::databases::{client, empty_schema, pooled};

/// The store uses `config`, and the broker connects directly.
async fn server_on(config: &str) -> Team {
    let store = PostgresStore::connect(config).await.unwrap();
    let broker =
        PostgresBroker::connect(&std::env::var("SEH_TEST_POSTGRES").unwrap()).await.unwrap();
    Team::with(|widgets| widgets.store(store).broker(broker)).await
}

#[tokio::test]
#[ignore = "needs PostgreSQL, named by SEH_TEST_POSTGRES"]
async fn topics_and_tasks_work_across_two_servers_on_postgres() {
    let config = empty_schema().await;
    topics_and_tasks_work(&server_on(&config).await, &server_on(&config).await).await;
}

#[tokio::test]
#[ignore = "needs PgBouncer, named by SEH_TEST_PGBOUNCER"]
async fn topics_and_tasks_work_with_the_store_behind_pgbouncer() {
    let config = pooled().await;
    topics_and_tasks_work(&server_on(&config).await, &server_on(&config).await).await;
}

#[tokio::test]
#[ignore = "needs PgBouncer, named by SEH_TEST_PGBOUNCER"]
async fn a_broker_behind_pgbouncer_is_refused_with_the_reason() {
    let error = PostgresBroker::connect(&pooled().await).await.unwrap_err();
    assert!(
        error.to_string().ends_with("connect the broker directly, not through a pooler"),
        "{error}"
    );
}

#[tokio::test]
#[ignore = "needs PostgreSQL, named by SEH_TEST_POSTGRES"]
async fn postgres_carries_any_topic_and_those_of_triggers() {
    let config = empty_schema().await;
    let (near, far) = (server_on(&config).await, server_on(&config).await);
    let topics = [format!("{HOSTILE}\0"), "é".repeat(500), "from/sql".into()];
    let tab = far.open("/quiet").await;
    let form = serde_qs::Config::new()
        .use_form_encoding(true)
        .serialize_string(&Listen { topics: topics.to_vec() });
    tab.post("/desk/Listen", &form.unwrap()).await;
    let mut stream = tab.stream().await;
    for topic in &topics[..2] {
        near.publish(topic).await;
        assert_eq!(&heard(&mut stream).await, topic);
    }
    client(&config).await.batch_execute("NOTIFY seh_topics, 'from/sql'").await.unwrap();
    assert_eq!(heard(&mut stream).await, "from/sql");
}

#[tokio::test]
#[ignore = "needs PostgreSQL, named by SEH_TEST_POSTGRES"]
async fn a_killed_servers_task_fails_while_a_living_servers_outlasts_its_lease() {
    const TEST: &str = "a_killed_servers_task_fails_while_a_living_servers_outlasts_its_lease";
    serve_app_if_asked(async |config| {
        let app = App::default();
        router(&app, widgets(&app).store(PostgresStore::connect(&config).await.unwrap()))
    })
    .await;

    let config = empty_schema().await;
    let (living, watching) = (server_on(&config).await, server_on(&config).await);
    living.sign_in(None);
    watching.sign_in(None);
    let mut doomed = Server::spawn(TEST, &config);
    let tab = watching.open("/quiet").await;
    tab.at(&living.visitor.origin).start("earlier", Work::Gated).await;
    tab.at(&doomed.origin()).start("later", Work::Gated).await;
    drop(doomed);

    assert_eq!(tab.take_result().await, "later failed");
    living.app.gate.send_replace(true);
    assert_eq!(tab.take_result().await, "later failed, Gated for nobody");
}

#[tokio::test]
#[ignore = "needs PostgreSQL's programs"]
async fn nothing_is_lost_when_the_database_restarts() {
    const TEST: &str = "nothing_is_lost_when_the_database_restarts";
    // The test runs again beside a PostgreSQL of its own, which no other test is using.
    if std::env::var_os(TEST).is_none() {
        let mut again = Command::new("bash");
        again.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/with-postgres.sh"));
        let again =
            again.arg(std::env::current_exe().unwrap()).args([TEST, "--ignored"]).env(TEST, "");
        let output = again.output().unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        return assert!(
            report.contains("ok. 1 passed"),
            "{report}{}",
            String::from_utf8_lossy(&output.stderr)
        );
    }
    let database = async |action: &'static str| {
        let control = std::env::var("SEH_TEST_PG_CTL").unwrap();
        let run = spawn_blocking(move || Command::new("bash").args([&*control, action]).status());
        assert!(run.await.unwrap().unwrap().success());
    };

    let config = empty_schema().await;
    let (near, far) = (server_on(&config).await, server_on(&config).await);
    let (working, reading) = (near.open("/quiet").await, far.open("/open").await);
    working.start("report", Work::Gated).await;

    database("stop").await;
    near.app.gate.send_replace(true);
    assert!(near.publisher.publish("news").await.is_err());
    assert_eq!(reading.post("/desk/Note", "number=1").await.json()["retry"], true);
    database("start").await;

    assert_eq!(working.at(&far.visitor.origin).take_result().await, "Gated for ann");
    until(async || heard(&mut reading.stream().await).await == "news").await;
    assert_eq!(reading.post_again("/desk/Note", "number=1").await.text("output"), "note 1");
    until(async || far.publisher.publish("ready").await.is_ok()).await;
    near.app.gate.send_replace(false);
    topics_and_tasks_work(&near, &far).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL, named by SEH_TEST_POSTGRES"]
async fn pages_load_while_slow_handlers_want_every_connection() {
    let slow = Arc::new(Slow::default());
    let store = PostgresStore::connect(&empty_schema().await).await.unwrap();
    let visitor = Visitor::of(slow_app(Widgets::with_app(Arc::clone(&slow)).store(store))).await;
    let mut buttons = Vec::new();
    for _ in 0..20 {
        buttons.push((visitor.clone(), visitor.get("/").await.url("button")));
    }
    let clicks = JoinSet::from_iter(
        buttons.into_iter().map(async |(it, url)| it.event(&url, "").await.status),
    );
    until(async || slow.waiting.load(Ordering::SeqCst) >= 12).await;
    assert_eq!(visitor.get("/").await.status, 200);
    assert_eq!(slow.waiting.load(Ordering::SeqCst), 12);
    slow.gate.send_replace(true);
    assert_eq!(clicks.join_all().await, [200; 20]);
}

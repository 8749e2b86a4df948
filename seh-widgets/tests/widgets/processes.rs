//! Servers as processes of their own, which share a database or get killed.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use seh_widgets::Widgets;
use tokio::task::JoinSet;

use crate::client::{Visitor, serve};
use crate::probe::counter_app;

const STORE: &str = "SEH_TEST_SERVE";

/// This test binary, running only `test`, which then serves through [`serve_if_asked`].
pub(crate) struct Server {
    process: Child,
}

impl Server {
    pub(crate) fn spawn(test: &str, store: &str) -> Self {
        // With that signal ignored, a write beyond the limit on file size fails as on a full disk.
        let mut command = Command::new("sh");
        command
            .args(["-c", r#"trap "" XFSZ; exec "$@""#, "sh"])
            .arg(std::env::current_exe().unwrap());
        command.args([test, "--include-ignored", "--nocapture"]).env(STORE, store);
        Self { process: command.stdout(Stdio::piped()).spawn().unwrap() }
    }

    pub(crate) fn origin(&mut self) -> String {
        let mut lines = BufReader::new(self.process.stdout.as_mut().unwrap()).lines();
        let origin = lines.find_map(|line| Some(line.ok()?.split_once("serving ")?.1.to_owned()));
        origin.expect("the server did not start")
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

pub(crate) async fn serve_app_if_asked(app: impl AsyncFnOnce(String) -> axum::Router) {
    if let Ok(store) = std::env::var(STORE) {
        println!("serving {}", serve(app(store).await).await);
        std::future::pending::<()>().await;
    }
}

async fn serve_if_asked<S: seh_widgets::store::Store>(open: impl AsyncFnOnce(String) -> S) {
    serve_app_if_asked(async |store| counter_app(Widgets::new().store(open(store).await))).await;
}

#[cfg(feature = "postgres")]
#[tokio::test]
#[ignore = "needs PostgreSQL, named by SEH_TEST_POSTGRES"]
async fn two_servers_on_one_postgres_lose_no_update() {
    const TEST: &str = "two_servers_on_one_postgres_lose_no_update";
    serve_if_asked(async |config| {
        seh_widgets::store::PostgresStore::connect(&config).await.unwrap()
    })
    .await;

    let config = crate::stores::databases::empty_schema().await;
    let mut servers = [Server::spawn(TEST, &config), Server::spawn(TEST, &config)];
    let origins = servers.each_mut().map(Server::origin);
    let visitor = Visitor::new(&origins[0]);
    let up = visitor.get("/").await.url(".up");

    let mut clicks = JoinSet::new();
    for origin in origins.iter().cycle().take(200) {
        let (visitor, up) = (visitor.at(origin), up.clone());
        clicks.spawn(
            async move { visitor.event(&up, "").await.text("output").parse::<u32>().unwrap() },
        );
    }
    let mut counts = clicks.join_all().await;
    counts.sort_unstable();
    assert_eq!(counts, Vec::from_iter(1..=200));
}

#[cfg(feature = "redb")]
#[tokio::test]
async fn a_killed_server_on_redb_loses_no_acknowledged_event() {
    const TEST: &str = "a_killed_server_on_redb_loses_no_acknowledged_event";
    const CLIENTS: u32 = 4;
    serve_if_asked(async |path| seh_widgets::store::RedbStore::open(path).unwrap()).await;

    let directory = tempfile::tempdir().unwrap();
    let file = directory.path().join("pages.redb").display().to_string();
    let mut server = Server::spawn(TEST, &file);
    let mut visitor = Visitor::new(&server.origin());
    let up = visitor.get("/").await.url(".up");

    for _ in 0..3 {
        let (acknowledge, mut acknowledged) = tokio::sync::mpsc::unbounded_channel();
        let mut clients = JoinSet::new();
        for _ in 0..CLIENTS {
            let (visitor, up, acknowledge) = (visitor.clone(), up.clone(), acknowledge.clone());
            clients.spawn(async move {
                let post = axum::http::Method::POST;
                while let Ok(answer) =
                    visitor.send(post.clone(), &up, &[crate::client::SCRIPT], "").await
                {
                    acknowledge.send(answer.text("output").parse::<u32>().unwrap()).unwrap();
                }
            });
        }
        drop(acknowledge);

        // Killed while the clients are still clicking.
        let mut counts = Vec::new();
        while counts.len() < 30 {
            counts.push(acknowledged.recv().await.unwrap());
        }
        drop(server);
        clients.join_all().await;
        acknowledged.recv_many(&mut counts, usize::MAX).await;
        let highest = counts.into_iter().max().unwrap();

        server = Server::spawn(TEST, &file);
        visitor = visitor.at(&server.origin());
        let stored = visitor.event(&up, "").await.text("output").parse::<u32>().unwrap() - 1;
        assert!(
            (highest..=highest + CLIENTS).contains(&stored),
            "{highest} acknowledged, {stored} stored"
        );
    }
}

#[cfg(feature = "postgres")]
#[tokio::test]
#[ignore = "needs PostgreSQL, named by SEH_TEST_POSTGRES"]
async fn an_event_sent_to_two_servers_on_one_postgres_runs_once() {
    const TEST: &str = "an_event_sent_to_two_servers_on_one_postgres_runs_once";
    serve_if_asked(async |config| {
        seh_widgets::store::PostgresStore::connect(&config).await.unwrap()
    })
    .await;

    let config = crate::stores::databases::empty_schema().await;
    let mut servers = [Server::spawn(TEST, &config), Server::spawn(TEST, &config)];
    let [a, b] = servers.each_mut().map(Server::origin);
    let at_a = Visitor::new(&a);
    let (up, at_b) = (at_a.get("/").await.url(".up"), at_a.at(&b));
    for number in 1..=20 {
        let id = format!("a.{number}");
        let (first, second) =
            tokio::join!(at_a.numbered(&id, &up, ""), at_b.numbered(&id, &up, ""));
        let late = at_b.numbered(&id, &up, "").await;
        assert_eq!([first, second, late].map(|it| it.text("output")), [&*number.to_string(); 3]);
    }
}

#[cfg(feature = "redb")]
#[tokio::test]
async fn an_event_sent_again_after_a_restart_on_redb_runs_once() {
    const TEST: &str = "an_event_sent_again_after_a_restart_on_redb_runs_once";
    serve_if_asked(async |path| seh_widgets::store::RedbStore::open(path).unwrap()).await;

    let directory = tempfile::tempdir().unwrap();
    let file = directory.path().join("pages.redb").display().to_string();
    let mut server = Server::spawn(TEST, &file);
    let visitor = Visitor::new(&server.origin());
    let up = visitor.get("/").await.url(".up");
    let lost = visitor.numbered("a.1", &up, "").await;

    drop(server);
    server = Server::spawn(TEST, &file);
    let visitor = visitor.at(&server.origin());
    assert_eq!(visitor.numbered("a.1", &up, "").await.body, lost.body);
    assert_eq!(visitor.numbered("a.2", &up, "").await.text("output"), "2");
}

#[cfg(all(feature = "redb", target_os = "linux"))]
#[tokio::test]
async fn a_server_on_redb_recovers_when_a_full_disk_has_room_again() {
    const TEST: &str = "a_server_on_redb_recovers_when_a_full_disk_has_room_again";
    serve_if_asked(async |path| seh_widgets::store::RedbStore::open(path).unwrap()).await;

    let directory = tempfile::tempdir().unwrap();
    let mut server =
        Server::spawn(TEST, &directory.path().join("pages.redb").display().to_string());
    let visitor = Visitor::new(&server.origin());
    let up = visitor.get("/").await.url(".up");
    let limit_files_to = |bytes: &str| {
        let limit = [format!("--pid={}", server.process.id()), format!("--fsize={bytes}:")];
        assert!(Command::new("prlimit").args(limit).status().unwrap().success());
    };
    // Under the first limit the file cannot even be opened again.
    for (count, bytes) in [("1", "0"), ("2", "4096")] {
        let id = format!("a.{count}");
        limit_files_to(bytes);
        assert_eq!(visitor.numbered(&id, &up, "").await.json()["retry"], true);
        assert_eq!(visitor.get("/").await.status, 500);
        limit_files_to("unlimited");
        assert_eq!(visitor.numbered(&id, &up, "").await.text("output"), count);
        assert_eq!(visitor.get("/").await.status, 200);
    }
}

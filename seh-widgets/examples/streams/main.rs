//! Measures streams on loopback: their memory, the time that a topic takes to reach them, and what
//! happens past the limits. Needs Linux, and `ulimit -n` of at least 6,000.
//!
//! If SEH_TEST_POSTGRES names a scratch database, as tests/with-postgres.sh does, it then measures
//! again with two servers on that.

mod server;

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use axum::body::Body;
use axum::http::{Method, Request, Response, StatusCode};
use http_body_util::BodyExt;
use hyper_util::client::legacy::Client;
use hyper_util::client::legacy::connect::HttpConnector;
use hyper_util::rt::TokioExecutor;
use seh_widgets::Limits;
use tokio::time::sleep;

use self::server::MAX_STREAMS;

const LISTENERS: usize = 1000;
const ROUNDS: usize = 11;
const COOKIE: &str = "seh-visitor=0123456789abcdef0123456789abcdef";

/// A server in a process of its own, so that its memory can be read.
struct Server {
    process: Child,
    origin: String,
    http: Client<HttpConnector, Body>,
}

impl Server {
    fn spawn(postgres: Option<&str>) -> seh::Result<Self> {
        let mut command = Command::new(std::env::current_exe()?);
        let mut process = command.arg("serve").args(postgres).stdout(Stdio::piped()).spawn()?;
        let output = BufReader::new(process.stdout.take().ok_or("no output")?);
        let origin = output.lines().next().ok_or("the server did not start")??;
        Ok(Self { process, origin, http: Client::builder(TokioExecutor::new()).build_http() })
    }

    async fn send(&self, method: Method, path: &str) -> seh::Result<Response<Body>> {
        let request = Request::builder().method(method).uri(format!("{}{path}", self.origin));
        let request = request.header("cookie", COOKIE).header("accept", "application/json");
        Ok(self.http.request(request.body(Body::empty())?).await?.map(Body::new))
    }

    /// Gives the whole answer and its time, and fails on another status.
    async fn expect(
        &self,
        status: u16,
        method: Method,
        path: &str,
    ) -> seh::Result<(String, Duration)> {
        let started = Instant::now();
        let (response, body) = self.send(method, path).await?.into_parts();
        if response.status != status {
            return Err(format!("{path} was answered with {}", response.status).into());
        }
        Ok((String::from_utf8(body.collect().await?.to_bytes().into())?, started.elapsed()))
    }

    /// Gives the new page's id.
    async fn open_page(&self) -> seh::Result<String> {
        let (html, _) = self.expect(200, Method::GET, "/").await?;
        Ok(html.split_once(r#"data-seh-page="/_seh/"#).ok_or("no page")?.1[..32].to_owned())
    }

    async fn open_streams(&self, pages: &[String]) -> seh::Result<Vec<Body>> {
        let mut streams = Vec::new();
        for page in pages {
            let response = self.send(Method::GET, &format!("/_seh/stream?pages={page}")).await?;
            assert_eq!(response.status(), StatusCode::OK);
            streams.push(response.into_body());
        }
        // Lets the server finish reading the pages.
        sleep(Duration::from_secs(1)).await;
        Ok(streams)
    }

    /// The time that a new visitor takes to load a page and click.
    async fn time_a_visit(&self) -> seh::Result<Duration> {
        let started = Instant::now();
        let click = format!("/_seh/{}/ticker/Refresh", self.open_page().await?);
        self.expect(200, Method::POST, &click).await?;
        Ok(started.elapsed())
    }

    fn resident_kib(&self) -> seh::Result<usize> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.process.id()))?;
        let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).ok_or("no VmRSS")?;
        Ok(line.trim_end_matches("kB").trim().parse()?)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

async fn wait_for_news(stream: &mut Body) -> seh::Result {
    loop {
        let frame = stream.frame().await.ok_or("a stream ended early")??;
        if str::from_utf8(frame.data_ref().ok_or("no data")?)?.contains(r#""topic":"news""#) {
            return Ok(());
        }
    }
}

/// The streams are on `server`, and the topic is published on `publisher`.
async fn measure(server: &Server, publisher: &Server) -> seh::Result {
    let mut pages = Vec::new();
    for _ in 0..MAX_STREAMS {
        pages.push(server.open_page().await?);
    }

    let before = server.resident_kib()?;
    let streams = server.open_streams(&pages).await?;
    let each = (server.resident_kib()? - before) as f64 / MAX_STREAMS as f64;
    println!("  {MAX_STREAMS} idle streams: {each:.1} KiB each");
    let one_more = format!("/_seh/stream?pages={}", pages[0]);
    let (_, refusal) = server.expect(503, Method::GET, &one_more).await?;
    println!(
        "  one more: refused in {refusal:.1?}; a visit takes {:.1?}",
        server.time_a_visit().await?
    );
    drop(streams);
    sleep(Duration::from_secs(1)).await;

    let (mut streams, mut times) = (server.open_streams(&pages[..LISTENERS]).await?, Vec::new());
    for _ in 0..ROUNDS {
        let started = Instant::now();
        publisher.expect(200, Method::POST, "/publish").await?;
        for stream in &mut streams {
            wait_for_news(stream).await?;
        }
        times.push(started.elapsed());
        sleep(Duration::from_millis(400)).await;
    }
    times.sort();
    let [fastest, median, slowest] = [0, ROUNDS / 2, ROUNDS - 1].map(|at| times[at]);
    println!(
        "  a publish reaches {LISTENERS} streams in {median:.1?} ({fastest:.1?} to {slowest:.1?})"
    );
    drop(streams);

    let max_tasks = Limits::default().running_tasks;
    let start = |page| format!("/_seh/{page}/ticker/Start");
    for page in &pages[..max_tasks] {
        server.expect(200, Method::POST, &start(page)).await?;
    }
    let (_, refusal) = server.expect(503, Method::POST, &start(&pages[max_tasks])).await?;
    let visit = server.time_a_visit().await?;
    println!("  one task beyond {max_tasks}: refused in {refusal:.1?}; a visit takes {visit:.1?}");
    Ok(())
}

#[tokio::main]
async fn main() -> seh::Result {
    let mut arguments = std::env::args().skip(1);
    if arguments.next().is_some_and(|mode| mode == "serve") {
        return server::serve(arguments.next()).await;
    }
    println!("One server, in memory:");
    let server = Server::spawn(None)?;
    measure(&server, &server).await?;
    drop(server);
    if let Ok(url) = std::env::var("SEH_TEST_POSTGRES") {
        println!("Two servers, on PostgreSQL:");
        measure(&Server::spawn(Some(&url))?, &Server::spawn(Some(&url))?).await?;
    }
    Ok(())
}

//! Headless browsers, each behind a WebDriver server from the `PATH`. Starting one costs more than
//! most tests, so they are used again.

use std::io::{self, BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::{LazyLock, Mutex, mpsc};

use fantoccini::error::CmdError;
use fantoccini::{Client, ClientBuilder};
use hyper_util::client::legacy::connect::HttpConnector;
use serde_json::{Value, json};
use tokio::runtime::Runtime;

use super::PATIENCE;

/// The browsers take this name for loopback. Unlike `localhost`, it is not a secure context.
pub(super) const PLAIN_HOST: &str = "seh.test";

static IDLE: Mutex<Vec<Driver>> = Mutex::new(Vec::new());

/// A client stops with the runtime that connected it, and each test has its own.
static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| Runtime::new().unwrap());

/// Runs its arguments until its input closes, as it does however the tests end. Then it stops
/// that job, browser included, and removes their files.
///
/// The job gets a home of its own, since Firefox refuses to start in one that another user owns.
const KEEPER: &str = r#"set -m
    export TMPDIR=$(mktemp -d)
    export HOME=$TMPDIR
    unset "${!XDG_@}" XAUTHORITY
    "$@" </dev/null &
    exec >/dev/null
    trap 'kill -KILL -- -$!; wait; rm -rf "$TMPDIR"' EXIT
    read"#;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Engine {
    Chromium,
    Firefox,
}

impl Engine {
    /// The one that `SEH_TEST_BROWSER` names, or Chromium.
    pub(super) fn chosen() -> Self {
        match std::env::var("SEH_TEST_BROWSER").as_deref() {
            Ok("chromium") | Err(_) => Self::Chromium,
            Ok("firefox") => Self::Firefox,
            Ok(other) => panic!("SEH_TEST_BROWSER is {other:?}, not chromium or firefox"),
        }
    }

    fn capabilities(self, javascript: bool) -> Value {
        let timeouts = json!({ "script": PATIENCE.as_secs() * 1000 });
        match self {
            Self::Chromium => {
                let flags = "--headless --disable-gpu --disable-quic --no-first-run \
                    --disable-sync --disable-background-networking --disable-component-update \
                    --disable-dev-shm-usage --no-proxy-server --window-size=1280,1000";
                let mut flags = Vec::from_iter(flags.split_whitespace());
                let hosts = format!("--host-resolver-rules=MAP {PLAIN_HOST} 127.0.0.1");
                flags.push(&hosts);
                // Chromium's sandbox refuses to run as root.
                if Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n") {
                    flags.push("--no-sandbox");
                }
                let scripts = if javascript { 1 } else { 2 };
                let prefs =
                    json!({ "profile.managed_default_content_settings.javascript": scripts });
                json!({ "timeouts": timeouts, "goog:chromeOptions": { "args": flags, "prefs": prefs } })
            }
            Self::Firefox => {
                let flags = ["-headless", "-width", "1280", "-height", "1000"];
                // Spare processes only slow the start.
                let prefs = json!({
                    "javascript.enabled": javascript,
                    "dom.ipc.processPrelaunch.enabled": false,
                    "network.dns.localDomains": PLAIN_HOST,
                    "network.proxy.type": 0,
                });
                json!({ "timeouts": timeouts, "moz:firefoxOptions": { "args": flags, "prefs": prefs } })
            }
        }
    }
}

pub(super) struct Driver {
    pub(super) client: Client,
    pub(super) url: String,
    javascript: bool,
    /// Dropping it closes the input of [`KEEPER`].
    _keeper: Child,
}

impl Driver {
    /// A browser with one empty tab and no cookies, which no other test has.
    pub(super) async fn take(javascript: bool) -> Self {
        if javascript && let Some(idle) = IDLE.lock().unwrap().pop() {
            return idle;
        }
        let engine = Engine::chosen();
        // chromedriver takes a port that is free for IPv6, and exits if that is taken for IPv4.
        let (_keeper, url) = (0..5)
            .find_map(|_| start(engine))
            .expect("chromedriver or geckodriver did not start: is it on the PATH?");
        let mut builder = ClientBuilder::new(HttpConnector::new());
        builder.capabilities(serde_json::from_value(engine.capabilities(javascript)).unwrap());
        let driver = url.clone();
        let client = RUNTIME.spawn(async move { builder.connect(&driver).await });
        Self { client: client.await.unwrap().unwrap(), url, javascript, _keeper }
    }

    /// Lets another test take the browser, unless it may be in a bad state.
    pub(super) fn give_back(self) {
        if !self.javascript || std::thread::panicking() {
            return;
        }
        let (client, (done, wiped)) = (self.client.clone(), mpsc::channel());
        RUNTIME.spawn(async move { done.send(wipe(&client).await.is_ok()) });
        if wiped.recv() == Ok(true) {
            IDLE.lock().unwrap().push(self);
        }
    }
}

/// Every test's server has the same host, and so the same cookies.
async fn wipe(client: &Client) -> Result<(), CmdError> {
    client.release_actions().await?;
    client.delete_all_cookies().await?;
    let used = client.windows().await?;
    let empty = client.new_window(true).await?.handle;
    for tab in used {
        client.switch_to_window(tab).await?;
        client.close_window().await?;
    }
    client.switch_to_window(empty).await
}

fn keeper() -> Command {
    let mut command = Command::new("bash");
    command.args(["-c", KEEPER, "keeper"]);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    command
}

/// The driver's keeper and its URL, unless it exited without listening.
fn start(engine: Engine) -> Option<(Child, String)> {
    let (command, before_port) = match engine {
        Engine::Chromium => ("chromedriver --port=0", "successfully on port "),
        Engine::Firefox => ("geckodriver --port=0 --websocket-port=0", "Listening on 127.0.0.1:"),
    };
    let mut keeper = keeper().args(command.split(' ')).spawn().unwrap();
    let mut output = BufReader::new(keeper.stdout.take().unwrap());
    let port = (&mut output)
        .lines()
        .map_while(Result::ok)
        .find_map(|line| Some(line.split_once(before_port)?.1.replace('.', "")));
    let Some(port) = port else {
        keeper.wait().unwrap();
        return None;
    };
    // A full pipe would stop the browser.
    std::thread::spawn(move || io::copy(&mut output, &mut io::sink()));
    Some((keeper, format!("http://127.0.0.1:{port}")))
}

#[test]
#[ignore = "needs bash"]
fn a_browser_gets_a_home_of_its_own() {
    let report = r#"[[ -O $HOME ]] && echo "own$XDG_CACHE_HOME""#;
    let foreign = [("HOME", "/nonexistent"), ("XDG_CACHE_HOME", "/nonexistent/.cache")];
    let mut keeper = keeper().args(["bash", "-c", report]).envs(foreign).spawn().unwrap();
    let output = io::read_to_string(keeper.stdout.take().unwrap()).unwrap();
    keeper.wait().unwrap();
    assert_eq!(output, "own\n");
}

//! Tests in headless Chromium. Each starts its own `chromedriver`, which must be on the `PATH`.

mod dashboard;
mod typing;
mod updates;

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::ops::Deref;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use fantoccini::elements::Element;
use fantoccini::{Client, ClientBuilder, Locator};
use hyper_util::client::legacy::connect::HttpConnector;
use serde_json::{Value, json};

/// How long to wait for a page. Only a failing test waits it out, so it allows for a busy machine.
const PATIENCE: Duration = Duration::from_secs(90);

struct Browser {
    client: Client,
    driver: Child,
    address: String,
    origin: String,
}

impl Browser {
    async fn open(app: axum::Router) -> Self {
        Self::launch(&crate::client::serve(app).await, true).await
    }

    async fn launch(url: &str, javascript: bool) -> Self {
        // The driver takes a port that is free for IPv6, and exits if that is taken for IPv4.
        let (mut driver, address) =
            (0..5).find_map(|_| start_driver()).expect("chromedriver did not start");

        let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
            --disable-background-networking --disable-component-update --disable-dev-shm-usage \
            --window-size=1280,1000";
        let mut flags = Vec::from_iter(flags.split_whitespace());
        // Chromium's sandbox refuses to run as root.
        if Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n") {
            flags.push("--no-sandbox");
        }
        let scripts = json!({ "profile.managed_default_content_settings.javascript": if javascript { 1 } else { 2 } });
        let options = ("goog:chromeOptions".to_owned(), json!({ "args": flags, "prefs": scripts }));
        let mut builder = ClientBuilder::new(HttpConnector::new());
        let client = builder
            .capabilities([options].into_iter().collect())
            .connect(&format!("http://{address}"))
            .await;
        let client = client.inspect_err(|_| drop(driver.kill())).unwrap();
        let browser = Self { client, driver, address, origin: url.to_owned() };
        browser.goto(url).await.unwrap();
        browser
    }

    async fn element(&self, css: &str) -> Element {
        self.wait()
            .at_most(PATIENCE)
            .every(Duration::from_millis(25))
            .for_element(Locator::Css(css))
            .await
            .unwrap_or_else(|error| panic!("{css}: {error}"))
    }

    async fn click(&self, css: &str) {
        self.element(css).await.click().await.unwrap();
    }

    async fn type_in(&self, css: &str, keys: &str) {
        self.element(css).await.send_keys(keys).await.unwrap();
    }

    async fn eval(&self, expression: &str) -> Value {
        self.execute(&format!("return {expression}"), vec![]).await.unwrap()
    }

    /// Waits for a JavaScript expression to have a value.
    async fn expect(&self, expression: &str, expected: impl Into<Value>) {
        let (expected, deadline) = (expected.into(), Instant::now() + PATIENCE);
        loop {
            let found = self.execute(&format!("return {expression}"), vec![]).await;
            if found.as_ref().is_ok_and(|found| *found == expected) {
                return;
            }
            assert!(Instant::now() < deadline, "`{expression}` is {found:?}, not {expected}");
            tokio::time::sleep(Duration::from_millis(25)).await;
        }
    }

    async fn expect_text(&self, css: &str, text: &str) {
        self.expect(&format!("document.querySelector({css:?})?.textContent"), text).await;
    }

    async fn expect_value(&self, css: &str, value: &str) {
        self.expect(&format!("document.querySelector({css:?})?.value"), value).await;
    }
}

/// The driver and its address, unless it exited without listening.
fn start_driver() -> Option<(Child, String)> {
    let driver = Command::new("chromedriver").arg("--port=0").stdout(Stdio::piped()).spawn();
    let mut driver = driver.expect("chromedriver is not on the PATH");
    let mut lines = BufReader::new(driver.stdout.as_mut().unwrap()).lines().map_while(Result::ok);
    let port =
        lines.find_map(|line| Some(line.split_once("successfully on port ")?.1.replace('.', "")));
    let Some(port) = port else {
        driver.wait().unwrap();
        return None;
    };
    Some((driver, format!("127.0.0.1:{port}")))
}

impl Deref for Browser {
    type Target = Client;

    fn deref(&self) -> &Client {
        &self.client
    }
}

impl Drop for Browser {
    /// Killing the driver would leave its browser running, so it is asked to close both.
    fn drop(&mut self) {
        let asked = TcpStream::connect(&self.address).and_then(|mut driver| {
            write!(driver, "GET /shutdown HTTP/1.1\r\nHost: {}\r\n\r\n", self.address)?;
            driver.read(&mut [0; 64])
        });
        if asked.is_err() {
            let _ = self.driver.kill();
        }
        let _ = self.driver.wait();
    }
}

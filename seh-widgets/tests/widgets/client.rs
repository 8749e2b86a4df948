//! A server on loopback, and a visitor who speaks HTTP to it.

use std::sync::{Arc, Mutex};

use axum::Router;
use axum::body::Body;
use axum::http::{HeaderMap, Method, Request, Response};
use http_body_util::BodyExt;
use hyper_util::client::legacy::Client;
use hyper_util::client::legacy::connect::HttpConnector;
use hyper_util::rt::TokioExecutor;
use scraper::{Html, Selector};
use serde_json::Value;

pub(crate) const SCRIPT: (&str, &str) = ("accept", "application/json");
pub(crate) const FORM: (&str, &str) = ("content-type", "application/x-www-form-urlencoded");
pub(crate) const MULTIPART: (&str, &str) = ("content-type", "multipart/form-data; boundary=edge");

/// Serves until the test's runtime ends, and returns the origin.
pub(crate) async fn serve(app: Router) -> String {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let origin = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(axum::serve(listener, app).into_future());
    origin
}

#[derive(Clone)]
pub(crate) struct Visitor {
    pub(crate) origin: String,
    cookie: Arc<Mutex<Option<String>>>,
    http: Client<HttpConnector, Body>,
}

impl Visitor {
    pub(crate) async fn of(app: Router) -> Self {
        Self::new(&serve(app).await)
    }

    pub(crate) fn new(origin: &str) -> Self {
        let http = Client::builder(TokioExecutor::new()).build_http();
        Self { origin: origin.to_owned(), cookie: Arc::default(), http }
    }

    /// The same visitor, reaching another server.
    pub(crate) fn at(&self, origin: &str) -> Self {
        Self { origin: origin.to_owned(), ..self.clone() }
    }

    pub(crate) async fn get(&self, url: &str) -> Answer {
        self.send(Method::GET, url, &[], "").await.unwrap()
    }

    /// Posts a form as the script does.
    pub(crate) async fn event(&self, url: &str, form: &str) -> Answer {
        self.post(url, &[SCRIPT, FORM], form.to_owned()).await
    }

    /// Posts an event under an id such as `a.1`, which lets it be sent again.
    pub(crate) async fn numbered(&self, id: &str, url: &str, form: &str) -> Answer {
        self.post(url, &[SCRIPT, FORM, ("seh-event", id)], form.to_owned()).await
    }

    pub(crate) async fn post(
        &self,
        url: &str,
        headers: &[(&str, &str)],
        body: impl Into<Body>,
    ) -> Answer {
        self.send(Method::POST, url, headers, body).await.unwrap()
    }

    pub(crate) async fn send(
        &self,
        method: Method,
        url: &str,
        headers: &[(&str, &str)],
        body: impl Into<Body>,
    ) -> seh::Result<Answer> {
        let (response, body) = self.begin(method, url, headers, body).await?.into_parts();
        if let Some(cookie) = response.headers.get("set-cookie")
            && cookie.to_str()?.contains("seh-visitor=")
        {
            *self.cookie.lock().unwrap() = cookie.to_str()?.split(';').next().map(str::to_owned);
        }
        let body = String::from_utf8(body.collect().await?.to_bytes().into())?;
        Ok(Answer { status: response.status.as_u16(), headers: response.headers, body })
    }

    /// Opens the stream for the pages that have these endpoints.
    pub(crate) async fn stream(&self, endpoints: &[&str]) -> Stream {
        let (routes, _) = endpoints[0].rsplit_once('/').unwrap();
        let ids = Vec::from_iter(endpoints.iter().map(|it| it.rsplit_once('/').unwrap().1));
        let url = format!("{routes}/stream?pages={}", ids.join(","));
        let (response, body) = self.begin(Method::GET, &url, &[], "").await.unwrap().into_parts();
        Stream {
            status: response.status.as_u16(),
            headers: response.headers,
            body,
            unread: String::new(),
        }
    }

    async fn begin(
        &self,
        method: Method,
        url: &str,
        headers: &[(&str, &str)],
        body: impl Into<Body>,
    ) -> seh::Result<Response<Body>> {
        let cookie = self.cookie.lock().unwrap().clone();
        let mut request = Request::builder().method(method).uri(format!("{}{url}", self.origin));
        for (name, value) in headers.iter().copied().chain(cookie.as_deref().map(|c| ("cookie", c)))
        {
            request = request.header(name, value.as_bytes());
        }
        Ok(self.http.request(request.body(body.into())?).await?.map(Body::new))
    }
}

pub(crate) struct Stream {
    pub(crate) status: u16,
    pub(crate) headers: HeaderMap,
    body: Body,
    unread: String,
}

impl Stream {
    /// The next message, or null once the stream has ended.
    pub(crate) async fn next(&mut self) -> Value {
        loop {
            while let Some(end) = self.unread.find("\n\n") {
                let event = String::from_iter(self.unread.drain(..end + 2));
                if let Some(data) = event.strip_prefix("data: ") {
                    return serde_json::from_str(data).unwrap();
                }
            }
            let Some(Ok(frame)) = self.body.frame().await else { return Value::Null };
            self.unread += str::from_utf8(frame.data_ref().unwrap()).unwrap();
        }
    }
}

#[derive(Debug)]
pub(crate) struct Answer {
    pub(crate) status: u16,
    pub(crate) headers: HeaderMap,
    pub(crate) body: String,
}

impl Answer {
    pub(crate) fn header(&self, name: &str) -> &str {
        self.headers[name].to_str().unwrap()
    }

    pub(crate) fn cookies(&self) -> Vec<&str> {
        self.headers.get_all("set-cookie").iter().map(|cookie| cookie.to_str().unwrap()).collect()
    }

    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.body).unwrap_or_else(|_| panic!("not JSON: {self:?}"))
    }

    /// The status, and the message for the visitor.
    pub(crate) fn refusal(&self) -> String {
        format!("{} {}", self.status, self.json()["error"].as_str().unwrap_or_default())
    }

    /// The text of the first match, in a page or in the HTML of a reply's updates.
    #[track_caller]
    pub(crate) fn text(&self, css: &str) -> String {
        self.first(css, |element| Some(element.text().collect()))
    }

    /// The URL that a button, form or script leads to.
    #[track_caller]
    pub(crate) fn url(&self, css: &str) -> String {
        self.first(css, |it| {
            ["formaction", "action", "src"].iter().find_map(|a| it.attr(a)).map(Into::into)
        })
    }

    #[track_caller]
    pub(crate) fn attribute(&self, css: &str, name: &str) -> String {
        self.first(css, |element| element.attr(name).map(Into::into))
    }

    #[track_caller]
    fn first(&self, css: &str, read: impl Fn(scraper::ElementRef<'_>) -> Option<String>) -> String {
        let html = match serde_json::from_str::<Value>(&self.body) {
            Ok(reply) => {
                let updates = reply["updates"].as_array().unwrap().iter();
                updates.filter_map(|update| update["change"]["value"].as_str()).collect()
            }
            Err(_) => self.body.clone(),
        };
        let found =
            Html::parse_document(&html).select(&Selector::parse(css).unwrap()).find_map(read);
        found.unwrap_or_else(|| panic!("no `{css}` in {self:?}"))
    }
}

/// A multipart body with one file, named as the dashboard's upload form names it.
pub(crate) fn file_body(file_name: &str, size: usize) -> String {
    let disposition = format!("form-data; name=\"file\"; filename=\"{file_name}\"");
    format!(
        "--edge\r\nContent-Disposition: {disposition}\r\n\r\n{}\r\n--edge--\r\n",
        "x".repeat(size)
    )
}

use std::{
    collections::{BTreeMap, VecDeque},
    time::Duration,
};

use axum::{
    Router,
    body::{Body, Bytes},
    extract::{DefaultBodyLimit, State},
    http::{StatusCode, request::Parts},
    response::{IntoResponse, Response},
};
use serde_json::{Value, json};
use tokio::sync::watch;

use super::listener::Listener;
use crate::{Error, Request, Result, shared::Shared};

/// Room for the largest document that Telegram takes.
const MAX_BODY_BYTES: usize = 64 << 20;

/// What the [`Receiver`] answers.
#[derive(Clone, Debug)]
pub struct Reply {
    /// `None` never answers.
    status: Option<u16>,
    headers: Vec<(String, String)>,
    body: String,
}

impl Reply {
    /// A reply with this status and no body.
    pub fn status(status: u16) -> Self {
        Self { status: Some(status), headers: Vec::new(), body: String::new() }
    }

    /// No reply, ever.
    pub fn hang() -> Self {
        Self { status: None, ..Self::status(0) }
    }

    /// Adds a header.
    pub fn header(mut self, name: &str, value: &str) -> Self {
        self.headers.push((name.to_owned(), value.to_owned()));
        self
    }

    /// Sets the body.
    pub fn body(self, body: &str) -> Self {
        Self { body: body.to_owned(), ..self }
    }

    /// Sets the body and its content type.
    pub fn json(self, body: &Value) -> Self {
        self.header("content-type", "application/json").body(&body.to_string())
    }

    /// Success as Telegram words it on its paths, and as Slack does on all others.
    fn success(path: &str) -> Self {
        if path.split('/').any(|part| part.starts_with("bot")) {
            Self::status(200).json(&json!({"ok": true, "result": {"message_id": 1}}))
        } else {
            Self::status(200).body("ok")
        }
    }
}

/// Records every HTTP request, and answers 200 unless told otherwise. It stands in for a webhook,
/// Telegram, Discord, Slack or ntfy.
#[derive(Debug)]
pub struct Receiver {
    listener: Listener,
    inbox: Inbox,
}

#[derive(Clone, Debug, Default)]
struct Inbox {
    requests: watch::Sender<Vec<Request>>,
    /// By path prefix.
    scripts: Shared<BTreeMap<String, Script>>,
}

#[derive(Debug, Default)]
struct Script {
    next: VecDeque<Reply>,
    standing: Option<Reply>,
}

impl Receiver {
    /// Starts a receiver of its own, for a test that needs no chain.
    pub fn start() -> Result<Self> {
        let inbox = Inbox::default();
        let router = Router::new().fallback(receive).layer(DefaultBodyLimit::max(MAX_BODY_BYTES));
        Ok(Self { listener: Listener::start(router.with_state(inbox.clone()))?, inbox })
    }

    /// The URL of `path`, which is empty or starts with `/`.
    pub fn url(&self, path: &str) -> String {
        self.listener.url() + path
    }

    /// Answers so from now on, on all paths that start with `prefix`. The longest prefix wins.
    pub fn reply(&self, prefix: &str, reply: Reply) {
        self.inbox.scripts.lock().entry(prefix.to_owned()).or_default().standing = Some(reply);
    }

    /// Queues a reply for one request. Queued replies go first, in order.
    pub fn reply_once(&self, prefix: &str, reply: Reply) {
        self.inbox.scripts.lock().entry(prefix.to_owned()).or_default().next.push_back(reply);
    }

    /// Cuts all connections and refuses new ones.
    pub fn refuse(&self) -> Result<()> {
        Ok(self.listener.refuse()?)
    }

    /// Forgets all scripted replies, and listens again on the same port.
    pub fn heal(&self) -> Result<()> {
        self.inbox.scripts.lock().clear();
        Ok(self.listener.resume()?)
    }

    /// The requests so far, oldest first.
    pub fn requests(&self) -> Vec<Request> {
        self.inbox.requests.borrow().clone()
    }

    /// The requests so far, which it then forgets.
    pub fn take_requests(&self) -> Vec<Request> {
        self.inbox.requests.send_replace(Vec::new())
    }

    /// The first request, past or to come, that is `wanted`. Needs a Tokio runtime.
    pub async fn wait_for(
        &self,
        timeout: Duration,
        wanted: impl Fn(&Request) -> bool,
    ) -> Result<Request> {
        self.wait(timeout, |requests| requests.iter().find(|request| wanted(request)).cloned())
            .await
    }

    /// All requests, as soon as together they are `enough`. Needs a Tokio runtime.
    pub async fn wait_until(
        &self,
        timeout: Duration,
        enough: impl Fn(&[Request]) -> bool,
    ) -> Result<Vec<Request>> {
        self.wait(timeout, |requests| enough(requests).then(|| requests.to_vec())).await
    }

    async fn wait<T>(&self, waited: Duration, find: impl Fn(&[Request]) -> Option<T>) -> Result<T> {
        let (mut requests, mut found) = (self.inbox.requests.subscribe(), None);
        let search = requests.wait_for(|requests| {
            found = find(requests);
            found.is_some()
        });
        drop(tokio::time::timeout(waited, search).await);
        found.ok_or_else(|| {
            let describe = |request: &Request| format!("{} {}", request.path, request.body);
            Error::Timeout { waited, received: self.requests().iter().map(describe).collect() }
        })
    }
}

impl Inbox {
    fn reply_to(&self, path: &str) -> Reply {
        let mut scripts = self.scripts.lock();
        // Of the prefixes of one path, the longest sorts last.
        let matching = scripts.iter_mut().rev().filter(|(prefix, _)| path.starts_with(*prefix));
        let mut matching: Vec<_> = matching.map(|(_, script)| script).collect();
        let queued = matching.iter_mut().find_map(|script| script.next.pop_front());
        queued
            .or_else(|| matching.iter().find_map(|script| script.standing.clone()))
            .unwrap_or_else(|| Reply::success(path))
    }
}

async fn receive(State(inbox): State<Inbox>, parts: Parts, body: Bytes) -> Response {
    let reply = inbox.reply_to(parts.uri.path());
    let request = Request { status: reply.status, ..Request::new(&parts, &body) };
    inbox.requests.send_modify(|requests| requests.push(request));
    let Some(status) = reply.status else { return std::future::pending().await };
    let mut response = Response::builder().status(status);
    for (name, value) in reply.headers {
        response = response.header(name, value);
    }
    response.body(Body::from(reply.body)).unwrap_or_else(|error| {
        (StatusCode::INTERNAL_SERVER_ERROR, format!("bad scripted reply: {error}")).into_response()
    })
}

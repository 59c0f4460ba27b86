use std::{collections::BTreeMap, time::Instant};

use axum::{extract::Query, http::request::Parts};
use serde_json::Value;

/// An HTTP request that a server received.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// Such as `POST`.
    pub method: String,
    /// As it was sent, without the query.
    pub path: String,
    /// The query's parameters, decoded.
    pub query: BTreeMap<String, String>,
    /// By lower-case name.
    pub headers: BTreeMap<String, String>,
    /// The body as text.
    pub body: String,
    /// When it arrived, in real time.
    pub arrived: Instant,
    /// The status of the reply, or `None` if it was left hanging.
    pub status: Option<u16>,
}

impl Request {
    pub(super) fn new(parts: &Parts, body: &[u8]) -> Self {
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        let headers = parts.headers.iter();
        Self {
            method: parts.method.to_string(),
            path: parts.uri.path().to_owned(),
            query: Query::try_from_uri(&parts.uri).map(|Query(query)| query).unwrap_or_default(),
            headers: headers
                .map(|(name, value)| (name.to_string(), text(value.as_ref())))
                .collect(),
            body: text(body),
            arrived: Instant::now(),
            status: None,
        }
    }

    /// A header's value, whatever the case of its name.
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(&name.to_ascii_lowercase()).map(String::as_str)
    }

    /// The body as JSON, or `null` if it is none.
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.body).unwrap_or_default()
    }

    pub(super) fn parameter(&self, name: &str) -> Option<&str> {
        self.query.get(name).map(String::as_str)
    }
}

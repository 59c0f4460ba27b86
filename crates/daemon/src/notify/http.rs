//! HTTP for the channels. Their URLs are secrets, so no error here shows more than a host.

use std::{fmt, time::Duration};

use reqwest::{
    Client, Method, RequestBuilder, StatusCode,
    header::{HeaderMap, RETRY_AFTER},
};
use url::Url;

use super::Undelivered;

const DEADLINE: Duration = Duration::from_secs(10);
/// Enough for any service's error; the rest of a reply is not read.
const MAX_REPLY_BYTES: usize = 16 << 10;

/// An HTTP or HTTPS URL that prints only its host.
#[derive(Clone)]
pub(crate) struct Destination {
    pub(super) url: Url,
    client: Client,
}

/// What a service answered.
#[derive(Debug)]
pub(crate) struct Reply {
    pub(super) status: StatusCode,
    pub(super) retry_after: Option<Duration>,
    /// It may repeat the URL, so it is for parsing, not for showing.
    #[expect(dead_code, reason = "no channel reads a reply yet")]
    pub(super) body: Vec<u8>,
}

impl Destination {
    pub(crate) fn parse(text: &str) -> Result<Self, &'static str> {
        let url = Url::parse(text).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
        let url = url.ok_or("this must be a URL that starts with https:// or http://")?;
        let client = hedgewatch_feeds::http::client(&url, &HeaderMap::new());
        Ok(Self { client: client.map_err(|_| "no HTTP client could be made for this URL")?, url })
    }

    /// Makes one request, after `prepare` has given it a body and headers.
    pub(crate) async fn request(
        &self,
        method: Method,
        prepare: impl FnOnce(RequestBuilder) -> RequestBuilder,
    ) -> Result<Reply, Undelivered> {
        let sent =
            prepare(self.client.request(method, self.url.clone()).timeout(DEADLINE)).send().await;
        let mut response = sent.map_err(|error| self.unreachable(error))?;
        let retry_after =
            response.headers().get(RETRY_AFTER).and_then(|value| wait_in(value.to_str().ok()?));
        let mut body = Vec::new();
        while body.len() < MAX_REPLY_BYTES
            && let Ok(Some(chunk)) = response.chunk().await
        {
            body.extend_from_slice(&chunk);
        }
        Ok(Reply { status: response.status(), retry_after, body })
    }

    fn unreachable(&self, error: reqwest::Error) -> Undelivered {
        let error = error.without_url();
        let root =
            std::iter::successors(Some(&error as &dyn std::error::Error), |it| it.source()).last();
        let cause = match root {
            Some(root) if !error.is_timeout() => format!("{self} could not be reached: {root}"),
            _ => format!("{self} did not answer within {DEADLINE:?}"),
        };
        Undelivered::Later { cause, wait: None }
    }
}

/// `Retry-After` is seconds or a date.
fn wait_in(header: &str) -> Option<Duration> {
    if let Ok(seconds) = header.trim().parse() {
        return Duration::try_from_secs_f64(seconds).ok();
    }
    let date = jiff::fmt::rfc2822::parse(header).ok()?;
    date.timestamp().duration_since(jiff::Timestamp::now()).try_into().ok()
}

impl Reply {
    /// What the status means to a service with no rules of its own.
    pub(crate) fn accepted(&self) -> Result<(), Undelivered> {
        let cause = format!("it answered {}", self.status);
        match self.status.as_u16() {
            200..=299 => Ok(()),
            408 | 425 | 429 | 500.. => Err(Undelivered::Later { cause, wait: self.retry_after }),
            400 | 413 | 422 => Err(Undelivered::Refused(cause)),
            _ => Err(Undelivered::Broken(cause)),
        }
    }
}

impl fmt::Display for Destination {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.url[url::Position::BeforeHost..url::Position::AfterPort])
    }
}

impl fmt::Debug for Destination {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

//! HTTP for the channels. Any part of a URL may be a secret, the host too, and a reply may repeat
//! it, so errors here show neither.

use std::{fmt, time::Duration};

use hedgewatch_feeds::http::LazyClient;
use reqwest::{
    Method, RequestBuilder, StatusCode,
    header::{HeaderMap, RETRY_AFTER},
};
use serde::Serialize;
use serde_json::Value;
use url::Url;

use super::Undelivered;
use crate::{
    ConfigError,
    config::{Given, Keys},
    wording,
};

const DEADLINE: Duration = Duration::from_secs(10);
/// Enough for any service's error; the rest of a reply is not read.
const MAX_REPLY_BYTES: usize = 16 << 10;

/// An HTTP or HTTPS URL that is never printed.
#[derive(Clone)]
pub(crate) struct Destination {
    pub(super) url: Url,
    client: LazyClient,
    bearer: Option<Given>,
}

/// What a service answered. It is for parsing, not for showing.
pub(crate) struct Reply {
    pub(super) status: StatusCode,
    /// How long the service asks to be left alone.
    pub(super) retry_after: Option<Duration>,
    headers: HeaderMap,
    body: String,
}

impl Destination {
    pub(crate) fn parse(text: &str) -> Result<Self, &'static str> {
        let url = Url::parse(text).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
        let url = url.ok_or("this must be a URL that starts with https:// or http://")?;
        let client = LazyClient::new(&url, HeaderMap::new());
        Ok(Self { url, client, bearer: None })
    }

    /// Takes the key `token`, if it is there, to send as a bearer token.
    pub(super) fn with_bearer(self, keys: &mut Keys) -> Result<Self, ConfigError> {
        let bearer = keys.optional("token");
        if let Some(token) = &bearer {
            token.parse(|token| {
                let fits_header = token.chars().all(|c| c.is_ascii_graphic());
                fits_header.then_some(()).ok_or("a token is one word of ASCII, without `Bearer`")
            })?;
        }
        Ok(Self { bearer, ..self })
    }

    /// Adds to the path, and keeps any prefix and query.
    pub(super) fn below(mut self, segments: &[&str]) -> Self {
        if let Ok(mut path) = self.url.path_segments_mut() {
            path.pop_if_empty().extend(segments);
        }
        self
    }

    pub(super) async fn post(&self, body: &impl Serialize) -> Result<Reply, Undelivered> {
        self.request(Method::POST, |request| request.json(body)).await
    }

    /// Makes one request, after `prepare` has given it a body and headers.
    pub(crate) async fn request(
        &self,
        method: Method,
        prepare: impl FnOnce(RequestBuilder) -> RequestBuilder,
    ) -> Result<Reply, Undelivered> {
        let client = self.client.get().map_err(|it| self.unreachable(it))?;
        let request = client.request(method, self.url.clone()).timeout(DEADLINE);
        let request = self.bearer.iter().fold(request, |it, token| it.bearer_auth(token.expose()));
        let mut response = prepare(request).send().await.map_err(|it| self.unreachable(it))?;
        let mut body = Vec::new();
        while body.len() < MAX_REPLY_BYTES
            && let Ok(Some(chunk)) = response.chunk().await
        {
            body.extend_from_slice(&chunk);
        }
        let headers = response.headers().clone();
        Ok(Reply {
            status: response.status(),
            retry_after: headers.get(RETRY_AFTER).and_then(|value| wait_in(value.to_str().ok()?)),
            headers,
            body: String::from_utf8_lossy(&body).into_owned(),
        })
    }

    fn unreachable(&self, error: reqwest::Error) -> Undelivered {
        let error = error.without_url();
        let root =
            std::iter::successors(Some(&error as &dyn std::error::Error), |it| it.source()).last();
        let cause = match root {
            Some(root) if !error.is_timeout() => {
                // A certificate's fault names the host.
                let root =
                    root.to_string().replace(self.url.host_str().unwrap_or("\0"), "the host");
                format!("it could not be reached: {}", wording::printable(&root))
            }
            _ => format!("it did not answer within {DEADLINE:?}"),
        };
        Undelivered::Later { cause, wait: None }
    }
}

/// A wait is seconds, perhaps with a fraction, or a date.
pub(super) fn wait_in(text: &str) -> Option<Duration> {
    if let Ok(seconds) = text.trim().parse() {
        return Duration::try_from_secs_f64(seconds).ok();
    }
    let date = jiff::fmt::rfc2822::parse(text).ok()?;
    date.timestamp().duration_since(jiff::Timestamp::now()).try_into().ok()
}

impl Reply {
    /// What the status means to a service with no rules of its own.
    pub(crate) fn accepted(&self) -> Result<(), Undelivered> {
        let cause = format!("it answered {}", self.status);
        match self.status.as_u16() {
            200..=299 => Ok(()),
            300..=399 => Err(self.broken("redirects are not followed, so give the final URL")),
            408 | 425 | 429 | 500.. => Err(Undelivered::Later { cause, wait: self.retry_after }),
            400 | 413 | 422 => Err(Undelivered::Refused(cause)),
            _ => Err(Undelivered::Broken(cause)),
        }
    }

    /// The same for a known service. None answers with a page; a login screen in front of it does.
    pub(super) fn accepted_by_api(&self) -> Result<(), Undelivered> {
        self.accepted()?;
        if self.body.trim_start().starts_with('<') {
            return Err(self.broken("that was a web page and not the service, so check `url`"));
        }
        Ok(())
    }

    /// A fault that the user must mend. The remedy is in our words, never the service's.
    pub(super) fn broken(&self, remedy: &'static str) -> Undelivered {
        Undelivered::Broken(format!("it answered {}; {remedy}", self.status))
    }

    pub(super) fn says_any(&self, phrases: &[&str]) -> bool {
        phrases.iter().any(|phrase| self.body.contains(phrase))
    }

    pub(super) fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name)?.to_str().ok()
    }

    /// `null` if the body is not JSON.
    pub(super) fn json(&self) -> Value {
        serde_json::from_str(&self.body).unwrap_or_default()
    }

    /// Heeds a wait that the body gives, in seconds, if it is longer than the header's.
    pub(super) fn also_wait(&mut self, seconds: &Value) {
        self.retry_after = self.retry_after.max(wait_in(&seconds.to_string()));
    }
}

impl fmt::Debug for Destination {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Destination").finish_non_exhaustive()
    }
}

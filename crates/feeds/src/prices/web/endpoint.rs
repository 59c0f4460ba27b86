//! Gets JSON from one base URL, within a deadline and a size limit.

use std::{collections::BTreeMap, error::Error, fmt, iter, sync::Arc, time::Duration};

use hedgewatch_calibrate::PriceSeries;
use reqwest::{
    Response,
    header::{ACCEPT, HeaderMap, HeaderValue},
};
use serde_json::Value;
use url::Url;

use super::{
    error::{Cause, PriceError},
    reply,
};
use crate::{Quote, http::LazyClient, prices::CoinId};

/// For a whole call, from the connection to the last byte.
const DEADLINE: Duration = Duration::from_secs(20);

/// Bitcoin's whole daily history takes half a MiB.
const MAX_BODY_MIB: usize = 2;

#[derive(Clone)]
pub(super) struct Endpoint {
    service: &'static str,
    /// Its path, query or user name may be a secret.
    base: Arc<Url>,
    client: LazyClient,
    pub(super) deadline: Duration,
}

impl Endpoint {
    /// `example` is a good base URL, for the message about a bad one.
    pub(super) fn new(
        service: &'static str,
        base_url: &str,
        example: &'static str,
        mut headers: HeaderMap,
    ) -> Result<Self, PriceError> {
        let refusal = |cause| PriceError { service, host: None, cause, asked_wait: None };
        let base = Url::parse(base_url.trim())
            .ok()
            .filter(|url| matches!(url.scheme(), "http" | "https"))
            .ok_or_else(|| refusal(Cause::BadUrl { example }))?;
        headers.insert(ACCEPT, HeaderValue::from_static("application/json"));
        let client = LazyClient::new(&base, headers);
        Ok(Self { service, base: Arc::new(base), client, deadline: DEADLINE })
    }

    /// Adds `path` and `query` to the base URL, escaping both.
    pub(super) async fn get(
        &self,
        path: &[&str],
        query: &[(&str, &str)],
    ) -> Result<Value, PriceError> {
        let mut url = Url::clone(&self.base);
        if let Ok(mut segments) = url.path_segments_mut() {
            segments.pop_if_empty().extend(path);
        }
        let unanswered = |error: reqwest::Error| {
            self.error(if error.is_timeout() {
                Cause::TimedOut(self.deadline)
            } else {
                Cause::Unreachable(root_cause(error))
            })
        };
        let request = self.client.get().map_err(unanswered)?.get(url).query(query);
        let response = request.timeout(self.deadline).send().await.map_err(unanswered)?;

        let (status, asked_wait) = (response.status(), reply::asked_wait(response.headers()));
        let json = match self.body(response).await {
            Ok(body) => reply::judge(status.as_u16(), &body),
            Err(cause) if status.is_success() => Err(cause),
            Err(_) => reply::judge(status.as_u16(), &[]),
        };
        json.map_err(|cause| PriceError { asked_wait, ..self.error(cause) })
    }

    /// It is an error if none of the coins asked for has a price.
    pub(super) fn some_quotes(
        &self,
        asked: &[CoinId],
        quotes: BTreeMap<CoinId, Quote>,
    ) -> Result<BTreeMap<CoinId, Quote>, PriceError> {
        if quotes.is_empty() && !asked.is_empty() {
            return Err(self.error(Cause::NothingUsable("prices".to_owned())));
        }
        Ok(quotes)
    }

    /// It is an error if the history is empty.
    pub(super) fn some_history(
        &self,
        id: &CoinId,
        series: PriceSeries,
    ) -> Result<PriceSeries, PriceError> {
        if series.is_empty() {
            return Err(self.error(Cause::NothingUsable(format!("history of {id}"))));
        }
        Ok(series)
    }

    pub(super) fn error(&self, cause: Cause) -> PriceError {
        PriceError { service: self.service, host: Some(self.host()), cause, asked_wait: None }
    }

    async fn body(&self, mut response: Response) -> Result<Vec<u8>, Cause> {
        let cause = |error: reqwest::Error| {
            if error.is_timeout() { Cause::TimedOut(self.deadline) } else { Cause::Truncated }
        };
        let mut body = Vec::new();
        while let Some(chunk) = response.chunk().await.map_err(cause)? {
            if body.len() + chunk.len() > MAX_BODY_MIB << 20 {
                return Err(Cause::TooLarge(MAX_BODY_MIB));
            }
            body.extend_from_slice(&chunk);
        }
        Ok(body)
    }

    fn host(&self) -> String {
        self.base[url::Position::BeforeHost..url::Position::AfterPort].to_owned()
    }
}

impl fmt::Debug for Endpoint {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Endpoint").field("host", &self.host()).finish_non_exhaustive()
    }
}

/// The innermost error, such as "Connection refused". The outer ones add only the URL.
fn root_cause(error: reqwest::Error) -> String {
    let error = error.without_url();
    let chain = iter::successors(Some(&error as &dyn Error), |&error| error.source());
    chain.last().map(ToString::to_string).unwrap_or_default()
}

//! DefiLlama's coins API. Its prices come from CoinGecko, so it covers an outage but not an error.

use std::{collections::BTreeMap, time::Duration};

use hedgewatch_calibrate::PriceSeries;
use jiff::Timestamp;
use reqwest::header::HeaderMap;

use super::{batches, endpoint::Endpoint, error::PriceError, quote};
use crate::{
    Quote,
    prices::{
        CoinId,
        midnight::{DAY, HOUR, Midnight},
    },
};

const PREFIX: &str = "coingecko:";

/// A chart of more points is refused.
const MAX_POINTS: u16 = 500;

/// A client of DefiLlama, which needs no key. Clones share their connections.
#[derive(Debug, Clone)]
pub struct DefiLlama {
    endpoint: Endpoint,
}

impl DefiLlama {
    /// The public base URL.
    pub const URL: &str = "https://coins.llama.fi";

    /// Checks the URL. It makes no call.
    pub fn new(base_url: &str) -> Result<Self, PriceError> {
        Ok(Self { endpoint: Endpoint::new("DefiLlama", base_url, Self::URL, HeaderMap::new())? })
    }

    /// Gives each call this long, instead of 20 seconds.
    pub fn with_deadline(mut self, deadline: Duration) -> Self {
        self.endpoint.deadline = deadline;
        self
    }

    /// Live prices, as [`CoinGecko::quotes`](super::CoinGecko::quotes) gives them.
    pub async fn quotes(&self, ids: &[CoinId]) -> Result<BTreeMap<CoinId, Quote>, PriceError> {
        let mut quotes = BTreeMap::new();
        for batch in batches(ids, PREFIX.len() + ",".len()) {
            let list = batch.iter().map(|id| key(id)).collect::<Vec<_>>().join(",");
            let reply = self.endpoint.get(&["prices", "current", &list], &[]).await?;
            quotes.extend(batch.into_iter().filter_map(|id| {
                let coin = &reply["coins"][key(id)];
                Some((id.clone(), quote(&coin["price"], &coin["timestamp"])?))
            }));
        }
        self.endpoint.some_quotes(ids, quotes)
    }

    /// The prices of the last midnight before `now` and the `days` before it, 500 to a call.
    pub async fn history(
        &self,
        id: &CoinId,
        days: u16,
        now: Timestamp,
    ) -> Result<PriceSeries, PriceError> {
        let (key, today) = (key(id), now.as_second().div_euclid(DAY));
        let mut points = Vec::new();
        for first in ((today - i64::from(days)).max(0)..=today).step_by(MAX_POINTS.into()) {
            let start = (first * DAY).to_string();
            let span = (today - first + 1).min(MAX_POINTS.into()).to_string();
            let query = [("start", start.as_str()), ("span", span.as_str()), ("period", "1d")];
            let reply = self.endpoint.get(&["chart", &key], &query).await?;
            let prices = reply["coins"][&key]["prices"].as_array().into_iter().flatten();
            points.extend(prices.filter_map(|point| quote(&point["price"], &point["timestamp"])));
        }
        // Stamps fall on either side of midnight, so cutting the time off would lose days.
        let points = points.into_iter().map(|quote| (quote.at(), quote.usd()));
        self.endpoint.some_history(id, Midnight::series(points, HOUR, now))
    }
}

fn key(id: &CoinId) -> String {
    format!("{PREFIX}{id}")
}

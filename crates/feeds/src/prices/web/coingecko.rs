//! CoinGecko's API, version 3.

use std::{collections::BTreeMap, time::Duration};

use hedgewatch_calibrate::PriceSeries;
use jiff::Timestamp;
use reqwest::header::{HeaderMap, HeaderValue};
use secrecy::{ExposeSecret, SecretString};

use super::{
    batches,
    endpoint::Endpoint,
    error::{Cause, PriceError},
    quote, whole,
};
use crate::{
    CoinType, Quote,
    prices::{CoinId, midnight::Midnight},
};

const SERVICE: &str = "CoinGecko";

/// A CoinGecko key. It travels in a header, and never shows in any output.
#[derive(Debug, Clone)]
pub struct ApiKey {
    header: &'static str,
    base_url: &'static str,
    secret: SecretString,
}

impl ApiKey {
    /// A key of the free plan, for [`CoinGecko::FREE_URL`].
    pub fn demo(key: &str) -> Self {
        let secret = key.trim().into();
        Self { header: "x-cg-demo-api-key", base_url: CoinGecko::FREE_URL, secret }
    }

    /// A key of a paid plan, for [`CoinGecko::PRO_URL`].
    pub fn pro(key: &str) -> Self {
        let secret = key.trim().into();
        Self { header: "x-cg-pro-api-key", base_url: CoinGecko::PRO_URL, secret }
    }

    /// Where CoinGecko accepts this kind of key.
    pub fn base_url(&self) -> &'static str {
        self.base_url
    }

    fn header_value(&self) -> Option<HeaderValue> {
        let key = self.secret.expose_secret();
        let is_plain = !key.is_empty() && key.bytes().all(|byte| byte.is_ascii_graphic());
        let mut value = HeaderValue::from_str(key).ok().filter(|_| is_plain)?;
        value.set_sensitive(true);
        Some(value)
    }
}

/// A client of CoinGecko. Clones share their connections.
#[derive(Debug, Clone)]
pub struct CoinGecko {
    endpoint: Endpoint,
}

impl CoinGecko {
    /// The base URL for no key or a Demo key.
    pub const FREE_URL: &str = "https://api.coingecko.com/api/v3";

    /// The base URL for a Pro key.
    pub const PRO_URL: &str = "https://pro-api.coingecko.com/api/v3";

    /// How many days back the free plans reach.
    pub const FREE_HISTORY_DAYS: u16 = 365;

    /// Checks the URL and the key. It makes no call.
    pub fn new(base_url: &str, key: Option<ApiKey>) -> Result<Self, PriceError> {
        let mut headers = HeaderMap::new();
        if let Some(key) = key {
            let cause = Cause::MalformedKey;
            let refusal = PriceError { service: SERVICE, host: None, cause, asked_wait: None };
            headers.insert(key.header, key.header_value().ok_or(refusal)?);
        }
        Ok(Self { endpoint: Endpoint::new(SERVICE, base_url, Self::FREE_URL, headers)? })
    }

    /// Gives each call this long, instead of 20 seconds.
    pub fn with_deadline(mut self, deadline: Duration) -> Self {
        self.endpoint.deadline = deadline;
        self
    }

    /// Live prices, in one call for about a hundred coins.
    ///
    /// A coin whose price is missing, null, zero or unstamped is left out, and it is an error if
    /// all are. Whether a quote is fresh is for the caller to judge.
    pub async fn quotes(&self, ids: &[CoinId]) -> Result<BTreeMap<CoinId, Quote>, PriceError> {
        let mut quotes = BTreeMap::new();
        for batch in batches(ids, "%2C".len()) {
            let list = batch.iter().map(|id| id.as_str()).collect::<Vec<_>>().join(",");
            let query = [
                ("ids", list.as_str()),
                ("vs_currencies", "usd"),
                ("include_last_updated_at", "true"),
                ("precision", "full"),
            ];
            let reply = self.endpoint.get(&["simple", "price"], &query).await?;
            quotes.extend(batch.into_iter().filter_map(|id| {
                let coin = &reply[id.as_str()];
                Some((id.clone(), quote(&coin["usd"], &coin["last_updated_at"])?))
            }));
        }
        self.endpoint.some_quotes(ids, quotes)
    }

    /// The midnight prices of the last `days` days, in one call. None is later than `now`.
    ///
    /// That may be only `days` − 1 returns, and today's price appears some 35 minutes late.
    pub async fn history(
        &self,
        id: &CoinId,
        days: u16,
        now: Timestamp,
    ) -> Result<PriceSeries, PriceError> {
        let days = days.to_string();
        // Without `interval`, 90 days or fewer come hourly.
        let query = [("vs_currency", "usd"), ("days", days.as_str()), ("interval", "daily")];
        let reply = self.endpoint.get(&["coins", id.as_str(), "market_chart"], &query).await?;

        let points = reply["prices"].as_array().into_iter().flatten().filter_map(|point| {
            Some((Timestamp::from_millisecond(whole(&point[0])?).ok()?, point[1].as_f64()?))
        });
        // The last point is for the moment of the call, and may be minutes from a midnight.
        self.endpoint.some_history(id, Midnight::series(points, 0, now))
    }

    /// The id of a Sui coin. `None` means that CoinGecko says it does not list the coin.
    pub async fn find(&self, coin: &CoinType) -> Result<Option<CoinId>, PriceError> {
        // Listings are typed in by hand, some without the address's leading zeros.
        let long = coin.as_str();
        let short = format!("0x{}", long.trim_start_matches("0x").trim_start_matches('0'));
        let spellings = if short == long { vec![long] } else { vec![long, &short] };
        for spelling in spellings {
            match self.endpoint.get(&["coins", "sui", "contract", spelling], &[]).await {
                Ok(reply) => {
                    let id = reply["id"].as_str().and_then(|id| id.parse().ok());
                    let cause = Cause::NothingUsable("id".to_owned());
                    return id.map(Some).ok_or_else(|| self.endpoint.error(cause));
                }
                Err(error) if error.cause == Cause::UnknownCoin => {}
                Err(error) => return Err(error),
            }
        }
        Ok(None)
    }
}

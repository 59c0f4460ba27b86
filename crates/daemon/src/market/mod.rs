//! What is known of prices: live quotes, daily histories, and the last day's lows.
//!
//! [`Market`] only answers questions. [`Feed`] keeps it up to date in the background.

mod feed;
mod intake;
mod lows;
mod sources;
mod spikes;
mod stored;

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex, PoisonError},
};

pub(crate) use feed::Feed;
use hedgewatch_calibrate::{Estimate, PriceSeries, Window, calibrate};
use hedgewatch_feeds::{
    Coin, CoinType, Quote,
    prices::{CoinId, known_coin},
};
use jiff::{SignedDuration, Timestamp, civil::Date};
pub(crate) use lows::Lows;
pub(crate) use sources::{Source, Sources};

use crate::{Config, PriceSource, analysis::Rolling, config::NamedCoin, wording};

/// A price stamped further ahead than this comes from a broken clock, and would never age.
const MAX_LEAD: SignedDuration = SignedDuration::from_mins(5);
/// An attempt is dated by its start, and may wait for every source in turn.
const LONGEST_ATTEMPT: SignedDuration = SignedDuration::from_mins(2);

type Estimates = BTreeMap<Vec<CoinId>, Result<Arc<Estimate>, String>>;

/// Whether CoinGecko knows a coin type.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Listing {
    Listed(CoinId),
    Unlisted,
    /// Not looked up yet, or the look-up failed for this reason.
    Unsettled(Option<String>),
}

/// A fresh price, and the fresh quotes that it was chosen from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Price {
    pub(crate) quote: Quote,
    pub(crate) source: PriceSource,
    /// The other source's price, if that is fresh too.
    pub(crate) other: Option<f64>,
}

/// Why a price or a calibration is not to be had.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Missing {
    pub(crate) reason: String,
    /// It is being fetched, and nothing has gone wrong yet.
    pub(crate) pending: bool,
}

/// One coin's prices.
#[derive(Debug, Default)]
pub(crate) struct Record {
    pub(crate) quote: Option<Quote>,
    /// When a quote was last asked for, and what went wrong if anything did.
    pub(crate) quote_attempt: Option<(Timestamp, Option<String>)>,
    pub(crate) history: PriceSeries,
    /// Likewise for the history.
    pub(crate) history_attempt: Option<(Timestamp, Option<String>)>,
}

#[derive(Debug)]
pub(crate) struct Market {
    named: BTreeMap<CoinType, NamedCoin>,
    /// The results of look-ups, and their times.
    pub(crate) looked_up: BTreeMap<CoinType, (Listing, Timestamp)>,
    pub(crate) records: BTreeMap<CoinId, Record>,
    pub(crate) lows: Lows,
    /// Requests are under way.
    fetching: bool,
    max_age: SignedDuration,
    window: Window,
    /// Many positions share their coins, and histories change once a day.
    estimates: Mutex<Estimates>,
    rolling: Mutex<BTreeMap<Vec<CoinId>, Arc<Rolling>>>,
}

impl Market {
    pub(crate) fn new(config: &Config) -> Self {
        Self {
            named: config.prices.coins.clone(),
            looked_up: BTreeMap::new(),
            records: BTreeMap::new(),
            lows: Lows::default(),
            fetching: false,
            max_age: config.levels.stale_price_after,
            window: config.window,
            estimates: Mutex::default(),
            rolling: Mutex::default(),
        }
    }

    pub(crate) fn listing(&self, coin: &CoinType) -> Listing {
        let named = self.named.get(coin).map(|named| named.id.clone());
        match named.or_else(|| known_coin(coin).map(|known| known.coingecko_id)) {
            Some(id) => Listing::Listed(id),
            None => self
                .looked_up
                .get(coin)
                .map_or(Listing::Unsettled(None), |(listing, _)| listing.clone()),
        }
    }

    /// A dollar stablecoin: it is not hedged, and has no volatility.
    pub(crate) fn is_stable(&self, coin: &CoinType) -> bool {
        let named = self.named.get(coin).map(|named| named.stable);
        named.or_else(|| known_coin(coin).map(|known| known.stable)).unwrap_or(false)
    }

    /// The newer of the market's price and the lender's stored one, unless that too is old.
    pub(crate) fn price(
        &self,
        coin: &Coin,
        oracle: Option<Quote>,
        now: Timestamp,
    ) -> Result<Price, Missing> {
        let record = self.record(coin);
        let market = record.as_ref().ok().and_then(|(_, record)| record.as_ref()?.quote);
        let fresh =
            |quote: Option<Quote>| quote.filter(|quote| is_fresh(*quote, now, self.max_age));
        let chosen = |quote, source, other: Option<Quote>| {
            Ok(Price { quote, source, other: other.map(Quote::usd) })
        };
        match (fresh(market), fresh(oracle)) {
            (Some(market), Some(oracle)) if market.at() > oracle.at() => {
                return chosen(market, PriceSource::Market, Some(oracle));
            }
            (market, Some(oracle)) => return chosen(oracle, PriceSource::Oracle, market),
            (Some(market), None) => return chosen(market, PriceSource::Market, None),
            (None, None) => {}
        }
        let newest =
            [market, oracle].into_iter().flatten().map(Quote::at).filter(|at| *at <= now).max();
        let lack = match newest {
            Some(at) => format!(
                "{}'s price is {} old",
                coin.symbol,
                wording::duration(now.duration_since(at))
            ),
            None => format!("{} has no price", coin.symbol),
        };
        let (id, record) = record.map_err(|missing| missing.behind(&lack))?;
        let attempt = record.and_then(|record| record.quote_attempt.as_ref());
        let cause = attempt.map(|(_, failure)| {
            failure.clone().unwrap_or_else(|| format!("no source has a fresh one for `{id}`"))
        });
        // An attempt from before a sleep or a takeover says nothing of the one under way.
        let recent = self.max_age + LONGEST_ATTEMPT;
        let overdue = attempt.is_some_and(|(at, _)| now.duration_since(*at) <= recent);
        Err(Missing::fetch(cause, self.fetching && !overdue).behind(&lack))
    }

    /// The price at 00:00 UTC on a past day. No history is kept of a stablecoin.
    pub(crate) fn daily_price(&self, coin: &Coin, day: Date) -> Option<f64> {
        if self.is_stable(&coin.coin_type) {
            Some(1.0)
        } else {
            self.record(coin).ok()?.1?.history.get(day)
        }
    }

    /// The joint estimate for these coins, none of which is a stablecoin.
    pub(crate) fn estimate(&self, coins: &[&Coin]) -> Result<Arc<Estimate>, Missing> {
        let (mut ids, mut histories) = (Vec::new(), Vec::new());
        for coin in coins {
            let lack = || format!("{} is not calibrated", coin.symbol);
            let (id, record) = self.record(coin).map_err(|missing| missing.behind(&lack()))?;
            let history =
                record.map(|record| &record.history).filter(|history| !history.is_empty());
            histories.push(history.ok_or_else(|| self.history_trouble(coin).behind(&lack()))?);
            ids.push(id);
        }
        let mut estimates = self.estimates.lock().unwrap_or_else(PoisonError::into_inner);
        let estimate = estimates.entry(ids).or_insert_with(|| {
            let sound: Vec<_> = histories.into_iter().map(spikes::without_spikes).collect();
            calibrate(&sound.iter().collect::<Vec<_>>(), &self.window)
                .map(Arc::new)
                .map_err(|error| error.to_string())
        });
        estimate.clone().map_err(|cause| {
            let symbols: Vec<_> = coins.iter().map(|coin| coin.symbol.as_str()).collect();
            Missing::fetch(Some(cause), false)
                .behind(&format!("{} cannot be calibrated", symbols.join(" and ")))
        })
    }

    /// The estimates of each past day, for those of a pair's coins that are not stablecoins.
    pub(crate) fn rolling(&self, pair: &[Coin; 2]) -> Option<Arc<Rolling>> {
        let (mut ids, mut histories) = (Vec::new(), Vec::new());
        for coin in pair.iter().filter(|coin| !self.is_stable(&coin.coin_type)) {
            let (id, record) = self.record(coin).ok()?;
            histories.push(&record?.history);
            ids.push(id);
        }
        ids.first()?;
        let new = || Arc::new(Rolling::new(histories.into_iter().cloned().collect(), self.window));
        let mut rolling = self.rolling.lock().unwrap_or_else(PoisonError::into_inner);
        Some(Arc::clone(rolling.entry(ids).or_insert_with(new)))
    }

    /// Why a coin's history may be behind.
    pub(crate) fn history_trouble(&self, coin: &Coin) -> Missing {
        let attempt =
            self.record(coin).ok().and_then(|(_, record)| record?.history_attempt.clone());
        let failure = attempt.and_then(|(_, failure)| failure);
        let pending = self.fetching && failure.is_none();
        Missing::fetch(
            failure.or_else(|| (!pending).then(|| "no source has newer daily prices".to_owned())),
            pending,
        )
    }

    fn record(&self, coin: &Coin) -> Result<(CoinId, Option<&Record>), Missing> {
        match self.listing(&coin.coin_type) {
            Listing::Listed(id) => Ok((id.clone(), self.records.get(&id))),
            Listing::Unlisted => Err(Missing::fetch(Some(unlisted(coin)), false)),
            Listing::Unsettled(failure) => {
                Err(Missing::fetch(failure.clone(), failure.is_none() && self.fetching))
            }
        }
    }
}

impl Missing {
    fn fetch(cause: Option<String>, pending: bool) -> Self {
        Self { reason: cause.unwrap_or_else(|| "it is still being fetched".to_owned()), pending }
    }

    /// Puts what is lacking in front of the cause.
    pub(crate) fn behind(self, lack: &str) -> Self {
        Self { reason: format!("{lack}: {}", self.reason), ..self }
    }
}

pub(crate) fn unlisted(coin: &Coin) -> String {
    format!(
        "CoinGecko does not list {}; if it has an id there, name it under [[coin]]",
        coin.coin_type
    )
}

fn is_fresh(quote: Quote, now: Timestamp, max_age: SignedDuration) -> bool {
    (-MAX_LEAD..=max_age).contains(&now.duration_since(quote.at()))
}

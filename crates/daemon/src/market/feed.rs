//! Fetches what is due, in the background, and within CoinGecko's free budget.
//!
//! One call a poll gets every live price. Each volatile coin costs one more a day for its history,
//! and a coin with no built-in id one look-up, repeated weekly if it was not found.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use hedgewatch_calibrate::PriceSeries;
use hedgewatch_feeds::{CoinType, prices::CoinId, reading::Reading};
use jiff::{SignedDuration, Timestamp};
use tokio::{task::JoinSet, time::Instant};

use super::{Listing, Market, Sources, sources::Quotes};
use crate::{Clock, Config, ConfigError, clock::shifted, store::Batch};

/// CoinGecko publishes midnight's price up to 35 minutes late.
const HISTORY_READY_AFTER: SignedDuration = SignedDuration::from_mins(45);
const LOOK_AGAIN_AFTER: SignedDuration = SignedDuration::from_hours(7 * 24);
const FIRST_RETRY: SignedDuration = SignedDuration::from_secs(30);
const LONGEST_RETRY: SignedDuration = SignedDuration::from_hours(1);
/// Cycles start a few milliseconds early or late, which must not cost a whole poll.
const SLACK: SignedDuration = SignedDuration::from_millis(200);

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Job {
    Lookups,
    Quotes,
    Histories,
}

#[derive(Debug)]
enum Fetched {
    Lookups(Vec<(CoinType, Result<Option<CoinId>, String>)>),
    Quotes(Vec<CoinId>, Quotes, Option<String>),
    /// Applied together, so that no calibration mixes today's history with yesterday's.
    Histories(Vec<(CoinId, Result<PriceSeries, String>)>),
}

#[derive(Debug)]
pub(crate) struct Feed {
    pub(crate) market: Market,
    pub(crate) sources: Arc<Sources>,
    /// Each coin in use, and whether it needs a history.
    wanted: BTreeMap<CoinType, bool>,
    /// The coins that are in use whatever the chain says, and whether or not it answers.
    declared: BTreeSet<CoinType>,
    jobs: JoinSet<(Timestamp, Fetched)>,
    running: BTreeSet<Job>,
    failures_in_a_row: BTreeMap<Job, u32>,
    poll: SignedDuration,
    history_days: u16,
}

impl Feed {
    pub(crate) fn new(config: &Config, clock: &Clock) -> Self {
        let declared = config.wallets.iter().flat_map(|watched| watched.declared.coins());
        let mut feed = Self {
            declared: declared.map(|coin| coin.coin_type.clone()).collect(),
            market: Market::new(config),
            sources: Arc::new(Sources::new(&config.prices, clock)),
            wanted: BTreeMap::new(),
            jobs: JoinSet::new(),
            running: BTreeSet::new(),
            failures_in_a_row: BTreeMap::new(),
            poll: config.prices.poll,
            // The spare days cover gaps, and show how the calibration has moved. Under 91 days
            // CoinGecko's points may be hourly.
            history_days: u16::try_from(config.window.returns() + 100).unwrap_or(u16::MAX).min(365),
        };
        feed.follow(&Reading::new(clock.now(), BTreeMap::new()));
        feed
    }

    /// Refuses a declared id that no price service knows, and that never had a price here.
    /// While the services cannot be asked, every id passes, and a wrong one raises `stale_data`.
    pub(crate) async fn vouch_for(
        &self,
        places: &BTreeMap<CoinId, String>,
    ) -> Result<(), ConfigError> {
        let unproven = places.keys().filter(|id| !self.market.records.contains_key(id));
        match self.sources.first_unknown(unproven.cloned().collect()).await {
            Some(id) => Err(ConfigError::new(
                &places[&id],
                format!(
                    "coin: CoinGecko has no price for `{id}`; write the \"API ID\" from the coin's page there, such as ethereum"
                ),
            )),
            None => Ok(()),
        }
    }

    /// Follows the declared coins and those that this reading needs, and no others.
    pub(crate) fn follow(&mut self, reading: &Reading) {
        self.wanted.clear();
        let mut want = |coin: &CoinType, history: bool| {
            let history = history && !self.market.is_stable(coin);
            *self.wanted.entry(coin.clone()).or_default() |= history;
        };
        self.declared.iter().for_each(|coin| want(coin, true));
        for wallet in reading.wallets.values() {
            for holding in &wallet.holdings {
                holding.coins.iter().for_each(|coin| want(&coin.coin_type, true));
                let Ok(share) = &holding.share else { continue };
                let rewards = share.stake.iter().flat_map(|stake| stake.rewards.iter().flatten());
                rewards.for_each(|reward| want(&reward.coin.coin_type, false));
                let accruals = share.range.iter().flat_map(|range| range.accruals.iter().flatten());
                accruals.for_each(|accrual| want(&accrual.coin.coin_type, false));
            }
            let ledgers = wallet.accounts.iter().flat_map(|account| &account.ledger);
            for asset in ledgers.flat_map(|ledger| &ledger.assets) {
                want(&asset.coin.coin_type, asset.supplied > 0.0 || asset.borrowed > 0.0);
            }
        }
    }

    /// Starts what is due, and takes in what finishes by the deadline. The rest runs on.
    pub(crate) async fn refresh(&mut self, now: Timestamp, deadline: Instant, batch: &mut Batch) {
        loop {
            self.start_due(now);
            match tokio::time::timeout_at(deadline, self.jobs.join_next()).await {
                Ok(Some(Ok((started, fetched)))) => self.take_in(started, fetched, batch),
                Ok(Some(Err(failure))) => std::panic::resume_unwind(failure.into_panic()),
                Ok(None) | Err(_) => break,
            }
        }
        self.market.fetching = !self.running.is_empty();
    }

    fn start_due(&mut self, now: Timestamp) {
        let market = &self.market;
        let passed = |since: Timestamp, wait: SignedDuration| {
            now.duration_since(since).abs() + SLACK >= wait
        };
        let listed = |(coin, history): (&CoinType, &bool)| match market.listing(coin) {
            Listing::Listed(id) => Some((id, *history)),
            _ => None,
        };
        let ids: BTreeSet<_> = self.wanted.iter().filter_map(listed).collect();

        let lookup_due =
            |coin: &&CoinType| match (market.listing(coin), market.looked_up.get(*coin)) {
                (Listing::Listed(_), _) => false,
                (_, None) => true,
                (Listing::Unlisted, Some((_, at))) => passed(*at, LOOK_AGAIN_AFTER),
                (Listing::Unsettled(_), Some((_, at))) => {
                    passed(*at, self.retry_after(Job::Lookups))
                }
            };
        let lookups: Vec<_> = self.wanted.keys().filter(lookup_due).cloned().collect();

        let quote_due = |(id, _): &(CoinId, bool)| match market
            .records
            .get(id)
            .and_then(|it| it.quote_attempt.as_ref())
        {
            None => true,
            Some((at, None)) => passed(*at, self.poll),
            Some((at, Some(_))) => passed(*at, self.retry_after(Job::Quotes).min(self.poll)),
        };
        let mut quotes: Vec<_> = ids.iter().map(|(id, _)| id.clone()).collect();
        quotes.dedup();
        let quotes = if ids.iter().any(quote_due) { quotes } else { Vec::new() };

        let day = |time| shifted(time, -HISTORY_READY_AFTER).as_second().div_euclid(86_400);
        let history_due =
            |id: &CoinId| match market.records.get(id).and_then(|it| it.history_attempt.as_ref()) {
                None => true,
                Some((at, None)) => day(*at) != day(now),
                Some((at, Some(_))) => passed(*at, self.retry_after(Job::Histories)),
            };
        let histories: Vec<_> = ids
            .into_iter()
            .filter(|(id, wanted)| *wanted && history_due(id))
            .map(|(id, _)| id)
            .collect();

        // A quote should last until the next poll; one that will not is sought elsewhere too.
        let (max_age, days) = (market.max_age - self.poll, self.history_days);
        self.start(Job::Quotes, now, quotes, |sources, ids| async move {
            let (quotes, failure) = sources.quotes(ids.clone(), now, max_age).await;
            Fetched::Quotes(ids, quotes, failure)
        });
        self.start(Job::Lookups, now, lookups, |sources, coins| async move {
            let mut found = Vec::new();
            for coin in coins {
                found.push((coin.clone(), sources.find(&coin).await));
            }
            Fetched::Lookups(found)
        });
        self.start(Job::Histories, now, histories, |sources, ids| async move {
            let mut histories = Vec::new();
            for id in ids {
                histories.push((id.clone(), sources.history(&id, days, now).await));
            }
            Fetched::Histories(histories)
        });
    }

    fn start<T, F>(
        &mut self,
        job: Job,
        now: Timestamp,
        due: Vec<T>,
        work: impl FnOnce(Arc<Sources>, Vec<T>) -> F,
    ) where
        F: Future<Output = Fetched> + Send + 'static,
    {
        if !due.is_empty() && self.running.insert(job) {
            let work = work(Arc::clone(&self.sources), due);
            self.jobs.spawn(async move { (now, work.await) });
        }
    }

    fn retry_after(&self, job: Job) -> SignedDuration {
        let failures = self.failures_in_a_row.get(&job).copied().unwrap_or(1).clamp(1, 16);
        (FIRST_RETRY.min(self.poll) * (1 << (failures - 1))).min(LONGEST_RETRY).min(6 * self.poll)
    }

    fn take_in(&mut self, started: Timestamp, fetched: Fetched, batch: &mut Batch) {
        let (job, failed) = match fetched {
            Fetched::Lookups(found) => {
                (Job::Lookups, self.market.take_lookups(started, found, batch))
            }
            Fetched::Quotes(ids, quotes, failure) => (
                Job::Quotes,
                self.market.take_quotes(started, ids, &quotes, failure.as_deref(), batch),
            ),
            Fetched::Histories(histories) => {
                (Job::Histories, self.market.take_histories(started, histories, batch))
            }
        };
        self.running.remove(&job);
        let failures = self.failures_in_a_row.entry(job).or_default();
        *failures = if failed { failures.saturating_add(1) } else { 0 };
    }
}

//! One cycle over all wallets: read, price, review, and read again before acting on a change.

use std::{collections::BTreeMap, sync::Arc, time::Duration};

use hedgewatch_feeds::{
    Address,
    chain::{ChainError, ChainReader},
    reading::{NotWatched, Reading, Unread},
};
use jiff::Timestamp;
use tokio::time::Instant;

use super::{Evidence, Review, WalletState};
use crate::{
    Clock, Config, Error,
    assess::Context,
    config::Watched,
    declared::is_stand_in,
    market::Feed,
    store::{Batch, Table, Value},
    target::Advisor,
};

/// How long a cycle waits for prices, and then for simulations, before it goes on without them.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Patience(Duration);

impl Patience {
    pub(crate) const BRIEF: Self = Self(Duration::from_millis(300));
    /// The first cycle has no earlier prices to go on with.
    pub(crate) const FIRST: Self = Self(Duration::from_secs(3));
    /// Every request has a deadline of its own.
    pub(crate) const ENDLESS: Self = Self(Duration::from_hours(1));
}

#[derive(Debug)]
pub(crate) struct Cycle {
    pub(crate) at: Timestamp,
    /// In the configuration's order.
    pub(crate) reviews: Vec<Review>,
    pub(crate) blind_spots: Vec<NotWatched>,
    /// Why the chain could not be read at all.
    pub(crate) failure: Option<ChainError>,
    /// Prices and states to store.
    pub(crate) batch: Batch,
}

#[derive(Debug)]
pub(crate) struct Watcher {
    config: Arc<Config>,
    clock: Clock,
    pub(crate) reader: ChainReader,
    pub(crate) feed: Feed,
    advisor: Advisor,
    /// The wallets that are watched here, which other daemons may make fewer than are configured.
    pub(crate) states: BTreeMap<Address, WalletState>,
    pub(crate) last_reading: Option<Timestamp>,
}

impl Watcher {
    pub(crate) fn new(config: Arc<Config>, clock: Clock) -> Result<Self, Error> {
        if config.wallets.is_empty() {
            return Err(Error::no_wallet());
        }
        Ok(Self {
            reader: config.reader(&config.sui.endpoints)?,
            feed: Feed::new(&config, &clock),
            advisor: Advisor::start().map_err(|_| Error::TaskEnded { task: "simulation" })?,
            states: BTreeMap::new(),
            last_reading: None,
            config,
            clock,
        })
    }

    pub(crate) async fn cycle(&mut self, patience: Patience) -> Result<Cycle, Error> {
        let (started, mut batch) = (self.clock.now(), Batch::default());
        // Prices are fetched while the chain is read.
        self.feed.refresh(started, Instant::now(), &mut batch).await;
        let mut reading = self.read().await;
        self.feed.refresh(started, Instant::now() + patience.0, &mut batch).await;
        self.advisor.collect(Instant::now()).await?;

        let at = self.clock.now();
        let mut reviews = self.review(&reading, at);
        reviews
            .iter()
            .flat_map(|review| &review.questions)
            .for_each(|question| self.advisor.ask(question));
        let urgent = reviews.iter().any(Review::raises) && patience.0 < Patience::ENDLESS.0;
        let asked = reviews.iter().any(|review| !review.questions.is_empty());
        if asked && !urgent && self.advisor.collect(Instant::now() + patience.0).await? {
            drop(reviews);
            reviews = self.review(&reading, at);
        }

        // A batch of objects is not one moment: a transaction may have landed half way through it.
        let raises = reviews.iter().any(Review::raises);
        let relaxes = reviews.iter().any(|review| review.relaxes(&self.states[&review.wallet]));
        if reading.is_ok() && (raises || relaxes) {
            let again = self.read().await;
            // A node that fails every second call must not keep an alarm from sounding.
            if again.is_ok() || !raises {
                drop(reviews);
                reading = again;
                reviews = self.review(&reading, at);
            }
        }
        if reading.is_ok() && !self.config.needs_no_node() {
            self.last_reading = Some(at);
        }
        for review in &mut reviews {
            self.remember(review, at, &mut batch);
        }
        // They are the same for every wallet.
        let any_wallet = reading.iter().flat_map(|reading| reading.wallets.values()).next();
        let blind_spots = any_wallet.map(|wallet| wallet.blind_spots.clone()).unwrap_or_default();
        Ok(Cycle { at, reviews, blind_spots, failure: reading.err(), batch })
    }

    fn watched(&self) -> impl Iterator<Item = (&Watched, &WalletState)> {
        self.config
            .wallets
            .iter()
            .filter_map(|watched| Some((watched, self.states.get(&watched.address)?)))
    }

    async fn read(&mut self) -> Result<Reading, ChainError> {
        if self.config.needs_no_node() {
            return Ok(Reading::new(self.clock.now(), BTreeMap::new()));
        }
        let named = self.watched().flat_map(|(watched, _)| watched.named_owners());
        let mut addresses: Vec<_> = self.states.keys().copied().chain(named).collect();
        addresses.retain(|address| !is_stand_in(*address));
        addresses.sort_unstable();
        addresses.dedup();
        let reading = self.reader.read(&addresses, self.clock.now()).await?;
        self.feed.follow(&reading);
        Ok(reading)
    }

    fn review(&self, reading: &Result<Reading, ChainError>, now: Timestamp) -> Vec<Review> {
        let reading = reading.as_ref().map_err(|error| Unread(error.to_string()));
        let evidence = Evidence {
            reading: reading.as_ref().copied(),
            previous_reading: self.last_reading,
            answers: &self.advisor.answers,
            context: Context { config: &self.config, market: &self.feed.market, now },
        };
        self.watched().map(|(watched, state)| Review::of(watched, state, &evidence)).collect()
    }

    fn remember(&mut self, review: &mut Review, now: Timestamp, batch: &mut Batch) {
        for (coin, usd) in review.trusted_prices.drain(..) {
            self.feed.market.lows.record(&coin, usd, now, batch);
        }
        let state = std::mem::take(&mut review.state);
        if self.states.get(&review.wallet) != Some(&state) {
            batch.put(Table::Wallets, [Value::text(review.wallet)], [Value::json(&state)]);
            self.states.insert(review.wallet, state);
        }
    }
}

//! Takes up and gives up wallets as the daemons on one Postgres come and go.

use std::{
    collections::{BTreeMap, BTreeSet},
    time::Duration,
};

use hedgewatch_feeds::Address;
use tokio::time::Instant;

use crate::{
    StoreError,
    notify::Outbox,
    store::{Journal, Location, Roster, Round, Store, Table, Value},
    watch::{Cycle, Review, WalletState, Watcher},
};

const FLUSH_PATIENCE: Duration = Duration::from_millis(500);
/// How long a daemon that has just lost its session waits for a new one.
const REJOIN_PATIENCE: Duration = Duration::from_secs(3);

#[derive(Debug)]
pub(super) struct Sharing {
    roster: Roster,
    location: Location,
    journal: Journal,
    outbox: Outbox,
    /// What the last round proposed to give away.
    surplus: BTreeMap<Address, i64>,
    /// The last round succeeded.
    in_touch: bool,
}

impl Sharing {
    pub(super) fn new(
        roster: Roster,
        location: &Location,
        journal: &Journal,
        outbox: &Outbox,
    ) -> Self {
        Self {
            roster,
            location: location.clone(),
            journal: journal.clone(),
            outbox: outbox.clone(),
            surplus: BTreeMap::new(),
            in_touch: true,
        }
    }

    /// Runs between cycles. While the database is away, each daemon keeps the wallets that it has.
    pub(super) async fn settle(&mut self, watcher: &mut Watcher) -> Result<(), StoreError> {
        // A wallet changes hands only with its messages delivered and its state stored.
        let mut handed = std::mem::take(&mut self.surplus);
        if !handed.is_empty() {
            let busy = self.outbox.busy_wallets();
            let stored = self.journal.flush(FLUSH_PATIENCE).await;
            handed.retain(|wallet, _| stored && !busy.contains(wallet));
        }
        let round = match self.round(&handed).await {
            Ok(round) => round,
            Err(error) if watcher.states.is_empty() => return Err(error),
            Err(_) => return Ok(()),
        };
        self.surplus = round.surplus;

        let held: BTreeSet<_> = watcher.states.keys().copied().collect();
        let (lost, gained) = (&held - &round.mine, &round.mine - &held);
        if !lost.is_empty() {
            tracing::info!("wallets left to other daemons: {}", lost.len());
            watcher.states.retain(|wallet, _| !lost.contains(wallet));
            self.outbox.abandon(&lost);
            for wallet in &lost {
                self.journal.forget(Table::Wallets, &[Value::text(wallet)]);
            }
        }
        if !gained.is_empty() {
            let mut store = Store::reconnect(&self.location).await?;
            take_up(&gained, &mut store, watcher, &self.outbox).await?;
        }
        Ok(())
    }

    /// Takes out of a cycle the wallets that went to other daemons while it ran.
    pub(super) async fn confirm(&mut self, cycle: &mut Cycle, watcher: &mut Watcher) {
        // A failure is met again, and reported, before the next cycle.
        let _ = self.settle(watcher).await;
        let is_lost = |review: &mut Review| !watcher.states.contains_key(&review.wallet);
        for lost in cycle.reviews.extract_if(.., is_lost) {
            cycle.batch.forget(Table::Wallets, &[Value::text(lost.wallet)]);
        }
    }

    /// A daemon that was suspended has lost its session, and perhaps its wallets with it. So the
    /// first failure is not yet taken for an outage, in which it would keep them.
    async fn round(&mut self, handed: &BTreeMap<Address, i64>) -> Result<Round, StoreError> {
        let mut round = self.roster.round(handed).await;
        let failed_at = Instant::now();
        while round.is_err() && self.in_touch && failed_at.elapsed() < REJOIN_PATIENCE {
            tokio::time::sleep(REJOIN_PATIENCE / 30).await;
            round = self.roster.round(handed).await;
        }
        self.in_touch = round.is_ok();
        round
    }
}

/// Starts to watch these wallets from their stored states, and to deliver their stored messages.
pub(super) async fn take_up(
    wallets: &BTreeSet<Address>,
    store: &mut Store,
    watcher: &mut Watcher,
    outbox: &Outbox,
) -> Result<(), StoreError> {
    let mut states = WalletState::load(store, wallets).await?;
    // Without the day's lows, a surge would seem to be over.
    watcher.feed.market.restore(store).await?;
    outbox.resume(store, |wallet| wallet.is_some_and(|wallet| wallets.contains(&wallet))).await?;
    watcher.states.append(&mut states);
    tracing::info!("wallets watched here: {}", watcher.states.len());
    Ok(())
}

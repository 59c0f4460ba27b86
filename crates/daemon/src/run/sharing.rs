//! Takes up and gives up wallets as the daemons on one Postgres come and go.

use std::{
    collections::{BTreeMap, BTreeSet},
    time::Duration,
};

use hedgewatch_feeds::Address;

use crate::{
    StoreError,
    notify::Outbox,
    store::{Journal, Location, Roster, Store, Table, Value},
    watch::{WalletState, Watcher},
};

const FLUSH_PATIENCE: Duration = Duration::from_millis(500);

#[derive(Debug)]
pub(super) struct Sharing {
    roster: Roster,
    location: Location,
    journal: Journal,
    outbox: Outbox,
    /// What the last round proposed to give away.
    surplus: BTreeMap<Address, i64>,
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
        let round = match self.roster.round(&handed).await {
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
            take_up(&gained, &mut Store::reconnect(&self.location).await?, watcher, &self.outbox)
                .await?;
        }
        Ok(())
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
    outbox.resume(store, |wallet| wallet.is_some_and(|wallet| wallets.contains(&wallet))).await?;
    watcher.states.append(&mut states);
    tracing::info!("wallets watched here: {}", watcher.states.len());
    Ok(())
}

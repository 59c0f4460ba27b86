//! Writes in the background, so that a slow or dead database delays no reading and no alert.

use std::{
    mem,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use jiff::{SignedDuration, Timestamp};
use tokio::sync::{Notify, watch};

use super::{Batch, Location, Retention, Store, StoreError, Table, Value};
use crate::Clock;

/// Past this, the oldest history that is waiting for the database is dropped.
const MAX_HELD_BYTES: usize = 32 << 20;
const RETRY_AFTER: Duration = Duration::from_secs(1);
const PRUNE_EVERY: SignedDuration = SignedDuration::from_hours(1);

/// Stands for a submitted batch. Later batches have greater tickets.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Ticket(u64);

/// How the database is doing.
#[derive(Debug, Clone, Default)]
pub(crate) struct Health {
    stored: Ticket,
    pub(crate) failure: Option<StoreError>,
    pub(crate) last_success: Option<Timestamp>,
}

#[derive(Debug, Default)]
struct Held {
    batch: Batch,
    newest: Ticket,
    dropped_rows: u64,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Journal {
    held: Arc<Mutex<Held>>,
    submitted: Arc<Notify>,
    health: watch::Sender<Health>,
}

impl Journal {
    pub(crate) fn submit(&self, batch: Batch) -> Ticket {
        let mut held = self.held();
        if !batch.is_empty() {
            held.dropped_rows += held.batch.shed(MAX_HELD_BYTES.saturating_sub(batch.bytes()));
            held.batch.merge(batch);
            held.newest.0 += 1;
            self.submitted.notify_one();
        }
        held.newest
    }

    /// Takes back a change that has not been written yet.
    pub(crate) fn forget(&self, table: Table, key: &[Value]) {
        self.held().batch.forget(table, key);
    }

    /// Waits until the batch is stored, and says so; or until the database fails or takes too long.
    pub(crate) async fn stored(&self, ticket: Ticket, patience: Duration) -> bool {
        let mut health = self.health.subscribe();
        let settled = health.wait_for(|health| health.stored >= ticket || health.failure.is_some());
        matches!(tokio::time::timeout(patience, settled).await, Ok(Ok(health)) if health.stored >= ticket)
    }

    /// Waits likewise for everything submitted so far.
    pub(crate) async fn flush(&self, patience: Duration) -> bool {
        let newest = self.held().newest;
        self.stored(newest, patience).await
    }

    pub(crate) fn health(&self) -> Health {
        self.health.borrow().clone()
    }

    /// The bytes that wait for the database, and the rows dropped so far for want of room.
    pub(crate) fn backlog(&self) -> (usize, u64) {
        let held = self.held();
        (held.batch.bytes(), held.dropped_rows)
    }

    /// Writes what is submitted, for ever.
    pub(crate) async fn keep(self, store: Store, retention: Retention, clock: Clock) {
        let location = store.location.clone();
        let mut store = Some(store);
        let mut pruned_at: Option<Timestamp> = None;
        loop {
            self.submitted.notified().await;
            let (batch, ticket) = {
                let mut held = self.held();
                (mem::take(&mut held.batch), held.newest)
            };
            let written = write(&mut store, &location, &batch).await;
            let now = clock.now();
            if let Err(failure) = written {
                self.put_back(batch);
                self.health.send_modify(|health| health.failure = Some(failure));
                tokio::time::sleep(RETRY_AFTER).await;
                self.submitted.notify_one();
                continue;
            }
            drop(batch);
            self.health.send_replace(Health {
                stored: ticket,
                failure: None,
                last_success: Some(now),
            });

            let shortest =
                retention.every_snapshot.map_or(PRUNE_EVERY, |period| period.min(PRUNE_EVERY));
            let due = pruned_at.is_none_or(|then| now.duration_since(then).abs() >= shortest);
            let Some(open) = store.as_mut().filter(|_| due) else { continue };
            match open.prune(retention, now).await {
                Ok(true) => self.submitted.notify_one(),
                Ok(false) => pruned_at = Some(now),
                Err(error) => {
                    tracing::warn!("old snapshots could not be deleted: {error}");
                    (store, pruned_at) = (None, Some(now));
                }
            }
        }
    }

    fn put_back(&self, mut older: Batch) {
        let mut held = self.held();
        older.merge(mem::take(&mut held.batch));
        held.dropped_rows += older.shed(MAX_HELD_BYTES);
        held.batch = older;
    }

    fn held(&self) -> MutexGuard<'_, Held> {
        self.held.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A connection that fails may only be old, so a new one gets a try before it counts as a failure.
async fn write(
    store: &mut Option<Store>,
    location: &Location,
    batch: &Batch,
) -> Result<(), StoreError> {
    if let Some(open) = store
        && open.write(batch).await.is_ok()
    {
        return Ok(());
    }
    *store = None;
    let mut fresh = Store::reconnect(location).await?;
    fresh.write(batch).await?;
    *store = Some(fresh);
    Ok(())
}

//! The messages that one channel has yet to accept, and how that channel is doing.

use std::{collections::BTreeMap, sync::Arc};

use jiff::Timestamp;

use super::{Message, Undelivered};
use crate::store::{Batch, Table, Ticket, Value};

/// Past this many, the oldest message is dropped and counted.
const MAX_WAITING: usize = 50_000;

/// A message on its way through one channel.
#[derive(Debug, Clone)]
pub(super) struct Parcel {
    pub(super) message: Arc<Message>,
    /// Microseconds since 1970 when it was posted, made unique. It orders the queue.
    pub(super) sequence: i64,
    pub(super) attempts: u32,
    pub(super) retry_at: Timestamp,
    /// The transaction that stores it.
    pub(super) ticket: Ticket,
}

impl Parcel {
    pub(super) fn key(&self, channel: &str) -> [Value; 2] {
        [Value::text(channel), Value::text(&self.message.id)]
    }

    pub(super) fn record(&self, channel: &str, batch: &mut Batch) {
        let wallet = self.message.event.wallet.map(String::from).unwrap_or_default();
        let rest = [
            Value::Text(wallet),
            Value::Integer(self.sequence),
            Value::Integer(self.attempts.into()),
            Value::time(self.retry_at),
            Value::json(&*self.message),
        ];
        batch.put(Table::Outbox, self.key(channel), rest);
    }
}

/// A run of failed attempts.
#[derive(Debug, Clone)]
pub(crate) struct Trouble {
    pub(crate) since: Timestamp,
    pub(crate) latest: Undelivered,
}

/// A channel's counts, for the metrics.
#[derive(Debug, Clone, Default)]
pub(crate) struct Tally {
    pub(crate) attempts: u64,
    pub(crate) failures: u64,
    pub(crate) dropped: u64,
    pub(crate) trouble: Option<Trouble>,
}

#[derive(Debug, Default)]
pub(super) struct Queue {
    pub(super) parcels: BTreeMap<(i64, String), Parcel>,
    /// The waiting reminders, by subject and alert, so that a newer message can displace one.
    reminders: BTreeMap<(Option<String>, String), (i64, String)>,
    pub(super) tally: Tally,
}

impl Queue {
    /// Adds a parcel, and gives back those that are no longer worth sending.
    pub(super) fn push(&mut self, parcel: Parcel) -> Vec<Parcel> {
        let event = &parcel.message.event;
        let (alert, place) = (
            (event.position.clone().or(event.channel.clone()), event.alert.clone()),
            Self::place(&parcel),
        );
        let stale = if event.reminder {
            self.reminders.insert(alert, place.clone())
        } else {
            self.reminders.remove(&alert)
        };
        let mut dropped: Vec<_> = stale
            .filter(|stale| *stale != place)
            .and_then(|stale| self.parcels.remove(&stale))
            .into_iter()
            .collect();
        self.parcels.insert(place, parcel);
        if self.parcels.len() > MAX_WAITING {
            dropped.extend(self.parcels.pop_first().map(|(_, oldest)| oldest));
            self.tally.dropped += 1;
        }
        dropped
    }

    pub(super) fn place(parcel: &Parcel) -> (i64, String) {
        (parcel.sequence, parcel.message.id.clone())
    }

    pub(super) fn count(&mut self, outcome: &Result<(), Undelivered>, now: Timestamp) {
        self.tally.attempts += 1;
        self.tally.failures += u64::from(outcome.is_err());
        let since = self.tally.trouble.as_ref().map_or(now, |trouble| trouble.since);
        self.tally.trouble = outcome.clone().err().map(|latest| Trouble { since, latest });
    }
}

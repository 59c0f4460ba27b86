//! The messages that one channel has yet to accept, and which of them goes next.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use hedgewatch_feeds::Address;
use jiff::Timestamp;

use super::{Event, Message, State, tally::Tally};
use crate::{
    Severity,
    store::{Batch, Table, Ticket, Value},
};

/// Past this many, the oldest message is dropped and counted.
const MAX_WAITING: usize = 50_000;
/// In a queue longer than this, critical messages go first.
const BACKLOG: usize = 10;

/// Orders a queue: a parcel's sequence, and its id, as two daemons may pick one sequence.
type Place = (i64, String);
/// Whose alert it is (wallet, position, channel), and which. Its messages stay in order.
type Thread = (Option<Address>, Option<String>, Option<String>, String);

/// A message on its way through one channel.
#[derive(Debug, Clone)]
pub(super) struct Parcel {
    pub(super) message: Arc<Message>,
    /// Microseconds since 1970 when it was posted, made unique.
    pub(super) sequence: i64,
    pub(super) attempts: u32,
    /// How many of this process's attempts were refused.
    pub(super) refusals: u32,
    pub(super) retry_at: Timestamp,
    /// The transaction that stores it.
    pub(super) ticket: Ticket,
}

impl Parcel {
    pub(super) fn new(message: Arc<Message>, sequence: i64) -> Self {
        let (retry_at, ticket) = (Timestamp::UNIX_EPOCH, Ticket::default());
        Self { message, sequence, attempts: 0, refusals: 0, retry_at, ticket }
    }

    pub(super) fn posted_at(&self) -> Timestamp {
        Timestamp::from_microsecond(self.sequence).unwrap_or_default()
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

    pub(super) fn erase(&self, channel: &str, batch: &mut Batch) {
        batch.delete(Table::Outbox, self.key(channel));
    }

    fn key(&self, channel: &str) -> [Value; 2] {
        [Value::text(channel), Value::text(&self.message.id)]
    }

    fn place(&self) -> Place {
        (self.sequence, self.message.id.clone())
    }

    fn thread(&self) -> Thread {
        let Event { wallet, position, channel, alert, .. } = &self.message.event;
        (*wallet, position.clone(), channel.clone(), alert.clone())
    }
}

#[derive(Debug, Default)]
pub(super) struct Queue {
    parcels: BTreeMap<Place, Parcel>,
    threads: BTreeMap<Thread, BTreeSet<Place>>,
    critical: BTreeSet<Place>,
    /// The latest retry time of the parcels pushed since the courier last took it. A service that
    /// asks for a wait asks it of every message.
    pub(super) stored_retry: Option<Timestamp>,
    pub(super) tally: Tally,
}

impl Queue {
    pub(super) fn len(&self) -> usize {
        self.parcels.len()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.parcels.is_empty()
    }

    /// Oldest first.
    pub(super) fn parcels(&self) -> impl Iterator<Item = &Parcel> {
        self.parcels.values()
    }

    /// Adds a parcel, and gives back those that are no longer worth sending: a reminder of the
    /// same alert, and whatever there is no room for.
    pub(super) fn push(&mut self, parcel: Parcel) -> Vec<Parcel> {
        let (place, thread) = (parcel.place(), parcel.thread());
        let before =
            self.threads.get(&thread).and_then(|places| places.range(..&place).next_back());
        let reminder =
            before.and_then(|it| self.parcels.get(it)).filter(|it| it.message.event.reminder);
        let mut dropped = Vec::from_iter(reminder.cloned());

        self.threads.entry(thread).or_default().insert(place.clone());
        if parcel.message.event.severity == Severity::Critical {
            self.critical.insert(place.clone());
        }
        self.stored_retry = self.stored_retry.max(Some(parcel.retry_at));
        self.parcels.insert(place, parcel);
        if dropped.is_empty() && self.len() > MAX_WAITING {
            dropped.extend(self.parcels().next().cloned());
            self.tally.dropped += 1;
        }
        for parcel in &dropped {
            self.remove(parcel);
        }
        dropped
    }

    /// The oldest; or in a backlog, the oldest critical one, after its own alert's earlier ones.
    pub(super) fn next(&self) -> Option<&Parcel> {
        match self.critical.first().filter(|_| self.len() > BACKLOG) {
            Some(place) => self.thread_of(self.parcels.get(place)?).next(),
            None => self.parcels().next(),
        }
    }

    /// Whether this ends an alert that has since fired again.
    pub(super) fn is_overtaken(&self, parcel: &Parcel) -> bool {
        let event = &parcel.message.event;
        let fires = |it: &Event| it.state == State::Firing && it.severity == event.severity;
        let mut later = self.thread_of(parcel).filter(|it| it.sequence > parcel.sequence);
        event.state == State::Resolved && later.any(|it| fires(&it.message.event))
    }

    /// The queue's own copy, unless it has been displaced or abandoned.
    pub(super) fn get_mut(&mut self, parcel: &Parcel) -> Option<&mut Parcel> {
        self.parcels.get_mut(&parcel.place())
    }

    pub(super) fn remove(&mut self, parcel: &Parcel) {
        let (place, thread) = (parcel.place(), parcel.thread());
        self.parcels.remove(&place);
        self.critical.remove(&place);
        if let Some(places) = self.threads.get_mut(&thread)
            && places.remove(&place)
            && places.is_empty()
        {
            self.threads.remove(&thread);
        }
    }

    fn thread_of(&self, parcel: &Parcel) -> impl Iterator<Item = &Parcel> + use<'_> {
        let places = self.threads.get(&parcel.thread()).into_iter().flatten();
        places.filter_map(|place| self.parcels.get(place))
    }
}

//! Takes messages for all channels, and stores them with the change that caused them.

use std::{
    collections::BTreeSet,
    sync::{
        Arc,
        atomic::{AtomicI64, Ordering},
    },
};

use hedgewatch_feeds::Address;
use jiff::Timestamp;
use tokio::sync::watch;

use super::{
    Event, Message, Route,
    courier::Courier,
    queue::{Parcel, Queue, Tally},
};
use crate::{
    StoreError,
    store::{Batch, Journal, Store, Table, Ticket},
    watch::View,
};

#[derive(Debug, Clone)]
pub(crate) struct Outbox {
    couriers: Vec<Courier>,
    journal: Journal,
    last_sequence: Arc<AtomicI64>,
}

impl Outbox {
    pub(crate) fn new(
        routes: &[Route],
        journal: &Journal,
        view: &watch::Receiver<Arc<View>>,
    ) -> Self {
        let courier = |route: &Route| Courier {
            route: route.clone(),
            queue: watch::Sender::new(Queue::default()),
            journal: journal.clone(),
            view: view.clone(),
        };
        Self {
            couriers: routes.iter().map(courier).collect(),
            journal: journal.clone(),
            last_sequence: Arc::default(),
        }
    }

    /// One endless task for each channel.
    pub(crate) fn couriers(&self) -> impl Iterator<Item = impl Future<Output = ()> + use<>> {
        self.couriers.iter().cloned().map(Courier::run)
    }

    /// Stores `batch` and the events' messages in one transaction, and queues them for delivery.
    pub(crate) fn post(&self, mut batch: Batch, events: Vec<Event>) {
        let mut parcels = Vec::new();
        for message in events.into_iter().map(Message::new) {
            message.log();
            message.record(&mut batch);
            let (message, sequence) = (Arc::new(message), self.next_sequence());
            for courier in &self.couriers {
                let Route { name, min_severity, .. } = &courier.route;
                if message.event.severity >= *min_severity
                    && message.event.channel.as_ref() != Some(name)
                {
                    let message = Arc::clone(&message);
                    let parcel = Parcel {
                        message,
                        sequence,
                        attempts: 0,
                        retry_at: Timestamp::UNIX_EPOCH,
                        ticket: Ticket::default(),
                    };
                    parcel.record(name, &mut batch);
                    parcels.push((courier, parcel));
                }
            }
        }
        let ticket = self.journal.submit(batch);
        self.enqueue(
            parcels.into_iter().map(|(courier, parcel)| (courier, Parcel { ticket, ..parcel })),
        );
    }

    /// Queues the stored messages of the wallets that `wanted` picks; `None` is the daemon itself.
    pub(crate) async fn resume(
        &self,
        store: &mut Store,
        wanted: impl Fn(Option<Address>) -> bool,
    ) -> Result<(), StoreError> {
        let sql =
            "SELECT channel, sequence, attempts, retry_ms, body FROM outbox ORDER BY sequence";
        let mut parcels = Vec::new();
        for (channel, sequence, attempts, retry_ms, body) in
            store.rows::<(String, i64, i64, i64, String)>(sql).await?
        {
            let message: Message = store.decode("outbox", &body)?;
            let courier = self.couriers.iter().find(|courier| courier.route.name == channel);
            if let Some(courier) = courier.filter(|_| wanted(message.event.wallet)) {
                self.last_sequence.fetch_max(sequence, Ordering::Relaxed);
                let retry_at = Timestamp::from_millisecond(retry_ms).unwrap_or_default();
                let attempts = attempts.try_into().unwrap_or_default();
                let parcel = Parcel {
                    message: message.into(),
                    sequence,
                    attempts,
                    retry_at,
                    ticket: Ticket::default(),
                };
                parcels.push((courier, parcel));
            }
        }
        self.enqueue(parcels.into_iter());
        Ok(())
    }

    /// Leaves these wallets' messages to the daemon that watches them now.
    pub(crate) fn abandon(&self, wallets: &BTreeSet<Address>) {
        let is_ours =
            |parcel: &Parcel| parcel.message.event.wallet.is_none_or(|it| !wallets.contains(&it));
        for courier in &self.couriers {
            courier.queue.send_modify(|queue| queue.parcels.retain(|_, parcel| is_ours(parcel)));
        }
    }

    /// The wallets that have messages waiting.
    pub(crate) fn busy_wallets(&self) -> BTreeSet<Address> {
        let wallets = |courier: &Courier| -> Vec<_> {
            courier
                .queue
                .borrow()
                .parcels
                .values()
                .filter_map(|parcel| parcel.message.event.wallet)
                .collect()
        };
        self.couriers.iter().flat_map(wallets).collect()
    }

    /// Waits until each channel has delivered everything, or is failing.
    pub(crate) async fn drained(&self) {
        for courier in &self.couriers {
            let mut queue = courier.queue.subscribe();
            let _ = queue
                .wait_for(|queue| queue.parcels.is_empty() || queue.tally.trouble.is_some())
                .await;
        }
    }

    /// Each channel's name, the number of messages waiting for it, and its counts.
    pub(crate) fn tallies(&self) -> impl Iterator<Item = (&str, usize, Tally)> {
        self.couriers.iter().map(|courier| {
            let queue = courier.queue.borrow();
            (courier.route.name.as_str(), queue.parcels.len(), queue.tally.clone())
        })
    }

    fn enqueue<'a>(&self, parcels: impl Iterator<Item = (&'a Courier, Parcel)>) {
        let mut batch = Batch::default();
        for (courier, parcel) in parcels {
            courier.queue.send_modify(|queue| {
                for displaced in queue.push(parcel) {
                    batch.delete(Table::Outbox, displaced.key(&courier.route.name));
                }
            });
        }
        self.journal.submit(batch);
    }

    fn next_sequence(&self) -> i64 {
        self.last_sequence.fetch_max(Timestamp::now().as_microsecond(), Ordering::Relaxed);
        self.last_sequence.fetch_add(1, Ordering::Relaxed) + 1
    }
}

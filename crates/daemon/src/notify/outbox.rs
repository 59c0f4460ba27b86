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
    queue::{Parcel, Queue},
    tally::Tally,
};
use crate::{
    StoreError,
    store::{Batch, Journal, Store},
    watch::View,
};

#[derive(Debug, Clone)]
pub(crate) struct Outbox {
    trays: Vec<Tray>,
    journal: Journal,
    view: watch::Receiver<Arc<View>>,
    last_sequence: Arc<AtomicI64>,
}

/// A channel, and what waits for it.
#[derive(Debug, Clone)]
struct Tray {
    route: Route,
    queue: watch::Sender<Queue>,
}

impl Outbox {
    pub(crate) fn new(
        routes: &[Route],
        journal: &Journal,
        view: &watch::Receiver<Arc<View>>,
    ) -> Self {
        let tray = |route: &Route| Tray { route: route.clone(), queue: watch::Sender::default() };
        Self {
            trays: routes.iter().map(tray).collect(),
            journal: journal.clone(),
            view: view.clone(),
            last_sequence: Arc::default(),
        }
    }

    /// One endless task for each channel.
    pub(crate) fn couriers(&self) -> impl Iterator<Item = impl Future<Output = ()> + use<>> {
        self.trays.iter().cloned().map(|Tray { route, queue }| {
            Courier::new(route, queue, self.journal.clone(), self.view.clone()).run()
        })
    }

    /// Stores `batch` and the events' messages in one transaction, and queues them for delivery.
    pub(crate) fn post(&self, mut batch: Batch, events: Vec<Event>) {
        let mut parcels = Vec::new();
        for message in events.into_iter().map(Message::new) {
            message.log();
            message.record(&mut batch);
            let parcel = Parcel::new(message.into(), self.next_sequence());
            for tray in self.trays.iter().filter(|tray| tray.route.wants(&parcel.message.event)) {
                parcel.record(&tray.route.name, &mut batch);
                parcels.push((tray, parcel.clone()));
            }
        }
        let ticket = self.journal.submit(batch);
        self.enqueue(parcels.into_iter().map(|(tray, parcel)| (tray, Parcel { ticket, ..parcel })));
    }

    /// Queues the stored messages of the wallets that `wanted` picks; `None` is the daemon itself.
    pub(crate) async fn resume(
        &self,
        store: &mut Store,
        wanted: impl Fn(Option<Address>) -> bool,
    ) -> Result<(), StoreError> {
        let sql =
            "SELECT channel, sequence, attempts, retry_ms, body FROM outbox ORDER BY sequence";
        let (mut parcels, mut unknown) = (Vec::new(), BTreeSet::new());
        for (channel, sequence, attempts, retry_ms, body) in
            store.rows::<(String, i64, i64, i64, String)>(sql).await?
        {
            let message: Message = store.decode("outbox", &body)?;
            if !wanted(message.event.wallet) {
                continue;
            }
            let Some(tray) = self.trays.iter().find(|tray| tray.route.name == channel) else {
                unknown.insert(channel);
                continue;
            };
            self.last_sequence.fetch_max(sequence, Ordering::Relaxed);
            let parcel = Parcel {
                attempts: attempts.try_into().unwrap_or_default(),
                retry_at: Timestamp::from_millisecond(retry_ms).unwrap_or_default(),
                ..Parcel::new(message.into(), sequence)
            };
            parcels.push((tray, parcel));
        }
        for channel in unknown {
            tracing::warn!("messages wait for a channel named {channel:?}, but none has that name");
        }
        self.enqueue(parcels.into_iter());
        Ok(())
    }

    /// Leaves these wallets' messages to the daemon that watches them now.
    pub(crate) fn abandon(&self, wallets: &BTreeSet<Address>) {
        let is_theirs =
            |it: &&Parcel| it.message.event.wallet.is_some_and(|it| wallets.contains(&it));
        for tray in &self.trays {
            tray.queue.send_modify(|queue| {
                let theirs: Vec<_> = queue.parcels().filter(is_theirs).cloned().collect();
                for parcel in &theirs {
                    queue.remove(parcel);
                }
            });
        }
    }

    /// The wallets that have messages waiting.
    pub(crate) fn busy_wallets(&self) -> BTreeSet<Address> {
        let mut wallets = BTreeSet::new();
        for tray in &self.trays {
            wallets.extend(tray.queue.borrow().parcels().filter_map(|it| it.message.event.wallet));
        }
        wallets
    }

    /// Waits until each channel has delivered everything, or is failing.
    pub(crate) async fn drained(&self) {
        for tray in &self.trays {
            let mut queue = tray.queue.subscribe();
            let _ = queue.wait_for(|queue| queue.is_empty() || queue.tally.trouble.is_some()).await;
        }
    }

    /// Each channel's name, the number of messages waiting for it, and its counts.
    pub(crate) fn tallies(&self) -> impl Iterator<Item = (&str, usize, Tally)> {
        self.trays.iter().map(|tray| {
            let queue = tray.queue.borrow();
            (tray.route.name.as_str(), queue.len(), queue.tally.clone())
        })
    }

    fn enqueue<'a>(&self, parcels: impl Iterator<Item = (&'a Tray, Parcel)>) {
        let mut batch = Batch::default();
        for (tray, parcel) in parcels {
            tray.queue.send_modify(|queue| {
                for displaced in queue.push(parcel) {
                    displaced.erase(&tray.route.name, &mut batch);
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

//! Carries one channel's queue to its service. Delivery runs on the system's time.

use std::{sync::Arc, time::Duration};

use jiff::{SignedDuration, Timestamp};
use tokio::{sync::watch, time::Instant};

use super::{
    Event, Message, Route, State, Undelivered,
    queue::{Parcel, Queue},
};
use crate::{
    Severity,
    clock::shifted,
    store::{Batch, Journal, Table},
    watch::View,
    wording,
};

/// How long a message waits to be stored before it is sent from memory.
const STORE_PATIENCE: Duration = Duration::from_secs(2);
const LONGEST_BACKOFF: Duration = Duration::from_mins(1);
/// A channel that needs mending is tried this rarely at most; services ban those who insist.
const LONGEST_BACKOFF_WHEN_BROKEN: Duration = Duration::from_mins(15);
const LONGEST_WAIT_GRANTED: Duration = Duration::from_hours(1);
/// A message that is refused this many times is given up, so that the next can go.
const MAX_REFUSALS: u32 = 3;
/// Messages older than this are preceded by the present state.
const LONG_OUTAGE: SignedDuration = SignedDuration::from_mins(10);
const MAX_ALERTS_IN_CATCH_UP: usize = 5;

#[derive(Debug, Clone)]
pub(super) struct Courier {
    pub(super) route: Route,
    pub(super) queue: watch::Sender<Queue>,
    pub(super) journal: Journal,
    pub(super) view: watch::Receiver<Arc<View>>,
}

impl Courier {
    pub(super) async fn run(mut self) {
        let mut changes = self.queue.subscribe();
        let mut restate_at = Instant::now();
        let mut caught_up = false;
        // Until the first cycle ends, nobody knows what is firing.
        let _ = self.view.wait_for(|view| view.cycle_at.is_some()).await;
        loop {
            let front = changes.borrow_and_update().parcels.values().next().cloned();
            let Some(parcel) = front else {
                caught_up = false;
                let every = self.route.channel.restate_every();
                tokio::select! {
                    _ = changes.changed() => {}
                    () = tokio::time::sleep_until(restate_at), if every.is_some() => {
                        self.restate().await;
                        restate_at = Instant::now() + every.unwrap_or_default();
                    }
                }
                continue;
            };
            let wait = Duration::try_from(parcel.retry_at.duration_since(Timestamp::now()));
            tokio::time::sleep(wait.unwrap_or_default().min(LONGEST_WAIT_GRANTED)).await;
            self.journal.stored(parcel.ticket, STORE_PATIENCE).await;
            if !self.queue.borrow().parcels.contains_key(&Queue::place(&parcel)) {
                continue;
            }
            if let Some(present) = self.present_state(&parcel).filter(|_| !caught_up) {
                match self.send(&present).await {
                    Ok(()) | Err(Undelivered::Refused(_)) => caught_up = true,
                    Err(failure) => self.settle(parcel, &Err(failure)),
                }
            } else {
                let outcome = self.send(&parcel.message).await;
                self.settle(parcel, &outcome);
            }
            tokio::time::sleep(self.route.channel.pace()).await;
        }
    }

    async fn send(&self, message: &Message) -> Result<(), Undelivered> {
        let outcome = self.route.channel.send(message).await;
        self.count(&outcome);
        outcome
    }

    async fn restate(&self) {
        let firing = self.firing();
        if !firing.is_empty() {
            self.count(&self.route.channel.restate(&firing).await);
        }
    }

    fn count(&self, outcome: &Result<(), Undelivered>) {
        if let Err(failure) = outcome {
            tracing::warn!("the {} channel failed: {failure}", self.route.name);
        }
        self.queue.send_modify(|queue| queue.count(outcome, Timestamp::now()));
    }

    /// Takes the parcel off the queue, or sets its next attempt.
    fn settle(&self, mut parcel: Parcel, outcome: &Result<(), Undelivered>) {
        parcel.attempts = parcel.attempts.saturating_add(1);
        let wait = outcome.as_ref().err().and_then(|failure| retry_after(failure, parcel.attempts));
        let (mut batch, place) = (Batch::default(), Queue::place(&parcel));
        self.queue.send_modify(|queue| match (wait, queue.parcels.get_mut(&place)) {
            (Some(wait), Some(waiting)) => {
                parcel.retry_at = shifted(Timestamp::now(), wait.try_into().unwrap_or_default());
                parcel.record(&self.route.name, &mut batch);
                *waiting = parcel;
            }
            (Some(_), None) => {}
            (None, _) => {
                queue.tally.dropped += u64::from(outcome.is_err());
                queue.parcels.remove(&place);
                batch.delete(Table::Outbox, parcel.key(&self.route.name));
            }
        });
        self.journal.submit(batch);
    }

    fn firing(&self) -> Vec<Event> {
        let mut firing = self.view.borrow().firing();
        firing.retain(|event| event.severity >= self.route.min_severity);
        firing
    }

    /// What to say first, if `oldest` has waited so long that it may mislead.
    fn present_state(&self, oldest: &Parcel) -> Option<Message> {
        let now = Timestamp::now();
        let delay = now.duration_since(Timestamp::from_microsecond(oldest.sequence).ok()?);
        if delay < LONG_OUTAGE {
            return None;
        }
        let mut firing = self.firing();
        firing.sort_by_key(|event| std::cmp::Reverse(event.severity));
        let describe = |event: &Event| {
            format!("{}: {}", event.position.as_deref().unwrap_or("hedgewatch"), event.summary)
        };
        let mut present: Vec<_> =
            firing.iter().take(MAX_ALERTS_IN_CATCH_UP).map(describe).collect();
        match firing.len() - present.len() {
            _ if firing.is_empty() => present.push("no alert is firing.".to_owned()),
            0 => {}
            more => present.push(format!("Also firing: {more} more.")),
        }
        let summary = format!(
            "Right now, {} Older messages follow: {}, delayed by up to {}.",
            present.join(" "),
            self.queue.borrow().parcels.len(),
            wording::duration(delay),
        );
        let severity = firing.first().map_or(Severity::Info, |worst| worst.severity);
        let advice = firing.first().map(|worst| worst.advice.clone()).unwrap_or_default();
        Some(Message::new(Event {
            advice,
            ..Event::new("catching_up", State::Notice, severity, summary, now)
        }))
    }
}

/// How long to wait before another attempt. `None` gives the message up.
fn retry_after(failure: &Undelivered, attempts: u32) -> Option<Duration> {
    let backoff = Duration::from_secs(1 << attempts.saturating_sub(1).min(16));
    match failure {
        Undelivered::Later { wait: Some(asked), .. } => {
            Some((*asked).clamp(Duration::from_millis(100), LONGEST_WAIT_GRANTED))
        }
        Undelivered::Later { wait: None, .. } => Some(backoff.min(LONGEST_BACKOFF)),
        Undelivered::Refused(_) => (attempts < MAX_REFUSALS).then_some(backoff),
        Undelivered::Broken(_) => Some(backoff.min(LONGEST_BACKOFF_WHEN_BROKEN)),
    }
}

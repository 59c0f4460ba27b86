//! Carries one channel's queue to its service. Delivery runs on the system's time.

mod notices;
mod retry;
#[cfg(test)]
mod tests;

use std::{sync::Arc, time::Duration};

use jiff::{SignedDuration, Timestamp};
use tokio::{
    sync::watch,
    time::{Instant, timeout_at},
};

use super::{
    Event, Message, Route, Undelivered,
    channels::Attempt,
    queue::{Parcel, Queue},
};
use crate::{
    clock::shifted,
    store::{Batch, Journal},
    watch::View,
};

/// How long a message waits to be stored before it is sent from memory.
const STORE_PATIENCE: Duration = Duration::from_secs(2);
/// Messages older than this are preceded by the present state.
const LONG_OUTAGE: SignedDuration = SignedDuration::from_mins(10);

#[derive(Debug)]
pub(super) struct Courier {
    route: Route,
    queue: watch::Sender<Queue>,
    journal: Journal,
    view: watch::Receiver<Arc<View>>,
    /// The service is left alone until then.
    rest_until: Instant,
    /// `None` for a service that needs no restating.
    restate_at: Option<Instant>,
    failures_in_a_row: u32,
    /// The latest delivery since the present state was given for this backlog.
    caught_up_at: Option<Timestamp>,
}

impl Courier {
    pub(super) fn new(
        route: Route,
        queue: watch::Sender<Queue>,
        journal: Journal,
        view: watch::Receiver<Arc<View>>,
    ) -> Self {
        let now = Instant::now();
        Self {
            restate_at: route.channel.restate_every().map(|_| now),
            route,
            queue,
            journal,
            view,
            rest_until: now,
            failures_in_a_row: 0,
            caught_up_at: None,
        }
    }

    pub(super) async fn run(mut self) {
        let mut changes = self.queue.subscribe();
        // Until the first cycle ends, nobody knows what is firing.
        let _ = self.view.wait_for(|view| view.cycle_at.is_some()).await;
        loop {
            changes.mark_unchanged();
            let (next, now) = (self.next(), Instant::now());
            if now < self.rest_until {
                tokio::time::sleep_until(self.rest_until).await;
            } else if self.restate_at.is_some_and(|due| due <= now) {
                self.restate().await;
            } else if let Some(parcel) = next {
                self.carry(&parcel).await;
            } else {
                self.caught_up_at = None;
                let until = self.restate_at.unwrap_or(now + retry::LONGEST_WAIT);
                let _ = timeout_at(until, changes.changed()).await;
            }
        }
    }

    /// The parcel whose turn it is. Takes note of any retry time that came with the parcels.
    fn next(&mut self) -> Option<Parcel> {
        let (mut next, mut retry_at) = (None, None);
        self.queue.send_if_modified(|queue| {
            (next, retry_at) = (queue.next().cloned(), queue.stored_retry.take());
            false
        });
        let wait = retry_at.and_then(|it| it.duration_since(Timestamp::now()).try_into().ok());
        if let Some(wait) = wait {
            self.rest(wait);
        }
        next
    }

    /// Makes one attempt on the parcel's behalf.
    async fn carry(&mut self, parcel: &Parcel) {
        let waited = Timestamp::now().duration_since(parcel.posted_at());
        let patience = STORE_PATIENCE.saturating_sub(waited.try_into().unwrap_or_default());
        self.journal.stored(parcel.ticket, patience).await;
        self.failures_in_a_row = self.failures_in_a_row.max(parcel.attempts);

        if self.restate_at.is_some() && self.queue.borrow().is_overtaken(parcel) {
            // The service has been told that it fires, and would take this for the present.
            self.discard(parcel);
        } else if let Some(present) = self.present_state() {
            match self.send(&Message::new(present)).await {
                Ok(_) | Err(Undelivered::Refused(_)) => self.caught_up_at = Some(Timestamp::now()),
                Err(failure) => self.postpone(parcel, &failure),
            }
        } else {
            match self.send(&parcel.message).await {
                Ok(_) => self.discard(parcel),
                Err(Undelivered::Refused(_)) if parcel.refusals + 1 >= retry::MAX_REFUSALS => {
                    self.give_up(parcel).await;
                }
                Err(failure) => self.postpone(parcel, &failure),
            }
        }
    }

    async fn send(&mut self, message: &Message) -> Attempt {
        let attempt = self.route.channel.send(message).await;
        self.count(&attempt, true);
        self.rest(match &attempt {
            Ok(pause) => *pause,
            Err(failure) => retry::wait(failure, self.failures_in_a_row),
        });
        if attempt.is_ok() {
            self.caught_up_at = self.caught_up_at.map(|_| Timestamp::now());
        }
        attempt
    }

    async fn restate(&mut self) {
        let channel = Arc::clone(&self.route.channel);
        let firing = self.route.firing(&self.view());
        let is_failing = self.queue.borrow().tally.trouble.is_some();
        if let Some(delivery) = channel.restate(&firing, is_failing) {
            let attempt = delivery.await;
            // While a message is stuck, this going through does not make the channel well.
            let is_idle = self.queue.borrow().is_empty();
            self.count(&attempt, is_idle);
            if let Err(Undelivered::Later { wait: Some(asked), .. }) = attempt {
                self.rest(asked);
            }
        }
        self.restate_at = channel.restate_every().map(|every| Instant::now() + every);
    }

    /// What to say first, if the oldest message has waited so long that it may mislead.
    fn present_state(&self) -> Option<Event> {
        let now = Timestamp::now();
        let is_recent = |time| now.duration_since(time) < LONG_OUTAGE;
        let (waiting, oldest) = {
            let queue = self.queue.borrow();
            (queue.len(), queue.parcels().next()?.posted_at())
        };
        let is_known = self.restate_at.is_some() || self.caught_up_at.is_some_and(is_recent);
        (!is_known && !is_recent(oldest)).then(|| {
            let delay = now.duration_since(oldest);
            notices::catching_up(&self.view(), &self.route, waiting, delay, now)
        })
    }

    /// Counts an attempt. With `heals`, a success ends the channel's trouble.
    fn count(&mut self, attempt: &Attempt, heals: bool) {
        let is_well = heals && attempt.is_ok();
        if let Err(failure) = attempt {
            tracing::warn!("the {} channel failed: {failure}", self.route.name);
            self.failures_in_a_row = self.failures_in_a_row.saturating_add(1);
        } else if is_well {
            self.failures_in_a_row = 0;
        }
        self.queue.send_modify(|queue| {
            queue.tally.count(attempt.as_ref().err(), Timestamp::now());
            queue.tally.trouble.take_if(|_| is_well);
        });
    }

    /// Stores the parcel's next attempt, unless it has left the queue meanwhile.
    fn postpone(&self, parcel: &Parcel, failure: &Undelivered) {
        let wait = match failure {
            // A restart is how a channel gets mended, so the next daemon tries at once.
            Undelivered::Broken(_) => Duration::ZERO,
            _ => retry::wait(failure, self.failures_in_a_row),
        };
        self.queue.send_modify(|queue| {
            let Some(waiting) = queue.get_mut(parcel) else { return };
            waiting.attempts = waiting.attempts.saturating_add(1);
            waiting.refusals += u32::from(matches!(failure, Undelivered::Refused(_)));
            waiting.retry_at = shifted(Timestamp::now(), wait.try_into().unwrap_or_default());
            // Under the queue's lock, so that this cannot follow the deletion of a displaced one.
            let mut batch = Batch::default();
            waiting.record(&self.route.name, &mut batch);
            self.journal.submit(batch);
        });
    }

    async fn give_up(&mut self, parcel: &Parcel) {
        let lost = &parcel.message.event;
        tracing::error!("the {} channel gave up {} {}", self.route.name, lost.alert, lost.state);
        self.queue.send_modify(|queue| queue.tally.dropped += 1);
        tokio::time::sleep_until(self.rest_until).await;
        // Whether this arrives shows if the fault was the message's or is the channel's.
        let _ = self.send(&Message::new(notices::refused(lost, Timestamp::now()))).await;
        self.discard(parcel);
    }

    fn discard(&self, parcel: &Parcel) {
        let mut batch = Batch::default();
        parcel.erase(&self.route.name, &mut batch);
        self.journal.submit(batch);
        self.queue.send_modify(|queue| queue.remove(parcel));
    }

    fn rest(&mut self, wait: Duration) {
        self.rest_until = self.rest_until.max(Instant::now() + wait.min(retry::LONGEST_WAIT));
    }

    fn view(&self) -> Arc<View> {
        Arc::clone(&self.view.borrow())
    }
}

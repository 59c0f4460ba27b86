//! The dead man's switches: a URL, and systemd's watchdog. Each hears only of a fresh cycle.

use std::{sync::Arc, time::Duration};

use reqwest::Method;
use sd_notify::NotifyState;
use tokio::{sync::watch, time::Instant};

use crate::{
    Config,
    notify::{Destination, Outbox},
    watch::View,
};

/// Healthchecks may not record more than 5 pings a minute.
const LONGEST_PAUSE: Duration = Duration::from_mins(1);

#[derive(Debug)]
pub(super) struct Heartbeat {
    url: Option<Destination>,
    pause: Duration,
    view: watch::Receiver<Arc<View>>,
    outbox: Outbox,
}

impl Heartbeat {
    pub(super) fn new(config: &Config, view: watch::Receiver<Arc<View>>, outbox: &Outbox) -> Self {
        let poll = config.sui.poll.unsigned_abs();
        // Every fourth cycle, with half a poll to spare for jitter.
        let pause = (4 * poll).min(LONGEST_PAUSE).saturating_sub(poll / 2);
        Self { url: config.heartbeat.clone(), pause, view, outbox: outbox.clone() }
    }

    pub(super) async fn beat(mut self) {
        let mut next_ping = Instant::now();
        while self.view.changed().await.is_ok() {
            let view = Arc::clone(&self.view.borrow_and_update());
            if view.staleness().is_some() {
                continue;
            }
            tell_systemd(NotifyState::Watchdog);
            // A daemon that watches nothing, or can reach nobody, does not vouch for any position.
            let (channels, failing) = (
                self.outbox.tallies().count(),
                view.own_alerts.iter().filter(|it| it.channel.is_some()).count(),
            );
            let vouches = !view.reports.is_empty() && (channels == 0 || failing < channels);
            drop(view);
            let Some(url) = self.url.as_ref().filter(|_| vouches && Instant::now() >= next_ping)
            else {
                continue;
            };
            next_ping = Instant::now() + self.pause;
            if let Err(failure) =
                url.request(Method::GET, |request| request).await.and_then(|reply| reply.accepted())
            {
                tracing::warn!("the heartbeat failed: {failure}");
            }
        }
    }
}

/// Does nothing unless systemd started the process and listens.
pub(super) fn tell_systemd(state: NotifyState<'_>) {
    if let Err(error) = sd_notify::notify(&[state]) {
        tracing::warn!("systemd could not be notified: {error}");
    }
}

//! The outcome of the latest cycle, as the routes and the channels see it.

use std::{collections::BTreeMap, time::Duration};

use hedgewatch_feeds::{Address, reading::NotWatched};
use jiff::Timestamp;

use super::Report;
use crate::{
    Alert, AlertName, Overview, Snapshot, alerts,
    notify::{Event, State},
};

#[derive(Debug, Default)]
pub(crate) struct View {
    /// `None` until the first cycle ends.
    pub(crate) cycle_at: Option<Timestamp>,
    /// The wallets that were watched here, ascending.
    pub(crate) wallets: Vec<Address>,
    pub(crate) reports: Vec<Report>,
    pub(crate) not_watched: Vec<NotWatched>,
    pub(crate) blind_spots: Vec<NotWatched>,
    /// The alerts about the daemon itself that are firing.
    pub(crate) own_alerts: Vec<Event>,
    /// When each source last answered well.
    pub(crate) last_success: BTreeMap<&'static str, Timestamp>,
    /// Why this daemon is not watching all that it should, if it is not.
    pub(crate) blind: Option<String>,
    pub(crate) cycles: u64,
    pub(crate) cycle_duration: Duration,
    pub(crate) node_calls: u64,
}

impl View {
    pub(crate) fn snapshots(&self) -> impl Iterator<Item = &Snapshot> {
        self.reports.iter().map(|report| &report.snapshot)
    }

    pub(crate) fn report(&self, name: &str) -> Option<&Report> {
        self.reports.iter().find(|report| report.snapshot.name == name)
    }

    pub(crate) fn overview(&self) -> Overview {
        Overview {
            positions: self.snapshots().cloned().collect(),
            not_watched: self.not_watched.clone(),
            blind_spots: self.blind_spots.clone(),
        }
    }

    /// Every alert that is firing, as of the time when it began.
    pub(crate) fn firing(&self) -> Vec<Event> {
        let event = |snapshot: &Snapshot, alert: &Alert| {
            let event = Event::new(
                &alert.name.to_string(),
                State::Firing,
                alert.severity,
                alert.summary.clone(),
                alert.since,
            );
            Event { advice: snapshot.advice_for(alert.name), ..alerts::about(snapshot, event) }
        };
        let of_positions = self
            .snapshots()
            .flat_map(|snapshot| snapshot.alerts.iter().map(move |alert| event(snapshot, alert)));
        of_positions.chain(self.own_alerts.iter().cloned()).collect()
    }

    /// The first reason why the data is not fresh. A position with `stale_data` muted gives none.
    pub(crate) fn staleness(&self) -> Option<String> {
        let heeded =
            self.reports.iter().filter(|report| !report.quiet.contains(&AlertName::StaleData));
        let mut gaps = heeded.filter_map(|Report { snapshot, .. }| {
            Some(format!("{}: {}", snapshot.name, snapshot.gaps.first()?.reason))
        });
        let starting = self.cycle_at.is_none().then(|| "the first cycle has not ended".to_owned());
        starting.or_else(|| self.blind.clone()).or_else(|| gaps.next())
    }
}

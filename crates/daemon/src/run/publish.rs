//! Hands a cycle's outcome to the database, the channels and the routes.

use std::{collections::BTreeMap, sync::Arc};

use tokio::{sync::watch, time::Instant};
use tracing::Level;

use super::own_alerts::OwnAlerts;
use crate::{
    Snapshot, StoreError,
    alerts::Levels,
    notify::Outbox,
    store::{Batch, Journal, Table, Value},
    watch::{Cycle, Report, View, Watcher},
    wording::percent,
};

#[derive(Debug)]
pub(super) struct Publisher {
    levels: Levels,
    view: watch::Sender<Arc<View>>,
    outbox: Outbox,
    pub(super) journal: Journal,
    own_alerts: OwnAlerts,
}

impl Publisher {
    pub(super) fn new(
        levels: Levels,
        view: watch::Sender<Arc<View>>,
        outbox: Outbox,
        journal: Journal,
        own_alerts: OwnAlerts,
    ) -> Self {
        Self { levels, view, outbox, journal, own_alerts }
    }

    /// `unsettled` is why the wallets that are this daemon's could not be taken up.
    pub(super) fn publish(
        &mut self,
        cycle: Cycle,
        watcher: &Watcher,
        unsettled: Option<StoreError>,
        started: Instant,
    ) {
        let Cycle { at, reviews, mut blind_spots, failure, mut batch } = cycle;
        let previous = Arc::clone(&self.view.borrow());
        let shown: BTreeMap<_, _> =
            previous.reports.iter().map(|report| (&report.snapshot.name, report)).collect();
        let mut events = self.own_alerts.judge(&self.journal, &self.outbox, &self.levels, at);
        let (mut reports, mut not_watched) = (Vec::new(), Vec::new());
        for review in reviews {
            events.extend(review.events);
            not_watched.extend(review.not_watched);
            for report in review.reports {
                if !report.blind || report.lasting {
                    record(&report, &mut batch);
                }
                let last = shown.get(&report.snapshot.name).copied();
                if last.is_none() && !report.blind {
                    introduce(&report.snapshot);
                }
                let last = last.filter(|_| report.blind);
                reports.push(bridged(report, last));
            }
        }
        if failure.is_some() {
            not_watched.clone_from(&previous.not_watched);
            blind_spots.clone_from(&previous.blind_spots);
        }

        // The reader has logged each node's fault, at that level.
        let is_explained = failure.is_some() && tracing::enabled!(Level::INFO);
        let blind = failure.map(|it| it.to_string()).or(unsettled.map(|it| it.to_string()));
        match (&previous.blind, &blind) {
            (None, Some(_)) if is_explained => tracing::warn!("the chain cannot be read"),
            (None, Some(reason)) => tracing::warn!("{reason}"),
            (Some(_), None) => tracing::info!("the chain is being read again"),
            _ => {}
        }
        let prices =
            watcher.feed.sources.all.iter().map(|source| (source.name, source.last_success()));
        let sources = prices.chain([("sui", watcher.last_reading)]);
        let view = View {
            cycle_at: Some(at),
            wallets: watcher.states.keys().copied().collect(),
            reports,
            not_watched,
            blind_spots,
            own_alerts: self.own_alerts.firing(),
            last_success: sources.filter_map(|(name, time)| Some((name, time?))).collect(),
            blind,
            cycles: previous.cycles + 1,
            cycle_duration: started.elapsed(),
            node_calls: watcher.reader.calls(),
        };
        // Under one lock, so that whoever sees the view or a message also sees the other.
        self.view.send_modify(|shown| {
            *shown = Arc::new(view);
            self.outbox.post(batch, events);
        });
    }
}

fn record(report: &Report, batch: &mut Batch) {
    let snapshot = &report.snapshot;
    let key = [Value::time(snapshot.observed_at), Value::text(&snapshot.name)];
    if report.recalibrated {
        batch.put(Table::Calibrations, key.clone(), [Value::json(&snapshot.calibration)]);
    }
    let ltv = snapshot.loan.ltv.map_or(Value::Unknown, Value::Real);
    batch.put(
        Table::Snapshots,
        key,
        [Value::Integer(report.lasting.into()), ltv, Value::json(snapshot)],
    );
}

/// A missed poll is not yet staleness: until it is, the last figures stand, with their own time.
fn bridged(report: Report, last: Option<&Report>) -> Report {
    match last.filter(|_| report.snapshot.gaps.iter().all(|gap| !gap.overdue)) {
        Some(last) => Report {
            snapshot: Snapshot { gaps: report.snapshot.gaps, ..last.snapshot.clone() },
            ..last.clone()
        },
        None => report,
    }
}

fn introduce(snapshot: &Snapshot) {
    let shown = |ratio: Option<f64>| ratio.map_or("unknown".to_owned(), percent);
    let (ltv, hedge) = (
        shown(snapshot.loan.ltv),
        snapshot.target.hedge_ratio.map(|it| format!(", target hedge {}", percent(it))),
    );
    let declared = snapshot.declared.map(|it| format!(" ({it})")).unwrap_or_default();
    tracing::info!("watching {}{declared}: LTV {ltv}{}", snapshot.name, hedge.unwrap_or_default());
    for caution in &snapshot.cautions {
        tracing::warn!("{}: {caution}", snapshot.name);
    }
}

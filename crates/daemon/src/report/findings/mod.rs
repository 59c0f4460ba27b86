//! A report's figures, which are also its JSON. Pure, but slow: it simulates.
//!
//! Ratios are fractions. What is unknown is `None`, never 0.

mod guidelines;
mod hedge;
mod inputs;
mod measures;
mod odds;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

pub(super) use guidelines::Check;
pub(super) use hedge::{Best, Hedge, Move};
use hedgewatch_feeds::{Address, reading::NotWatched};
use hedgewatch_model::Sampling;
pub(super) use inputs::{Cause, Inputs};
use jiff::Timestamp;
pub(super) use measures::{Measure, Measures};
pub(super) use odds::{Chances, Odds};
use serde::Serialize;

use super::material::{MOST_IN_FULL, Material};
use crate::{
    AlertName, Declared, Profit, Snapshot, notify::Event, standing::Standing, watch::Report,
};

#[derive(Debug, Serialize)]
pub(super) struct Findings<'a> {
    pub(super) at: Timestamp,
    /// The worst of the positions'.
    pub(super) standing: Standing,
    /// What limits the whole report.
    pub(super) caveats: &'a [String],
    pub(super) positions: Vec<Position<'a>>,
    /// The positions past the limit.
    pub(super) others: Vec<Brief<'a>>,
    /// The names that were in the last report, and are gone.
    pub(super) gone: Vec<&'a str>,
    pub(super) not_watched: &'a [NotWatched],
}

#[derive(Debug, Serialize)]
pub(super) struct Brief<'a> {
    pub(super) name: &'a str,
    wallet: Address,
    pub(super) declared: Option<Declared>,
    pub(super) standing: Standing,
    pub(super) firing: Vec<AlertName>,
    pub(super) ltv: Option<f64>,
    pub(super) liquidation_probability: Option<f64>,
    /// Of the period.
    pub(super) profit: Option<Profit>,
}

#[derive(Debug, Serialize)]
pub(super) struct Position<'a> {
    #[serde(flatten)]
    pub(super) brief: Brief<'a>,
    pub(super) period_start: Option<Timestamp>,
    pub(super) last_report_at: Option<Timestamp>,
    pub(super) calibration: Option<Measures>,
    pub(super) last_calibration: Option<Measures>,
    pub(super) hedge: Option<Hedge>,
    pub(super) liquidation: Odds,
    /// The period's alert changes and notices, newest first.
    pub(super) events: Option<&'a [Event]>,
    pub(super) events_truncated: bool,
    pub(super) guidelines: Vec<Check>,
    pub(super) snapshot: &'a Snapshot,
}

impl<'a> Findings<'a> {
    pub(super) fn of(material: &'a Material) -> Self {
        let all = material.positions();
        let (in_full, others) = all.split_at(all.len().min(MOST_IN_FULL));
        let present: BTreeSet<_> = all.iter().map(|it| &it.snapshot.name).collect();
        let before = material.marks.values().flat_map(|mark| mark.baselines.keys());
        Self {
            at: material.at,
            standing: all.first().map_or(Standing::Unknown, |it| material.standing(&it.snapshot)),
            caveats: &material.caveats,
            positions: in_full.iter().map(|it| Position::of(it, material)).collect(),
            others: others.iter().map(|it| Brief::of(&it.snapshot, material)).collect(),
            gone: before.filter(|name| !present.contains(name)).map(String::as_str).collect(),
            not_watched: &material.view.not_watched,
        }
    }

    pub(super) fn briefs(&self) -> impl Iterator<Item = &Brief<'a>> {
        self.positions.iter().map(|position| &position.brief).chain(&self.others)
    }
}

impl<'a> Brief<'a> {
    fn of(snapshot: &'a Snapshot, material: &Material) -> Self {
        // A count that begins now has measured nothing.
        let so_far = snapshot.profit.filter(|profit| profit.since < snapshot.observed_at);
        let earlier = material.last(snapshot).and_then(|(at, last)| Some((last.profit?, at)));
        Self {
            name: &snapshot.name,
            wallet: snapshot.wallet,
            declared: snapshot.declared,
            standing: material.standing(snapshot),
            firing: snapshot.alerts.iter().map(|alert| alert.name).collect(),
            ltv: snapshot.loan.ltv,
            liquidation_probability: snapshot.loan.liquidation_probability,
            profit: so_far.map(|now| earlier.map_or(now, |(then, at)| now.after(then, at))),
        }
    }
}

impl<'a> Position<'a> {
    fn of(Report { snapshot, analysis, .. }: &'a Report, material: &'a Material) -> Self {
        let (last_report_at, last) = material.last(snapshot).unzip();
        let scenario = analysis.scenario.as_deref();
        let hedge = scenario
            .map(|scenario| Hedge::of(scenario, last.and_then(|it| it.inputs), material.at));
        let recommended = hedge.as_ref().and_then(|it| it.recommended).map(|it| it.hedge_ratio);
        let history = material.histories.get(&snapshot.name);
        Self {
            brief: Brief::of(snapshot, material),
            period_start: material.start(snapshot),
            last_report_at,
            calibration: analysis.estimate.as_deref().map(Measures::of),
            last_calibration: last.and_then(|last| last.measures),
            liquidation: Odds::of(snapshot, analysis, recommended),
            hedge,
            events: history.map(|history| &history.events[..]),
            events_truncated: history.is_some_and(|history| history.truncated),
            guidelines: guidelines::check(snapshot, material.view.snapshots()),
            snapshot,
        }
    }
}

/// The paths of the daemon's own targets, on one thread. Every run sees the same ones, so a
/// difference between two runs comes from their inputs.
fn sampling() -> Sampling {
    Sampling::default().threads(1).unwrap_or_default()
}

//! All that a report is made from: one cycle's view, and what the database adds to it.

use std::{collections::BTreeMap, sync::Arc};

use hedgewatch_feeds::Address;
use jiff::{SignedDuration, Timestamp};

use super::{
    NOTICE, Schedule,
    mark::{Baseline, Mark, Marks},
};
use crate::{
    Config, Snapshot, StoreError,
    alerts::Levels,
    clock::shifted,
    notify::Event,
    standing::Standing,
    store::Store,
    timeline::Point,
    watch::{Report, View},
};

/// This many positions are simulated and charted. The others get one line each.
pub(super) const MOST_IN_FULL: usize = 25;
/// Of each position's alert changes and notices, the latest are listed.
const MOST_EVENTS: u16 = 20;

#[derive(Debug)]
pub(super) struct Material {
    pub(super) view: Arc<View>,
    /// Those to report on, ascending.
    pub(super) wallets: Vec<Address>,
    pub(super) at: Timestamp,
    pub(super) schedule: Schedule,
    pub(super) levels: Levels,
    pub(super) marks: Marks,
    /// By the position's name. Empty without a database.
    pub(super) histories: BTreeMap<String, History>,
    pub(super) caveats: Vec<String>,
}

/// What was stored of one position during the period.
#[derive(Debug)]
pub(super) struct History {
    pub(super) points: Vec<Point>,
    /// Newest first.
    pub(super) events: Vec<Event>,
    pub(super) truncated: bool,
}

impl Material {
    pub(super) fn new(view: Arc<View>, wallets: Vec<Address>, config: &Config) -> Self {
        let own_alerts = view.own_alerts.iter().map(|alert| alert.summary.clone());
        let blind = view.blind.as_deref().map(crate::wording::sentence);
        Self {
            at: view.cycle_at.unwrap_or_default(),
            caveats: blind.into_iter().chain(own_alerts).collect(),
            view,
            wallets,
            schedule: config.report.clone(),
            levels: config.levels,
            marks: Marks::new(),
            histories: BTreeMap::new(),
        }
    }

    /// The worst first, and then the largest.
    pub(super) fn positions(&self) -> Vec<&Report> {
        let wanted = |it: &&Report| self.wallets.binary_search(&it.snapshot.wallet).is_ok();
        let mut positions: Vec<_> = self.view.reports.iter().filter(wanted).collect();
        let size = |it: &Snapshot| it.lp_value_usd.or(it.loan.debt_usd).unwrap_or_default();
        positions.sort_by(|Report { snapshot: a, .. }, Report { snapshot: b, .. }| {
            self.standing(a).cmp(&self.standing(b)).then(size(b).total_cmp(&size(a)))
        });
        positions
    }

    pub(super) fn standing(&self, snapshot: &Snapshot) -> Standing {
        Standing::of(snapshot, self.view.blind.is_some() && !snapshot.is_off_chain())
    }

    /// The period's points, if there are enough to draw.
    pub(super) fn course(&self, snapshot: &Snapshot) -> &[Point] {
        let points = self.histories.get(&snapshot.name).map(|history| &history.points[..]);
        points.filter(|points| points.len() > 1).unwrap_or_default()
    }

    /// The time of the last report that had this position, and what it found.
    pub(super) fn last(&self, snapshot: &Snapshot) -> Option<(Timestamp, &Baseline)> {
        let mark = self.marks.get(&snapshot.wallet)?;
        Some((mark.at, mark.baselines.get(&snapshot.name)?))
    }

    /// When the position's period began. `None` if it was not watched before now.
    pub(super) fn start(&self, snapshot: &Snapshot) -> Option<Timestamp> {
        let first_seen = snapshot.profit.map(|profit| profit.since);
        let marked = self.marks.get(&snapshot.wallet).map(|mark| mark.at);
        let last = self.last(snapshot).map(|(at, _)| at);
        last.or(first_seen.into_iter().chain(marked).min()).filter(|start| *start < self.at)
    }

    pub(super) async fn read_history(&mut self, store: &mut Store) -> Result<(), StoreError> {
        let mut histories = BTreeMap::new();
        for Report { snapshot, .. } in self.positions().into_iter().take(MOST_IN_FULL) {
            let Some(start) = self.start(snapshot) else { continue };
            // What happened in the last report's own cycle was told in that report.
            let told = SignedDuration::from_millis(self.last(snapshot).is_some().into());
            let name = Some(snapshot.name.as_str());
            let messages = store.messages(name, shifted(start, told), MOST_EVENTS + 1).await?;
            let mut events: Vec<_> = messages.into_iter().map(|message| message.event).collect();
            let truncated = events.len() > MOST_EVENTS.into();
            events.truncate(MOST_EVENTS.into());
            events.retain(|event| event.alert != NOTICE && event.at <= self.at);
            let points = store.timeline(&snapshot.name, [start, self.at]).await?;
            histories.insert(snapshot.name.clone(), History { points, events, truncated });
        }
        self.histories = histories;
        Ok(())
    }

    /// What the next report will count from.
    pub(super) fn next_marks(&self) -> Marks {
        let mut marks: Marks = self.wallets.iter().map(|it| (*it, Mark::new(self.at))).collect();
        for position in &self.view.reports {
            if let Some(mark) = marks.get_mut(&position.snapshot.wallet) {
                mark.baselines.insert(position.snapshot.name.clone(), Baseline::of(position));
            }
        }
        marks
    }
}

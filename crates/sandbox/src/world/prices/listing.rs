use std::collections::BTreeMap;

use jiff::Timestamp;

use super::Freshness;

/// In seconds, like all times here.
pub(crate) const DAY: i64 = 86_400;

/// One coin on the price APIs.
#[derive(Debug)]
pub(crate) struct Listing {
    pub(crate) usd: f64,
    pub(crate) freshness: Freshness,
    /// The price at 00:00 UTC, by days since 1970.
    history: BTreeMap<i64, f64>,
    /// `usd` has held at every midnight after this day's.
    steady_since: i64,
}

fn day_of(time: Timestamp) -> i64 {
    time.as_second().div_euclid(DAY)
}

impl Listing {
    pub(super) fn new(usd: f64, now: Timestamp) -> Self {
        let (freshness, history) = (Freshness::Fresh, BTreeMap::new());
        Self { usd, freshness, history, steady_since: day_of(now) }
    }

    pub(super) fn set_price(&mut self, usd: f64, now: Timestamp) {
        for day in self.steady_since + 1..=day_of(now) {
            self.history.entry(day).or_insert(self.usd);
        }
        self.steady_since = day_of(now);
        self.usd = usd;
    }

    pub(super) fn set_history(&mut self, points: Vec<(i64, f64)>, now: Timestamp) {
        self.history = points.into_iter().map(|(time, usd)| (time.div_euclid(DAY), usd)).collect();
        self.steady_since = day_of(now);
    }

    /// The first time that has a price.
    pub(crate) fn start(&self) -> i64 {
        self.history.keys().next().map_or(self.steady_since, |&day| day.min(self.steady_since))
            * DAY
    }

    /// The price at a time up to `now`. Within a day it lies on the line between its two ends.
    pub(crate) fn price_at(&self, time: i64, now: Timestamp) -> Option<f64> {
        if time > now.as_second() {
            return None;
        }
        let (day, elapsed) = (time.div_euclid(DAY), time.rem_euclid(DAY));
        let open = self.at_midnight(day)?;
        if elapsed == 0 {
            return Some(open);
        }
        let (close, length) = if day == day_of(now) {
            (self.usd, now.as_second().rem_euclid(DAY))
        } else {
            (self.at_midnight(day + 1)?, DAY)
        };
        Some(open + (close - open) * elapsed as f64 / length as f64)
    }

    fn at_midnight(&self, day: i64) -> Option<f64> {
        self.history.get(&day).copied().or((day > self.steady_since).then_some(self.usd))
    }
}

//! Measures the fees of constant-product pools, which leave them in their reserves.

use std::collections::BTreeMap;

use hedgewatch_feeds::Address;
use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

use crate::{
    clock::years,
    position::{Held, Pair},
};

const DAY: SignedDuration = SignedDuration::from_hours(24);
/// Earnings are measured over about this many days.
pub(super) const DAYS_KEPT: usize = 8;

/// √(x·y) for one LP unit of each pool, once a day. Swaps raise it by their fees and by nothing else.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct FeeMarks(BTreeMap<Address, Vec<(Timestamp, f64)>>);

impl FeeMarks {
    pub(crate) fn record(&mut self, pair: &Pair, now: Timestamp) {
        self.0.retain(|pool, _| pair.pools.contains(pool));
        for held in pair.holdings.iter().flatten().filter(|held| keeps_fees(held)) {
            let marks = self.0.entry(held.pool).or_default();
            if marks.last().is_none_or(|(then, _)| now.duration_since(*then) >= DAY) {
                marks.extend(depth(held).map(|depth| (now, depth)));
                marks.drain(..marks.len().saturating_sub(DAYS_KEPT));
            }
        }
    }

    /// These pools' fees in a year, over the whole pair's value. `None` before a day of marks.
    pub(super) fn rate(&self, pair: &Pair, now: Timestamp) -> Option<f64> {
        let mut shares = pair.weighted().filter(|(held, _)| keeps_fees(held));
        let rate = shares.try_fold(0.0, |sum, (held, weight)| {
            let (then, depth_then) = *self.0.get(&held.pool)?.first()?;
            let elapsed = Some(now.duration_since(then)).filter(|elapsed| *elapsed >= DAY)?;
            Some(sum + weight * (depth(held)? / depth_then).ln().max(0.0) / years(elapsed))
        });
        rate.filter(|rate| rate.is_finite())
    }
}

fn keeps_fees(held: &Held) -> bool {
    held.share.range.is_none() && held.declared_at.is_none()
}

fn depth(held: &Held) -> Option<f64> {
    let [a, b] = held.share.amounts;
    Some((a * b).sqrt() / held.share.lp_units).filter(|depth| depth.is_normal())
}

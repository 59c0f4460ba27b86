//! A position's figures over a period, few enough to draw.

use jiff::{SignedDuration, Timestamp};
use serde::Serialize;

use crate::{Profit, RangeView, Snapshot, Target};

/// A period is cut into this many equal steps, and each step with a snapshot gives one point.
pub(crate) const STEPS: i64 = 360;

/// The last snapshot of one step.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Point {
    pub(crate) observed_at: Timestamp,
    pub(crate) ltv: Option<f64>,
    /// Over all the step's snapshots, so that no spike is lost.
    pub(crate) highest_ltv: Option<f64>,
    pub(crate) liquidation_ltv: Option<f64>,
    pub(crate) target: Target,
    /// Of tokens A and B.
    pub(crate) hedge_ratios: [Option<f64>; 2],
    pub(crate) drifts: [Option<f64>; 2],
    /// That of the largest holding that has one.
    pub(crate) range: Option<RangeView>,
    pub(crate) profit: Option<Profit>,
}

impl Point {
    pub(crate) fn of(snapshot: &Snapshot) -> Self {
        Self {
            observed_at: snapshot.observed_at,
            ltv: snapshot.loan.ltv,
            highest_ltv: snapshot.loan.ltv,
            liquidation_ltv: snapshot.loan.liquidation_ltv,
            target: snapshot.target,
            hedge_ratios: [0, 1].map(|side| snapshot.tokens.get(side)?.hedge_ratio),
            drifts: [0, 1].map(|side| snapshot.tokens.get(side)?.drift),
            range: snapshot.largest_range(),
            profit: snapshot.profit,
        }
    }
}

/// The points, with a `None` wherever nothing was watched for a noticeable part of the period.
pub(crate) fn with_pauses(points: &[Point]) -> Vec<(Timestamp, Option<&Point>)> {
    let (Some(first), Some(last)) = (points.first(), points.last()) else { return Vec::new() };
    // Old snapshots are an hour apart, and a year's points up to two days.
    let longest = (last.observed_at.duration_since(first.observed_at) / 6)
        .clamp(SignedDuration::from_hours(2), SignedDuration::from_hours(72));
    let mut marked = vec![(first.observed_at, Some(first))];
    for [before, point] in points.array_windows() {
        if point.observed_at.duration_since(before.observed_at) > longest {
            marked.push((before.observed_at, None));
        }
        marked.push((point.observed_at, Some(point)));
    }
    marked
}

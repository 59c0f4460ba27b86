//! Where a plan must leave the loan, so that it clears what is firing and raises nothing else.

use std::collections::BTreeMap;

use hedgewatch_model::advice::{Hedge, Limits, Resizing};

use crate::{
    AlertName, Snapshot,
    alerts::{Band, Levels},
    assess::Priced,
    position::Book,
    target::{self, RESIZE},
};

/// A little past the clear level, so that a fee or a tick in prices does not undo the plan.
fn comfortable(band: Band) -> f64 {
    (band.clear + (band.clear - band.fire) / 2.0).max(band.clear / 2.0)
}

pub(super) fn of(
    index: usize,
    snapshots: &[Snapshot],
    book: &Book<'_>,
    funded: bool,
    levels: &Levels,
) -> Limits {
    let (own, loan) = (&snapshots[index], snapshots[index].loan);
    let heeds = |position: usize, name| !book.positions[position].settings.mute.contains(&name);
    // An alert that is not firing may stay where it is, even between its levels.
    let limit = |name, band: Band, now: Option<f64>| {
        let lenient = if band.fires_when_high() { f64::max } else { f64::min };
        let now = now.filter(|_| !own.is_firing(name));
        let wanted = comfortable(band);
        (0..snapshots.len())
            .any(|position| heeds(position, name))
            .then(|| now.map_or(wanted, |now| lenient(wanted, now)))
    };
    let ltv_limit = |(position, snapshot): (usize, &Snapshot)| {
        let target = snapshot.target.ltv.filter(|_| heeds(position, AlertName::LtvDrift))?;
        let band = levels.ltv_drift;
        // Back to the target itself; but no amount of collateral reaches a target of 0.
        let restore = position == index && (own.is_firing(AlertName::LtvDrift) || !funded);
        let tolerated = (target + comfortable(band)).max(loan.ltv.unwrap_or(0.0));
        Some(if restore { target.max(band.clear / 2.0) } else { tolerated })
    };

    let mut limits = Limits::default();
    limits.ltv = snapshots.iter().enumerate().filter_map(ltv_limit).reduce(f64::min);
    let margin = loan
        .liquidation_ltv
        .zip(loan.ltv)
        .map(|(limit, ltv)| limit - ltv)
        .filter(|_| loan.health_factor.is_some());
    limits.margin = limit(AlertName::LiquidationNear, levels.liquidation_near, margin);
    limits.health_factor = limit(AlertName::Liquidatable, levels.liquidatable, loan.health_factor);
    limits.probability =
        limit(AlertName::LiquidationRisk, levels.liquidation_risk, loan.liquidation_probability);
    limits
}

/// `None` unless some position's `ltv_drift` is measured from a target that a withdrawal moves.
pub(super) fn after_resizing(
    hedge: &Hedge,
    snapshots: &[Snapshot],
    priced: &Priced<'_>,
    levels: &Levels,
) -> Option<Resizing> {
    let mut settings = priced.book.positions.iter().map(|position| position.settings);
    settings.find(|it| it.target_ltv.is_none() && !it.mute.contains(&AlertName::LtvDrift))?;
    let mut called_for = BTreeMap::new();
    for snapshot in snapshots {
        let Some(ratio) = snapshot.target.hedge_ratio else { continue };
        for leg in target::legs(snapshot, priced).into_iter().flatten() {
            *called_for.entry(leg.line).or_insert(0.0) += ratio * leg.in_pool;
        }
    }
    called_for.retain(|line, _| hedge.legs.iter().all(|own| own.line != *line));
    let mut resizing = Resizing::new(RESIZE, comfortable(levels.ltv_drift));
    resizing.elsewhere = called_for.into_iter().collect();
    Some(resizing)
}

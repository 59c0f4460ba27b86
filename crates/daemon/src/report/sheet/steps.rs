//! What to do, and why.

use super::Cell;
use crate::{
    Snapshot,
    report::{findings::Position, material::Material},
    standing::Standing,
    wording::{odds, percent, sentence},
};

pub(super) fn reasons(snapshot: &Snapshot) -> Vec<Cell> {
    // Each alert ends with the room that is left, which the first says for all.
    let room = snapshot.room().unwrap_or_default();
    let is_told = |caution| snapshot.alerts.iter().any(|alert| alert.summary.contains(caution));
    let cautions = snapshot.cautions.iter().filter(|caution| !is_told(caution.as_str()));
    let cautions = cautions.map(|caution| Cell::toned(caution, Standing::Warning.class()));
    let alerts = snapshot.alerts.iter().enumerate().map(|(place, alert)| {
        let summary = alert.summary.strip_suffix(&room).filter(|_| place > 0);
        let summary = summary.unwrap_or(&alert.summary).trim_end();
        let text = format!("{} ({}): {summary}", alert.name, alert.severity);
        Cell::toned(text, Standing::from(alert.severity).class())
    });
    let gaps = snapshot
        .gaps
        .iter()
        .map(|gap| Cell::toned(format!("Not known: {}.", gap.reason), Standing::Unknown.class()));
    alerts.chain(gaps).chain(cautions).collect()
}

pub(super) fn steps(snapshot: &Snapshot) -> Vec<String> {
    snapshot.advice.iter().map(|step| sentence(&step.to_string())).collect()
}

/// What no alert asks for, but a reader should weigh.
pub(super) fn remarks(position: &Position<'_>, material: &Material) -> Vec<String> {
    let snapshot = position.snapshot;
    let opening = match position.brief.standing {
        _ if !snapshot.advice.is_empty() => {
            "The amounts are for this report's prices. Run hedgewatch status before you act."
        }
        Standing::Fine | Standing::Info if snapshot.alerts.is_empty() => {
            "Nothing needs doing. No alert is firing."
        }
        _ if !snapshot.gaps.is_empty() || material.view.blind.is_some() => {
            "Run hedgewatch check to find out what is missing, and until then look at the lender's own page."
        }
        _ => "No change to the loan is advised.",
    };
    let tolerance = material.levels.liquidation_risk.fire;
    let remarks = [stress(position, tolerance), target(position)];
    [opening.to_owned()].into_iter().chain(remarks.into_iter().flatten()).collect()
}

fn stress(position: &Position<'_>, tolerance: f64) -> Option<String> {
    let account = position.liquidation.account;
    account.calibrated.filter(|chance| *chance <= tolerance)?;
    let stressed = account.more_volatile.filter(|chance| *chance > tolerance)?;
    Some(format!(
        "With 20% more volatility the chance of liquidation would be {}, over your tolerance of \
         {}. More collateral would give a margin.",
        odds(stressed),
        percent(tolerance)
    ))
}

fn target(position: &Position<'_>) -> Option<String> {
    let [low, high] = position.hedge.as_ref()?.recommended?.range;
    let target = position.snapshot.target.hedge_ratio.filter(|it| !(low..=high).contains(it))?;
    Some(format!(
        "The target hedge, {}, is outside the best range of {} to {}. An automatic target \
         follows at the next recalibration, as far as your tolerance allows and unless the \
         position barely pays; one that you set stays until you change it.",
        percent(target),
        percent(low),
        percent(high)
    ))
}

//! The paper's five guidelines, held against what the position is, not what it is meant to be.

use hedgewatch_model::Guideline;
use serde::Serialize;

use crate::{
    Snapshot, Token,
    wording::{duration, percent, points},
};

/// Half of the last digit shown, so that no verdict contradicts the figure beside it.
const ROUNDING: f64 = 0.0005;

#[derive(Debug, Serialize)]
pub(crate) struct Check {
    pub(crate) guideline: Guideline,
    pub(crate) met: Option<bool>,
    /// What the verdict rests on, in words.
    pub(crate) found: Option<String>,
}

/// `all` are the watched positions, some of which may share this one's collateral.
/// The guidelines say nothing of a position with no token to hedge.
pub(super) fn check<'a>(
    snapshot: &Snapshot,
    all: impl Iterator<Item = &'a Snapshot>,
) -> Vec<Check> {
    if snapshot.tokens.iter().all(|token| token.stable) {
        return Vec::new();
    }
    let account = |it: &Snapshot| it.account.as_ref().map(|account| account.id.clone());
    let own = account(snapshot);
    let sharing = all.filter(|it| {
        it.name == snapshot.name || own.is_some() && !it.tokens.is_empty() && account(it) == own
    });
    let pooled_usd = sharing.map(|it| it.lp_value_usd).sum();
    let check = |guideline| {
        let (met, found) = match guideline {
            Guideline::HedgeRange => hedge_range(snapshot),
            Guideline::Collateral => collateral(snapshot, pooled_usd),
            Guideline::Rebalance => rebalance(snapshot),
            Guideline::Claims => claims(snapshot),
            Guideline::PriceSurge => price_surge(snapshot),
        }
        .unzip();
        Check { guideline, met, found }
    };
    Guideline::ALL.map(check).into()
}

fn hedged(snapshot: &Snapshot) -> impl Iterator<Item = &Token> {
    snapshot.tokens.iter().filter(|token| !token.stable)
}

fn hedge_range(snapshot: &Snapshot) -> Option<(bool, String)> {
    // A range's tokens may be few or none, so their ratios are taken together.
    let ratios: Vec<_> = if snapshot.is_concentrated() {
        vec![snapshot.mean_hedge_ratio()?]
    } else {
        hedged(snapshot).map(|token| token.hedge_ratio).collect::<Option<_>>()?
    };
    let met = ratios.iter().all(|ratio| (0.5 - ROUNDING..0.7 + ROUNDING).contains(ratio));
    let shown: Vec<_> = ratios.into_iter().map(percent).collect();
    Some((met, format!("hedged {}", shown.join(" and "))))
}

fn collateral(snapshot: &Snapshot, pooled_usd: Option<f64>) -> Option<(bool, String)> {
    let ratio = Some(snapshot.loan.collateral_usd? / pooled_usd?).filter(|it| it.is_finite())?;
    Some(((ratio * 100.0).round() >= 200.0, format!("{ratio:.2} times")))
}

fn rebalance(snapshot: &Snapshot) -> Option<(bool, String)> {
    let drifts = hedged(snapshot).map(|token| token.drift);
    let widest = drifts.reduce(|a, b| Some(a?.abs().max(b?.abs())))??.abs();
    Some((widest <= 0.15, format!("{} from the target", points(widest))))
}

fn claims(snapshot: &Snapshot) -> Option<(bool, String)> {
    snapshot.rewards.pending.as_ref()?;
    let Some(since) = snapshot.rewards.unclaimed_since else {
        return Some((true, "nothing to claim".to_owned()));
    };
    let waited = snapshot.observed_at.duration_since(since);
    Some((waited.as_hours() < 14 * 24, format!("unclaimed for {}", duration(waited))))
}

fn price_surge(snapshot: &Snapshot) -> Option<(bool, String)> {
    let loan = &snapshot.loan;
    if loan.debt_usd? <= 0.0 {
        return Some((true, "no debt".to_owned()));
    }
    if loan.health_factor? < 1.0 {
        return Some((false, "can be liquidated now".to_owned()));
    }
    Some(match loan.liquidation_move.filter(|change| *change >= 0.0) {
        Some(rise) => (rise > 0.6, format!("a rise of {} liquidates", percent(rise))),
        None => (true, "no common rise liquidates".to_owned()),
    })
}

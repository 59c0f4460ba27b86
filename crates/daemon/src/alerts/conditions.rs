//! Each alert's condition, read from a snapshot. `None` is unknown, which changes nothing.

use super::{Band, Condition, Levels, Verdict, liquidity};
use crate::{
    AlertName, LoanFigures, Snapshot,
    declared::is_declared,
    wording::{odds, percent, points, sentence},
};

type Rule = fn(&Snapshot, &Levels) -> Option<Condition>;

/// In the order in which simultaneous messages are sent: the most urgent first.
pub(super) const RULES: &[(AlertName, Rule)] = &[
    (AlertName::Liquidatable, liquidatable),
    (AlertName::LiquidationNear, liquidation_near),
    (AlertName::LtvDrift, ltv_drift),
    (AlertName::HedgeDrift, liquidity::hedge_drift),
    (AlertName::LiquidationRisk, liquidation_risk),
    (AlertName::PriceSurge, price_surge),
    (AlertName::PriceDivergence, price_divergence),
    (AlertName::MarketPaused, market_paused),
    (AlertName::OutOfRange, liquidity::out_of_range),
    (AlertName::StaleData, stale_data),
    (AlertName::NotViable, liquidity::not_viable),
    (AlertName::ClaimDue, liquidity::claim_due),
];

/// A stale alert lists this many causes at most.
const MAX_CAUSES: usize = 3;

#[expect(clippy::unnecessary_wraps, reason = "it is what a rule returns when it knows")]
pub(super) fn says(verdict: Verdict, summary: impl Into<String>) -> Option<Condition> {
    Some(Condition { verdict, summary: summary.into() })
}

pub(super) fn with_room(snapshot: &Snapshot, summary: String) -> String {
    [summary].into_iter().chain(snapshot.room()).collect::<Vec<_>>().join(" ")
}

/// A condition on the account. It clears only if it is clear at the worst fresh prices too.
fn on_loan(
    snapshot: &Snapshot,
    band: Band,
    measure: impl Fn(&LoanFigures) -> Option<f64>,
    describe: impl FnOnce(f64) -> Option<String>,
) -> Option<Condition> {
    if snapshot.loan.debt_usd? == 0.0 {
        return says(Verdict::Clear, "There is no debt.");
    }
    let value = measure(&snapshot.loan)?;
    let at_worst =
        snapshot.at_worst_prices.as_ref().and_then(measure).map(|worst| band.verdict(worst));
    let verdict = match band.verdict(value) {
        Verdict::Clear if at_worst.is_some_and(|worst| worst != Verdict::Clear) => Verdict::Between,
        verdict => verdict,
    };
    says(verdict, with_room(snapshot, describe(value)?))
}

fn liquidatable(snapshot: &Snapshot, levels: &Levels) -> Option<Condition> {
    let describe = |health: f64| {
        let state = if health < 1.0 {
            "the account can be liquidated now"
        } else {
            "liquidation starts under 1"
        };
        // Rounded down, so that 0.9996 never reads as 1.
        Some(format!("The health factor is {:.3}: {state}.", (health * 1000.0).floor() / 1000.0))
    };
    on_loan(snapshot, levels.liquidatable, |loan| loan.health_factor, describe)
}

fn liquidation_near(snapshot: &Snapshot, levels: &Levels) -> Option<Condition> {
    let describe = |margin: f64| {
        let (ltv, limit) = (percent(snapshot.loan.ltv?), percent(snapshot.loan.liquidation_ltv?));
        let side = if margin < 0.0 { "past" } else { "from" };
        Some(format!("LTV is {ltv}, {} {side} liquidation at {limit}.", points(margin)))
    };
    on_loan(
        snapshot,
        levels.liquidation_near,
        |loan| Some(loan.liquidation_ltv? - loan.ltv?),
        describe,
    )
}

fn ltv_drift(snapshot: &Snapshot, levels: &Levels) -> Option<Condition> {
    let Some(target) = snapshot.target.ltv else {
        let aimless = snapshot.tokens.is_empty() && snapshot.loan.ltv.is_some();
        return says(Verdict::Clear, "There is no target LTV.").filter(|_| aimless);
    };
    let describe = |drift| {
        Some(format!("LTV is {}, {}.", percent(snapshot.loan.ltv?), against(drift, target)))
    };
    on_loan(snapshot, levels.ltv_drift, |loan| Some(loan.ltv? - target), describe)
}

fn liquidation_risk(snapshot: &Snapshot, levels: &Levels) -> Option<Condition> {
    let band = levels.liquidation_risk;
    let describe = |probability| {
        let (days, chance, tolerance) =
            (snapshot.horizon_days, odds(probability), percent(band.fire));
        Some(format!(
            "The chance of liquidation within {days} days is {chance}; you accept {tolerance}."
        ))
    };
    on_loan(snapshot, band, |loan| loan.liquidation_probability, describe)
}

fn price_surge(snapshot: &Snapshot, levels: &Levels) -> Option<Condition> {
    let debt = snapshot.loan.debt_usd;
    // The same rise, had the debt been valued at these figures' prices.
    let surge =
        |loan: &LoanFigures| Some((1.0 + snapshot.debt_surge?) * loan.debt_usd? / debt? - 1.0);
    let describe = |surge| {
        Some(format!("Prices have put the debt {} above its low of the last day.", percent(surge)))
    };
    on_loan(snapshot, levels.price_surge, surge, describe)
}

fn price_divergence(snapshot: &Snapshot, levels: &Levels) -> Option<Condition> {
    let complete = !snapshot.lacks(crate::Input::Price) && !snapshot.lacks(crate::Input::Chain);
    let Some(divergence) = &snapshot.price_divergence else {
        return says(Verdict::Clear, "No two fresh prices disagree.").filter(|_| complete);
    };
    let verdict = levels.price_divergence.verdict(divergence.gap);
    let summary = format!("Prices differ by {}: {}.", percent(divergence.gap), divergence.detail);
    says(verdict, with_room(snapshot, summary)).filter(|_| complete || verdict == Verdict::Fire)
}

fn market_paused(snapshot: &Snapshot, _: &Levels) -> Option<Condition> {
    let Some(account) = &snapshot.account else {
        return says(Verdict::Clear, "There is no account.")
            .filter(|_| snapshot.loan.debt_usd.is_some());
    };
    if is_declared(&account.id) {
        return says(Verdict::Clear, "A declared lender is taken to be open.");
    }
    let market = format!("{}'s {} market", account.id.lender, account.id.market);
    let in_use =
        account.assets.as_ref()?.iter().any(|asset| asset.supplied > 0.0 || asset.borrowed > 0.0);
    match (account.paused?, in_use) {
        (true, true) => {
            let summary = format!(
                "{market} is paused: you cannot repay or add collateral, and interest runs on."
            );
            says(Verdict::Fire, with_room(snapshot, summary))
        }
        (true, false) => says(Verdict::Clear, format!("You have nothing in {market}.")),
        (false, _) => says(Verdict::Clear, with_room(snapshot, format!("{market} is open."))),
    }
}

fn stale_data(snapshot: &Snapshot, _: &Levels) -> Option<Condition> {
    let overdue = snapshot.gaps.iter().filter(|gap| gap.overdue);
    let causes: Vec<_> = overdue.take(MAX_CAUSES).map(|gap| sentence(&gap.reason)).collect();
    if causes.is_empty() {
        return says(Verdict::Clear, "All data is fresh.").filter(|_| snapshot.gaps.is_empty());
    }
    says(
        Verdict::Fire,
        format!("{} Until this is mended, silence does not mean safety.", causes.join(" ")),
    )
}

fn against(drift: f64, target: f64) -> String {
    let side = if drift < 0.0 { "below" } else { "above" };
    let distance =
        if drift.abs() < 0.0005 { "on".to_owned() } else { format!("{} {side}", points(drift)) };
    format!("{distance} the {} target", percent(target))
}

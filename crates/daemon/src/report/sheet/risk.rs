//! The sections on the odds of liquidation, and on the paper's guidelines.

use hedgewatch_model::Guideline;

use super::{Cell, Section, Table, UNKNOWN};
use crate::{
    report::{
        findings::{Chances, Check, Position},
        material::Material,
    },
    wording::{self, amount, percent},
};

pub(super) fn odds(position: &Position<'_>, material: &Material) -> Section {
    let (odds, tolerance) = (&position.liquidation, material.levels.liquidation_risk.fire);
    let cell = |chance: Option<f64>| match chance {
        Some(chance) if chance > tolerance => Cell::toned(wording::odds(chance), "warning"),
        _ => Cell::of(chance, wording::odds),
    };
    let Chances { calibrated, more_volatile, .. } = odds.account;
    let account =
        ["Your account, by formula".into(), cell(calibrated), Cell::blank(), cell(more_volatile)];
    let simulated = |name: &str, hedge: Option<f64>, chances: Option<Chances>| {
        let (hedge, Chances { calibrated, with_jumps, more_volatile }) = (hedge?, chances?);
        // No path was liquidated, which does not make it impossible.
        let sampled = |chance: Option<f64>| {
            cell(chance.map(|it| if hedge > 0.0 { it.max(f64::MIN_POSITIVE) } else { it }))
        };
        let name = format!("Simulated, {name} hedge ({})", percent(hedge));
        Some([name.into(), sampled(calibrated), sampled(with_jumps), sampled(more_volatile)])
    };
    let best = position.hedge.as_ref().and_then(|it| it.recommended).map(|it| it.hedge_ratio);
    let rows = [
        Some(account),
        simulated("today's", position.snapshot.mean_hedge_ratio(), odds.held),
        simulated("best", best, odds.recommended),
    ];
    let lead = format!(
        "Within {} days, if nothing is done. Your tolerance is {}. {}",
        amount(odds.horizon_days),
        percent(tolerance),
        position.snapshot.room().unwrap_or_default()
    );
    let note = if odds.held.is_some() {
        "The simulation checks once a day, and the formula all the time. Jumps come four times a \
         year, on top of the measured volatility."
    } else {
        "Your account's odds under jumps are unknown: the simulation needs a calibrated pair that \
         is in range, has a known reward rate, and is borrowed evenly against stablecoins alone."
    };
    let head = ["Case", "As calibrated", "With jumps", "20% more volatility"];
    Section {
        table: Some(Table::new(head, rows.into_iter().flatten())),
        note: Some(note.to_owned()),
        ..Section::saying("Chance of liquidation", lead.trim_end())
    }
}

pub(super) fn guidelines(position: &Position<'_>) -> Option<Section> {
    position.guidelines.first()?;
    let row = |check: &Check| {
        let verdict = match check.met {
            Some(true) => Cell::toned("met", "fine"),
            Some(false) => Cell::toned("not met", "warning"),
            None => Cell::toned(UNKNOWN, "faint"),
        };
        [
            rule(check.guideline).into(),
            verdict,
            check.found.as_ref().map_or_else(Cell::blank, Cell::from),
        ]
    };
    let rows = position.guidelines.iter().map(row);
    Some(Section {
        table: Some(Table::new(["Guideline", "Verdict", "This position"], rows).wordy()),
        note: Some("From Hane 2026 (arXiv:2603.19716).".to_owned()),
        ..Section::new("The paper's guidelines")
    })
}

fn rule(guideline: Guideline) -> &'static str {
    match guideline {
        Guideline::HedgeRange => "Hedge 50 to 70%",
        Guideline::Collateral => "Keep collateral of twice the LP value",
        Guideline::Rebalance => "Rebalance at 15pp of drift",
        Guideline::Claims => "Claim rewards every two weeks",
        Guideline::PriceSurge => "Survive both tokens rising 60%",
    }
}

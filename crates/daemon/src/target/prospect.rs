//! What an account would look like with its positions at given hedge ratios.

use hedgewatch_model::{
    HedgeLegs, Scenario,
    advice::{Line, Loan},
};

use crate::{
    Snapshot,
    assess::{Context, Priced},
};

/// Collateral under this share of the LP value counts as none.
const LEAST_COLLATERAL: f64 = 0.01;
/// With none, targets assume the paper's collateral ratio, and its threshold if the lender has none.
pub(super) const ASSUMED_COLLATERAL_RATIO: f64 = 2.0;
const ASSUMED_THRESHOLD: f64 = 0.8;

/// A hedged token: its line in the loan, and the position's amount in the pool.
pub(crate) type Leg = (usize, f64);

#[derive(Debug)]
pub(crate) struct Prospect {
    loan: Loan,
    /// For each of the book's positions; `None` where an amount or a price is unknown.
    legs: Vec<Option<Vec<Leg>>>,
    lp_value_usd: f64,
    /// The account has collateral of its own.
    pub(crate) funded: bool,
}

/// A position's hedged tokens, if it has a pair and everything about them is known.
pub(crate) fn legs(snapshot: &Snapshot, priced: &Priced<'_>) -> Option<Vec<Leg>> {
    snapshot.lp_value_usd.filter(|value| *value > 0.0)?;
    let volatile = snapshot.tokens.iter().filter(|token| !token.stable);
    volatile
        .map(|token| token.hedge_ratio.and(priced.line_of(&token.coin_type)).zip(token.in_pool))
        .collect()
}

impl Prospect {
    /// `snapshots` are those of the book's positions, in its order.
    pub(crate) fn new(priced: &Priced<'_>, snapshots: &[Snapshot]) -> Option<Self> {
        let mut loan = priced.loan.clone()?;
        let lp_value_usd: f64 = snapshots.iter().filter_map(|snapshot| snapshot.lp_value_usd).sum();
        let funded = loan.collateral_usd() >= LEAST_COLLATERAL * lp_value_usd;
        if !funded {
            let listed =
                loan.lines.iter().find(|line| line.stable && line.threshold > 0.0).cloned();
            let mut assumed = listed.unwrap_or_else(|| {
                let mut line = Line::at(1.0);
                (line.stable, line.threshold) = (true, ASSUMED_THRESHOLD);
                line
            });
            (assumed.supplied, assumed.borrowed) =
                (ASSUMED_COLLATERAL_RATIO * lp_value_usd / assumed.price_usd, 0.0);
            loan.lines.push(assumed);
        }
        let legs = snapshots.iter().map(|snapshot| legs(snapshot, priced)).collect();
        Some(Self { loan, legs, lp_value_usd, funded })
    }

    pub(super) fn knows(&self, position: usize) -> bool {
        self.legs[position].is_some()
    }

    /// The loan with each position at its ratio. Debts that no ratio covers stay as they are.
    pub(super) fn at(&self, ratio: impl Fn(usize) -> Option<f64>) -> Loan {
        let aims = self
            .legs
            .iter()
            .enumerate()
            .filter_map(|(position, legs)| Some((ratio(position)?, legs.as_ref()?)));
        let aims: Vec<_> = aims
            .flat_map(|(ratio, legs)| {
                legs.iter().map(move |(line, in_pool)| (*line, ratio * in_pool))
            })
            .collect();
        let mut loan = self.loan.clone();
        for (line, _) in &aims {
            loan.lines[*line].borrowed = loan.lines[*line].supplied;
        }
        for (line, net_debt) in aims {
            loan.lines[line].borrowed += net_debt;
        }
        loan
    }

    /// The position as the simulation sees it: its own rates, and its share of the collateral that
    /// other debts leave free. `None` if they leave none, or a figure is beyond the model's limits.
    pub(crate) fn scenario(
        &self,
        position: usize,
        snapshot: &Snapshot,
        context: &Context<'_>,
    ) -> Option<Scenario> {
        let (calibration, legs) = (snapshot.calibration?, self.legs[position].as_ref()?);
        let unhedged = self.at(|_| Some(0.0));
        let collateral = unhedged.collateral_usd();
        let threshold = unhedged.liquidation_limit_usd() / collateral;
        let interest: f64 = unhedged
            .lines
            .iter()
            .map(|line| line.supplied * line.price_usd * line.supply_rate)
            .sum();
        let lines: Vec<_> = legs.iter().map(|(line, _)| &self.loan.lines[*line]).collect();
        let weight = lines.iter().map(|line| line.weight).sum::<f64>() / lines.len() as f64;
        let builder = Scenario::builder()
            .vol_a(calibration.vol_a)
            .vol_b(calibration.vol_b)
            .correlation(calibration.correlation.unwrap_or(0.0))
            .hedge_legs(if lines.len() == 1 { HedgeLegs::A } else { HedgeLegs::Both })
            .borrow_rate_a(lines.first()?.borrow_rate)
            .borrow_rate_b(lines.last()?.borrow_rate)
            .reward_rate(rounded(snapshot.reward_rate?))
            .supply_rate(rounded(interest / collateral))
            .collateral_ratio(rounded(
                (collateral - unhedged.weighted_debt_usd() / threshold) / self.lp_value_usd,
            ))
            .liquidation_ltv(rounded(threshold / weight))
            .horizon_days(context.config.horizon.in_days())
            .tolerance(context.config.levels.liquidation_risk.fire)
            .entry_cost(0.0);
        builder.build().ok()
    }
}

/// To three digits, so that positions which differ by less can share one simulation.
fn rounded(figure: f64) -> f64 {
    format!("{figure:.2e}").parse().unwrap_or(figure)
}

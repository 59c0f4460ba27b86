//! What an account would look like with its positions at given hedge ratios.

use hedgewatch_model::{
    HedgeLegs, PriceRange, Scenario,
    advice::{Leg, Line, Loan},
};

use super::range;
use crate::{
    Snapshot, Token,
    assess::{Context, Priced},
    position::Pair,
};

/// Collateral under this share of the LP value counts as none.
const LEAST_COLLATERAL: f64 = 0.01;
/// With none, targets assume the paper's collateral ratio, and its threshold if the lender has none.
pub(super) const ASSUMED_COLLATERAL_RATIO: f64 = 2.0;
const ASSUMED_THRESHOLD: f64 = 0.8;

#[derive(Debug)]
pub(crate) struct Prospect {
    loan: Loan,
    /// For each of the book's positions.
    shapes: Vec<Shape>,
    /// Likewise; `None` where an amount or a price is unknown.
    legs: Vec<Option<Vec<Leg>>>,
    lp_value_usd: f64,
    /// The account has collateral of its own.
    pub(crate) funded: bool,
}

/// How a position's liquidity is spread over prices.
#[derive(Debug, Default)]
struct Shape {
    /// `None` with no range, and while no holding is in range.
    range: Option<PriceRange>,
    lopsided: bool,
}

/// A position's hedged tokens, if it has a pair and everything about them is known.
pub(crate) fn legs(snapshot: &Snapshot, priced: &Priced<'_>) -> Option<Vec<Leg>> {
    snapshot.lp_value_usd.filter(|value| *value > 0.0)?;
    let leg = |(side, token): (usize, &Token)| {
        let (_, yardstick) = token.net_debt().zip(snapshot.yardstick(side))?;
        let mut leg = Leg::new(priced.line_of(&token.coin_type)?, token.in_pool?);
        leg.half_value = snapshot.is_concentrated().then_some(yardstick);
        Some(leg)
    };
    snapshot.tokens.iter().enumerate().filter(|(_, token)| !token.stable).map(leg).collect()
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
        let shape = |pair: &Pair| Shape {
            range: range::equivalent(pair),
            lopsided: range::is_lopsided(pair),
        };
        let shapes = priced.book.positions.iter().zip(snapshots).map(|(position, snapshot)| {
            position
                .pair
                .as_ref()
                .filter(|_| snapshot.is_concentrated())
                .map(shape)
                .unwrap_or_default()
        });
        Some(Self { loan, shapes: shapes.collect(), legs, lp_value_usd, funded })
    }

    pub(super) fn knows(&self, position: usize) -> bool {
        self.legs[position].is_some()
    }

    /// The loan with each position at its ratio. Debts that no ratio covers stay as they are.
    pub(super) fn at(&self, ratio: impl Fn(usize) -> Option<f64>) -> Loan {
        self.owing(|position, leg| Some(ratio(position)? * leg.in_pool))
    }

    /// The LTV at these ratios. A range near its edge may need hardly any debt now, and would raise
    /// `ltv_drift` just by being hedged on its way back, so its middle counts if that is higher.
    pub(super) fn implied_ltv(&self, ratios: &[Option<f64>]) -> Option<f64> {
        let centred = self.owing(|position, leg| {
            let half_value = leg.half_value.filter(|_| self.shapes[position].lopsided);
            Some(ratios[position]? * half_value.unwrap_or(leg.in_pool))
        });
        Some(self.at(|position| ratios[position]).ltv()?.max(centred.ltv()?))
    }

    fn owing(&self, net_debt: impl Fn(usize, &Leg) -> Option<f64>) -> Loan {
        let legs = self.legs.iter().enumerate();
        let legs =
            legs.flat_map(|(position, legs)| legs.iter().flatten().map(move |leg| (position, leg)));
        let aims: Vec<_> =
            legs.filter_map(|(position, leg)| Some((leg.line, net_debt(position, leg)?))).collect();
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
    /// other debts leave free. `None` if they leave none, if it is wholly out of range and so earns
    /// nothing that could be weighed, or if a figure is beyond the model's limits.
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
        let lines: Vec<_> = legs.iter().map(|leg| &self.loan.lines[leg.line]).collect();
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
        let ranged = snapshot.is_concentrated();
        if ranged { builder.range(self.shapes[position].range?) } else { builder }.build().ok()
    }
}

/// To three digits, so that positions which differ by less can share one simulation.
fn rounded(figure: f64) -> f64 {
    format!("{figure:.2e}").parse().unwrap_or(figure)
}

//! A hedge turned into amounts of money.

use serde::Serialize;

use crate::{HedgeRatio, Parameter, Scenario};

/// How to divide some capital. The pool and the collateral add up to the capital and the loan.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Plan {
    /// The owner's own money.
    pub capital_usd: f64,
    /// The hedge.
    pub hedge_ratio: HedgeRatio,
    /// The value of the LP position, the borrowed tokens included.
    pub pool_usd: f64,
    /// The part of it that is token A.
    pub pool_a_usd: f64,
    /// The part of it that is token B.
    pub pool_b_usd: f64,
    /// The stablecoins to post.
    pub collateral_usd: f64,
    /// The value of token A to borrow.
    pub borrow_a_usd: f64,
    /// The value of token B to borrow.
    pub borrow_b_usd: f64,
    /// The LTV at the start.
    pub ltv: f64,
    /// The rise in the borrowed tokens' prices that would liquidate at once; absent with no loan.
    pub liquidating_rise: Option<f64>,
}

/// The paper's five practical guidelines (Hane 2026, arXiv:2603.19716, "Practical guidelines").
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Guideline {
    /// Hedge 50 to 70% of the position.
    HedgeRange,
    /// Keep collateral of at least twice the LP value.
    Collateral,
    /// Rebalance when a token's hedge drifts by 15 percentage points.
    Rebalance,
    /// Claim rewards and set them against the debt every two weeks.
    Claims,
    /// Survive both tokens rising by 60%.
    PriceSurge,
}

impl Plan {
    /// Scales a scenario so that its equity is `capital_usd`.
    pub fn new(scenario: &Scenario, hedge: HedgeRatio, capital_usd: f64) -> Self {
        let pool_usd = capital_usd / scenario.equity(hedge);
        let [borrow_a_usd, borrow_b_usd] =
            scenario.weights().map(|weight| pool_usd * weight * hedge.get());
        let [pool_a_usd, pool_b_usd] = scenario.pool_shares().map(|share| pool_usd * share);
        Self {
            capital_usd,
            hedge_ratio: hedge,
            pool_usd,
            pool_a_usd,
            pool_b_usd,
            collateral_usd: pool_usd * scenario.get(Parameter::CollateralRatio),
            borrow_a_usd,
            borrow_b_usd,
            ltv: scenario.ltv(hedge),
            liquidating_rise: liquidating_rise(scenario, hedge),
        }
    }
}

fn liquidating_rise(scenario: &Scenario, hedge: HedgeRatio) -> Option<f64> {
    let rise = scenario.get(Parameter::LiquidationLtv) / scenario.ltv(hedge) - 1.0;
    rise.is_finite().then_some(rise)
}

impl Guideline {
    /// All five, in the paper's order.
    pub const ALL: [Self; 5] =
        [Self::HedgeRange, Self::Collateral, Self::Rebalance, Self::Claims, Self::PriceSurge];

    /// Whether this hedge, run by the scenario's rules, follows the guideline.
    pub fn is_met(self, scenario: &Scenario, hedge: HedgeRatio) -> bool {
        let set_within = |parameter, most| {
            let value = scenario.get(parameter);
            value > 0.0 && value <= most
        };
        match self {
            Self::HedgeRange => (0.5..=0.7).contains(&hedge.get()),
            Self::Collateral => scenario.get(Parameter::CollateralRatio) >= 2.0,
            Self::Rebalance => set_within(Parameter::RebalanceDrift, 0.15),
            Self::Claims => set_within(Parameter::ClaimEvery, 14.0),
            Self::PriceSurge => liquidating_rise(scenario, hedge).is_none_or(|rise| rise > 0.6),
        }
    }
}

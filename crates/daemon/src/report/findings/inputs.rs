//! What a recommendation rests on, in the groups that a change in it is put down to.

use hedgewatch_model::{Parameter, PriceRange, Scenario};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Inputs {
    pub(crate) vol_a: f64,
    pub(crate) vol_b: f64,
    pub(crate) correlation: f64,
    pub(crate) borrow_rate_a: f64,
    pub(crate) borrow_rate_b: f64,
    pub(crate) supply_rate: f64,
    pub(crate) reward_rate: f64,
    pub(crate) collateral_ratio: f64,
    pub(crate) liquidation_ltv: f64,
    pub(crate) horizon_days: f64,
    pub(crate) tolerance: f64,
    #[serde(default)]
    pub(crate) range: Option<Reach>,
}

/// A range, relative to the price of its day.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Reach {
    pub(crate) low: f64,
    /// `None` if it has no upper end.
    pub(crate) high: Option<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Cause {
    Volatility,
    Correlation,
    Rates,
    Rewards,
    Collateral,
    Range,
}

impl Cause {
    /// The range is one only where one of these inputs has one.
    pub(crate) fn all(inputs: &[Inputs]) -> impl Iterator<Item = Self> + use<> {
        let range = inputs.iter().any(|it| it.range.is_some()).then_some(Self::Range);
        let always =
            [Self::Volatility, Self::Correlation, Self::Rates, Self::Rewards, Self::Collateral];
        always.into_iter().chain(range)
    }
}

impl Inputs {
    pub(crate) fn of(scenario: &Scenario) -> Self {
        Self {
            vol_a: scenario.get(Parameter::VolA),
            vol_b: scenario.get(Parameter::VolB),
            correlation: scenario.get(Parameter::Correlation),
            borrow_rate_a: scenario.get(Parameter::BorrowRateA),
            borrow_rate_b: scenario.get(Parameter::BorrowRateB),
            supply_rate: scenario.get(Parameter::SupplyRate),
            reward_rate: scenario.get(Parameter::RewardRate),
            collateral_ratio: scenario.get(Parameter::CollateralRatio),
            liquidation_ltv: scenario.get(Parameter::LiquidationLtv),
            horizon_days: scenario.get(Parameter::HorizonDays),
            tolerance: scenario.get(Parameter::Tolerance),
            range: scenario.range().map(|range| Reach {
                low: range.low(),
                high: Some(range.high()).filter(|high| high.is_finite()),
            }),
        }
    }

    /// These inputs, with one group of them taken from `other`.
    pub(super) fn with(self, cause: Cause, other: Self) -> Self {
        let Self { vol_a, vol_b, correlation, reward_rate, .. } = other;
        let Self { borrow_rate_a, borrow_rate_b, supply_rate, .. } = other;
        let Self { collateral_ratio, liquidation_ltv, .. } = other;
        match cause {
            Cause::Volatility => Self { vol_a, vol_b, ..self },
            Cause::Correlation => Self { correlation, ..self },
            Cause::Rates => Self { borrow_rate_a, borrow_rate_b, supply_rate, ..self },
            Cause::Rewards => Self { reward_rate, ..self },
            Cause::Collateral => Self { collateral_ratio, liquidation_ltv, ..self },
            Cause::Range => Self { range: other.range, ..self },
        }
    }

    /// `scenario`'s rules, run on these inputs.
    pub(super) fn put_in(self, scenario: &Scenario) -> Option<Scenario> {
        let builder = scenario
            .to_builder()
            .vol_a(self.vol_a)
            .vol_b(self.vol_b)
            .correlation(self.correlation)
            .borrow_rate_a(self.borrow_rate_a)
            .borrow_rate_b(self.borrow_rate_b)
            .supply_rate(self.supply_rate)
            .reward_rate(self.reward_rate)
            .collateral_ratio(self.collateral_ratio)
            .liquidation_ltv(self.liquidation_ltv)
            .horizon_days(self.horizon_days)
            .tolerance(self.tolerance);
        let range = match self.range {
            Some(Reach { low, high }) => {
                PriceRange::new(low, high.unwrap_or(f64::INFINITY)).ok()?
            }
            None if scenario.range().is_some() => PriceRange::FULL,
            None => return builder.build().ok(),
        };
        builder.range(range).build().ok()
    }
}

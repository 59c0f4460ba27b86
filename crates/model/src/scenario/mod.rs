//! The strategy and the market that it runs in.
//!
//! Put value 1 into a constant-product pool or a range of one, post stablecoin collateral, and
//! borrow and sell a share `h` of the tokens that the pool holds.

mod builder;
mod parameter;
mod range;

pub use builder::{ScenarioBuilder, ScenarioError};
pub use parameter::Parameter;
pub use range::{PriceRange, PriceRangeError};

use crate::{
    Correlation, Exposure, HedgeRatio, Horizon, Probability, Volatility,
    first_passage::first_passage,
};

/// Which of the pool's tokens are borrowed. A stablecoin leg is not hedged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum HedgeLegs {
    /// Both tokens.
    #[default]
    Both,
    /// Token A alone.
    A,
    /// Token B alone.
    B,
}

/// What claimed rewards are used for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claims {
    /// They are set against the debt in dollars, so the hedge keeps its size.
    #[default]
    Offset,
    /// They buy and repay both tokens pro rata, which shrinks the hedge.
    Repay,
}

/// How jumps bear on the volatilities.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum JumpVariance {
    /// The volatilities include the jumps.
    #[default]
    Matched,
    /// The jumps come on top of the volatilities.
    Added,
}

/// How profit is counted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Accounting {
    /// Every debt is repaid at the market price.
    #[default]
    Actual,
    /// As the paper's tables appear to be: interest is valued at the starting prices when there
    /// is no rebalancing, and a rebalance changes the debt at no cost.
    Paper,
}

/// A checked set of [`Parameter`]s and conventions.
#[derive(Clone, Debug, PartialEq)]
pub struct Scenario {
    settings: ScenarioBuilder,
    volatilities: [Volatility; 2],
    correlation: Correlation,
    horizon: Horizon,
}

impl Scenario {
    /// Starts from the paper's baseline: SUI/NS with collateral of twice the LP value.
    pub fn builder() -> ScenarioBuilder {
        ScenarioBuilder::default()
    }

    /// Starts from this scenario.
    pub fn to_builder(&self) -> ScenarioBuilder {
        self.settings.clone()
    }

    /// A parameter's value.
    pub fn get(&self, parameter: Parameter) -> f64 {
        self.settings.get(parameter)
    }

    /// How long the position is held.
    pub fn horizon(&self) -> Horizon {
        self.horizon
    }

    /// The horizon as the simulation takes it: whole days, and at least one.
    pub fn simulated_days(&self) -> f64 {
        self.horizon.in_days().round().max(1.0)
    }

    /// What claimed rewards are used for.
    pub fn claims(&self) -> Claims {
        self.settings.claims
    }

    /// How profit is counted.
    pub fn accounting(&self) -> Accounting {
        self.settings.accounting
    }

    /// The range that the liquidity is concentrated in, if one was set.
    pub fn range(&self) -> Option<PriceRange> {
        self.settings.range
    }

    /// The range, unless it is the whole of the constant-product pool.
    pub(crate) fn concentration(&self) -> Option<PriceRange> {
        self.range().filter(|&range| range != PriceRange::FULL)
    }

    /// The shares of token A and of token B in the LP position's value today, hedged or not.
    pub fn pool_shares(&self) -> [f64; 2] {
        self.concentration().map_or([0.5; 2], |range| range.amounts(1.0))
    }

    /// 1 for a token that is hedged, and 0 for one that is not.
    pub(crate) fn hedged_legs(&self) -> [f64; 2] {
        match self.settings.hedge_legs {
            HedgeLegs::Both => [1.0, 1.0],
            HedgeLegs::A => [1.0, 0.0],
            HedgeLegs::B => [0.0, 1.0],
        }
    }

    /// The value of token A and of token B that a full hedge borrows: each one's share of the LP
    /// position's value today, or 0 if it is not hedged.
    pub fn weights(&self) -> [f64; 2] {
        let (shares, hedged) = (self.pool_shares(), self.hedged_legs());
        [shares[0] * hedged[0], shares[1] * hedged[1]]
    }

    /// The value borrowed at the start.
    pub fn debt(&self, hedge: HedgeRatio) -> f64 {
        hedge.get() * self.weights().iter().sum::<f64>()
    }

    /// The owner's own money: collateral and LP position, less what the loan paid for.
    pub fn equity(&self, hedge: HedgeRatio) -> f64 {
        self.get(Parameter::CollateralRatio) + (1.0 - self.debt(hedge))
    }

    /// The LTV at the start.
    pub fn ltv(&self, hedge: HedgeRatio) -> f64 {
        self.debt(hedge) / self.get(Parameter::CollateralRatio)
    }

    /// Whether this hedge starts below the liquidation LTV.
    pub fn can_open(&self, hedge: HedgeRatio) -> bool {
        // The margin keeps 0.6 / 0.75, which rounds to just under 0.8, from passing for safe.
        self.ltv(hedge) < self.get(Parameter::LiquidationLtv) * (1.0 - 1e-14)
    }

    /// The closed-form chance of liquidation within the horizon. As in the paper, it counts no
    /// interest, claims, rebalancing or jumps.
    pub fn liquidation_probability(&self, hedge: HedgeRatio) -> Probability {
        let debt = |token: usize| {
            Exposure::new(hedge.get() * self.weights()[token], 0.0, self.volatilities[token])
        };
        let line = self.get(Parameter::LiquidationLtv) * self.get(Parameter::CollateralRatio);
        let exposures = [debt(0), debt(1), Exposure::new(-line, 0.0, Volatility::ZERO)];
        first_passage(&exposures, |_, _| self.correlation, self.horizon)
    }

    /// Whether this hedge can be opened, with that chance within the tolerance.
    pub fn tolerates(&self, hedge: HedgeRatio) -> bool {
        self.can_open(hedge)
            && self.liquidation_probability(hedge).get() <= self.get(Parameter::Tolerance)
    }

    /// The part of each token's yearly variance that is due to jumps, and not to diffusion.
    pub(crate) fn matched_jump_variance(&self) -> f64 {
        let size = self.get(Parameter::JumpMean).powi(2) + self.get(Parameter::JumpVol).powi(2);
        match self.settings.jump_variance {
            JumpVariance::Matched => self.get(Parameter::JumpRate) * size,
            JumpVariance::Added => 0.0,
        }
    }
}

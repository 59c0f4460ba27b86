//! The numbers that describe a scenario: one table of names, defaults and limits.

use std::fmt;

use super::ScenarioBuilder;
use crate::{
    Horizon,
    quantity::Limits::{self, Between, PositiveUpTo, WholeUpTo},
};

macro_rules! parameters {
    ($($(#[$doc:meta])* $variant:ident, $setter:ident, $name:literal, $default:expr, $limits:expr;)*) => {
        /// One of the numbers that describe a [`Scenario`](super::Scenario).
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Parameter {
            $($(#[$doc])* $variant,)*
        }

        impl Parameter {
            /// Every parameter.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name of its command-line flag, without the leading dashes.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// Its value in the paper's baseline.
            pub fn default_value(self) -> f64 {
                match self { $(Self::$variant => $default,)* }
            }

            pub(super) fn limits(self) -> Limits {
                match self { $(Self::$variant => $limits,)* }
            }
        }

        impl ScenarioBuilder {
            $(
                $(#[$doc])*
                #[doc = concat!("\n\nThe default is ", stringify!($default), ".")]
                pub fn $setter(self, value: f64) -> Self {
                    self.set(Parameter::$variant, value)
                }
            )*
        }
    };
}

// The limits on volatility and horizon together keep e^(σ²T) finite.
parameters! {
    /// The yearly volatility of token A.
    VolA, vol_a, "vol-a", 0.922, Between(0.0, 10.0);
    /// The yearly volatility of token B.
    VolB, vol_b, "vol-b", 1.084, Between(0.0, 10.0);
    /// The correlation of the two tokens' returns.
    Correlation, correlation, "correlation", 0.72, Between(-1.0, 1.0);
    /// The yearly interest on borrowed token A.
    BorrowRateA, borrow_rate_a, "borrow-rate-a", 0.03, Between(0.0, 100.0);
    /// The yearly interest on borrowed token B.
    BorrowRateB, borrow_rate_b, "borrow-rate-b", 0.15, Between(0.0, 100.0);
    /// The pool's yearly rewards and fees, on the position's starting value.
    RewardRate, reward_rate, "reward-rate", 0.54, Between(0.0, 1000.0);
    /// The yearly interest on collateral, which is also the risk-free rate.
    SupplyRate, supply_rate, "supply-rate", 0.04, Between(0.0, 100.0);
    /// Stablecoin collateral over the LP position's value.
    CollateralRatio, collateral_ratio, "collateral-ratio", 2.0, PositiveUpTo(1e18);
    /// The LTV at which the loan is liquidated.
    LiquidationLtv, liquidation_ltv, "liquidation-ltv", 0.8, PositiveUpTo(1.0);
    /// How many days the position is held. The simulation rounds it, to at least 1.
    HorizonDays, horizon_days, "horizon-days", 90.0, PositiveUpTo(Horizon::MAX_DAYS);
    /// The highest acceptable probability of liquidation within the horizon.
    Tolerance, tolerance, "tolerance", 0.05, PositiveUpTo(1.0);
    /// The share of the collateral that a liquidation costs.
    Penalty, penalty, "penalty", 0.2, Between(0.0, 1.0);
    /// The cost of opening the position, as a share of equity.
    EntryCost, entry_cost, "entry-cost", 0.01, Between(0.0, 1.0);
    /// The lender's fee, as a share of the amount first borrowed.
    BorrowFee, borrow_fee, "borrow-fee", 0.003, Between(0.0, 1.0);
    /// Days between claims of rewards; 0 for never.
    ClaimEvery, claim_every, "claim-every", 14.0, WholeUpTo(Horizon::MAX_DAYS);
    /// Rebalance when a token's hedge ratio is further than this from the target; 0 for never.
    RebalanceDrift, rebalance_drift, "rebalance-drift", 0.0, Between(0.0, 1.0);
    /// Days between rebalances; 0 for never.
    RebalanceEvery, rebalance_every, "rebalance-every", 0.0, WholeUpTo(Horizon::MAX_DAYS);
    /// Each token's expected number of price jumps in a year.
    JumpRate, jump_rate, "jump-rate", 0.0, Between(0.0, 365.0);
    /// The mean of a jump in the log price.
    JumpMean, jump_mean, "jump-mean", -0.05, Between(-2.0, 2.0);
    /// The standard deviation of a jump in the log price.
    JumpVol, jump_vol, "jump-vol", 0.15, Between(0.0, 2.0);
    /// The share of jumps that strike both tokens at once.
    JumpCommon, jump_common, "jump-common", 0.8, Between(0.0, 1.0);
}

impl fmt::Display for Parameter {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

//! A scenario's rules, in the daily units that the engines work in.

use super::{plain, pool::Pool};
use crate::{Accounting, Claims, HedgeRatio, Parameter, Scenario, quantity::DAYS_PER_YEAR};

/// What is done each day, whatever the hedge.
#[derive(Debug)]
pub(super) struct Strategy {
    pub(super) days: usize,
    pub(super) pool: Pool,
    /// The value of each token that a full hedge borrows, per unit of LP value.
    pub(super) weights: [f64; 2],
    pub(super) daily_interest: [f64; 2],
    pub(super) daily_reward: f64,
    pub(super) claims: Claims,
    claim_every: usize,
    rebalance_every: usize,
    pub(super) rebalance_drift: Option<f64>,
    accounting: Accounting,
    /// The net debt at which the loan is liquidated.
    pub(super) liquidation_debt: f64,
    /// The [`Outcome::gain`] of a liquidated path.
    pub(super) liquidation_gain: f64,
}

/// How one path ended.
#[derive(Clone, Copy, Debug)]
pub(super) struct Outcome {
    /// The profit, less the interest that the collateral earns. That interest is the same on every
    /// path, and on a large collateral it would leave an f32 no digits for the rest.
    pub(super) gain: f64,
    /// The highest debt, net of claims. It runs on after a liquidation.
    pub(super) peak_debt: f64,
    pub(super) rebalances: f64,
}

impl Strategy {
    #[expect(
        clippy::cast_possible_truncation,
        clippy::cast_sign_loss,
        reason = "a scenario's counts of days are from 0 to 1,830"
    )]
    pub(super) fn new(scenario: &Scenario) -> Self {
        let get = |parameter| scenario.get(parameter);
        let daily = |rate| get(rate) / DAYS_PER_YEAR;
        let days = scenario.simulated_days();
        let collateral = get(Parameter::CollateralRatio);
        let forgone = days * daily(Parameter::SupplyRate);
        Self {
            days: days as usize,
            pool: Pool::new(scenario),
            weights: scenario.weights(),
            daily_interest: [Parameter::BorrowRateA, Parameter::BorrowRateB].map(daily),
            daily_reward: daily(Parameter::RewardRate),
            claims: scenario.claims(),
            claim_every: get(Parameter::ClaimEvery) as usize,
            rebalance_every: get(Parameter::RebalanceEvery) as usize,
            rebalance_drift: Some(get(Parameter::RebalanceDrift)).filter(|&limit| limit > 0.0),
            accounting: scenario.accounting(),
            // Kept above zero in an f32, so that owing nothing is safe on any collateral.
            liquidation_debt: (get(Parameter::LiquidationLtv) * collateral)
                .max(f32::MIN_POSITIVE.into()),
            liquidation_gain: -(get(Parameter::Penalty) + forgone) * collateral,
        }
    }

    /// Days are counted from 1, which is no multiple of a period of 0.
    pub(super) fn claims_on(&self, day: usize) -> bool {
        day.is_multiple_of(self.claim_every)
    }

    pub(super) fn rebalances_on(&self, day: usize) -> bool {
        day.is_multiple_of(self.rebalance_every)
    }

    pub(super) fn rebalances(&self) -> bool {
        self.rebalance_every > 0 || self.rebalance_drift.is_some()
    }

    pub(super) fn pays_for_rebalances(&self) -> bool {
        self.accounting == Accounting::Actual
    }

    pub(super) fn values_interest_at_start(&self) -> bool {
        self.accounting == Accounting::Paper && !self.rebalances()
    }
}

/// What turns one hedge's gains into returns on equity.
#[derive(Debug)]
pub(super) struct Stake {
    pub(super) hedge: HedgeRatio,
    pub(super) years: f64,
    pub(super) collateral: f64,
    pub(super) equity: f64,
    /// What the collateral earns, which gains leave out.
    pub(super) collateral_interest: f64,
    /// The gain at which equity has earned the risk-free rate.
    pub(super) hurdle: f64,
    /// The entry cost and the borrow fee.
    pub(super) costs: f64,
    /// The outcome if prices never move. Sums are taken about it, so that they do not cancel.
    pub(super) typical: Outcome,
}

impl Stake {
    pub(super) fn new(scenario: &Scenario, strategy: &Strategy, hedge: HedgeRatio) -> Self {
        let get = |parameter| scenario.get(parameter);
        let years = scenario.simulated_days() / DAYS_PER_YEAR;
        let risk_free = get(Parameter::SupplyRate) * years;
        let (debt, equity) = (scenario.debt(hedge), scenario.equity(hedge));
        let collateral = get(Parameter::CollateralRatio);
        Self {
            hedge,
            years,
            collateral,
            equity,
            collateral_interest: collateral * risk_free,
            hurdle: (1.0 - debt) * risk_free,
            costs: get(Parameter::EntryCost) * equity + get(Parameter::BorrowFee) * debt,
            typical: plain::follow(strategy, hedge.get(), &vec![[1.0; 2]; strategy.days]),
        }
    }

    pub(super) fn return_of(&self, gain: f64) -> f64 {
        (gain + self.collateral_interest) / self.equity
    }
}

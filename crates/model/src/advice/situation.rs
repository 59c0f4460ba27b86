//! What a plan starts from, and where it must end.

use super::Loan;

/// A position, its loan, and what the chain allows.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Situation {
    /// The whole account.
    pub loan: Loan,
    /// Where the loan must be once the plan is followed.
    pub limits: Limits,
    /// The hedge to keep. With none, the plan looks after the loan alone.
    pub hedge: Option<Hedge>,
    /// The lines that could be added as collateral, best first.
    pub collateral: Vec<usize>,
    /// The lender accepts no transactions.
    pub paused: bool,
    /// The share of a new loan that the lender adds to the debt.
    pub borrow_fee: f64,
    /// With none, no withdrawal moves the limits.
    pub resizing: Option<Resizing>,
}

impl Situation {
    /// A loan with no limits and no hedge.
    pub fn new(loan: Loan) -> Self {
        Self {
            loan,
            limits: Limits::default(),
            hedge: None,
            collateral: Vec::new(),
            paused: false,
            borrow_fee: 0.0,
            resizing: None,
        }
    }
}

/// After a large withdrawal, the target LTV is what the remaining hedges imply. Debt beyond them,
/// which the old target had room for, then counts as drift.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Resizing {
    /// The share of the liquidity from which a withdrawal is large.
    pub share: f64,
    /// How far the LTV may then be above its new target.
    pub ltv_drift: f64,
    /// The lines that only other positions hedge, each with the net debt that they call for.
    pub elsewhere: Vec<(usize, f64)>,
}

impl Resizing {
    /// For an account that hedges no other position.
    pub fn new(share: f64, ltv_drift: f64) -> Self {
        Self { share, ltv_drift, elsewhere: Vec::new() }
    }
}

/// Bounds on a loan. A loan with no debt is within all of them.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Limits {
    /// The highest LTV.
    pub ltv: Option<f64>,
    /// The least distance from the LTV to the liquidation LTV.
    pub margin: Option<f64>,
    /// The lowest health factor.
    pub health_factor: Option<f64>,
    /// The highest liquidation probability. It binds only where the loan has an outlook.
    pub probability: Option<f64>,
}

impl Limits {
    pub(super) fn allow(&self, loan: &Loan) -> bool {
        let Some(health_factor) = loan.health_factor() else { return true };
        let (Some(ltv), Some(liquidation_ltv)) = (loan.ltv(), loan.liquidation_ltv()) else {
            return false;
        };
        let likely = |most| loan.liquidation_probability().is_some_and(|chance| chance > most);
        self.ltv.is_none_or(|most| ltv <= most)
            && self.margin.is_none_or(|least| liquidation_ltv - ltv >= least)
            && self.health_factor.is_none_or(|least| health_factor >= least)
            && !self.probability.is_some_and(likely)
    }
}

/// The tokens in the pool, and how much of them should be borrowed.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Hedge {
    /// The target hedge ratio.
    pub target: f64,
    /// The drift that a leg may be left with.
    pub band: f64,
    /// One for each token that is not a stablecoin.
    pub legs: Vec<Leg>,
    /// Move the legs to the target. Otherwise they are only kept from drifting further.
    pub reset: bool,
    /// The share of the liquidity that is not locked.
    pub withdrawable: f64,
}

impl Hedge {
    /// A hedge to be reset, with no liquidity locked.
    pub fn new(target: f64, band: f64, legs: Vec<Leg>) -> Self {
        Self { target, band, legs, reset: true, withdrawable: 1.0 }
    }
}

/// One hedged token. Amounts are whole tokens.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Leg {
    /// The token's line in the loan.
    pub line: usize,
    /// This position's amount in the pool.
    pub in_pool: f64,
    /// The amounts of the other positions that share this debt.
    pub pooled_elsewhere: f64,
    /// The debt that those positions' own targets call for.
    pub owed_elsewhere: f64,
    /// Half the liquidity's value, in this token, where that is not the amount in the pool.
    /// A range can run out of a token, so its drift is measured against this.
    pub half_value: Option<f64>,
}

impl Leg {
    /// A token whose debt no other position shares.
    pub fn new(line: usize, in_pool: f64) -> Self {
        Self { line, in_pool, pooled_elsewhere: 0.0, owed_elsewhere: 0.0, half_value: None }
    }

    /// The net debt that is on target, once all but `kept` of the liquidity is withdrawn.
    pub(super) fn goal(&self, target: f64, kept: f64) -> f64 {
        target * self.in_pool * kept + self.owed_elsewhere
    }

    /// What drift is measured against.
    pub(super) fn yardstick(&self) -> f64 {
        self.half_value.unwrap_or(self.in_pool)
    }

    /// This position's debt beyond its target. One with nothing left in the pool has no drift.
    pub(super) fn drift(&self, net_debt: f64, target: f64, kept: f64) -> f64 {
        let (own, yardstick) = (self.in_pool * kept, self.yardstick() * kept);
        let part =
            if self.pooled_elsewhere > 0.0 { own / (own + self.pooled_elsewhere) } else { 1.0 };
        if yardstick > 0.0 { (net_debt * part - target * own) / yardstick } else { 0.0 }
    }
}

//! Whether the loan that a plan would leave is within its limits.

use super::{Loan, Situation};

/// Borrowing stops short of the lender's limit, leaving room for a tick in prices.
const BORROW_LIMIT_USED: f64 = 0.98;

/// A position as it would be after some steps.
#[derive(Clone)]
pub(super) struct Outcome {
    /// Before the lender's fee.
    pub(super) loan: Loan,
    /// The share of the liquidity still in the pool.
    pub(super) kept: f64,
}

impl Situation {
    pub(super) fn is_safe(&self, outcome: &Outcome) -> bool {
        let (mut loan, mut borrows) = (outcome.loan.clone(), false);
        for (after, before) in loan.lines.iter_mut().zip(&self.loan.lines) {
            let new_debt = (after.borrowed - before.borrowed).max(0.0);
            after.borrowed += new_debt * self.borrow_fee;
            borrows |= new_debt > 0.0;
        }
        let over_limit = loan.weighted_debt_usd() > loan.borrow_limit_usd() * BORROW_LIMIT_USED;
        !(borrows && over_limit)
            && self.limits.allow(&loan)
            && !self.drifts_once_resized(&loan, outcome.kept)
    }

    fn drifts_once_resized(&self, loan: &Loan, kept: f64) -> bool {
        self.resizing.as_ref().filter(|it| 1.0 - kept > it.share).is_some_and(|resizing| {
            let own = self.legs().map(|(hedge, leg, _)| (leg.line, leg.goal(hedge.target, kept)));
            let excess = |(line, goal): (usize, f64)| {
                (loan.lines[line].net_debt() - goal) * loan.lines[line].price_usd
            };
            let excess_usd: f64 = own.chain(resizing.elsewhere.iter().copied()).map(excess).sum();
            excess_usd > resizing.ltv_drift * loan.collateral_usd()
        })
    }
}

//! The parts of a plan.

/// One thing to do.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// What to do.
    pub action: Action,
    /// Why it cannot be done now. The plan's unblocked steps do not count on it.
    pub blocked: Option<Blocker>,
}

/// A change to a position. `line` indexes the loan's lines.
#[derive(Debug, Clone, Copy, PartialEq)]
#[expect(missing_docs, reason = "the fields are the same throughout")]
pub enum Action {
    /// Deposit tokens with the lender.
    AddCollateral { line: usize, tokens: f64 },
    /// Take this share, from 0 to 1, of the position's liquidity out of the pool.
    Withdraw { share: f64 },
    /// Buy tokens and repay them.
    Repay { line: usize, tokens: f64 },
    /// Borrow tokens and sell them.
    Borrow { line: usize, tokens: f64 },
}

/// What stands in the way of a step.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Blocker {
    /// The lender is paused.
    Paused,
    /// The market will not lend that much of the token.
    BorrowRoom,
    /// The market will not accept that much of the token.
    SupplyRoom,
    /// The account cannot carry that debt, and cannot be given the collateral for it.
    Collateral,
    /// That much liquidity is locked in a farm.
    Locked,
    /// Another position shares the debt, and its target is too far from this one's.
    SharedDebt,
}

impl Action {
    pub(super) fn open(self) -> Step {
        Step { action: self, blocked: None }
    }

    pub(super) fn blocked_by(self, blocker: Blocker) -> Step {
        Step { action: self, blocked: Some(blocker) }
    }
}

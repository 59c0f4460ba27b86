//! Liquidity that works only between two prices.

use super::Unread;
use crate::{Address, Coin};

/// What makes a share concentrated.
///
/// A price is whole tokens of the holding's second coin for one of its first. All are positive.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Range {
    /// The object that stands for this range. One wallet may have several in a pool.
    pub id: Address,
    /// The lowest price and the highest.
    pub bounds: [f64; 2],
    /// The pool's price now.
    pub price: f64,
    /// The pool trades in this liquidity now. On an edge, the venue's own rule decides.
    pub in_range: bool,
    /// The pool accepts no trades and no withdrawals, so its price stands still.
    pub paused: bool,
    /// L in whole tokens: inside the range, the second coin's amount is L·(√price − √low).
    pub liquidity: f64,
    /// One entry for each coin's fees, and one for each coin that the pool pays as a reward.
    pub accruals: Result<Vec<Accrual>, Unread>,
}

impl Range {
    /// A range that has earned nothing, and is in range from its lowest price up to its highest.
    pub fn new(id: Address, bounds: [f64; 2], price: f64, liquidity: f64) -> Self {
        let in_range = (bounds[0]..bounds[1]).contains(&price);
        Self { id, bounds, price, in_range, paused: false, liquidity, accruals: Ok(Vec::new()) }
    }
}

/// What a range has earned in one coin.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Accrual {
    /// What is paid for.
    pub income: Income,
    /// The coin paid.
    pub coin: Coin,
    /// Tokens that a claim would pay now.
    pub owed: f64,
    /// Tokens earned by one of the share's [`lp_units`](super::Share::lp_units), counted from an
    /// arbitrary zero. Only its change has a meaning, and neither a claim nor a deposit changes it.
    pub growth: f64,
    /// The pool no longer pays this reward.
    pub has_ended: bool,
}

impl Accrual {
    /// Earnings in `coin`.
    pub fn new(income: Income, coin: Coin, owed: f64, growth: f64) -> Self {
        Self { income, coin, owed, growth, has_ended: false }
    }
}

/// The kinds of a range's earnings.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Income {
    /// A share of what traders pay.
    Fees,
    /// An incentive that the pool emits.
    Rewards,
}

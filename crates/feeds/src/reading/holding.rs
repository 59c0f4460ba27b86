//! What a wallet has in a pool.

use jiff::Timestamp;

use super::{Range, Unread};
use crate::{Address, Coin};

/// A share of one pool, loose or staked in a farm.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Holding {
    /// The exchange, such as `Aftermath`.
    pub venue: &'static str,
    /// The pool's object id.
    pub pool: Address,
    /// The pair, in the pool's order.
    pub coins: [Coin; 2],
    /// What the share amounts to.
    pub share: Result<Share, Unread>,
}

impl Holding {
    /// A holding in `pool` at `venue`.
    pub fn new(
        venue: &'static str,
        pool: Address,
        coins: [Coin; 2],
        share: Result<Share, Unread>,
    ) -> Self {
        Self { venue, pool, coins, share }
    }
}

/// The part of a pool that a holding owns.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Share {
    /// LP coins in their smallest unit, or a range's liquidity as the pool counts it.
    pub lp_units: f64,
    /// Tokens in the pool, in the order of [`Holding::coins`].
    pub amounts: [f64; 2],
    /// The farm stake, unless the LP is loose.
    pub stake: Option<Stake>,
    /// Where the liquidity works, unless that is at every price.
    pub range: Option<Range>,
}

impl Share {
    /// A share that is neither staked nor concentrated.
    pub fn new(lp_units: f64, amounts: [f64; 2]) -> Self {
        Self { lp_units, amounts, stake: None, range: None }
    }
}

/// LP that sits in a farm.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Stake {
    /// The end of a lock that forbids withdrawal, if it is still to come.
    pub locked_until: Option<Timestamp>,
    /// When rewards were last claimed, or the stake made. FlowX stores no such time: there it is
    /// estimated from what is pending and the stake's present pace, and moves with that pace.
    pub last_claim: Timestamp,
    /// One entry for each coin that the farm pays.
    pub rewards: Result<Vec<Reward>, Unread>,
}

impl Stake {
    /// A stake that is not locked.
    pub fn new(last_claim: Timestamp, rewards: Result<Vec<Reward>, Unread>) -> Self {
        Self { locked_until: None, last_claim, rewards }
    }
}

/// What a stake earns in one coin.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Reward {
    /// The coin paid.
    pub coin: Coin,
    /// Tokens a year at today's pace, lock boost included. Zero outside the emission period.
    pub per_year: f64,
    /// Tokens that a claim would pay now.
    pub pending: f64,
}

impl Reward {
    /// Earnings in `coin`.
    pub fn new(coin: Coin, per_year: f64, pending: f64) -> Self {
        Self { coin, per_year, pending }
    }
}

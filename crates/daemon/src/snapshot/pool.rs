//! The pool's side of a snapshot.

use hedgewatch_feeds::{Address, Coin};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

/// A share of one pool.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HoldingView {
    /// The exchange.
    pub venue: String,
    /// The pool's object id.
    pub pool: Address,
    /// LP coins, in their smallest unit.
    pub lp_units: f64,
    /// Tokens A and B.
    pub amounts: [f64; 2],
    /// It sits in a farm.
    pub staked: bool,
    /// The end of a lock that forbids withdrawal.
    pub locked_until: Option<Timestamp>,
}

/// What a position earns.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rewards {
    /// Farm rewards in a year, lock boost included, over the LP value.
    pub farm_rate: Option<f64>,
    /// Swap fees likewise. Measuring them takes a day of watching.
    pub fee_rate: Option<f64>,
    /// What a claim would pay now.
    pub pending: Option<Vec<PendingReward>>,
    /// The oldest last claim among the stakes that have something to claim.
    pub unclaimed_since: Option<Timestamp>,
}

/// Rewards in one coin that wait to be claimed.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PendingReward {
    /// The coin.
    #[serde(flatten)]
    pub coin: Coin,
    /// Whole tokens.
    pub amount: f64,
}

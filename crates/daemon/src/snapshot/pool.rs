//! The pool's side of a snapshot.

use hedgewatch_feeds::{Address, Coin};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::RangeView;
use crate::wording::date;

/// A share of one pool.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HoldingView {
    /// The exchange.
    pub venue: String,
    /// The pool's object id, or a stand-in if the holding is declared.
    pub pool: Address,
    /// LP coins in their smallest unit, or the liquidity of a range or a declared holding.
    pub lp_units: f64,
    /// Tokens A and B.
    pub amounts: [f64; 2],
    /// It sits in a farm.
    pub staked: bool,
    /// The end of a lock that forbids withdrawal.
    pub locked_until: Option<Timestamp>,
    /// Where it works, unless that is at every price.
    pub range: Option<RangeView>,
    /// The time of its amounts in the configuration, if it is declared.
    pub declared_at: Option<Timestamp>,
}

impl HoldingView {
    /// Its venue, and its date if it is declared.
    pub fn title(&self) -> String {
        let declared = self.declared_at.map(|at| format!(", declared on {}", date(at)));
        format!("{}{}", self.venue, declared.unwrap_or_default())
    }
}

/// What a position earns.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rewards {
    /// Rewards in a year, lock boost included, over the LP value.
    pub farm_rate: Option<f64>,
    /// Swap fees likewise. Measuring them takes a day of watching.
    pub fee_rate: Option<f64>,
    /// What a claim would pay now, a range's fees included.
    pub pending: Option<Vec<PendingReward>>,
    /// The oldest last claim among the holdings that have something to claim. A range records
    /// none, so its wait counts from the last one that the daemon saw, or from when it first looked.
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

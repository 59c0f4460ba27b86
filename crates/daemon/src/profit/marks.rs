//! What was held at one reading, and what it gained by the next.

use std::collections::BTreeMap;

use hedgewatch_feeds::{Address, CoinType};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::Gains;

pub(super) trait Mark {
    /// What the things held at `self` have gained by `later`, which is `years` on.
    fn gains(&self, later: &Self, years: f64) -> Gains;
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct PoolMark {
    /// √(price A × price B), which a constant-product share's value follows.
    pub(super) mean_price: f64,
    /// By the holding's id.
    pub(super) shares: BTreeMap<Address, PoolShare>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct PoolShare {
    pub(super) units: f64,
    pub(super) usd: f64,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct FarmMark {
    /// Of each stake, in order. A claim, a new stake or a closed one changes the list.
    pub(super) last_claims: Vec<Timestamp>,
    pub(super) rewards: BTreeMap<CoinType, Earning>,
    /// By the range's id.
    pub(super) ranges: BTreeMap<Address, RangeMark>,
    /// Dollars a year from declared holdings, at the configured rate.
    pub(super) declared_usd: f64,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct RangeMark {
    pub(super) units: f64,
    /// Tokens earned by one unit, from an arbitrary zero, and the dollars that a token is worth.
    pub(super) growth: BTreeMap<CoinType, (f64, Option<f64>)>,
}

/// Tokens, and the dollars that one is worth.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Earning {
    pub(super) pending: f64,
    pub(super) per_year: f64,
    pub(super) price: f64,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct LoanMark(pub(super) BTreeMap<CoinType, Balance>);

/// The position's part of one of the account's assets.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct Balance {
    pub(super) supplied: f64,
    pub(super) borrowed: f64,
    pub(super) supply_rate: f64,
    pub(super) borrow_rate: f64,
    pub(super) price: f64,
    /// It is one of the pair. The prices of other collateral and debts are not the position's doing.
    pub(super) hedges: bool,
}

impl Mark for PoolMark {
    fn gains(&self, later: &Self, _years: f64) -> Gains {
        let gain = |(pool, then): (&Address, &PoolShare)| match later.shares.get(pool) {
            Some(now) => now.usd / now.units * then.units - then.usd,
            // A pool that was left is no longer read.
            None => then.usd * (later.mean_price / self.mean_price - 1.0),
        };
        Gains { revalued: self.shares.iter().map(gain).sum(), accrued: 0.0 }
    }
}

impl Mark for FarmMark {
    fn gains(&self, later: &Self, years: f64) -> Gains {
        let new = later.rewards.keys().filter(|coin| !self.rewards.contains_key(*coin));
        let earned = |coin: &CoinType| {
            let then = self.rewards.get(coin).copied().unwrap_or_default();
            let ended = Earning { price: then.price, ..Earning::default() };
            let now = later.rewards.get(coin).copied().unwrap_or(ended);
            let unclaimed = self.last_claims == later.last_claims && now.pending >= then.pending;
            // A claim leaves no record of its amount, so the pace stands in for it.
            let tokens = if unclaimed {
                now.pending - then.pending
            } else {
                f64::midpoint(then.per_year, now.per_year) * years
            };
            tokens * now.price
        };
        let farms: f64 = self.rewards.keys().chain(new).map(earned).sum();
        let ranges = self
            .ranges
            .iter()
            .filter_map(|(id, then)| Some(then.earned_usd(later.ranges.get(id)?)));
        let declared = f64::midpoint(self.declared_usd, later.declared_usd) * years;
        Gains { revalued: 0.0, accrued: farms + ranges.sum::<f64>() + declared }
    }
}

impl RangeMark {
    /// Not a number if something was earned that has no price.
    fn earned_usd(&self, later: &Self) -> f64 {
        // Emptying a range and filling it again may move the zero that its growth counts from.
        if self.units.total_cmp(&later.units).is_ne() {
            return 0.0;
        }
        let earned = self.growth.iter().filter_map(|(coin, (then, _))| {
            let (now, price) =
                later.growth.get(coin).filter(|(now, _)| now.total_cmp(then).is_ne())?;
            Some((now - then) * self.units * price.unwrap_or(f64::NAN))
        });
        earned.sum()
    }
}

impl Mark for LoanMark {
    fn gains(&self, later: &Self, years: f64) -> Gains {
        let mut gains = Gains::default();
        for (coin, then) in &self.0 {
            let now = later.0.get(coin).unwrap_or(then);
            if then.hedges {
                gains.revalued += (then.supplied - then.borrowed) * (now.price - then.price);
            }
            // NAVI compounds debts by the second, and collateral whenever anyone trades.
            let growth =
                |rate_then, rate_now| (f64::midpoint(rate_then, rate_now) * years).exp_m1();
            let earned = then.supplied * growth(then.supply_rate, now.supply_rate);
            let charged = then.borrowed * growth(then.borrow_rate, now.borrow_rate);
            gains.accrued += (earned - charged) * now.price;
        }
        gains
    }
}

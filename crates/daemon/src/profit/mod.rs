//! What a position has made since it was first seen. Pure.
//!
//! Each step values what was held at the earlier reading at the later reading's prices. A deposit,
//! withdrawal, loan, repayment or claim changes only what is held for the next step, so it is never
//! profit. The running totals are stored, and every snapshot carries them.

mod marks;
mod reading;
#[cfg(test)]
mod tests;

use jiff::Timestamp;
use marks::{FarmMark, LoanMark, Mark, PoolMark};
pub(crate) use reading::Marks;
use serde::{Deserialize, Serialize};

use crate::clock::years;

/// Gains in dollars; a loss is negative. A part is `None` while its inputs are unknown.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Profit {
    /// When the count began.
    pub since: Timestamp,
    /// The sum of the four parts.
    pub total_usd: Option<f64>,
    /// The change in the value of the pool shares, with the swap fees that stay in the pool.
    pub pool_usd: Option<f64>,
    /// Rewards and a range's fees, claimed or not, at their price when they were earned.
    pub rewards_usd: Option<f64>,
    /// What price changes did to the net debt in the pair's tokens.
    pub hedge_usd: Option<f64>,
    /// Interest earned less interest charged.
    pub interest_usd: Option<f64>,
}

impl Profit {
    fn new(since: Timestamp, parts: [Option<f64>; 4]) -> Self {
        let [pool_usd, rewards_usd, hedge_usd, interest_usd] = parts;
        let total_usd = parts.into_iter().sum();
        Self { since, total_usd, pool_usd, rewards_usd, hedge_usd, interest_usd }
    }

    /// The profit of the period from `start`, when the same position's profit stood at `earlier`.
    /// If the position was closed and opened again since, it is that of its present life.
    pub fn after(self, earlier: Self, start: Timestamp) -> Self {
        if self.since != earlier.since {
            return self;
        }
        let (now, then) = (self.parts(), earlier.parts());
        Self::new(start, [0, 1, 2, 3].map(|part| Some(now[part].1? - then[part].1?)))
    }

    /// The four parts, by the names that people read.
    pub(crate) fn parts(self) -> [(&'static str, Option<f64>); 4] {
        [
            ("Pool value", self.pool_usd),
            ("Rewards", self.rewards_usd),
            ("Hedge", self.hedge_usd),
            ("Interest", self.interest_usd),
        ]
    }
}

/// A position's running totals. Each is counted apart, so a missing input stops only its own.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Tally {
    since: Option<Timestamp>,
    pool: Option<Running<PoolMark>>,
    farm: Option<Running<FarmMark>>,
    loan: Option<Running<LoanMark>>,
}

/// The gains up to the last reading at which all their inputs were known.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Running<M> {
    at: Timestamp,
    mark: M,
    gains: Gains,
}

/// Dollars from prices, and dollars from the passing of time.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
struct Gains {
    revalued: f64,
    accrued: f64,
}

impl Tally {
    /// Counts up to `now`. `None` until something has been known.
    pub(crate) fn advance(&mut self, marks: Marks, now: Timestamp) -> Option<Profit> {
        let pool = advance(&mut self.pool, marks.pool, now);
        let farm = advance(&mut self.farm, marks.farm, now);
        let loan = advance(&mut self.loan, marks.loan, now);
        self.since = self.since.or(pool.or(farm).or(loan).map(|_| now));
        let parts = [
            pool.map(|gains| gains.revalued),
            farm.map(|gains| gains.accrued),
            loan.map(|gains| gains.revalued),
            loan.map(|gains| gains.accrued),
        ];
        Some(Profit::new(self.since?, parts))
    }
}

fn advance<M: Mark>(
    running: &mut Option<Running<M>>,
    mark: Option<M>,
    now: Timestamp,
) -> Option<Gains> {
    let mark = mark?;
    let gains = running.as_ref().map_or_else(Gains::default, |last| {
        let step = last.mark.gains(&mark, years(now.duration_since(last.at)).max(0.0));
        Gains {
            revalued: last.gains.revalued + step.revalued,
            accrued: last.gains.accrued + step.accrued,
        }
    });
    // A total that is not finite would never be right again, and could not be stored.
    (gains.revalued + gains.accrued)
        .is_finite()
        .then(|| running.insert(Running { at: now, mark, gains }).gains)
}

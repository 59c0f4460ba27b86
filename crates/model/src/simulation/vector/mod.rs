//! The simulation on sixteen f32 paths at once.
//!
//! The width is the same on every instruction set, so that all of them draw the same paths.
//! Narrower registers take a vector in two or four pieces.
#![expect(clippy::inline_always, reason = "vector code must be inlined into the dispatched caller")]

mod fixed_debts;
mod math;
mod pool;
mod prices;
mod random;
mod rewards;
mod stepwise;
#[cfg(test)]
mod tests;

use std::ops::Range;

use fearless_simd::{Level, dispatch, f32x16, prelude::*};
use rand::Rng;

use self::{
    fixed_debts::FixedDebts, pool::LanePool, prices::Prices, random::LaneRandom, rewards::Rewards,
    stepwise::Stepwise,
};
use super::{
    batch::{Outcomes, single},
    market::Market,
    strategy::Strategy,
};
use crate::Claims;

const LANES: usize = 16;

/// One thread's engine, with the scratch space that it reuses from batch to batch.
pub(super) struct Kernel<'a> {
    market: &'a Market,
    group: Group<'a>,
    books: Books,
}

/// The sixteen paths in hand, and all about them that no hedge changes.
struct Group<'a> {
    strategy: &'a Strategy,
    pool: LanePool,
    prices: Prices,
    rewards: Rewards,
    /// The first path's place in its batch.
    first: usize,
}

/// The two ways to run the strategy over a group of paths.
enum Books {
    FixedDebts(FixedDebts),
    Stepwise(Stepwise),
}

impl<'a> Kernel<'a> {
    pub(super) fn new(market: &'a Market, strategy: &'a Strategy, hedges: &[f64]) -> Self {
        let hedges = hedges.iter().copied().map(single).collect();
        let books = if strategy.claims == Claims::Offset && !strategy.rebalances() {
            Books::FixedDebts(FixedDebts::new(strategy, hedges))
        } else {
            Books::Stepwise(Stepwise::new(strategy, hedges))
        };
        let group = Group {
            strategy,
            pool: LanePool::new(&strategy.pool),
            prices: Prices::new(strategy.days),
            rewards: Rewards::new(strategy),
            first: 0,
        };
        Self { market, group, books }
    }

    /// Writes each hedge's outcomes on at least `paths` new paths, and counts the days that just
    /// `paths` of them end in range.
    pub(super) fn run(
        &mut self,
        level: Level,
        random: &mut impl Rng,
        paths: usize,
        outcomes: &mut [Outcomes],
    ) -> f64 {
        let (group, mut lanes) = (&mut self.group, LaneRandom::new(random));
        let mut days_in_range = 0.0;
        for first in (0..paths).step_by(LANES) {
            group.first = first;
            group.prices.draw(level, self.market, &mut lanes, random);
            days_in_range += group.rewards.earn(level, &group.prices, LANES.min(paths - first));
            match &mut self.books {
                Books::FixedDebts(books) => {
                    dispatch!(level, simd => books.follow(simd, group, outcomes));
                }
                Books::Stepwise(books) => {
                    dispatch!(level, simd => books.follow(simd, group, outcomes));
                }
            }
        }
        // Exact: a batch has fewer than 2²⁴ days.
        days_in_range.into()
    }
}

impl Group<'_> {
    /// The gain with no hedge: the change in the position's value, and its rewards.
    #[inline(always)]
    fn unhedged_gain<S: Simd>(&self, simd: S) -> f32x16<S> {
        (self.pool.value(self.prices.last(simd)) - 1.0) + self.rewards.total.load(simd)
    }

    /// These paths' places in their batch.
    #[inline(always)]
    fn places(&self) -> Range<usize> {
        self.first..self.first + LANES
    }

    /// Stores one hedge's outcomes, with the penalty for the paths that were liquidated.
    #[inline(always)]
    fn settle<S: Simd>(&self, gain: f32x16<S>, peak_debt: f32x16<S>, outcomes: &mut Outcomes) {
        let penalty = f32x16::splat(gain.simd, single(self.strategy.liquidation_gain));
        let gain = peak_debt.simd_lt(single(self.strategy.liquidation_debt)).select(gain, penalty);
        gain.store_slice(&mut outcomes.gain[self.places()]);
        peak_debt.store_slice(&mut outcomes.peak_debt[self.places()]);
    }
}

/// A vector at rest in memory, where it belongs to no instruction set.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
struct Lanes([f32; LANES]);

impl Lanes {
    #[inline(always)]
    fn load<S: Simd>(&self, simd: S) -> f32x16<S> {
        f32x16::load_array_ref(simd, &self.0)
    }
}

impl<S: Simd> From<f32x16<S>> for Lanes {
    #[inline(always)]
    fn from(vector: f32x16<S>) -> Self {
        Self(vector.to_array())
    }
}

#[inline(always)]
fn worth<S: Simd>(tokens: [f32x16<S>; 2], prices: [f32x16<S>; 2]) -> f32x16<S> {
    tokens[0].mul_add(prices[0], tokens[1] * prices[1])
}

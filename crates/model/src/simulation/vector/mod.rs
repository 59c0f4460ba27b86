//! The simulation on sixteen f32 paths at once.
//!
//! The width is the same on every instruction set, so that all of them draw the same paths.
//! Narrower registers take a vector in two or four pieces.
#![expect(clippy::inline_always, reason = "vector code must be inlined into the dispatched caller")]

mod fixed_debts;
mod math;
mod prices;
mod random;
mod stepwise;
#[cfg(test)]
mod tests;

use fearless_simd::{Level, dispatch, f32x16, prelude::*};
use rand::Rng;

use self::{fixed_debts::FixedDebts, prices::Prices, random::LaneRandom, stepwise::Stepwise};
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
    prices: Prices,
    books: Books<'a>,
}

/// The two ways to run the strategy over a group of paths.
enum Books<'a> {
    FixedDebts(FixedDebts<'a>),
    Stepwise(Stepwise<'a>),
}

impl<'a> Books<'a> {
    fn new(strategy: &'a Strategy, hedges: &[f64]) -> Self {
        if strategy.claims == Claims::Offset && !strategy.rebalances() {
            Self::FixedDebts(FixedDebts::new(strategy, hedges))
        } else {
            Self::Stepwise(Stepwise::new(strategy, hedges))
        }
    }

    /// Writes each hedge's outcomes on these prices, from the path `first` on.
    fn follow(&mut self, level: Level, prices: &Prices, first: usize, outcomes: &mut [Outcomes]) {
        match self {
            Self::FixedDebts(books) => {
                dispatch!(level, simd => books.follow(simd, prices, first, outcomes));
            }
            Self::Stepwise(books) => {
                dispatch!(level, simd => books.follow(simd, prices, first, outcomes));
            }
        }
    }
}

impl<'a> Kernel<'a> {
    pub(super) fn new(market: &'a Market, strategy: &'a Strategy, hedges: &[f64]) -> Self {
        Self { market, prices: Prices::new(strategy.days), books: Books::new(strategy, hedges) }
    }

    /// Writes each hedge's outcomes on at least `paths` new paths.
    pub(super) fn run(
        &mut self,
        level: Level,
        random: &mut impl Rng,
        paths: usize,
        outcomes: &mut [Outcomes],
    ) {
        let mut lanes = LaneRandom::new(random);
        for first in (0..paths).step_by(LANES) {
            self.prices.draw(level, self.market, &mut lanes, random);
            self.books.follow(level, &self.prices, first, outcomes);
        }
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
fn pool_value<S: Simd>([a, b]: [f32x16<S>; 2]) -> f32x16<S> {
    (a * b).sqrt()
}

/// Stores a group's outcomes from the path `first` on, with the penalty for those liquidated.
#[inline(always)]
fn settle<S: Simd>(
    strategy: &Strategy,
    gain: f32x16<S>,
    peak_debt: f32x16<S>,
    first: usize,
    outcomes: &mut Outcomes,
) {
    let penalty = f32x16::splat(gain.simd, single(strategy.liquidation_gain));
    let gain = peak_debt.simd_lt(single(strategy.liquidation_debt)).select(gain, penalty);
    gain.store_slice(&mut outcomes.gain[first..first + LANES]);
    peak_debt.store_slice(&mut outcomes.peak_debt[first..first + LANES]);
}

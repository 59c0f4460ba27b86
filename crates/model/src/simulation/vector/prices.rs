//! Draws the daily prices of a group of paths.

use std::f64::consts::LOG2_E;

use fearless_simd::{Level, dispatch, f32x16, prelude::*};
use rand::Rng;

use super::{
    LANES, Lanes,
    math::{exp2, normal_radius, normals},
    random::LaneRandom,
};
use crate::simulation::{
    batch::single,
    market::{LOG_PRICE_LIMIT, Market},
};

/// Both tokens' prices on days 1, 2, and so on.
///
/// They are made in place, in passes over the days. Short loops let the processor overlap many
/// days, and a quarter's worth stays in its first cache.
#[derive(Debug)]
pub(super) struct Prices(pub(super) Vec<[Lanes; 2]>);

impl Prices {
    pub(super) fn new(days: usize) -> Self {
        Self(vec![[Lanes::default(); 2]; days])
    }

    pub(super) fn draw(
        &mut self,
        level: Level,
        market: &Market,
        lanes: &mut LaneRandom,
        random: &mut impl Rng,
    ) {
        dispatch!(level, simd => self.draw_moves(simd, market, lanes));
        // Jumps are rare, so they are drawn one by one over all the paths' days, end to end.
        market.draw_jumps(random, self.0.len() * LANES, |slot, jump| {
            for (moves, size) in self.0[slot / LANES].iter_mut().zip(jump) {
                moves.0[slot % LANES] += in_base_two(size);
            }
        });
        dispatch!(level, simd => self.compound(simd));
    }

    /// Fills each day with the change in its base-2 log prices.
    #[inline(always)]
    fn draw_moves<S: Simd>(&mut self, simd: S, market: &Market, lanes: &mut LaneRandom) {
        let (drift, shared) = (market.drift.map(in_base_two), market.shared.map(in_base_two));
        let own_b = in_base_two(market.own_b);
        let mut random = lanes.resume(simd);
        for day in &mut self.0 {
            day[0] = normal_radius(random.next()).into();
        }
        for day in &mut self.0 {
            let [first, second] = normals(day[0].load(simd), random.next());
            *day = [
                first.mul_add(shared[0], drift[0]).into(),
                second.mul_add(own_b, first.mul_add(shared[1], drift[1])).into(),
            ];
        }
        *lanes = random.suspend();
    }

    /// Turns those changes into prices.
    #[inline(always)]
    fn compound<S: Simd>(&mut self, simd: S) {
        let limit = in_base_two(LOG_PRICE_LIMIT);
        let mut logs = [f32x16::splat(simd, 0.0); 2];
        for day in &mut self.0 {
            for (log, token) in logs.iter_mut().zip(day) {
                *log += token.load(simd);
                *token = exp2(log.max(-limit).min(limit)).into();
            }
        }
    }

    #[inline(always)]
    pub(super) fn last<S: Simd>(&self, simd: S) -> [f32x16<S>; 2] {
        match self.0.last() {
            Some([a, b]) => [a.load(simd), b.load(simd)],
            None => [f32x16::splat(simd, 1.0); 2],
        }
    }
}

#[inline]
fn in_base_two(natural_log: f64) -> f32 {
    single(natural_log * LOG2_E)
}

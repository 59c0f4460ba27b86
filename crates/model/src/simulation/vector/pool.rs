//! The [`Pool`] on sixteen paths.

use fearless_simd::{f32x16, prelude::*};

use super::worth;
use crate::{
    PriceRange,
    simulation::{
        batch::single,
        market::LOG_PRICE_LIMIT,
        pool::{Holdings, Pool},
    },
};

#[derive(Clone, Copy)]
pub(super) struct LanePool {
    curve: Option<Curve>,
    hedged: [f32; 2],
}

/// A range, in terms of the root of the price.
///
/// Both amounts follow from one number, the root's distance from the low end. Its rounding then
/// only trades a little of one token for the other, and the value keeps its digits however narrow
/// the range is.
#[derive(Clone, Copy)]
struct Curve {
    liquidity: f32,
    low: f32,
    /// What rounding took from `low`, which may be more than the whole width.
    low_remainder: f32,
    width: f32,
    over_high: f32,
}

impl LanePool {
    pub(super) fn new(pool: &Pool) -> Self {
        Self { curve: pool.range.map(Curve::new), hedged: pool.hedged.map(single) }
    }

    #[inline(always)]
    pub(super) fn value<S: Simd>(&self, prices: [f32x16<S>; 2]) -> f32x16<S> {
        match &self.curve {
            Some(curve) => worth(curve.amounts(prices), prices),
            None => (prices[0] * prices[1]).sqrt(),
        }
    }

    #[inline(always)]
    pub(super) fn holdings<S: Simd>(&self, prices: [f32x16<S>; 2]) -> Holdings<f32x16<S>> {
        let (held, half) = if let Some(curve) = &self.curve {
            let held = curve.amounts(prices);
            (held, halves(worth(held, prices), prices))
        } else {
            let half = halves(self.value(prices), prices);
            (half, half)
        };
        Holdings { hedgeable: [held[0] * self.hedged[0], held[1] * self.hedged[1]], half }
    }
}

#[inline(always)]
fn halves<S: Simd>(value: f32x16<S>, [a, b]: [f32x16<S>; 2]) -> [f32x16<S>; 2] {
    let half = value * 0.5;
    [half / a, half / b]
}

impl Curve {
    fn new(range: PriceRange) -> Self {
        // Ends that no path can reach are brought in until everything below fits in an f32.
        let beyond = 4.0 * (2.0 * LOG_PRICE_LIMIT).exp();
        let high = range.high().clamp(beyond.recip(), beyond.powf(1.5));
        let range = PriceRange::new(range.low().min(beyond), high).unwrap_or(range);
        let (low, high) = (range.low().sqrt(), range.high().sqrt());
        Self {
            liquidity: single(range.value_of_unit_liquidity().recip()),
            low: single(low),
            low_remainder: single(low - f64::from(single(low))),
            width: single((range.high() - range.low()) / (high + low)),
            over_high: single(high.recip()),
        }
    }

    #[inline(always)]
    fn amounts<S: Simd>(&self, [a, b]: [f32x16<S>; 2]) -> [f32x16<S>; 2] {
        let root = (a / b).sqrt();
        let risen = ((root - self.low) - self.low_remainder).max(0.0).min(self.width);
        let headroom = (f32x16::splat(a.simd, self.width) - risen) * self.over_high;
        [headroom * self.liquidity / root.max(self.low), risen * self.liquidity]
    }
}

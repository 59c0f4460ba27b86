//! What the position earns on a group of paths, and when that is claimed.

use fearless_simd::{Level, dispatch, f32x16, prelude::*};

use super::{LANES, Lanes, prices::Prices};
use crate::{
    PriceRange,
    simulation::{batch::single, strategy::Strategy},
};

/// With no range these are the same on every path, and are worked out once.
pub(super) struct Rewards {
    /// In the order of their days.
    pub(super) claims: Vec<Claim>,
    /// All that is earned by the horizon, claimed or not.
    pub(super) total: Lanes,
    pub(super) days_in_range: Lanes,
    daily: f32,
    ends: Option<[f32; 2]>,
}

pub(super) struct Claim {
    /// Counted from 1.
    pub(super) day: usize,
    pub(super) amount: Lanes,
    /// The amounts of this claim and all before it.
    pub(super) so_far: Lanes,
}

impl Rewards {
    pub(super) fn new(strategy: &Strategy) -> Self {
        let everywhere = |value: f64| Lanes([single(value); LANES]);
        let earned_in = |days: usize| everywhere(days as f64 * strategy.daily_reward);
        let mut last = 0;
        let claim = |day| {
            let days = day - std::mem::replace(&mut last, day);
            Claim { day, amount: earned_in(days), so_far: earned_in(day) }
        };
        Self {
            claims: (1..=strategy.days).filter(|&day| strategy.claims_on(day)).map(claim).collect(),
            total: earned_in(strategy.days),
            days_in_range: everywhere(strategy.days as f64),
            daily: single(strategy.daily_reward),
            ends: strategy.pool.range.map(rounded_inwards),
        }
    }

    /// Pays for only the days that these prices end in range, and counts those of the first `paths`.
    pub(super) fn earn(&mut self, level: Level, prices: &Prices, paths: usize) -> f32 {
        let Some(ends) = self.ends else { return single((paths * prices.0.len()) as f64) };
        dispatch!(level, simd => self.earn_between(simd, ends, prices));
        self.days_in_range.0[..paths].iter().sum()
    }

    #[inline(always)]
    fn earn_between<S: Simd>(&mut self, simd: S, ends: [f32; 2], prices: &Prices) {
        let (mut days, mut start) = (f32x16::splat(simd, 0.0), 0);
        for claim in &mut self.claims {
            let since = count_inside(simd, ends, &prices.0[start..claim.day]);
            (days, start) = (days + since, claim.day);
            claim.amount = (since * self.daily).into();
            claim.so_far = (days * self.daily).into();
        }
        days += count_inside(simd, ends, &prices.0[start..]);
        self.total = (days * self.daily).into();
        self.days_in_range = days.into();
    }
}

/// So that an f32 lies between these ends just when it lies in the range.
fn rounded_inwards(range: PriceRange) -> [f32; 2] {
    let (low, high) = (single(range.low()), single(range.high()));
    [
        if f64::from(low) < range.low() { low.next_up() } else { low },
        if f64::from(high) > range.high() { high.next_down() } else { high },
    ]
}

#[inline(always)]
fn count_inside<S: Simd>(simd: S, [low, high]: [f32; 2], days: &[[Lanes; 2]]) -> f32x16<S> {
    let (zero, one) = (f32x16::splat(simd, 0.0), f32x16::splat(simd, 1.0));
    let mut count = zero;
    for [a, b] in days {
        let price = a.load(simd) / b.load(simd);
        count += (price.simd_ge(low) & price.simd_le(high)).select(one, zero);
    }
    count
}

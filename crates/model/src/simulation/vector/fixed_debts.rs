//! Every hedge from one pass over the days, when debts change by interest alone.
//!
//! The debt is then the hedge times that of a full hedge, and claims change what is set against it
//! only now and then. So the full hedge's highest debt between claims, and the last prices, decide
//! the outcome of any hedge.

use fearless_simd::{f32x16, prelude::*};

use super::{Group, Lanes};
use crate::simulation::{
    batch::{Outcomes, single},
    strategy::Strategy,
};

pub(super) struct FixedDebts {
    hedges: Vec<f32>,
    /// The tokens that a full hedge owes on each day.
    owed: Vec<[f32; 2]>,
    periods: Vec<Period>,
}

/// The days from one claim to just before the next.
struct Period {
    days: usize,
    /// The full hedge's highest debt, on the paths in hand.
    peak: Lanes,
}

impl FixedDebts {
    pub(super) fn new(strategy: &Strategy, hedges: Vec<f32>) -> Self {
        let owed_on = |day: usize| {
            let growth = strategy.daily_interest.map(|rate| 1.0 + rate * day as f64);
            [0, 1].map(|token| single(strategy.weights[token] * growth[token]))
        };
        let days: Vec<usize> = (1..=strategy.days).collect();
        let periods = days
            .chunk_by(|_, &next| !strategy.claims_on(next))
            .map(|days| Period { days: days.len(), peak: Lanes::default() });
        Self {
            hedges,
            owed: days.iter().copied().map(owed_on).collect(),
            periods: periods.collect(),
        }
    }

    #[inline(always)]
    pub(super) fn follow<S: Simd>(
        &mut self,
        simd: S,
        group: &Group<'_>,
        outcomes: &mut [Outcomes],
    ) {
        let Group { strategy, prices, rewards, .. } = group;
        let mut start = 0;
        for period in &mut self.periods {
            let days = start..start + period.days;
            start = days.end;
            let mut peak = f32x16::splat(simd, 0.0);
            for ([a, b], owed) in prices.0[days.clone()].iter().zip(&self.owed[days]) {
                peak = peak.max(a.load(simd).mul_add(owed[0], b.load(simd) * owed[1]));
            }
            period.peak = peak.into();
        }
        // Each claim starts a period, and the first period may come before any.
        let (unclaimed, claimed) = self.periods.split_at(self.periods.len() - rewards.claims.len());

        let (last, days) = (prices.last(simd), strategy.days as f64);
        let unhedged = group.unhedged_gain(simd);
        // What a full hedge gains: the fall in each borrowed token's price, less its interest.
        let mut short = f32x16::splat(simd, 0.0);
        for (token, price) in last.into_iter().enumerate() {
            let interest = f32x16::splat(simd, single(days * strategy.daily_interest[token]));
            let cost =
                if strategy.values_interest_at_start() { interest } else { interest * price };
            short -= ((price - 1.0) + cost) * single(strategy.weights[token]);
        }

        let mut early_peak = f32x16::splat(simd, single(strategy.weights.iter().sum()));
        if let Some(period) = unclaimed.first() {
            early_peak = early_peak.max(period.peak.load(simd));
        }
        // Two hedges at a time share their loads. An odd one out is its own partner.
        for (hedges, outcomes) in self.hedges.chunks(2).zip(outcomes.chunks_mut(2)) {
            let hedges = [hedges[0], hedges[hedges.len() - 1]];
            let mut peak_debts = [early_peak * hedges[0], early_peak * hedges[1]];
            for (period, claim) in claimed.iter().zip(&rewards.claims) {
                let (peak, offset) = (period.peak.load(simd), claim.so_far.load(simd));
                for (peak_debt, hedge) in peak_debts.iter_mut().zip(hedges) {
                    *peak_debt = peak_debt.max(peak.mul_sub(hedge, offset));
                }
            }
            group.settle(short.mul_add(hedges[0], unhedged), peak_debts[0], &mut outcomes[0]);
            if let Some(second) = outcomes.get_mut(1) {
                group.settle(short.mul_add(hedges[1], unhedged), peak_debts[1], second);
            }
        }
    }
}

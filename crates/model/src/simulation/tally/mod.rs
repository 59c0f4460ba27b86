//! Boils outcomes down as they arrive, in memory that hardly grows with their number.
#![expect(clippy::inline_always, reason = "vector code must be inlined into the dispatched caller")]

mod power_sums;
mod tail;

use fearless_simd::Simd;
pub(super) use power_sums::PowerSums;
pub(super) use tail::Tail;

use super::{
    batch::{Outcomes, single},
    strategy::{Stake, Strategy},
};

/// One hedge's counts and moments.
#[derive(Clone, Debug, Default)]
pub(super) struct Sums {
    pub(super) paths: usize,
    pub(super) liquidations: usize,
    pub(super) gross_losses: usize,
    pub(super) net_losses: usize,
    pub(super) gain: PowerSums<4>,
    pub(super) peak_debt: PowerSums<2>,
    pub(super) rebalances: PowerSums<2>,
}

impl Sums {
    /// Adds what the Sharpe ratio and the liquidation probability need of the first `paths` outcomes.
    #[inline(always)]
    pub(super) fn add<S: Simd>(
        &mut self,
        simd: S,
        strategy: &Strategy,
        stake: &Stake,
        outcomes: &Outcomes,
        paths: usize,
    ) {
        let (gains, peaks) = (&outcomes.gain[..paths], &outcomes.peak_debt[..paths]);
        self.paths += paths;
        self.liquidations += paths - count_below(peaks, strategy.liquidation_debt);
        self.gain.add(simd, gains, stake.typical.gain);
    }

    /// Adds the rest.
    #[inline(always)]
    pub(super) fn add_details<S: Simd>(
        &mut self,
        simd: S,
        strategy: &Strategy,
        stake: &Stake,
        outcomes: &Outcomes,
        paths: usize,
    ) {
        let (gains, peaks) = (&outcomes.gain[..paths], &outcomes.peak_debt[..paths]);
        self.gross_losses += count_below(gains, -stake.collateral_interest);
        self.net_losses += count_below(gains, stake.costs - stake.collateral_interest);
        self.peak_debt.add(simd, peaks, stake.typical.peak_debt);
        if strategy.rebalances() {
            self.rebalances.add(simd, &outcomes.rebalances[..paths], stake.typical.rebalances);
        }
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.paths += other.paths;
        self.liquidations += other.liquidations;
        self.gross_losses += other.gross_losses;
        self.net_losses += other.net_losses;
        self.gain.merge(&other.gain);
        self.peak_debt.merge(&other.peak_debt);
        self.rebalances.merge(&other.rebalances);
    }
}

#[inline(always)]
fn count_below(values: &[f32], limit: f64) -> usize {
    let limit = single(limit);
    // Counted in the width of the values, so that the loop vectorises well.
    let mut count = 0_u32;
    for &value in values {
        count = count.wrapping_add(u32::from(value < limit));
    }
    count as usize
}

/// One hedge's quantiles.
#[derive(Debug)]
pub(super) struct Tails {
    pub(super) worst_gains: Tail,
    /// Of the negated peak debt, like the next.
    pub(super) peak_debt_95: Tail,
    pub(super) peak_debt_99: Tail,
}

impl Tails {
    pub(super) fn new(stake: &Stake) -> Self {
        Self {
            worst_gains: Tail::new(5).with_mean(stake.equity),
            peak_debt_95: Tail::new(5),
            peak_debt_99: Tail::new(1),
        }
    }

    /// Adds the first `paths` outcomes.
    #[inline(always)]
    pub(super) fn add<S: Simd>(&mut self, simd: S, outcomes: &Outcomes, paths: usize) {
        self.worst_gains.add(simd, &outcomes.gain[..paths], 1.0);
        self.peak_debt_95.add(simd, &outcomes.peak_debt[..paths], -1.0);
        self.peak_debt_99.add(simd, &outcomes.peak_debt[..paths], -1.0);
    }

    pub(super) fn merge(&mut self, other: Self) {
        self.worst_gains.merge(other.worst_gains);
        self.peak_debt_95.merge(other.peak_debt_95);
        self.peak_debt_99.merge(other.peak_debt_99);
    }
}

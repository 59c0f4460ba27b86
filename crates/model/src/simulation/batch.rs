//! A run of paths with a random stream of its own.

use rand::{Rng, SeedableRng};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

use super::strategy::Outcome;

/// The paths in a full batch. Few enough that their outcomes stay in the cache.
pub(super) const BATCH: usize = 1024;

/// The stream of one batch, whichever thread runs it.
pub(super) fn stream(seed: u64, batch: usize) -> Xoshiro256PlusPlus {
    // Mixed first, or neighbouring seeds would share batches.
    let key = SplitMix64::seed_from_u64(seed).next_u64();
    Xoshiro256PlusPlus::seed_from_u64(key ^ batch as u64)
}

/// One hedge's [`Outcome`]s over a batch, by column.
#[derive(Clone, Debug)]
#[repr(align(64))]
pub(super) struct Outcomes {
    pub(super) gain: [f32; BATCH],
    pub(super) peak_debt: [f32; BATCH],
    pub(super) rebalances: [f32; BATCH],
    /// Without it every hedge's columns would fall in the same few sets of the cache.
    _stagger: [u8; 64],
}

impl Outcomes {
    pub(super) const ZERO: Self = Self {
        gain: [0.0; BATCH],
        peak_debt: [0.0; BATCH],
        rebalances: [0.0; BATCH],
        _stagger: [0; 64],
    };

    pub(super) fn set(&mut self, path: usize, outcome: Outcome) {
        self.gain[path] = single(outcome.gain);
        self.peak_debt[path] = single(outcome.peak_debt);
        self.rebalances[path] = single(outcome.rebalances);
    }
}

/// Rounds to the precision of a lane.
#[expect(clippy::cast_possible_truncation, reason = "rounding is the purpose")]
#[inline]
pub(super) fn single(value: f64) -> f32 {
    value as f32
}

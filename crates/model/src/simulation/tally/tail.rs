//! An exact low quantile of a long stream, in memory that grows as the root of its length.
//!
//! The values are independent draws, so those seen so far place the final quantile within a window.
//! Values above the window are dropped, those below are only counted, and the window closes as the
//! stream goes on (Munro and Paterson's selection from a stream in random order). The answer is
//! the one that sorting would give, however the stream was split among threads.

use fearless_simd::{f32x16, prelude::*};

use crate::simulation::batch::BATCH;

/// Half the window's width, in standard deviations of the quantile's rank. The quantile escapes
/// about once in 10¹² runs, and the window's edge then stands in for it.
const MARGIN: f64 = 8.0;

/// Steps of the fixed-point sums in one unit.
const STEPS: f64 = (1_u64 << 32) as f64;

#[derive(Debug)]
pub(in crate::simulation) struct Tail {
    percent: usize,
    seen: usize,
    low: f32,
    high: f32,
    /// The values between `low` and `high`.
    window: Vec<f32>,
    below: Settled,
    /// The window is narrowed when it has grown to this length.
    narrow_at: usize,
}

/// Values that are known to lie in the tail. Their sums are integers, which add alike in any order.
#[derive(Clone, Copy, Debug, Default)]
struct Settled {
    count: usize,
    /// Fixed-point steps in a value of 1, if the sums are kept.
    scale: Option<f64>,
    sum: i128,
    squares: i128,
}

impl Settled {
    #[inline(always)]
    fn add(&mut self, values: &[f32]) {
        self.count += values.len();
        let Some(scale) = self.scale else { return };
        for &value in values {
            let steps = fixed(value, scale);
            self.sum += steps;
            self.squares += steps * steps;
        }
    }
}

/// Limited to 2¹⁶ units, so that the squares of 10⁸ values add up within an `i128`.
#[expect(clippy::cast_possible_truncation, reason = "the value is clamped first")]
#[inline(always)]
fn fixed(value: f32, scale: f64) -> i128 {
    i128::from((f64::from(value) * scale).clamp(-65_536.0 * STEPS, 65_536.0 * STEPS) as i64)
}

impl Tail {
    /// Follows the lowest `percent` of the values.
    pub(super) fn new(percent: usize) -> Self {
        let (low, high) = (f32::NEG_INFINITY, f32::INFINITY);
        let below = Settled::default();
        Self { percent, seen: 0, low, high, window: Vec::new(), below, narrow_at: BATCH }
    }

    /// Also follows the tail's mean, to within 2⁻³² of `unit`.
    pub(super) fn with_mean(mut self, unit: f64) -> Self {
        self.below.scale = Some(STEPS / unit);
        self
    }

    /// Adds at most a batch of values, each multiplied by `sign`.
    #[inline(always)]
    pub(super) fn add<S: Simd>(&mut self, simd: S, values: &[f32], sign: f32) {
        self.seen += values.len();
        let mut buffer = [0.0; BATCH];
        let candidates = sift(simd, values, sign, self.high, &mut buffer);
        let inside = partition(candidates, self.low);
        self.below.add(&candidates[..inside]);
        self.window.extend_from_slice(&candidates[inside..]);
        if self.window.len() >= self.narrow_at {
            self.narrow();
        }
    }

    pub(super) fn merge(&mut self, other: Self) {
        self.seen += other.seen;
        self.below.count += other.below.count;
        self.below.sum += other.below.sum;
        self.below.squares += other.below.squares;
        self.window.extend(other.window);
        self.restrict(self.low.max(other.low), self.high.min(other.high));
    }

    /// The highest value in the tail, and its standard error.
    pub(in crate::simulation) fn quantile(&mut self) -> (f64, f64) {
        let (rank, spread) = (self.length() - 1, self.rank_spread(3.0));
        let ranks = [rank.saturating_sub(spread), rank, (rank + spread).min(self.seen - 1)];
        let [low, quantile, high] = ranks.map(|rank| f64::from(self.value_at(rank)));
        let (below, above) = ((quantile - low) / 3.0, (high - quantile) / 3.0);
        // Liquidations put ties and gaps among the values. Beside one, the two sides disagree, and
        // their mean would understate the error.
        (quantile, below.midpoint(above).max((below - above).abs()))
    }

    /// The mean of the tail, and its standard error. Needs [`Self::with_mean`].
    pub(in crate::simulation) fn mean(&mut self) -> (f64, f64) {
        let quantile = self.value_at(self.length() - 1);
        let mut tail = self.below;
        let inside = partition(&mut self.window, quantile);
        tail.add(&self.window[..inside]);
        // Distances below the quantile, to which values that tie with it add nothing.
        let scale = tail.scale.unwrap_or(1.0);
        let (edge, count) = (fixed(quantile, scale), tail.count as i128);
        let distance = (count * edge - tail.sum) as f64 / scale;
        let squares = (count * edge * edge - 2 * edge * tail.sum + tail.squares) as f64;
        let variance = squares / scale / scale - distance * distance / self.seen as f64;
        let length = self.length() as f64;
        (f64::from(quantile) - distance / length, variance.max(0.0).sqrt() / length)
    }

    /// How many of the values so far are in the tail.
    fn length(&self) -> usize {
        (self.seen * self.percent).div_ceil(100)
    }

    /// That many standard deviations of the quantile's rank.
    #[expect(clippy::cast_possible_truncation, clippy::cast_sign_loss, reason = "a small count")]
    fn rank_spread(&self, deviations: f64) -> usize {
        let level = self.percent as f64 / 100.0;
        (deviations * (self.seen as f64 * level * (1.0 - level)).sqrt()).round() as usize
    }

    /// The value with this many before it in sorted order, or the window's edge.
    fn value_at(&mut self, rank: usize) -> f32 {
        match rank.checked_sub(self.below.count) {
            None => self.low,
            Some(index) if index >= self.window.len() => self.high,
            Some(index) => *self.window.select_nth_unstable_by(index, f32::total_cmp).1,
        }
    }

    fn narrow(&mut self) {
        // A small count is skewed: it strays further up than a normal one would.
        let (rank, spread) = (self.length(), self.rank_spread(MARGIN) + 16);
        let high = self.value_at(rank + spread);
        self.restrict(self.low, high);
        let low = rank.checked_sub(spread).map_or(self.low, |rank| self.value_at(rank));
        self.restrict(low, high);
        self.narrow_at = 3 * spread * 2;
    }

    fn restrict(&mut self, low: f32, high: f32) {
        (self.low, self.high) = (low, high);
        let kept = partition(&mut self.window, high.next_down());
        self.window.truncate(kept);
        let settled = partition(&mut self.window, low);
        self.below.add(&self.window[..settled]);
        self.window.drain(..settled);
    }
}

/// Copies to `buffer` those of `sign × values` that are below `limit`.
#[inline(always)]
fn sift<'a, S: Simd>(
    simd: S,
    values: &[f32],
    sign: f32,
    limit: f32,
    buffer: &'a mut [f32],
) -> &'a mut [f32] {
    let (vectors, rest) = values.as_chunks();
    let mut length = 0;
    for vector in vectors {
        let vector = f32x16::load_array_ref(simd, vector) * sign;
        let wanted = vector.simd_lt(limit);
        vector.compress(wanted).store_slice(&mut buffer[length..length + 16]);
        length += wanted.to_bitmask().count_ones() as usize;
    }
    for value in rest {
        buffer[length] = sign * value;
        length += usize::from(buffer[length] < limit);
    }
    &mut buffer[..length]
}

/// Moves the values that are at most `limit` to the front, without a branch, and counts them.
#[inline]
fn partition(values: &mut [f32], limit: f32) -> usize {
    let mut front = 0;
    for index in 0..values.len() {
        let belongs = values[index] <= limit;
        values.swap(front, index);
        front += usize::from(belongs);
    }
    front
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::Engine;

    fn follow(values: &[f32], threads: usize, engine: Engine) -> Tail {
        let mut tails: Vec<_> = (0..threads).map(|_| Tail::new(5).with_mean(1.0)).collect();
        for (index, batch) in values.chunks(BATCH).enumerate() {
            dispatch!(engine.level().unwrap(), simd => tails[index % threads].add(simd, batch, 1.0));
        }
        let mut all = tails.remove(0);
        for tail in tails {
            all.merge(tail);
        }
        all
    }

    #[test]
    fn agrees_with_sorting_however_the_stream_is_split() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        // A share of the values is tied at 0.04, as liquidated paths are.
        for tied in [0.0, 0.005, 0.0104, 0.2, 1.0] {
            for count in [1, 19, 21, 1025, 200_003] {
                let draw = |_| if random.random_bool(tied) { 0.04 } else { random.random() };
                let values: Vec<f32> = (0..count).map(draw).collect();
                let mut worst = values.clone();
                worst.sort_by(f32::total_cmp);
                worst.truncate(usize::div_ceil(count, 20));
                let mean = worst.iter().copied().map(f64::from).sum::<f64>() / worst.len() as f64;

                let alone = follow(&values, 1, Engine::Portable).mean();
                assert!((alone.0 - mean).abs() < 1e-9, "{tied} {count}");
                for (threads, engine) in (1..).zip(Engine::available()) {
                    let mut tail = follow(&values, threads, engine);
                    assert!(tail.window.len() < 8000);
                    assert_eq!(
                        tail.quantile().0.to_bits(),
                        f64::from(worst[worst.len() - 1]).to_bits()
                    );
                    assert_eq!(tail.mean(), alone);
                }
            }
        }
    }
}

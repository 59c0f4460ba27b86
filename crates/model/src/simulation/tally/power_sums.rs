//! Sums of powers, in f64, and the moments that follow from them.

use fearless_simd::{f32x16, f64x8, prelude::*};

/// Σd, Σd², … Σdᴺ, where d is a value's distance from a fixed pivot.
#[derive(Clone, Debug)]
pub(in crate::simulation) struct PowerSums<const N: usize>([f64; N]);

impl<const N: usize> Default for PowerSums<N> {
    fn default() -> Self {
        Self([0.0; N])
    }
}

impl<const N: usize> PowerSums<N> {
    /// Adds in the same order on every instruction set.
    #[inline(always)]
    pub(super) fn add<S: Simd>(&mut self, simd: S, values: &[f32], pivot: f64) {
        let (vectors, rest) = values.as_chunks();
        let mut lanes = [f64x8::splat(simd, 0.0); N];
        for vector in vectors {
            let (low, high) = f32x16::load_array_ref(simd, vector).widen();
            let (low, high) = (low - pivot, high - pivot);
            let mut powers = (low, high);
            for sum in &mut lanes {
                *sum += powers.0 + powers.1;
                powers = (powers.0 * low, powers.1 * high);
            }
        }
        for (sum, lanes) in self.0.iter_mut().zip(lanes) {
            *sum += lanes.as_slice().iter().sum::<f64>();
        }
        for &value in rest {
            let (distance, mut power) = (f64::from(value) - pivot, 1.0);
            for sum in &mut self.0 {
                power *= distance;
                *sum += power;
            }
        }
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.0.iter_mut().zip(other.0).for_each(|(sum, other)| *sum += other);
    }

    /// The mean of `count` values, and their sample standard deviation.
    pub(in crate::simulation) fn mean_and_deviation(&self, count: f64, pivot: f64) -> (f64, f64) {
        let shift = self.0[0] / count;
        let squares = (self.0[1] - shift * self.0[0]).max(0.0);
        let deviation = (squares / (count - 1.0).max(1.0)).sqrt();
        // Amounts of the order of 1 have passed through f32 lanes, so less than this is rounding.
        let noise = 5e-7 * shift.abs().max(1.0);
        (pivot + shift, if deviation > noise { deviation } else { 0.0 })
    }
}

impl PowerSums<4> {
    /// The skewness and the kurtosis of `count` values that are not all alike.
    pub(in crate::simulation) fn shape(&self, count: f64) -> (f64, f64) {
        let [mean, second, third, fourth] = self.0.map(|sum| sum / count);
        let variance = second - mean * mean;
        let lopsided = third - 3.0 * mean * second + 2.0 * mean.powi(3);
        let heavy = fourth - 4.0 * mean * third + 6.0 * mean * mean * second - 3.0 * mean.powi(4);
        (lopsided / variance.powf(1.5), heavy / (variance * variance))
    }
}

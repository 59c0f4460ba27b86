//! The exponential and the normal distribution, without branches or tables.
//!
//! Each polynomial is a minimax fit on the stated interval, with its lowest power first.

use std::f32::consts::{FRAC_1_SQRT_2, LN_2};

use fearless_simd::{f32x16, i32x16, prelude::*, u32x16};

/// (2ˣ − 1) / x for |x| ≤ ½.
#[expect(clippy::approx_constant, reason = "a fitted coefficient, which is not quite ln 2")]
const EXP2: [f32; 5] = [0.693_147, 0.240_222_42, 0.055_507_336, 0.009_671_513, 0.001_326_472_7];

/// −2 ln(1 + x) / x for √½ ≤ 1 + x ≤ √2.
const LOG: [f32; 7] = [
    -2.000_004,
    1.000_031_2,
    -0.666_175_3,
    0.497_888_45,
    -0.411_073_18,
    0.375_921_85,
    -0.237_230_08,
];

/// sin(πx/2) / x for |x| ≤ 1, in powers of x².
const SIN: [f32; 4] = [1.570_791, -0.645_892_86, 0.079_434_34, -0.004_333_095];

/// cos(πx/2) for |x| ≤ 1, in powers of x².
const COS: [f32; 5] = [0.999_999_94, -1.233_698_2, 0.253_650_75, -0.020_810_628, 0.000_858_190_64];

const MANTISSA_BITS: u32 = 23;

#[inline(always)]
fn polynomial<S: Simd, const N: usize>(x: f32x16<S>, coefficients: [f32; N]) -> f32x16<S> {
    let mut sum = f32x16::splat(x.simd, coefficients[N - 1]);
    for power in (0..N - 1).rev() {
        sum = sum.mul_add(x, coefficients[power]);
    }
    sum
}

/// 2ˣ for |x| ≤ 125, with a relative error under 3e-7. It is exact at whole numbers.
#[inline(always)]
pub(super) fn exp2<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    // Adding 1.5 × 2²³ rounds x to a whole number and leaves that in the lowest bits.
    const ROUNDER: f32 = 12_582_912.0;
    let rounded = x + ROUNDER;
    let fraction = x - (rounded - ROUNDER);
    let power = polynomial(fraction, EXP2).mul_add(fraction, 1.0);
    f32x16::from_bits(power.to_bits() + (rounded.to_bits() << MANTISSA_BITS))
}

/// The first half of the Box–Muller transform: from a random word, the distance of two standard
/// normals from the origin. It reaches 6.55, beyond which lies one pair in 2 × 10⁹.
#[inline(always)]
pub(super) fn normal_radius<S: Simd>(word: u32x16<S>) -> f32x16<S> {
    // The middle of one of 2³⁰ equal parts of (0, 1), times 2³¹.
    let uniform: f32x16<S> = ((word >> 1) | 1).bitcast::<i32x16<S>>().to_float();
    // Split it into a power of two and a mantissa from √½ to √2.
    let unit = (FRAC_1_SQRT_2.to_bits() + (31 << MANTISSA_BITS)).cast_signed();
    let offset = uniform.bitcast::<i32x16<S>>() - unit;
    let exponent: f32x16<S> = (offset >> MANTISSA_BITS).to_float();
    let mantissa = (offset & ((1 << MANTISSA_BITS) - 1)) + FRAC_1_SQRT_2.to_bits().cast_signed();
    let x = mantissa.bitcast::<f32x16<S>>() - 1.0;
    polynomial(x, LOG).mul_add(x, exponent * (-2.0 * LN_2)).sqrt()
}

/// The second half: two independent standard normals, from that distance and another random word.
#[inline(always)]
pub(super) fn normals<S: Simd>(radius: f32x16<S>, word: u32x16<S>) -> [f32x16<S>; 2] {
    // The word gives an angle in the right half of the circle, and its lowest bit picks the half.
    let radius = f32x16::from_bits(radius.to_bits() ^ (word << 31));
    let angle = word.bitcast::<i32x16<S>>().to_float::<f32x16<S>>() * (1.0 / 2_147_483_648.0);
    let square = angle * angle;
    [radius * polynomial(square, COS), radius * (angle * polynomial(square, SIN))]
}

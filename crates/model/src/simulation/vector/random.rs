//! Sixteen xoshiro128++ generators (Blackman and Vigna), one in each lane.

use fearless_simd::{prelude::*, u32x16};
use rand::{Rng, RngExt};

use super::LANES;

/// The generators at rest.
#[derive(Clone, Debug)]
pub(super) struct LaneRandom(pub(super) [[u32; LANES]; 4]);

/// The generators in registers.
pub(super) struct Running<S: Simd>([u32x16<S>; 4]);

impl LaneRandom {
    pub(super) fn new(seeder: &mut impl Rng) -> Self {
        Self(seeder.random())
    }

    #[inline(always)]
    pub(super) fn resume<S: Simd>(&self, simd: S) -> Running<S> {
        let [a, b, c, d] = &self.0;
        Running([
            u32x16::load_array_ref(simd, a),
            u32x16::load_array_ref(simd, b),
            u32x16::load_array_ref(simd, c),
            u32x16::load_array_ref(simd, d),
        ])
    }
}

impl<S: Simd> Running<S> {
    #[inline(always)]
    pub(super) fn next(&mut self) -> u32x16<S> {
        let [a, b, c, d] = self.0;
        let (ac, bd) = (a ^ c, b ^ d);
        self.0 = [a ^ bd, b ^ ac, ac ^ (b << 9), rotate_left(bd, 11)];
        rotate_left(a + d, 7) + a
    }

    #[inline(always)]
    pub(super) fn suspend(self) -> LaneRandom {
        let [a, b, c, d] = self.0;
        LaneRandom([a.to_array(), b.to_array(), c.to_array(), d.to_array()])
    }
}

#[inline(always)]
fn rotate_left<S: Simd>(bits: u32x16<S>, by: u32) -> u32x16<S> {
    (bits << by) | (bits >> (32 - by))
}

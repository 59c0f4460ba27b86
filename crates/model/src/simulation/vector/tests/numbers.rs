//! The random numbers and the functions that shape them.

use std::{array, f64::consts::PI};

use fearless_simd::{Level, dispatch, f32x16, prelude::*, u32x16};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro128PlusPlus;
use statrs::distribution::{ContinuousCDF, Normal};

use super::levels;
use crate::simulation::{
    batch::{single, stream},
    vector::{LANES, math, random::LaneRandom},
};

fn next_words(level: Level, lanes: &mut LaneRandom) -> [u32; LANES] {
    dispatch!(level, simd => {
        let mut running = lanes.resume(simd);
        let words = running.next().to_array();
        *lanes = running.suspend();
        words
    })
}

fn normals(level: Level, radii: [u32; LANES], angles: [u32; LANES]) -> [[f32; LANES]; 2] {
    dispatch!(level, simd => {
        let radius = math::normal_radius(u32x16::load_array(simd, radii));
        let [x, y] = math::normals(radius, u32x16::load_array(simd, angles));
        [x.to_array(), y.to_array()]
    })
}

#[test]
fn each_lane_is_the_reference_generator() {
    for level in levels() {
        let mut lanes = LaneRandom::new(&mut stream(1, 0));
        let mut references: [_; LANES] = array::from_fn(|lane| {
            let seed = array::from_fn(|byte| lanes.0[byte / 4][lane].to_le_bytes()[byte % 4]);
            Xoshiro128PlusPlus::from_seed(seed)
        });
        for _ in 0..1000 {
            assert_eq!(next_words(level, &mut lanes), references.each_mut().map(Rng::next_u32));
        }
    }
}

#[test]
fn the_exponential_is_within_three_parts_in_ten_million() {
    for level in levels() {
        for step in -125_000..125_000 {
            let x: [f32; LANES] =
                array::from_fn(|lane| single((f64::from(step) + lane as f64 / 16.0) / 1000.0));
            let powers =
                dispatch!(level, simd => math::exp2(f32x16::load_array(simd, x)).to_array());
            for (x, power) in x.into_iter().zip(powers) {
                let error = (f64::from(power) / f64::from(x).exp2() - 1.0).abs();
                assert!(error <= if x.fract() == 0.0 { 0.0 } else { 3e-7 }, "2^{x} is {power}");
            }
        }
    }
}

#[test]
fn normals_are_the_box_muller_transform_out_to_the_last_word() {
    for level in levels() {
        let mut lanes = LaneRandom::new(&mut stream(2, 0));
        for round in 0..64_000 {
            // Shifting reaches the far tail, and complementing reaches the centre.
            let mut radii = next_words(level, &mut lanes).map(|word| word >> (round % 32));
            if round % 64 >= 32 {
                radii = radii.map(|word| !word);
            }
            let mut angles = next_words(level, &mut lanes);
            angles[..4].copy_from_slice(&[0, u32::MAX, 1 << 31, (1 << 31) - 1]);
            let ours = normals(level, radii, angles);
            for lane in 0..LANES {
                let uniform =
                    f64::from(single((f64::from(radii[lane] >> 2) + 0.5) / 2_f64.powi(30)));
                let radius = (-2.0 * uniform.ln()).sqrt();
                let turns = f64::from(angles[lane].cast_signed()) / 2_f64.powi(32);
                let (sin, cos) = (PI * (turns + f64::from(angles[lane] & 1))).sin_cos();
                for (ours, exact) in [(ours[0][lane], radius * cos), (ours[1][lane], radius * sin)]
                {
                    let error = (f64::from(ours) - exact).abs();
                    assert!(error <= 1e-6 * (1.0 + radius), "{ours} is not {exact}");
                }
            }
        }
    }
}

#[test]
fn normals_have_the_right_tails_and_are_uncorrelated() {
    const ROUNDS: usize = 500_000;
    const EDGES: [f32; 11] = [-4.5, -4.0, -3.0, -2.0, -1.0, 0.0, 0.5, 2.0, 3.0, 4.0, 4.5];
    let draws = (ROUNDS * LANES) as f64;
    for level in levels() {
        let mut lanes = LaneRandom::new(&mut stream(3, 0));
        let (mut below, mut products) = ([[0; EDGES.len()]; 2], 0.0);
        for _ in 0..ROUNDS {
            let pair = normals(level, next_words(level, &mut lanes), next_words(level, &mut lanes));
            for (below, values) in below.iter_mut().zip(pair) {
                for (count, edge) in below.iter_mut().zip(EDGES) {
                    *count += values.iter().filter(|&&value| value < edge).count();
                }
            }
            products += (0..LANES).map(|i| f64::from(pair[0][i] * pair[1][i])).sum::<f64>();
        }
        assert!(products.abs() < 4.0 * draws.sqrt());
        for (count, edge) in below.into_iter().flat_map(|counts| counts.into_iter().zip(EDGES)) {
            let share = Normal::standard().cdf(edge.into());
            let deviation = (draws * share * (1.0 - share)).sqrt();
            assert!((count as f64 - draws * share).abs() < 4.0 * deviation, "{count} below {edge}");
        }
    }
}

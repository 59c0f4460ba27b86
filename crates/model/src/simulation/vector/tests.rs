//! The vector code against references, on every instruction set that the machine has.

use std::{array, f64::consts::PI};

use fearless_simd::{Level, dispatch, f32x16, prelude::*, u32x16};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro128PlusPlus;
use statrs::distribution::{ContinuousCDF, Normal};

use super::{Books, LANES, math, prices::Prices, random::LaneRandom};
use crate::{
    Accounting, Claims, Engine, HedgeLegs, Scenario,
    simulation::{
        batch::{Outcomes, single, stream},
        market::Market,
        plain,
        strategy::Strategy,
    },
};

fn levels() -> impl Iterator<Item = Level> {
    Engine::available().filter(|&engine| engine != Engine::Plain).filter_map(Engine::level)
}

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

/// Every combination of the conventions that the books must follow.
fn conventions() -> impl Iterator<Item = Scenario> {
    (0..96).map(|index: usize| {
        let (drift, every) = [(0.0, 0.0), (0.1, 0.0), (0.0, 14.0), (0.15, 30.0)][index % 4];
        let (claims, claim_every) = [
            (Claims::Offset, 14.0),
            (Claims::Offset, 1.0),
            (Claims::Offset, 0.0),
            (Claims::Repay, 10.0),
        ][index / 4 % 4];
        Scenario::builder()
            .rebalance_drift(drift)
            .rebalance_every(every)
            .claims(claims)
            .claim_every(claim_every)
            .hedge_legs([HedgeLegs::Both, HedgeLegs::A, HedgeLegs::B][index / 16 % 3])
            .accounting([Accounting::Actual, Accounting::Paper][index / 48])
            .collateral_ratio(1.3)
            .jump_rate(4.0)
            .build()
            .unwrap()
    })
}

#[test]
fn the_books_agree_with_the_plain_simulation_path_by_path() {
    const HEDGES: [f64; 4] = [0.0, 0.05, 0.6, 1.0];
    for level in levels() {
        let (mut liquidated, mut rebalanced) = (0, 0);
        for (index, scenario) in conventions().enumerate() {
            let strategy = Strategy::new(&scenario);
            let (mut random, mut prices) = (stream(4, index), Prices::new(strategy.days));
            prices.draw(
                level,
                &Market::new(&scenario),
                &mut LaneRandom::new(&mut random),
                &mut random,
            );
            let mut outcomes = vec![Outcomes::ZERO; HEDGES.len()];
            Books::new(&strategy, &HEDGES).follow(level, &prices, 0, &mut outcomes);

            for lane in 0..LANES {
                let path: Vec<_> =
                    prices.0.iter().map(|day| day.map(|token| f64::from(token.0[lane]))).collect();
                for (hedge, ours) in HEDGES.into_iter().zip(&outcomes) {
                    let plain = plain::follow(&strategy, hedge, &path);
                    let ours = [ours.gain[lane], ours.peak_debt[lane], ours.rebalances[lane]];
                    let expected = [plain.gain, plain.peak_debt, plain.rebalances];
                    let agree = (0..3).all(|i| (f64::from(ours[i]) - expected[i]).abs() < 3e-6);
                    assert!(agree, "{ours:?} is not {plain:?} at {hedge} in {scenario:?}");
                    liquidated += usize::from(plain.peak_debt >= strategy.liquidation_debt);
                    rebalanced += usize::from(plain.rebalances > 0.0);
                }
            }
        }
        assert!(liquidated > 100 && rebalanced > 100, "the paths must reach every branch");
    }
}

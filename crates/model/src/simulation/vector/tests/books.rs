//! The strategy's outcomes, against the plain simulation's on the same prices.

use super::levels;
use crate::{
    Accounting, Claims, HedgeLegs, PriceRange, Scenario,
    simulation::{
        batch::{Outcomes, stream},
        market::Market,
        plain,
        strategy::Strategy,
        vector::{Kernel, LANES},
    },
};

/// None is half a drift limit: a repaid debt's drift is then on the limit, and rounding decides.
const HEDGES: [f64; 4] = [0.0, 0.04, 0.6, 1.0];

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

/// Compares every path of each scenario, and counts those liquidated and those rebalanced.
fn compare(scenarios: impl Iterator<Item = Scenario>, tolerance: f64) -> [usize; 2] {
    let (mut liquidated, mut rebalanced) = (0, 0);
    for (index, scenario) in scenarios.enumerate() {
        let (market, strategy) = (Market::new(&scenario), Strategy::new(&scenario));
        for level in levels() {
            let mut kernel = Kernel::new(&market, &strategy, &HEDGES);
            let mut outcomes = vec![Outcomes::ZERO; HEDGES.len()];
            kernel.run(level, &mut stream(4, index), LANES, &mut outcomes);

            for lane in 0..LANES {
                let days = kernel.group.prices.0.iter();
                let path: Vec<_> =
                    days.map(|day| day.map(|token| f64::from(token.0[lane]))).collect();
                let days_in_range = f64::from(kernel.group.rewards.days_in_range.0[lane]);
                assert!(
                    (days_in_range - strategy.pool.days_in_range(&path) as f64).abs() < 0.5,
                    "{scenario:?}"
                );
                for (hedge, ours) in HEDGES.into_iter().zip(&outcomes) {
                    let plain = plain::follow(&strategy, hedge, &path);
                    let ours = [ours.gain[lane], ours.peak_debt[lane], ours.rebalances[lane]];
                    let expected = [plain.gain, plain.peak_debt, plain.rebalances];
                    let agree =
                        (0..3).all(|i| (f64::from(ours[i]) - expected[i]).abs() < tolerance);
                    assert!(agree, "{ours:?} is not {plain:?} at {hedge} in {scenario:?}");
                    liquidated += usize::from(plain.peak_debt >= strategy.liquidation_debt);
                    rebalanced += usize::from(plain.rebalances > 0.0);
                }
            }
        }
    }
    [liquidated, rebalanced].map(|count| count / levels().count())
}

fn within(scenario: &Scenario, [low, high]: [f64; 2]) -> Scenario {
    scenario.to_builder().range(PriceRange::new(low, high).unwrap()).build().unwrap()
}

#[test]
fn the_books_agree_with_the_plain_simulation_path_by_path() {
    let reached = compare(conventions(), 3e-6);
    assert!(reached.iter().all(|&paths| paths > 100), "the paths must reach every branch");
}

#[test]
fn they_agree_in_a_range() {
    // Five, so that each meets every kind of rebalancing and of claim.
    let ranges = [[0.8, 1.25], [1.1, 2.0], [0.5, 0.9], [1.0, f64::INFINITY], [0.0, 1.0]];
    let scenarios =
        conventions().zip(ranges.into_iter().cycle()).map(|(it, range)| within(&it, range));
    let reached = compare(scenarios, 1e-5);
    assert!(reached.iter().all(|&paths| paths > 100), "the paths must reach every branch");
}

#[test]
fn they_agree_in_ranges_too_narrow_or_too_wide_for_an_f32() {
    let ranges = [
        [0.5, 0.5 + 1e-9],
        [1.0 - 1e-12, 1.0 + 1e-12],
        [1.1, 1.1_f64.next_up()],
        [1e-30, 1e30],
        [f64::MIN_POSITIVE, f64::MAX],
        [2000.0, 4000.0],
        [1e300, f64::INFINITY],
        [0.0, 1e-300],
        [1e-36, 1e-36_f64.next_up()],
    ];
    let scenarios =
        conventions().zip(ranges.into_iter().cycle()).map(|(it, range)| within(&it, range));
    compare(scenarios, 1e-5);
}

#[test]
fn they_agree_on_prices_inside_a_very_narrow_range() {
    let calm = |scenario: Scenario| {
        let builder = scenario.to_builder().vol_a(0.0005).vol_b(0.0).jump_rate(0.0);
        // A drift that is within rounding of its limit could be taken either way.
        within(&builder.rebalance_drift(0.0).build().unwrap(), [0.9999, 1.0001])
    };
    let wild = conventions().map(|scenario| within(&scenario, [0.9999, 1.0001]));
    // An f32 places a price in this range to a thousandth of its width, and so sizes a rebalance.
    compare(wild, 1e-3);
    compare(conventions().take(16).map(calm), 1e-4);
}

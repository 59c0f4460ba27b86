//! Concentrated liquidity.

use hedgewatch_model::{
    Claims, ClosedForm, Engine, HedgeCurve, HedgeLegs, PriceRange, PriceRangeError, Probability,
    Sampling, Scenario, ScenarioBuilder, Statistics, simulate,
};
use statrs::distribution::{ContinuousCDF, Normal};

use crate::support::{assert_near, hedge};

fn within(low: f64, high: f64) -> ScenarioBuilder {
    Scenario::builder().range(PriceRange::new(low, high).unwrap())
}

fn paths(count: usize) -> Sampling {
    Sampling::default().paths(count).unwrap()
}

fn run(scenario: ScenarioBuilder, ratio: f64, sampling: &Sampling) -> Statistics {
    simulate(&scenario.build().unwrap(), &[hedge(ratio)], sampling).unwrap()[0]
}

/// The fastest engine, and the plain one on fewer paths.
fn both_engines() -> [Sampling; 2] {
    [paths(200_000), paths(8000).engine(Engine::Plain).unwrap()]
}

#[test]
fn a_range_has_a_low_end_below_its_high_end() {
    assert_eq!(PriceRange::new(2.0, 0.5), Err(PriceRangeError::Reversed { low: 2.0, high: 0.5 }));
    assert_eq!(PriceRange::new(1.0, 1.0), Err(PriceRangeError::Empty(1.0)));
    assert_eq!(PriceRange::new(-0.1, 1.0), Err(PriceRangeError::NotAPrice(-0.1)));
    assert!(PriceRange::new(f64::NAN, 1.0).is_err() && PriceRange::new(0.5, f64::NAN).is_err());
    assert!(PriceRange::new(f64::INFINITY, f64::INFINITY).is_err());
    assert_eq!(PriceRange::new(-0.0, f64::INFINITY).unwrap().to_string(), "0× and up");
}

#[test]
fn weights_are_the_shares_of_todays_value() {
    let cases = [
        // 1 − 1/2 of A and 1 − 0.9 of B.
        ([0.81, 4.0], 5.0 / 6.0),
        ([0.25, f64::INFINITY], 2.0 / 3.0),
        ([1.0 - 3.0 * f64::EPSILON, 1.0 + f64::EPSILON], 0.25),
        ([1.0, 2.0], 1.0),
        ([0.5, 1.0], 0.0),
        ([f64::MAX, f64::INFINITY], 1.0),
        ([0.0, 5e-324], 0.0),
    ];
    for ([low, high], share) in cases {
        let [a, b] = within(low, high).build().unwrap().weights();
        assert_near(a, share, 1e-12);
        assert_near(b, 1.0 - share, 1e-12);
    }
    let one_leg = within(0.81, 4.0).hedge_legs(HedgeLegs::B).build().unwrap();
    assert_near(one_leg.debt(hedge(0.6)), 0.1, 1e-12);
    assert_near(one_leg.pool_shares()[0], 5.0 / 6.0, 1e-12);
}

#[test]
fn a_range_keeps_only_the_closed_form_of_its_liquidation() {
    let scenario = within(2.0, 4.0).build().unwrap();
    let form = ClosedForm::new(&scenario);
    assert_eq!((form.checked_moments(), form.sharpe(hedge(0.5))), (None, None));
    assert_eq!((form.min_variance_hedge(), form.constrained_hedge()), (None, None));
    assert!(form.moments().v_gg.is_nan());

    // The debt is all token A, whose price has this chance of rising by the factor `room`.
    let deviation = 0.922 * (90.0_f64 / 365.0).sqrt();
    let chance = |room: f64| {
        let tail = |drift: f64| Normal::standard().sf(room.ln() / deviation + drift);
        tail(deviation / 2.0) + tail(-deviation / 2.0) / room
    };
    assert_near(scenario.liquidation_probability(hedge(0.8)).get(), chance(2.0), 1e-9);
    assert_near(chance(1.6 / form.max_safe_hedge().get()), 0.05, 1e-9);
}

#[test]
fn the_full_range_is_the_constant_product_pool() {
    let [full, none] =
        [within(0.0, f64::INFINITY), Scenario::builder()].map(|it| it.build().unwrap());
    assert_eq!(ClosedForm::new(&full), ClosedForm::new(&none));
    assert_eq!(HedgeCurve::new(&full, &paths(2000)), HedgeCurve::new(&none, &paths(2000)));
}

#[test]
fn a_very_wide_range_gives_the_constant_product_results() {
    let rules = [
        Scenario::builder(),
        Scenario::builder().rebalance_drift(0.15).jump_rate(4.0),
        Scenario::builder().rebalance_every(7.0).claims(Claims::Repay).hedge_legs(HedgeLegs::A),
    ];
    for sampling in [paths(20_000), paths(1000).engine(Engine::Plain).unwrap()] {
        for rules in &rules {
            let wide = rules.clone().range(PriceRange::new(1e-30, 1e30).unwrap());
            let [wide, none] = [wide, rules.clone()].map(|it| run(it, 0.7, &sampling));
            assert_near(wide.net.mean, none.net.mean, 1e-6);
            assert_near(wide.net.std, none.net.std, 1e-6);
            assert_near(wide.max_ltv.mean, none.max_ltv.mean, 1e-6);
            assert_near(wide.rebalances, none.rebalances, 1e-3);
            assert_eq!(wide.liquidation_probability, none.liquidation_probability);
            assert_eq!([wide.in_range_share, none.in_range_share], [Probability::ONE; 2]);
        }
    }
}

#[test]
fn days_in_range_follow_the_normal_distribution() {
    // The daily mean and variance of ln(pA / pB).
    let drift = (1.084_f64.powi(2) - 0.922_f64.powi(2)) / 2.0 / 365.0;
    let variance = (1.084_f64.powi(2) + 0.922_f64.powi(2) - 2.0 * 0.72 * 0.922 * 1.084) / 365.0;
    for [low, high] in [[0.8, 1.25], [1.2, 3.0], [0.0, 1.0]] {
        let inside = |day: f64| {
            let law = Normal::new(drift * day, (variance * day).sqrt()).unwrap();
            law.cdf(f64::ln(high)) - law.cdf(f64::ln(low))
        };
        let expected = (1..=90).map(f64::from).map(inside).sum::<f64>() / 90.0;
        // Four standard errors: a path's share has a deviation below 0.4.
        for (sampling, tolerance) in both_engines().into_iter().zip([0.0036, 0.018]) {
            let found = run(within(low, high), 0.0, &sampling).in_range_share.get();
            assert_near(found, expected, tolerance);
        }
    }
}

#[test]
fn the_mean_value_is_the_integral_over_the_final_price() {
    // By quadrature, with token B as the unit of account.
    let cases = [
        (0.8, 1.25, 0.890_497),
        (0.9999, 1.0001, 0.849_291),
        (1.2, 3.0, 0.976_842),
        (0.0, 0.9, 0.988_151),
    ];
    for (low, high, value) in cases {
        for sampling in both_engines() {
            let bare = within(low, high).reward_rate(0.0).supply_rate(0.0);
            let returns = run(bare, 0.0, &sampling).gross;
            assert_near(returns.mean, (value - 1.0) / 3.0, 4.0 * returns.mean_stderr);
        }
    }
}

#[test]
fn narrow_ranges_match_a_separate_simulation() {
    // From a million paths in NumPy: the gross mean and deviation, the share liquidated, the
    // rebalances, and the share of days in range.
    #[rustfmt::skip]
    let cases = [
        (within(0.8, 1.25), 0.6, [-0.01256, 0.07704, 0.01571, 0.0, 0.64084]),
        (within(0.8, 1.25).rebalance_drift(0.15), 0.6, [-0.01051, 0.0651, 0.00753, 15.14652, 0.64084]),
        (within(0.9, 1.6).claims(Claims::Repay).reward_rate(2.0), 0.8, [0.1027, 0.11365, 0.02571, 0.0, 0.65633]),
        (within(0.7, 1.1).rebalance_every(14.0).jump_rate(6.0), 0.7, [-0.01607, 0.05661, 0.02443, 5.95218, 0.5738]),
        (within(1.1, 2.0).rebalance_drift(0.2).claims(Claims::Repay).jump_rate(4.0), 0.7, [-0.00474, 0.05592, 0.03023, 4.483, 0.34371]),
        // The hedged token is not held at the start, so only a rebalance borrows it.
        (within(1.05, 1.5).hedge_legs(HedgeLegs::B).rebalance_drift(0.1).collateral_ratio(1.2), 1.0, [-0.04978, 0.15133, 0.17819, 19.80961, 0.35943]),
        (within(0.9999, 1.0001).rebalance_drift(0.15), 0.6, [-0.06258, 0.06383, 0.00808, 6.3633, 0.00039]),
    ];
    for (scenario, ratio, [mean, std, liquidated, rebalances, in_range]) in cases {
        for (sampling, tolerance) in both_engines().into_iter().zip([0.004, 0.018]) {
            let row = run(scenario.clone(), ratio, &sampling);
            // Four standard errors of the two sides together.
            let near = |found, expected, stderr: f64| assert_near(found, expected, 4.4 * stderr);
            near(row.gross.mean, mean, row.gross.mean_stderr);
            near(row.gross.std, std, row.gross.std_stderr);
            near(row.liquidation_probability.get(), liquidated, row.liquidation_probability_stderr);
            near(row.rebalances, rebalances, row.rebalances_stderr);
            assert_near(row.in_range_share.get(), in_range, tolerance);
        }
    }
}

#[test]
fn a_price_that_stays_on_an_edge_earns_and_one_just_past_it_does_not() {
    let cases = [
        (1.0, 2.0, 1.0),
        (0.5, 1.0, 1.0),
        (1.0 - 1e-12, 1.0 + 1e-12, 1.0),
        (1.0 + 1e-12, 2.0, 0.0),
        (0.5, 1.0 - 1e-12, 0.0),
    ];
    for engine in Engine::available() {
        for (low, high, share) in cases {
            let still = within(low, high).vol_a(0.0).vol_b(0.0).rebalance_drift(0.01);
            let free = still.borrow_rate_a(0.0).borrow_rate_b(0.0).supply_rate(0.0);
            // The paths do not fill their last vector.
            let row = run(free, 0.5, &paths(21).engine(engine).unwrap());
            assert_near(row.in_range_share.get(), share, 0.0);
            assert_near(row.gross.mean, share * 0.54 * 90.0 / 365.0 / 2.5, 1e-6);
            assert_eq!((row.gross.sharpe, row.rebalances), (None, 0.0));
        }
    }
}

#[test]
fn the_threads_change_nothing() {
    let scenario = within(0.8, 1.25).rebalance_drift(0.15);
    let [one, three] = [1, 3].map(|n| run(scenario.clone(), 0.6, &paths(9001).threads(n).unwrap()));
    assert_eq!(one, three);
}

#[test]
fn the_wildest_prices_give_finite_figures() {
    for [low, high] in [[0.9999, 1.0001], [1e-30, 1e30], [0.0, 1e-30], [1e30, f64::INFINITY]] {
        let wild = within(low, high).vol_a(10.0).vol_b(10.0).correlation(-1.0).horizon_days(1830.0);
        for rules in [wild.clone(), wild.rebalance_drift(0.15).claims(Claims::Repay)] {
            let figures = format!("{:?}", run(rules, 0.6, &paths(500)));
            assert!(!figures.contains("NaN") && !figures.contains("inf"), "{figures}");
        }
    }
}

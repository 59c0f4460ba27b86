//! Expected figures are from pandas 3.1: `std`, `corr` and `ewm` of the log returns.

use hedgewatch_calibrate::{
    CalibrationError, Estimate, PriceSeries, Warning, Window, calibrate, rolling,
};
use proptest::{
    collection::vec,
    prelude::*,
    test_runner::{Config, RngSeed},
};

use crate::support::{assert_near, day, made_up, series};

#[track_caller]
fn assert_figures(estimate: &Estimate, expected: [f64; 3]) {
    let figures = [estimate.volatility(0), estimate.volatility(1), estimate.correlation(0, 1)];
    for (figure, expected) in figures.into_iter().zip(expected) {
        assert_near(figure.unwrap(), expected, 1e-11);
    }
}

#[test]
fn plain_ended_and_weighted_windows() {
    let [a, b] = made_up().map(series);
    let estimate = |window| calibrate(&[&a, &b], &window).unwrap();

    let plain = estimate(Window::default());
    assert_figures(&plain, [1.704_131_815_249, 2.148_914_400_480, 0.865_964_197_523]);
    assert_eq!((plain.returns(), plain.start(), plain.end()), (90, day(29), day(119)));
    assert_eq!((plain.volatility(2), plain.correlation(0, 2)), (None, None));

    let ended = estimate(Window::default().with_returns(30).with_end(day(59)));
    assert_figures(&ended, [1.720_461_261_954, 1.922_574_470_205, 0.838_930_851_016]);

    let weighted = estimate(Window::default().with_half_life(20.0));
    assert_figures(&weighted, [1.709_591_945_477, 2.215_134_146_464, 0.878_427_716_622]);
}

#[test]
fn a_gap_in_one_series_takes_those_returns_from_both() {
    let [a, mut b] = made_up();
    b.drain(100..102);
    let estimate = calibrate(&[&series(a), &series(b)], &Window::default()).unwrap();
    assert_figures(&estimate, [1.701_472_159_290, 2.117_205_414_833, 0.860_418_291_384]);
    assert_eq!((estimate.returns(), estimate.start()), (90, day(26)));
    assert_eq!(estimate.warnings(), [Warning::Gap { asset: 1, days: 2, first: day(100) }]);
}

#[test]
fn each_rolling_estimate_is_that_days_own() {
    let [a, b] = made_up().map(series);
    let window = Window::default().with_half_life(30.0);
    let estimates = rolling(&[&a, &b], &window).unwrap();
    let own = (90..120).map(|end| calibrate(&[&a, &b], &window.with_end(day(end))).unwrap());
    assert_eq!(estimates, own.collect::<Vec<_>>());
}

#[test]
fn a_flat_series_has_no_volatility_and_no_correlation() {
    let [a, _] = made_up().map(series);
    for growth in [1.0_f64, 1.001] {
        let flat = series((0..120).map(|t| (t, growth.powi(t))));
        let estimate = calibrate(&[&a, &flat], &Window::default()).unwrap();
        assert_eq!((estimate.volatility(1), estimate.correlation(0, 1)), (Some(0.0), None));
        assert_eq!(estimate.correlation(0, 0), Some(1.0));
    }
}

#[test]
fn there_is_no_figure_from_too_little() {
    let [a, b] = made_up();
    let (early, late, window) =
        (series(a[..30].to_vec()), series(b[30..].to_vec()), Window::default());
    let too_few = CalibrationError::TooFewReturns { found: 29, needed: 30 };
    assert_eq!(calibrate(&[&early], &window), Err(too_few));
    assert_eq!(calibrate(&[&early, &late], &window), Err(CalibrationError::NoCommonDays));
    assert_eq!(calibrate(&[], &window), Err(CalibrationError::NoSeries));
    let too_few = CalibrationError::TooFewReturns { found: 89, needed: 90 };
    assert_eq!(rolling(&[&late], &window), Err(too_few));

    assert!(calibrate(&[&late], &window.with_returns(29)).is_err());
    for days in [4.9, f64::NAN, f64::INFINITY] {
        assert!(calibrate(&[&late], &window.with_half_life(days)).is_err());
    }
}

#[test]
fn only_a_positive_finite_number_is_a_price() {
    for price in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(PriceSeries::default().insert(day(0), price).is_err());
    }
}

#[test]
fn newer_prices_replace_older_ones() {
    let mut stored = series([(0, 1.0), (1, 2.0)]);
    stored.merge(&series([(1, 2.5), (2, 3.0)]));
    assert_eq!(stored, series([(0, 1.0), (1, 2.5), (2, 3.0)]));
}

proptest! {
    #![proptest_config(Config {
        cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default()
    })]

    #[test]
    fn any_prices_give_finite_figures_inside_their_intervals(
        prices in vec(vec(prop_oneof![prop::num::f64::POSITIVE | prop::num::f64::NORMAL, Just(1.0)], 40), 1..5),
        half_life in 5.0..1e6,
    ) {
        let all: Vec<_> = prices.into_iter().map(|prices| series((0..).zip(prices))).collect();
        let window = Window::default().with_half_life(half_life);
        let estimate = calibrate(&Vec::from_iter(&all), &window).unwrap();
        for i in 0..all.len() {
            let (value, range) = (estimate.volatility(i).unwrap(), estimate.volatility_interval(i).unwrap());
            prop_assert!([0.0, range.low, value, range.high, f64::MAX].is_sorted());
            for j in 0..all.len() {
                let (value, range) = (estimate.correlation(i, j).unwrap(), estimate.correlation_interval(i, j).unwrap());
                prop_assert!([-1.0, range.low, value, range.high, 1.0].is_sorted());
                prop_assert_eq!(estimate.correlation(j, i), Some(value));
            }
        }
    }
}

use hedgewatch_calibrate::PriceSeries;
use jiff::{
    ToSpan,
    civil::{Date, date},
};
use rand::{RngExt, SeedableRng};
use rand_distr::{ChiSquared, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

pub(crate) fn day(number: i32) -> Date {
    date(2026, 1, 1) + number.days()
}

pub(crate) fn series(prices: impl IntoIterator<Item = (i32, f64)>) -> PriceSeries {
    let mut series = PriceSeries::default();
    for (number, price) in prices {
        series.insert(day(number), price).unwrap();
    }
    series
}

/// Two made-up coins over 120 days, simple enough to type into pandas.
pub(crate) fn made_up() -> [Vec<(i32, f64)>; 2] {
    let a = |t: i32| 1.0 + f64::from(t * 37 % 101) / 500.0;
    let b = |t: i32| a(t) * (2.0 + f64::from(t * t * 7 % 53) / 200.0);
    [(0..120).map(|t| (t, a(t))).collect(), (0..120).map(|t| (t, b(t))).collect()]
}

/// 91 prices of two coins with a yearly volatility of 1. Returns are normal, or Student's t.
pub(crate) fn walk(seed: u64, correlation: f64, freedom: Option<f64>) -> [Vec<(i32, f64)>; 2] {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut logs = [0.0_f64; 2];
    let days = (0..=90).map(|t| {
        let [x, y]: [f64; 2] = [rng.sample(StandardNormal), rng.sample(StandardNormal)];
        let variance = freedom.map_or(1.0, |n| (n - 2.0) / rng.sample(ChiSquared::new(n).unwrap()));
        let scale = (variance / 365.0).sqrt();
        logs[0] += scale * x;
        logs[1] += scale * (correlation * x + (1.0 - correlation * correlation).sqrt() * y);
        ((t, logs[0].exp()), (t, logs[1].exp()))
    });
    let (a, b) = days.unzip();
    [a, b]
}

#[track_caller]
pub(crate) fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not {expected} ± {tolerance}");
}

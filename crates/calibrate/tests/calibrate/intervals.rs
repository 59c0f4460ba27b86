use hedgewatch_calibrate::{Interval, Window, calibrate};

use crate::support::{assert_near, made_up, series, walk};

/// Expected: σ·exp(±1.96 / √178) and tanh(atanh ρ ± 1.96 / √87), worked out in NumPy.
#[test]
fn thin_tails_give_the_textbook_intervals() {
    let [a, b] = made_up().map(series);
    let estimate = calibrate(&[&a, &b], &Window::default()).unwrap();
    let (volatility, correlation) =
        (estimate.volatility_interval(0).unwrap(), estimate.correlation_interval(0, 1).unwrap());
    assert_near(volatility.low, 1.471_305_75, 1e-8);
    assert_near(volatility.high, 1.973_801_33, 1e-8);
    assert_near(correlation.low, 0.802_851_19, 1e-8);
    assert_near(correlation.high, 0.909_882_85, 1e-8);
}

/// How often the intervals hold the true volatility and correlation.
fn coverage(freedom: Option<f64>) -> [f64; 2] {
    const TRIALS: u64 = 2000;
    let mut hits = [0.0; 2];
    for seed in 0..TRIALS {
        let [a, b] = walk(seed, 0.7, freedom).map(series);
        let estimate = calibrate(&[&a, &b], &Window::default()).unwrap();
        let holds = |interval: Interval, truth| (interval.low..=interval.high).contains(&truth);
        hits[0] += f64::from(holds(estimate.volatility_interval(0).unwrap(), 1.0));
        hits[1] += f64::from(holds(estimate.correlation_interval(0, 1).unwrap(), 0.7));
    }
    hits.map(|hits| hits / TRIALS as f64)
}

#[test]
fn intervals_hold_the_truth_19_times_in_20() {
    for share in coverage(None) {
        assert_near(share, 0.95, 0.015);
    }
}

#[test]
fn with_fat_tails_they_still_hold_it_about_9_times_in_10() {
    for share in coverage(Some(5.0)) {
        assert!(share > 0.88, "{share}");
    }
}

use hedgewatch_calibrate::{Warning, Window, calibrate};

use crate::support::{assert_near, day, series, walk};

fn warnings(pair: [Vec<(i32, f64)>; 2], window: Window) -> Vec<Warning> {
    let [a, b] = pair.map(series);
    calibrate(&[&a, &b], &window).unwrap().warnings().to_vec()
}

#[test]
fn sound_prices_raise_nothing() {
    for seed in 0..100 {
        for correlation in [0.0, 0.8] {
            assert_eq!(warnings(walk(seed, correlation, None), Window::default()), []);
        }
    }
}

#[test]
fn labels_a_day_apart_are_caught_in_either_direction() {
    for (seed, late) in (0..100).zip([0, 1].into_iter().cycle()) {
        let mut pair = walk(seed, 0.8, None);
        let [a, b] = pair.clone().map(series);
        let aligned = calibrate(&[&a, &b], &Window::default().with_returns(88).with_end(day(89)));
        pair[late].iter_mut().for_each(|(number, _)| *number += 1);
        let found = warnings(pair, Window::default().with_returns(89));
        let [Warning::Misaligned { late: named, shifted, .. }] = found[..] else {
            panic!("{found:?}")
        };
        assert_eq!(named, late);
        assert_near(shifted, aligned.unwrap().correlation(0, 1).unwrap(), 1e-12);
    }
}

#[test]
fn a_filled_gap_shows_as_a_flat_stretch() {
    let mut pair = walk(1, 0.8, None);
    for number in [41, 42, 43, 61, 62] {
        pair[1][number].1 = pair[1][number - 1].1;
    }
    let found = warnings(pair, Window::default());
    assert_eq!(found, [Warning::Flat { asset: 1, start: day(40), end: day(43) }]);
    assert!(
        found[0].describe(&["SUI", "NS"]).starts_with("NS is flat from 2026-02-10 to 2026-02-13")
    );
}

#[test]
fn a_huge_move_is_kept_and_reported() {
    let prices = series((0..=90).map(|t| (t, if t < 50 { 10.0 } else { 1.0 })));
    let estimate = calibrate(&[&prices], &Window::default()).unwrap();
    // One return of x among n has a sample variance of x² / n.
    assert_near(estimate.volatility(0).unwrap(), 10_f64.ln() * (365.0_f64 / 90.0).sqrt(), 1e-12);
    let is_leap =
        |warning: &Warning| matches!(*warning, Warning::Leap { date, .. } if date == day(50));
    assert!(estimate.warnings().iter().any(is_leap));
}

#[test]
fn a_window_that_cannot_be_filled_says_so() {
    let found = warnings(walk(1, 0.8, None), Window::default().with_returns(100).with_end(day(95)));
    let early = Warning::EndsEarly { end: day(90), wanted: day(95) };
    assert_eq!(found, [Warning::Short { found: 90, wanted: 100 }, early]);
}

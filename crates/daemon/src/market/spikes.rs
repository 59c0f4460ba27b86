//! Keeps one absurd daily price from ruling a calibration for months.

use hedgewatch_calibrate::PriceSeries;

/// A leap by this factor that is undone the next day is a fault of the source.
const ABSURD_FACTOR: f64 = 3.0;

/// Leaves out each price that is far above all of its neighbours, or far below them. A real leap
/// therefore counts a day late, once the next price has borne it out.
pub(super) fn without_spikes(history: &PriceSeries) -> PriceSeries {
    let points: Vec<_> = history.iter().collect();
    let mut kept = PriceSeries::default();
    for (index, &(day, usd)) in points.iter().enumerate() {
        let neighbours = || {
            let sides = [index.checked_sub(1), Some(index + 1)].into_iter().flatten();
            sides.filter_map(|side| Some(points.get(side)?.1))
        };
        let is_spike = neighbours().all(|other| usd > ABSURD_FACTOR * other)
            || neighbours().all(|other| other > ABSURD_FACTOR * usd);
        if !is_spike {
            // It came from a series, so it is valid.
            let _ = kept.insert(day, usd);
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use jiff::{ToSpan, civil::date};

    use super::*;

    fn kept(prices: &[f64]) -> Vec<f64> {
        let mut history = PriceSeries::default();
        for (day, usd) in date(2026, 1, 1).series(1.day()).zip(prices) {
            history.insert(day, *usd).unwrap();
        }
        without_spikes(&history).iter().map(|(_, usd)| usd).collect()
    }

    #[test]
    fn a_spike_is_left_out_and_a_crash_is_kept() {
        assert_eq!(kept(&[1.0, 1.1, 90.0, 1.2, 1.0]), [1.0, 1.1, 1.2, 1.0]);
        assert_eq!(kept(&[1.0, 1.1, 0.1]), [1.0, 1.1]);
        assert_eq!(kept(&[1.0, 1.1, 0.1, 0.01, 0.02]), [1.0, 1.1, 0.1, 0.01, 0.02]);
    }
}

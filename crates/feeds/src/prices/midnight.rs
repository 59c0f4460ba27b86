//! Ties an instant to the nearest 00:00 UTC.

use std::cmp::Reverse;

use hedgewatch_calibrate::PriceSeries;
use jiff::{Timestamp, civil::Date, tz::Offset};

/// In seconds.
pub(super) const HOUR: i64 = 3600;
/// In seconds.
pub(super) const DAY: i64 = 24 * HOUR;

/// The midnight nearest to some instant.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Midnight {
    /// Days since 1970.
    pub(super) day: i64,
    /// Seconds from the midnight to the instant, negative if the instant comes first.
    pub(super) offset: i64,
}

impl Midnight {
    pub(super) fn nearest(second: i64) -> Self {
        let day = (second + DAY / 2).div_euclid(DAY);
        Self { day, offset: second - day * DAY }
    }

    /// The date of a day counted from 1970.
    pub(super) fn date(day: i64) -> Option<Date> {
        Some(Offset::UTC.to_datetime(Timestamp::from_second(day.checked_mul(DAY)?).ok()?).date())
    }

    /// For each midnight up to `now`, the nearest valid price within `tolerance` seconds of it.
    pub(super) fn series(
        points: impl Iterator<Item = (Timestamp, f64)>,
        tolerance: i64,
        now: Timestamp,
    ) -> PriceSeries {
        let mut points: Vec<_> = points
            .map(|(at, price)| (Self::nearest(at.as_second()), price))
            .filter(|(at, _)| at.offset.abs() <= tolerance && at.day * DAY <= now.as_second())
            .collect();
        points.sort_by_key(|(midnight, _)| Reverse(midnight.offset.abs()));

        let mut series = PriceSeries::default();
        for (date, price) in points.iter().filter_map(|&(at, p)| Some((Self::date(at.day)?, p))) {
            // A zero is how services write "unknown". It leaves a gap, which calibration reports.
            let _ = series.insert(date, price);
        }
        series
    }
}

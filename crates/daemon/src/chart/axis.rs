//! From values to places along an axis, with round numbers and times for ticks.

use jiff::{SignedDuration, Timestamp, ToSpan, tz::Offset};

use crate::wording;

const DAY: f64 = 86_400.0;
/// So many labels fit side by side on a phone.
const MOST_TICKS: u8 = 5;

/// How an axis writes its values.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unit {
    Number,
    Percent,
    Usd,
    /// One token's price in another.
    Price,
    /// Seconds since 1970, shown in UTC.
    Time,
    /// Likewise, but each stands for a whole day.
    Day,
}

impl Unit {
    /// A value on its own, as in a legend.
    pub(super) fn write(self, value: f64) -> String {
        match self {
            Self::Number => format!("{value:.2}"),
            Self::Percent => wording::percent(value),
            Self::Usd => wording::signed_usd(value),
            Self::Price => wording::price(value),
            Self::Time => time(value).strftime("%-d %b %Y, %R UTC").to_string(),
            Self::Day => time(value).strftime("%-d %b %Y").to_string(),
        }
    }

    fn tick(self, value: f64) -> String {
        match self {
            Self::Percent => format!("{}%", wording::amount(100.0 * value)),
            // The margin has room for about six characters.
            Self::Price if value > 0.0 && !(1e-3..1e6).contains(&value) => {
                let rounded = format!("{value:.3e}").parse().unwrap_or(value);
                format!("{rounded:e}")
            }
            Self::Price => wording::price(value),
            Self::Usd => {
                let scales = [(1e9, "B"), (1e6, "M"), (1e3, "k")];
                let scale = scales.into_iter().find(|(scale, _)| value.abs() >= *scale);
                let (scale, suffix) = scale.unwrap_or((1.0, ""));
                let sign = if value < 0.0 { "-" } else { "" };
                format!("{sign}${}{suffix}", wording::amount(value.abs() / scale))
            }
            _ => wording::amount(value),
        }
    }
}

#[derive(Debug)]
pub(super) struct Axis {
    low: f64,
    high: f64,
    /// Each with its label.
    pub(super) ticks: Vec<(f64, String)>,
}

impl Axis {
    /// Covers the values, which are finite. `None` if there are none.
    pub(super) fn new(unit: Unit, values: impl Iterator<Item = f64>) -> Option<Self> {
        let bounds = values.map(|value| (value, value));
        let (low, high) = bounds.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
        Some(match unit {
            Unit::Time => Self::of_times(low.min(high - 60.0), high),
            Unit::Day => Self::of_times(low.min(high - 4.0 * DAY), high),
            _ => Self::of_numbers(unit, low, high),
        })
    }

    /// From 0 at the low end to 100 at the high one.
    pub(super) fn place(&self, value: f64) -> f64 {
        100.0 * (value - self.low) / (self.high - self.low)
    }

    /// Its ends are ticks.
    fn of_numbers(unit: Unit, low: f64, high: f64) -> Self {
        // A flat line still needs some height. A price may be of any size, and barely move.
        let flat = match unit {
            Unit::Price => (high.abs() * 5e-4).max(f64::MIN_POSITIVE),
            _ => (high.abs() * 0.01).max(0.04),
        };
        let span = (high - low).max(flat);
        let least = span / f64::from(MOST_TICKS);
        let magnitude = 10_f64.powf(least.log10().floor());
        let mut steps = [1.0, 2.0, 5.0].into_iter().map(|digit| digit * magnitude);
        // The slack keeps 0.3 / 0.1 from needing a step of its own.
        let step = steps.find(|step| *step >= least * 0.999).unwrap_or(10.0 * magnitude);
        let first = (low / step + 1e-6).floor();
        let last = (high / step - 1e-6).ceil().max(first + 1.0);
        let counts = (0..2 * MOST_TICKS).map(|index| first + f64::from(index));
        let ticks = counts.take_while(|count| *count <= last).map(|count| count * step);
        let ticks = ticks.map(|tick| (tick, unit.tick(tick))).collect();
        Self { low: first * step, high: last * step, ticks }
    }

    fn of_times(low: f64, high: f64) -> Self {
        let least = (high - low) / f64::from(MOST_TICKS);
        let minutes = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720].map(|it| 60.0 * f64::from(it));
        let mut steps = minutes.into_iter().chain([1.0, 2.0, 7.0, 14.0].map(|days| days * DAY));
        let ticks = match steps.find(|step| *step >= least) {
            Some(step) => {
                let ticks = (0..=MOST_TICKS).map(|it| ((low / step).ceil() + f64::from(it)) * step);
                let label = |tick: f64| {
                    time(tick).strftime(if tick % DAY == 0.0 { "%-d %b" } else { "%R" }).to_string()
                };
                ticks.take_while(|tick| *tick <= high).map(|tick| (tick, label(tick))).collect()
            }
            None => months(low, high),
        };
        Self { low, high, ticks }
    }
}

/// The first days of evenly spaced months.
fn months(low: f64, high: f64) -> Vec<(f64, String)> {
    let days = Offset::UTC.to_datetime(time(low)).date().first_of_month().series(1.month());
    let starts = days.map_while(|day| Offset::UTC.to_timestamp(day.into()).ok());
    let starts = starts.skip_while(|start| seconds(*start) < low);
    let starts: Vec<_> = starts.take_while(|start| seconds(*start) <= high).collect();
    let every = starts.len().div_ceil(usize::from(MOST_TICKS) - 1).max(1);
    let tick = |start: Timestamp| (seconds(start), start.strftime("%b %Y").to_string());
    starts.into_iter().step_by(every).map(tick).collect()
}

/// A time as a value on an axis.
pub(crate) fn seconds(time: Timestamp) -> f64 {
    time.as_duration().as_secs_f64()
}

fn time(seconds: f64) -> Timestamp {
    let since_1970 = SignedDuration::try_from_secs_f64(seconds).ok();
    since_1970.and_then(|it| Timestamp::from_duration(it).ok()).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_price_of_any_size_fills_its_axis() {
        let labels = |ends: [f64; 2]| -> Vec<_> {
            let axis = Axis::new(Unit::Price, ends.into_iter()).unwrap();
            axis.ticks.into_iter().map(|(_, label)| label).collect()
        };
        assert_eq!(labels([0.9996, 1.0004]), ["0.9996", "0.9998", "1", "1.0002", "1.0004"]);
        assert_eq!(labels([4e-11, 1.1e-10]), ["4e-11", "6e-11", "8e-11", "1e-10", "1.2e-10"]);
    }
}

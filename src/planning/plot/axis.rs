//! From values to positions, with round numbers for ticks.

use jiff::{SignedDuration, civil::Date};

use crate::planning::words;

/// How an axis writes its numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    Number,
    Percent,
    /// Values come from [`Unit::day_number`].
    Date,
}

impl Unit {
    pub(crate) fn write(self, value: f64) -> String {
        match self {
            Self::Number => words::trimmed(value, 6),
            Self::Percent => words::trimmed(100.0 * value, 4) + "%",
            Self::Date => SignedDuration::try_from_secs_f64(value * 86_400.0)
                .map(|age| Date::ZERO.saturating_add(age).to_string())
                .unwrap_or_default(),
        }
    }

    pub(crate) fn day_number(date: Date) -> f64 {
        (date - Date::ZERO).get_days().into()
    }
}

#[derive(Debug)]
pub(super) struct Axis {
    /// The first and the last tick, in steps from zero.
    ends: [f64; 2],
    step: f64,
    pixels: [f64; 2],
}

impl Axis {
    /// Covers `values` in at most about `steps` steps, and maps them onto `pixels`.
    pub(super) fn new(values: impl IntoIterator<Item = f64>, steps: f64, pixels: [f64; 2]) -> Self {
        let bounds = values.into_iter().map(|value| (value, value));
        let (low, high) = bounds.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0.0, 0.0));
        let span =
            if high - low > 1e-9 * high.abs().max(1.0) { high - low } else { high.abs().max(0.05) };
        let magnitude = 10_f64.powf((span / steps).log10().floor());
        let mut round_steps = [1.0, 2.0, 5.0].into_iter().map(|digit| digit * magnitude);
        let step =
            round_steps.find(|step| step * steps >= span * 0.999).unwrap_or(10.0 * magnitude);
        // The slack keeps 0.3 / 0.1 from needing a step of its own.
        let first = (low / step + 1e-6).floor();
        Self { ends: [first, (high / step - 1e-6).ceil().max(first + 1.0)], step, pixels }
    }

    pub(super) fn at(&self, value: f64) -> f64 {
        let share = (value / self.step - self.ends[0]) / (self.ends[1] - self.ends[0]);
        self.pixels[0] + share * (self.pixels[1] - self.pixels[0])
    }

    /// A tick's text. All of an axis's ticks have as many decimals as its step.
    pub(super) fn label(&self, tick: f64, unit: Unit) -> String {
        let step = unit.write(self.step);
        let places =
            step.trim_end_matches('%').split_once('.').map_or(0, |(_, digits)| digits.len());
        let text = match unit {
            Unit::Number => words::fixed(tick, places),
            Unit::Percent => words::percent(tick, places),
            Unit::Date => return unit.write(tick),
        };
        text.replace('-', "−")
    }

    pub(super) fn ticks(&self) -> impl Iterator<Item = f64> {
        let steps = (0..).map(|index: u8| self.ends[0] + f64::from(index));
        steps.take_while(|&steps| steps <= self.ends[1]).map(|steps| steps * self.step)
    }
}

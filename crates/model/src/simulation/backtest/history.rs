//! Real prices, and the windows that they cover without a gap.

use super::BacktestError;
use crate::{Scenario, simulation::market::LOG_PRICE_LIMIT};

/// One day of a history.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Day {
    number: i32,
    prices: [f64; 2],
    estimate: Option<([f64; 2], f64)>,
}

impl Day {
    /// The dollar prices of A and B. Days are numbered from any origin; a skipped number is a gap.
    pub fn new(number: i32, prices: [f64; 2]) -> Self {
        Self { number, prices, estimate: None }
    }

    /// Adds the yearly volatilities and the correlation, as estimated from no later price.
    pub fn with_estimate(self, volatilities: [f64; 2], correlation: f64) -> Self {
        Self { estimate: Some((volatilities, correlation)), ..self }
    }
}

/// The day on which a position is opened, and each day of its horizon.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window<'a>(&'a [Day]);

impl Window<'_> {
    pub(super) fn start(self) -> i32 {
        self.0[0].number
    }

    pub(super) fn end(self) -> i32 {
        self.0[self.0.len() - 1].number
    }

    /// The prices after the first day's, relative to those, and within the simulation's limits.
    pub(super) fn path(self) -> Vec<[f64; 2]> {
        let (start, limit) = (self.0[0].prices, LOG_PRICE_LIMIT.exp());
        let relative = |day: &Day| {
            [0, 1].map(|token| (day.prices[token] / start[token]).clamp(limit.recip(), limit))
        };
        self.0[1..].iter().map(relative).collect()
    }

    /// The scenario with the first day's estimate, if that day has one.
    pub(super) fn belief(self, scenario: &Scenario) -> Option<Result<Scenario, BacktestError>> {
        let ([vol_a, vol_b], correlation) = self.0[0].estimate?;
        let belief = scenario.to_builder().vol_a(vol_a).vol_b(vol_b).correlation(correlation);
        Some(belief.build().map_err(|cause| BacktestError::Estimate(self.start(), cause)))
    }
}

/// Every window of `horizon` days, which is at least one, and how many more a gap spoils.
pub(super) fn windows(
    history: &[Day],
    horizon: usize,
) -> Result<(Vec<Window<'_>>, usize), BacktestError> {
    if let Some([_, day]) = history.array_windows().find(|[a, b]| a.number >= b.number) {
        return Err(BacktestError::Order(day.number));
    }
    let is_price = |price: &f64| price.is_finite() && *price > 0.0;
    if let Some(day) = history.iter().find(|day| !day.prices.iter().all(is_price)) {
        return Err(BacktestError::Price(day.number));
    }
    let needed = horizon + 1;
    let runs = history.chunk_by(|a, b| a.number + 1 == b.number);
    let windows: Vec<_> = runs.clone().flat_map(|run| run.windows(needed)).map(Window).collect();
    if windows.is_empty() {
        let longest = runs.map(<[Day]>::len).max().unwrap_or(0);
        return Err(BacktestError::NoWindow { needed, longest });
    }
    let span = history[0].number.abs_diff(history[history.len() - 1].number) as usize;
    let spoiled = span - horizon + 1 - windows.len();
    Ok((windows, spoiled))
}

/// The most of these windows, oldest first, that can be chosen with no day's return in two of them.
pub(super) fn count_apart<'a>(windows: impl IntoIterator<Item = &'a Window<'a>>) -> usize {
    let (mut count, mut free_from) = (0, i32::MIN);
    for window in windows {
        if window.start() >= free_from {
            (count, free_from) = (count + 1, window.end());
        }
    }
    count
}

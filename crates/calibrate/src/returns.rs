//! The daily log returns that several series share.

use std::ops::Range;

use jiff::civil::Date;

use crate::{CalibrationError, PriceSeries};

/// The two midnights that a return spans.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Day {
    pub(crate) start: Date,
    pub(crate) end: Date,
}

/// One row for each day on which every series has a return, oldest first.
#[derive(Debug)]
pub(crate) struct Returns {
    days: Vec<Day>,
    assets: Vec<Vec<f64>>,
}

/// Some consecutive rows of [`Returns`].
#[derive(Debug)]
pub(crate) struct Sample<'a> {
    pub(crate) days: &'a [Day],
    pub(crate) assets: Vec<&'a [f64]>,
}

impl Returns {
    /// The newest `limit` shared returns that end no later than `end`.
    pub(crate) fn shared(
        series: &[&PriceSeries],
        end: Option<Date>,
        limit: usize,
    ) -> Result<Self, CalibrationError> {
        let first = series.first().ok_or(CalibrationError::NoSeries)?;
        let is_shared = |date: Date| series.iter().all(|prices| prices.get(date).is_some());
        let mut shared_dates = first
            .iter()
            .rev()
            .map(|(date, _)| date)
            .filter(|&date| end.is_none_or(|end| date <= end) && is_shared(date))
            .peekable();
        shared_dates.peek().ok_or(CalibrationError::NoCommonDays)?;

        let mut days: Vec<Day> = shared_dates
            .filter_map(|end| Some(Day { start: end.yesterday().ok()?, end }))
            .filter(|day| is_shared(day.start))
            .take(limit)
            .collect();
        days.reverse();

        // A difference of logarithms is finite for any two prices; their ratio may not be.
        let log_return = |prices: &PriceSeries, day: &Day| {
            Some(prices.get(day.end)?.ln() - prices.get(day.start)?.ln())
        };
        let assets = series
            .iter()
            .map(|prices| days.iter().filter_map(|day| log_return(prices, day)).collect())
            .collect();
        Ok(Self { days, assets })
    }

    pub(crate) fn len(&self) -> usize {
        self.days.len()
    }

    pub(crate) fn sample(&self, rows: Range<usize>) -> Sample<'_> {
        let assets = self.assets.iter().map(|returns| &returns[rows.clone()]).collect();
        Sample { days: &self.days[rows], assets }
    }
}

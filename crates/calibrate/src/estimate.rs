//! Estimates over one window, or over every window.

use jiff::civil::Date;

use crate::{
    CalibrationError, Interval, PriceSeries, Warning, Window, guards,
    moments::{Measured, Standardised},
    returns::{Returns, Sample},
};

/// The volatilities and correlations of some assets, numbered in the order that they were given.
#[derive(Debug, Clone, PartialEq)]
pub struct Estimate {
    volatilities: Vec<Measured>,
    correlations: Vec<Vec<Option<Measured>>>,
    returns: usize,
    start: Date,
    end: Date,
    warnings: Vec<Warning>,
}

/// Estimates from the newest returns in `window` that every series has.
pub fn calibrate(series: &[&PriceSeries], window: &Window) -> Result<Estimate, CalibrationError> {
    window.check()?;
    let returns = Returns::shared(series, window.end(), window.returns())?;
    let found = returns.len();
    if found < Window::MIN_RETURNS {
        return Err(CalibrationError::TooFewReturns { found, needed: Window::MIN_RETURNS });
    }
    let mut estimate = Estimate::new(series, &returns.sample(0..found), &window.weights(found));
    if found < window.returns() {
        estimate.warnings.push(Warning::Short { found, wanted: window.returns() });
    }
    if let Some(wanted) = window.end().filter(|&wanted| estimate.end < wanted) {
        estimate.warnings.push(Warning::EndsEarly { end: estimate.end, wanted });
    }
    Ok(estimate)
}

/// One estimate for each day that ends a full window, oldest first.
///
/// Each is what [`calibrate`] gives for a window that ends on that day.
pub fn rolling(
    series: &[&PriceSeries],
    window: &Window,
) -> Result<Vec<Estimate>, CalibrationError> {
    window.check()?;
    let returns = Returns::shared(series, window.end(), usize::MAX)?;
    let (found, needed) = (returns.len(), window.returns());
    if found < needed {
        return Err(CalibrationError::TooFewReturns { found, needed });
    }
    let weights = window.weights(needed);
    let estimate = |end| Estimate::new(series, &returns.sample(end - needed..end), &weights);
    Ok((needed..=found).map(estimate).collect())
}

impl Estimate {
    /// `sample` is not empty.
    fn new(series: &[&PriceSeries], sample: &Sample<'_>, weights: &[f64]) -> Self {
        let assets: Vec<_> =
            sample.assets.iter().map(|returns| Standardised::new(returns, weights)).collect();
        // Either order of a pair must round alike, or the matrix would not be symmetric.
        let correlation = |i: usize, j: usize| assets[i.min(j)].correlation(&assets[i.max(j)]);
        let row = |i| (0..assets.len()).map(|j| correlation(i, j)).collect();
        let returns = sample.days.len();
        Self {
            volatilities: assets.iter().map(Standardised::volatility).collect(),
            correlations: (0..assets.len()).map(row).collect(),
            returns,
            start: sample.days[0].start,
            end: sample.days[returns - 1].end,
            warnings: guards::inspect(series, sample),
        }
    }

    /// Yearly volatility as a fraction: 0 for a flat series, `None` if there is no such asset.
    pub fn volatility(&self, asset: usize) -> Option<f64> {
        Some(self.volatilities.get(asset)?.value)
    }

    /// The 95% confidence interval of [`Self::volatility`], widened for fat tails.
    pub fn volatility_interval(&self, asset: usize) -> Option<Interval> {
        Some(self.volatilities.get(asset)?.interval)
    }

    /// The correlation of two assets, in [−1, 1].
    ///
    /// It is `None` if either series is flat, or there is no such asset. A flat series has a
    /// covariance of 0 with everything, so a model may then use any correlation.
    pub fn correlation(&self, a: usize, b: usize) -> Option<f64> {
        Some(self.measured_correlation(a, b)?.value)
    }

    /// The 95% confidence interval of [`Self::correlation`], widened for fat tails.
    pub fn correlation_interval(&self, a: usize, b: usize) -> Option<Interval> {
        Some(self.measured_correlation(a, b)?.interval)
    }

    /// How many daily returns it rests on.
    pub fn returns(&self) -> usize {
        self.returns
    }

    /// The day of the first price used.
    pub fn start(&self) -> Date {
        self.start
    }

    /// The day of the last price used.
    pub fn end(&self) -> Date {
        self.end
    }

    /// Reasons to doubt the prices.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn measured_correlation(&self, a: usize, b: usize) -> Option<Measured> {
        *self.correlations.get(a)?.get(b)?
    }
}

//! Which returns an estimate rests on, and how much each counts.

use jiff::civil::Date;

use crate::CalibrationError;

/// The most recent returns that all series share. By default there are 90, equally weighted.
///
/// The window counts returns, not days, so it reaches further back when there are gaps.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Window {
    returns: usize,
    end: Option<Date>,
    half_life: Option<f64>,
}

impl Default for Window {
    fn default() -> Self {
        Self { returns: 90, end: None, half_life: None }
    }
}

impl Window {
    /// With fewer returns than this there is no estimate.
    pub const MIN_RETURNS: usize = 30;

    /// A shorter half-life, in days, would leave a handful of returns with all the weight.
    pub const MIN_HALF_LIFE: f64 = 5.0;

    /// Uses up to this many returns.
    pub fn with_returns(self, returns: usize) -> Self {
        Self { returns, ..self }
    }

    /// Ignores every price after 00:00 UTC on `end`.
    pub fn with_end(self, end: Date) -> Self {
        Self { end: Some(end), ..self }
    }

    /// Weights the returns exponentially: one that is `days` returns older counts half as much.
    pub fn with_half_life(self, days: f64) -> Self {
        Self { half_life: Some(days), ..self }
    }

    /// How many returns are wanted.
    pub fn returns(&self) -> usize {
        self.returns
    }

    /// The last day that may count.
    pub fn end(&self) -> Option<Date> {
        self.end
    }

    /// The half-life in days, if returns are weighted.
    pub fn half_life(&self) -> Option<f64> {
        self.half_life
    }

    /// Refuses a window that no prices could fill, as [`calibrate`](crate::calibrate) would.
    pub fn check(&self) -> Result<(), CalibrationError> {
        if self.returns < Self::MIN_RETURNS {
            return Err(CalibrationError::WindowTooShort { returns: self.returns });
        }
        match self.half_life {
            Some(days) if !(days.is_finite() && days >= Self::MIN_HALF_LIFE) => {
                Err(CalibrationError::HalfLife { days })
            }
            _ => Ok(()),
        }
    }

    /// The weights of `count` returns, oldest first. They sum to 1.
    pub(crate) fn weights(&self, count: usize) -> Vec<f64> {
        let weight = |age: usize| self.half_life.map_or(1.0, |days| (-(age as f64) / days).exp2());
        let total: f64 = (0..count).map(weight).sum();
        (0..count).rev().map(|age| weight(age) / total).collect()
    }
}

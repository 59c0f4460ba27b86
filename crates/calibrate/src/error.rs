//! Why there is no estimate.

use crate::Window;

/// Why there is no estimate.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CalibrationError {
    /// The list of series is empty.
    #[error("there are no price series to calibrate")]
    NoSeries,
    /// The window asks for too few returns.
    #[error("a window of {returns} returns is too short; use at least {}", Window::MIN_RETURNS)]
    WindowTooShort {
        /// How many it asks for.
        returns: usize,
    },
    /// The half-life is too short, or no finite number.
    #[error("the half-life must be a number of days, {} or more", Window::MIN_HALF_LIFE)]
    HalfLife {
        /// The half-life that was asked for.
        days: f64,
    },
    /// No day has a price in every series.
    #[error("the prices have no days in common")]
    NoCommonDays,
    /// Too few days have a return in every series.
    #[error("the prices have only {found} daily returns in common, and {needed} are needed")]
    TooFewReturns {
        /// How many there are.
        found: usize,
        /// How many would do.
        needed: usize,
    },
}

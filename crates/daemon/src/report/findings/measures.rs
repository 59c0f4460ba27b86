//! σ and ρ with their intervals.

use hedgewatch_calibrate::{Estimate, Interval};
use jiff::civil::Date;
use serde::{Deserialize, Serialize};

/// A stablecoin has no volatility, and its pair no correlation.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Measures {
    pub(crate) vol_a: Option<Measure>,
    pub(crate) vol_b: Option<Measure>,
    pub(crate) correlation: Option<Measure>,
    pub(crate) returns: usize,
    pub(crate) end: Date,
}

/// An estimate, and its 95% interval.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Measure {
    pub(crate) value: f64,
    pub(crate) low: f64,
    pub(crate) high: f64,
}

impl Measures {
    pub(crate) fn of(estimate: &Estimate) -> Self {
        let measure = |value: Option<f64>, interval: Option<Interval>| {
            Some(Measure { value: value?, low: interval?.low, high: interval?.high })
        };
        let volatility = |it| measure(estimate.volatility(it), estimate.volatility_interval(it));
        Self {
            vol_a: volatility(0),
            vol_b: volatility(1),
            correlation: measure(estimate.correlation(0, 1), estimate.correlation_interval(0, 1)),
            returns: estimate.returns(),
            end: estimate.end(),
        }
    }
}

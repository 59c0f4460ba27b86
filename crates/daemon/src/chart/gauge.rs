//! One value on a track, against where it should be. The figures are written beside it.

use askama::Template;

use crate::RangeView;

/// Displays as an SVG element. Places are percentages from the left.
#[derive(Debug, PartialEq, Template)]
#[template(path = "gauge.html")]
pub(crate) struct Gauge {
    pub(super) value: f64,
    pub(super) target: Option<f64>,
    /// The stretch in which no alert fires.
    pub(super) safe: [f64; 2],
    /// The right end is liquidation.
    pub(super) ends_in_limit: bool,
}

impl Gauge {
    /// An LTV, on a track from 0 to liquidation. Alerts fire above `safe_to`.
    pub(crate) fn of_ltv(ltv: f64, target: Option<f64>, safe_to: f64, liquidation: f64) -> Self {
        let place = |ltv: f64| place(ltv / liquidation);
        let (value, target) = (place(ltv), target.map(place));
        Self { value, target, safe: [0.0, place(safe_to)], ends_in_limit: true }
    }

    /// A drift, on a track whose middle half is the band.
    pub(crate) fn of_drift(drift: f64, band: f64) -> Self {
        let value = place(0.5 + drift / band / 4.0);
        Self { value, target: Some(50.0), safe: [25.0, 75.0], ends_in_limit: false }
    }

    /// A price, on a logarithmic track whose middle three fifths are the range.
    pub(crate) fn of_range(RangeView { low, high, price, .. }: &RangeView) -> Self {
        let value = place(0.2 + 0.6 * (price / low).ln() / (high / low).ln());
        Self { value, target: None, safe: [20.0, 80.0], ends_in_limit: false }
    }
}

fn place(share: f64) -> f64 {
    if share.is_nan() { 0.0 } else { 100.0 * share.clamp(0.0, 1.0) }
}

//! The flags that choose the returns behind an estimate.

use hedgewatch_calibrate::{CalibrationError, Estimate, Window};
use jiff::civil::Date;

use crate::failure::Failure;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Calibration")]
pub(crate) struct WindowArgs {
    /// How many daily returns to use [default: 90]
    #[arg(long, value_name = "RETURNS")]
    window: Option<usize>,
    /// Use no price after 00:00 UTC on this day [default: the last that both have]
    #[arg(long, value_name = "DATE", value_parser = parse_date)]
    end: Option<Date>,
    /// Weight recent returns more: one that is this many days old counts half
    #[arg(long, value_name = "DAYS")]
    half_life: Option<f64>,
}

impl WindowArgs {
    pub(crate) fn window(&self) -> Result<Window, Failure> {
        let window = Window::default();
        let window = self.window.map_or(window, |returns| window.with_returns(returns));
        let window = self.end.map_or(window, |end| window.with_end(end));
        let window = self.half_life.map_or(window, |days| window.with_half_life(days));
        window.check().map_err(|error| {
            let is_half_life = matches!(error, CalibrationError::HalfLife { .. });
            let flag = if is_half_life { "--half-life" } else { "--window" };
            Failure::usage(anyhow::Error::new(error).context(flag))
        })?;
        Ok(window)
    }
}

/// Such as "90 daily returns from 2025-12-19 to 2026-03-19".
pub(crate) fn describe(window: &Window, estimate: &Estimate) -> String {
    let (returns, start, end) = (estimate.returns(), estimate.start(), estimate.end());
    let weighting = window.half_life().map(|days| format!(", with a half-life of {days} days"));
    format!("{returns} daily returns from {start} to {end}{}", weighting.unwrap_or_default())
}

pub(crate) fn parse_date(text: &str) -> Result<Date, &'static str> {
    let text = text.trim();
    let text = text.strip_suffix("T00:00:00Z").unwrap_or(text);
    Date::strptime("%Y-%m-%d", text).map_err(|_| "write a date like 2026-03-19")
}

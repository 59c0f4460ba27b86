//! Flags in, checked values out. Every refusal names its flag.

mod hedges;
mod output;
mod pair;
mod parameters;
mod planning;
mod range;
mod sampling;
mod scenario;

pub(crate) use hedges::HedgeFlags;
pub(crate) use output::OutputFlags;
pub(crate) use parameters::is_ratio;
pub(crate) use planning::PlanningFlags;
pub(crate) use sampling::SamplingFlags;
pub(crate) use scenario::{ScenarioFlags, hide_market_flags};

use crate::failure::Failure;

pub(crate) fn refuse(message: impl Into<String>) -> Failure {
    Failure::usage(anyhow::Error::msg(message.into()))
}

/// Reads a number that may have its thousands marked: 250000, 250,000, `250_000` or 2.5e5.
pub(crate) fn parse_large(text: &str) -> Option<f64> {
    let text = text.trim();
    let whole = text.split('.').next()?;
    // 2,5 may mean two and a half, and must not be read as 25.
    let grouped_in_threes = whole.split([',', '_']).skip(1).all(|group| group.len() == 3);
    let digits = whole.replace([',', '_'], "") + &text[whole.len()..];
    digits.parse().ok().filter(|number: &f64| grouped_in_threes && number.is_finite())
}

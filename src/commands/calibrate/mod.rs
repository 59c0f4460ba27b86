//! `hedgewatch calibrate`: volatility and correlation from two coins' prices.

mod csv;
mod json;
mod plot;
mod text;

use std::{ffi::OsString, process::ExitCode, slice};

use hedgewatch_calibrate::{Estimate, Window};
use hedgewatch_feeds::prices::CoinGecko;

use crate::{
    failure::Failure,
    planning::flags::OutputFlags,
    prices::{self, Pair, PriceArgs, WindowArgs},
    terminal,
};

#[derive(Debug, clap::Args)]
#[command(mut_arg("plot", |plot| plot.requires("rolling")))]
pub(crate) struct Args {
    /// A price file, a quoted glob of files, or a CoinGecko id such as sui
    a: OsString,
    /// The other coin, likewise
    b: OsString,
    /// Estimate for every day that ends a full window
    #[arg(long)]
    rolling: bool,
    /// Print CSV
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    window: WindowArgs,
    #[command(flatten)]
    prices: PriceArgs,
}

impl Args {
    pub(crate) fn execute(self) -> Result<ExitCode, Failure> {
        let window = self.window.window()?;
        let min_days = if self.rolling { CoinGecko::FREE_HISTORY_DAYS } else { 0 };
        let pair = self.prices.load([&self.a, &self.b], &window, min_days)?;
        let latest = pair.calibrate(&window)?;
        let mut warnings = pair.warnings(&latest);
        let rolling = self.rolling.then(|| roll(&pair, &window, &mut warnings)).transpose()?;
        let rolling = rolling.as_deref();
        let shown = rolling.unwrap_or(slice::from_ref(&latest));
        self.output.save_plot(|| plot::draw(&pair, &window, shown))?;

        if self.output.json {
            terminal::print_json(&json::document(&pair, &window, &latest, rolling, &warnings))?;
        } else if self.csv {
            anstream::eprintln!("{pair}");
            terminal::print(csv::table(shown))?;
            prices::warn(&warnings);
        } else {
            terminal::print(text::report(&pair, &window, &latest, rolling))?;
            prices::warn(&warnings);
        }
        Ok(ExitCode::SUCCESS)
    }
}

/// Every window's estimate. As all days are then on show, all are inspected for `warnings`.
fn roll(
    pair: &Pair,
    window: &Window,
    warnings: &mut Vec<String>,
) -> Result<Vec<Estimate>, Failure> {
    let estimates = hedgewatch_calibrate::rolling(&pair.series(), window)
        .map_err(|error| pair.explain(&error, window))?;
    let whole = window.with_returns(window.returns() + estimates.len() - 1);
    for warning in pair.warnings(&pair.calibrate(&whole)?) {
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }
    Ok(estimates)
}

/// The volatility of A, that of B and their correlation, each with its interval.
fn figures(estimate: &Estimate) -> [Option<(f64, [f64; 2])>; 3] {
    [
        estimate.volatility(0).zip(estimate.volatility_interval(0)),
        estimate.volatility(1).zip(estimate.volatility_interval(1)),
        estimate.correlation(0, 1).zip(estimate.correlation_interval(0, 1)),
    ]
    .map(|figure| figure.map(|(value, interval)| (value, [interval.low, interval.high])))
}

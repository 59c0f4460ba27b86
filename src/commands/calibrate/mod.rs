//! `hedgewatch calibrate`: volatility and correlation from two coins' prices.

mod json;
mod text;

use std::{ffi::OsString, io, process::ExitCode};

use hedgewatch_calibrate::Estimate;
use hedgewatch_feeds::prices::CoinGecko;

use crate::{
    failure::Failure,
    prices::{PriceArgs, WindowArgs},
    terminal,
};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// A price file, a quoted glob of files, or a CoinGecko id such as sui
    a: OsString,
    /// The other coin, likewise
    b: OsString,
    /// Estimate for every day that ends a full window
    #[arg(long)]
    rolling: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Print CSV
    #[arg(long, conflicts_with = "json")]
    csv: bool,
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
        let mut rolling = None;
        if self.rolling {
            let estimates = hedgewatch_calibrate::rolling(&pair.series(), &window);
            rolling = Some(estimates.map_err(|error| pair.explain(&error, &window))?);
            // Every day is on show, so every day is inspected.
            let whole =
                window.with_returns(rolling.iter().flatten().count() + window.returns() - 1);
            let more = pair.warnings(&pair.calibrate(&whole)?);
            let more: Vec<_> = more.into_iter().filter(|more| !warnings.contains(more)).collect();
            warnings.extend(more);
        }

        if self.json {
            let document = json::document(&pair, &window, &latest, rolling.as_deref(), &warnings);
            terminal::print_json(&document)?;
            return Ok(ExitCode::SUCCESS);
        }
        if self.csv {
            print_csv(rolling.as_deref().unwrap_or(std::slice::from_ref(&latest)))?;
            anstream::eprintln!("{}", text::sources(&pair));
        } else {
            terminal::print(text::report(&pair, &window, &latest, rolling.as_deref()))?;
        }
        crate::prices::warn(&warnings);
        Ok(ExitCode::SUCCESS)
    }
}

/// Only dates and numbers, so nothing needs quoting. An unknown value is an empty cell.
fn print_csv(estimates: &[Estimate]) -> io::Result<()> {
    let header = "start,end,returns,vol_a,vol_b,correlation,vol_a_low,vol_a_high,vol_b_low,\
                  vol_b_high,correlation_low,correlation_high";
    let row = |estimate: &Estimate| {
        let figures = figures(estimate);
        let values = figures.iter().map(|figure| figure.map(|(value, _)| value));
        let bounds = figures.iter().flat_map(|figure| [0, 1].map(|i| figure.map(|(_, b)| b[i])));
        let cells =
            values.chain(bounds).map(|cell| cell.map(|x| x.to_string()).unwrap_or_default());
        let cells = cells.collect::<Vec<_>>().join(",");
        format!("\n{},{},{},{cells}", estimate.start(), estimate.end(), estimate.returns())
    };
    terminal::print(format_args!("{header}{}", estimates.iter().map(row).collect::<String>()))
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

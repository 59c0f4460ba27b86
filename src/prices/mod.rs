//! From two arguments, each a file, a glob or a CoinGecko id, to two series of daily prices.

mod origin;
mod reader;
mod services;
mod window;

use std::{ffi::OsString, path::Path};

use hedgewatch_calibrate::{CalibrationError, Estimate, PriceSeries, Warning, Window};
use hedgewatch_feeds::prices::files::{self, Layout, ReadOptions};
use jiff::civil::Date;

pub(crate) use self::window::WindowArgs;
use self::{origin::Origin, reader::ReaderArgs, services::ServiceArgs};
use crate::{
    failure::Failure,
    terminal::style::{Paint, WARN},
};

/// The flags that say how to get at prices.
#[derive(Debug, clap::Args)]
pub(crate) struct PriceArgs {
    #[command(flatten)]
    reader: ReaderArgs,
    #[command(flatten)]
    services: ServiceArgs,
}

/// The prices of A and of B.
#[derive(Debug)]
pub(crate) struct Pair(pub(crate) [Prices; 2]);

/// One coin's prices, and where they came from.
#[derive(Debug)]
pub(crate) struct Prices {
    /// The argument, safe to print.
    pub(crate) name: String,
    pub(crate) series: PriceSeries,
    pub(crate) source: Source,
    pub(crate) notes: Vec<String>,
    warnings: Vec<String>,
}

#[derive(Debug)]
pub(crate) enum Source {
    Files(Vec<Layout>),
    Service(&'static str),
}

impl PriceArgs {
    /// Reads files whole. Of an id it fetches enough for `window`, and at least `min_days` days.
    pub(crate) fn load(
        &self,
        arguments: [&OsString; 2],
        window: &Window,
        min_days: u16,
    ) -> Result<Pair, Failure> {
        let origins = [Origin::of(arguments[0])?, Origin::of(arguments[1])?];
        // A file comes first, so that a bad one costs no call, and its end shows how far to reach.
        let first = usize::from(matches!(origins, [Origin::Id(_), Origin::Files(_)]));
        let mut end = window.end();
        let mut load = |side: usize| match &origins[side] {
            Origin::Files(path) => read(path, &self.reader.options(side)).inspect(|prices| {
                end = end.into_iter().chain(prices.ends().map(|(_, last)| last)).min();
            }),
            Origin::Id(id) => self.services.fetch(id, end, window.returns(), min_days),
        };
        let mut prices = [load(first)?, load(1 - first)?];
        prices.swap(0, first);
        Ok(Pair(prices))
    }
}

fn read(path: &Path, options: &ReadOptions) -> Result<Prices, Failure> {
    let file = files::read_with(path, options)
        .map_err(|error| if error.is_usage() { Failure::usage(error) } else { error.into() })?;
    Ok(Prices {
        name: path.to_string_lossy().replace(char::is_control, "\u{fffd}"),
        series: file.series().clone(),
        source: Source::Files(file.layouts().to_vec()),
        notes: file.notes().to_vec(),
        warnings: file.warnings().to_vec(),
    })
}

impl Pair {
    pub(crate) fn series(&self) -> [&PriceSeries; 2] {
        self.0.each_ref().map(|prices| &prices.series)
    }

    pub(crate) fn calibrate(&self, window: &Window) -> Result<Estimate, Failure> {
        hedgewatch_calibrate::calibrate(&self.series(), window)
            .map_err(|error| self.explain(&error, window))
    }

    /// Everything doubtful about the prices, and about an estimate made from them.
    pub(crate) fn warnings(&self, estimate: &Estimate) -> Vec<String> {
        let names = self.0.each_ref().map(|prices| &prices.name);
        let of_reading = self.0.iter().flat_map(|Prices { name, warnings, .. }| {
            warnings.iter().map(move |warning| format!("{name}: {warning}"))
        });
        let of_estimate = estimate.warnings().iter().map(|warning| {
            let is_misaligned = matches!(warning, Warning::Misaligned { .. });
            warning.describe(&names) + if is_misaligned { "; see --time" } else { "" }
        });
        of_reading.chain(of_estimate).collect()
    }

    /// Adds to the error what days there are.
    pub(crate) fn explain(&self, error: &CalibrationError, window: &Window) -> Failure {
        let [a, b] =
            self.0.each_ref().map(|prices| format!("{} has {}", prices.name, prices.span()));
        let (limit, remedy) = match window.end() {
            Some(end) => (format!(" up to {end}"), "another --end, or "),
            None => Default::default(),
        };
        anyhow::anyhow!("{error}{limit}: {a}, and {b}; try {remedy}prices that overlap more").into()
    }
}

impl Prices {
    /// The first and the last day.
    pub(crate) fn ends(&self) -> Option<(Date, Date)> {
        Some((self.series.first()?.0, self.series.last()?.0))
    }

    /// Such as "800 days from 2024-01-11 to 2026-03-20".
    pub(crate) fn span(&self) -> String {
        match self.ends() {
            Some((first, last)) if first == last => format!("only {first}"),
            Some((first, last)) => format!("{} days from {first} to {last}", self.series.len()),
            None => "no days".to_owned(),
        }
    }
}

/// Warnings go to standard error, where a pipe cannot swallow them.
pub(crate) fn warn(warnings: &[String]) {
    for warning in warnings {
        anstream::eprintln!("{} {warning}", "warning:".paint(WARN));
    }
}

//! Two coins' prices, and what to tell the user about them.

use std::fmt;

use hedgewatch_calibrate::{CalibrationError, Estimate, PriceSeries, Warning, Window};
use hedgewatch_feeds::prices::files::Layout;
use jiff::civil::Date;

use crate::{
    failure::Failure,
    terminal::style::{FAINT, Paint, STRONG, WARN},
};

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
    pub(super) warnings: Vec<String>,
}

#[derive(Debug)]
pub(crate) enum Source {
    Files(Vec<Layout>),
    Service(&'static str),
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
        let of_estimate = estimate.warnings().iter().map(|warning| {
            let is_misaligned = matches!(warning, Warning::Misaligned { .. });
            warning.describe(&names) + if is_misaligned { "; see --time" } else { "" }
        });
        self.reading_warnings().into_iter().chain(of_estimate).collect()
    }

    /// What was doubtful in reading the prices.
    pub(crate) fn reading_warnings(&self) -> Vec<String> {
        let of_reading = self.0.iter().flat_map(|Prices { name, warnings, .. }| {
            warnings.iter().map(move |warning| format!("{name}: {warning}"))
        });
        of_reading.collect()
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

/// Where each series came from, and how it was read.
impl fmt::Display for Pair {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = Vec::new();
        for (side, prices) in ["A", "B"].into_iter().zip(&self.0) {
            lines.push(format!("{}  {}: {}", side.paint(STRONG), prices.name, prices.span()));
            let layouts = match &prices.source {
                Source::Files(layouts) => layouts.iter().map(ToString::to_string).collect(),
                Source::Service(service) => vec![format!("prices from {service}, at 00:00 UTC")],
            };
            let details = layouts.iter().chain(&prices.notes);
            lines.extend(details.map(|detail| format!("   {}", detail.paint(FAINT))));
        }
        formatter.write_str(&lines.join("\n"))
    }
}

impl Prices {
    /// The first and the last day.
    pub(crate) fn ends(&self) -> Option<(Date, Date)> {
        Some((self.series.first()?.0, self.series.last()?.0))
    }

    /// Such as "800 days from 2024-01-11 to 2026-03-20".
    fn span(&self) -> String {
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

//! What `calibrate` prints for people.

use hedgewatch_calibrate::{Estimate, Window};

use super::figures;
use crate::{
    prices::{Pair, Source},
    terminal::{
        style::{FAINT, Paint, STRONG},
        table::Table,
    },
};

const TITLES: [&str; 3] = ["volatility of A", "volatility of B", "correlation"];
const FORMATS: [fn(f64) -> String; 3] = [percent, percent, |value| format!("{value:.2}")];

/// Stands for the correlation with a price that never moves.
const UNDEFINED: &str = "none";

pub(super) fn report(
    pair: &Pair,
    window: &Window,
    latest: &Estimate,
    rolling: Option<&[Estimate]>,
) -> String {
    let weighting = window.half_life().map(|days| format!(", with a half-life of {days} days"));
    let heading = format!(
        "{} daily returns from {} to {}{}",
        latest.returns(),
        latest.start(),
        latest.end(),
        weighting.unwrap_or_default()
    );
    let history = rolling.map(|estimates| format!("{}\n\n", history(estimates)));
    let (history, heading) = (history.unwrap_or_default(), heading.paint(STRONG));
    format!("{}\n\n{history}{heading}\n{}", sources(pair), summary(latest))
}

/// Where each series came from, and how it was read.
pub(super) fn sources(pair: &Pair) -> String {
    let mut lines = Vec::new();
    for (side, prices) in ["A", "B"].into_iter().zip(&pair.0) {
        lines.push(format!("{}  {}: {}", side.paint(STRONG), prices.name, prices.span()));
        let layouts = match &prices.source {
            Source::Files(layouts) => layouts.iter().map(ToString::to_string).collect(),
            Source::Service(service) => vec![format!("prices from {service}, at 00:00 UTC")],
        };
        let details = layouts.iter().chain(&prices.notes);
        lines.extend(details.map(|detail| format!("   {}", detail.paint(FAINT))));
    }
    lines.join("\n")
}

fn summary(estimate: &Estimate) -> Table {
    let mut table = Table::new(["", "estimate", "95% interval"]).left([0]);
    for ((title, format), figure) in TITLES.into_iter().zip(FORMATS).zip(figures(estimate)) {
        let (value, interval) = match figure {
            Some((value, [low, high])) => {
                (format(value).paint(STRONG), format!("{} to {}", format(low), format(high)))
            }
            None => (UNDEFINED.to_owned(), String::new()),
        };
        table.row([title.to_owned(), value, interval]);
    }
    table
}

fn history(estimates: &[Estimate]) -> Table {
    let mut table = Table::new(["window ends"].into_iter().chain(TITLES)).left([0]);
    for estimate in estimates {
        let cells = FORMATS.into_iter().zip(figures(estimate)).map(|(format, figure)| {
            figure.map_or_else(|| UNDEFINED.to_owned(), |(value, _)| format(value))
        });
        table.row([estimate.end().to_string()].into_iter().chain(cells));
    }
    table
}

/// A stablecoin's volatility would round to nothing.
fn percent(fraction: f64) -> String {
    let digits = if fraction < 0.01 { 2 } else { 1 };
    format!("{:.digits$}%", fraction * 100.0)
}

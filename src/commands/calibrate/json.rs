//! What `calibrate --json` prints.

use hedgewatch_calibrate::{Estimate, Window};
use hedgewatch_feeds::prices::files::Convention;
use jiff::civil::Date;
use serde::Serialize;

use super::figures;
use crate::prices::{Pair, Prices, Source};

#[derive(Serialize)]
pub(super) struct Document<'a> {
    #[serde(flatten)]
    latest: Row,
    half_life: Option<f64>,
    warnings: &'a [String],
    sources: [SourceEntry<'a>; 2],
    #[serde(skip_serializing_if = "Option::is_none")]
    rolling: Option<Vec<Row>>,
}

#[derive(Serialize)]
struct Row {
    #[serde(flatten)]
    values: Figures<f64>,
    returns: usize,
    start: Date,
    end: Date,
    /// At 95%.
    intervals: Figures<[f64; 2]>,
}

#[derive(Serialize)]
struct Figures<T> {
    vol_a: Option<T>,
    vol_b: Option<T>,
    correlation: Option<T>,
}

#[derive(Serialize)]
struct SourceEntry<'a> {
    name: &'a str,
    days: usize,
    first: Option<Date>,
    last: Option<Date>,
    layouts: Vec<LayoutEntry<'a>>,
    notes: &'a [String],
}

#[derive(Serialize)]
struct LayoutEntry<'a> {
    format: &'a str,
    column: Option<&'a str>,
    time: &'static str,
}

pub(super) fn document<'a>(
    pair: &'a Pair,
    window: &Window,
    latest: &Estimate,
    rolling: Option<&[Estimate]>,
    warnings: &'a [String],
) -> Document<'a> {
    Document {
        latest: row(latest),
        half_life: window.half_life(),
        warnings,
        sources: pair.0.each_ref().map(source),
        rolling: rolling.map(|estimates| estimates.iter().map(row).collect()),
    }
}

fn row(estimate: &Estimate) -> Row {
    let [a, b, correlation] = figures(estimate).map(Option::unzip);
    Row {
        values: Figures { vol_a: a.0, vol_b: b.0, correlation: correlation.0 },
        returns: estimate.returns(),
        start: estimate.start(),
        end: estimate.end(),
        intervals: Figures { vol_a: a.1, vol_b: b.1, correlation: correlation.1 },
    }
}

fn source(prices: &Prices) -> SourceEntry<'_> {
    let layouts = match &prices.source {
        Source::Service(format) => vec![LayoutEntry { format, column: None, time: "instant" }],
        Source::Files(layouts) => layouts
            .iter()
            .map(|layout| LayoutEntry {
                format: layout.format,
                column: Some(&layout.column),
                time: if layout.convention == Convention::Close { "close" } else { "instant" },
            })
            .collect(),
    };
    let (first, last) = prices.ends().unzip();
    let days = prices.series.len();
    SourceEntry { name: &prices.name, days, first, last, layouts, notes: &prices.notes }
}

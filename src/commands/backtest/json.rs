//! `backtest --json`.

use hedgewatch_model::{BacktestRow, Decision, Probability, Recommendation};
use jiff::civil::Date;
use serde::Serialize;

use super::{Findings, history::date_of};

#[derive(Serialize)]
pub(super) struct Document<'a> {
    windows: usize,
    independent_windows: usize,
    windows_with_gaps: usize,
    in_range_share: Probability,
    predicted_in_range_share: Option<Probability>,
    start: Date,
    end: Date,
    paths: usize,
    seed: u64,
    rows: &'a [BacktestRow],
    warnings: &'a [String],
    decisions: Vec<DecisionEntry>,
}

#[derive(Serialize)]
struct DecisionEntry {
    date: Date,
    vol_a: Option<f64>,
    vol_b: Option<f64>,
    correlation: Option<f64>,
    recommended: Option<Recommendation>,
}

pub(super) fn document<'a>(findings: &'a Findings<'_>, warnings: &'a [String]) -> Document<'a> {
    let Findings { report, history, span: [start, end], paths, seed, .. } = findings;
    let entry = |decision: &Decision| {
        let date = date_of(decision.day);
        let estimate = history.estimates.get(&date);
        DecisionEntry {
            date,
            vol_a: estimate.and_then(|estimate| estimate.volatility(0)),
            vol_b: estimate.and_then(|estimate| estimate.volatility(1)),
            correlation: estimate.and_then(|estimate| estimate.correlation(0, 1)),
            recommended: decision.recommended,
        }
    };
    Document {
        windows: report.windows,
        independent_windows: report.independent_windows,
        windows_with_gaps: report.windows_with_gaps,
        in_range_share: report.in_range_share,
        predicted_in_range_share: report.predicted_in_range_share,
        start: *start,
        end: *end,
        paths: *paths,
        seed: *seed,
        rows: &report.rows,
        warnings,
        decisions: report.decisions.iter().map(entry).collect(),
    }
}

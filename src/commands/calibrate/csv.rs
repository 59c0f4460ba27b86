//! What `calibrate --csv` prints: dates and numbers, so nothing needs quoting.

use std::iter;

use hedgewatch_calibrate::Estimate;

use super::figures;

const HEADER: &str = "start,end,returns,vol_a,vol_b,correlation,\
    vol_a_low,vol_a_high,vol_b_low,vol_b_high,correlation_low,correlation_high";

pub(super) fn table(estimates: &[Estimate]) -> String {
    iter::once(HEADER.to_owned()).chain(estimates.iter().map(row)).collect::<Vec<_>>().join("\n")
}

/// An unknown value is an empty cell.
fn row(estimate: &Estimate) -> String {
    let figures = figures(estimate).map(Option::unzip);
    let values = figures.map(|(value, _)| value);
    let bounds = figures.map(|(_, bounds)| bounds.map_or([None; 2], |bounds| bounds.map(Some)));
    let numbers = values.iter().chain(bounds.as_flattened());
    let cells: Vec<_> =
        numbers.map(|cell| cell.map(|x| x.to_string()).unwrap_or_default()).collect();
    format!("{},{},{},{}", estimate.start(), estimate.end(), estimate.returns(), cells.join(","))
}

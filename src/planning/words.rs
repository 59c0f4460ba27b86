//! Numbers and scenarios as people read them.

use hedgewatch_daemon::wording;
use hedgewatch_model::{Accounting, HedgeRatio, Parameter, Probability, Recommendation, Scenario};

use crate::terminal::style::{GOOD, Paint};

/// Stands in a table for a figure that does not exist.
pub(crate) const ABSENT: &str = "-";

/// What a planned range is relative to.
pub(crate) const TODAYS_PRICE: &str = "today's price";

/// To this many places, with no sign on a zero.
pub(crate) fn fixed(value: f64, places: usize) -> String {
    if value.abs() >= 1e9 {
        return format!("{value:.2e}");
    }
    let text = format!("{value:.places$}");
    if text.chars().all(|digit| "-0.".contains(digit)) { text.replace('-', "") } else { text }
}

/// To at most this many places.
pub(crate) fn trimmed(value: f64, places: usize) -> String {
    let text = fixed(value, places);
    let has_fraction = text.contains('.') && !text.contains('e');
    if has_fraction { text.trim_end_matches('0').trim_end_matches('.').to_owned() } else { text }
}

/// To this many places, so that a column of them lines up.
pub(crate) fn percent(ratio: f64, places: usize) -> String {
    fixed(100.0 * ratio, places) + "%"
}

/// A percentage that someone chose, so with no padding: 60%, 92.2%.
pub(crate) fn setting(ratio: f64) -> String {
    trimmed(100.0 * ratio, 2) + "%"
}

pub(crate) fn multiple(ratio: f64) -> String {
    trimmed(ratio, 4) + "×"
}

pub(crate) fn hedge(hedge: HedgeRatio) -> String {
    setting(hedge.get())
}

pub(crate) fn sharpe(ratio: Option<f64>) -> String {
    ratio.map_or_else(|| ABSENT.to_owned(), |ratio| fixed(ratio, 3))
}

pub(crate) fn count(number: f64, noun: &str) -> String {
    let text = if number.fract() == 0.0 { wording::amount(number) } else { trimmed(number, 2) };
    format!("{text} {noun}{}", if text == "1" { "" } else { "s" })
}

/// The cells of a table's row, with a last one that marks the best row.
pub(crate) fn marked(cells: impl IntoIterator<Item = String>, mark: Option<&str>) -> Vec<String> {
    match mark {
        Some(mark) => {
            cells.into_iter().chain([format!("< {mark}")]).map(|cell| cell.paint(GOOD)).collect()
        }
        None => cells.into_iter().collect(),
    }
}

pub(crate) const RECOMMENDATION_HEADER: [&str; 6] =
    ["Hedge", "As good", "LTV", "Net return", "Sharpe", "Liquidated"];

/// The cells under [`RECOMMENDATION_HEADER`].
pub(crate) fn recommendation_cells(
    scenario: &Scenario,
    best: Option<Recommendation>,
) -> Vec<String> {
    let Some(best) = best else { return vec![ABSENT.to_owned(), "not viable".to_owned()] };
    vec![
        hedge(best.hedge_ratio),
        hedge_range(best.range),
        percent(scenario.ltv(best.hedge_ratio), 1),
        percent(best.mean_return, 2),
        sharpe(Some(best.sharpe)),
        percent(best.liquidation_probability.get(), 2),
    ]
}

pub(crate) fn hedge_range([low, high]: [HedgeRatio; 2]) -> String {
    if low == high { hedge(low) } else { format!("{} to {}", hedge(low), hedge(high)) }
}

/// One line with the settings that matter most. A parameter that is being varied is left out.
pub(crate) fn describe(scenario: &Scenario, varied: Option<Parameter>) -> String {
    let get = |parameter| scenario.get(parameter);
    let parts = [
        (Parameter::HorizonDays, count(get(Parameter::HorizonDays), "day")),
        (Parameter::VolA, format!("volatility A {}", setting(get(Parameter::VolA)))),
        (Parameter::VolB, format!("volatility B {}", setting(get(Parameter::VolB)))),
        (
            Parameter::Correlation,
            format!("correlation {}", trimmed(get(Parameter::Correlation), 3)),
        ),
        (Parameter::RewardRate, format!("rewards {}", setting(get(Parameter::RewardRate)))),
        (
            Parameter::CollateralRatio,
            format!("collateral {}", multiple(get(Parameter::CollateralRatio))),
        ),
    ];
    let shown = parts.into_iter().filter(|part| Some(part.0) != varied).map(|part| part.1);
    let accounting =
        (scenario.accounting() == Accounting::Paper).then(|| "paper's accounting".into());
    let range = scenario.range().map(|range| format!("range {range}"));
    shown.chain(range).chain(accounting).collect::<Vec<_>>().join(", ")
}

/// What a range, if there is one, makes the position hold and earn. `origin` names the price that
/// it is relative to.
pub(crate) fn range_note(
    scenario: &Scenario,
    origin: &str,
    in_range: Probability,
) -> Option<String> {
    let [a, b] = scenario.range().map(|_| scenario.pool_shares().map(setting))?;
    let rate = scenario.get(Parameter::RewardRate);
    Some(format!(
        "The range is relative to {origin}, and starts as {a} token A and {b} token B.\n\
         The price is in range on {} of days, so rewards of {} average {} a year.",
        percent(in_range.get(), 1),
        setting(rate),
        percent(rate * in_range.get(), 1),
    ))
}

//! `optimize` for people.

use hedgewatch_model::{ClosedForm, HedgeRatio, Parameter, Recommendation, Scenario};

use super::{Analytic, Document, Row, Uncertainty};
use crate::{
    planning::{
        plot::HedgePoint,
        words::{self, percent},
    },
    terminal::{
        style::{FAINT, Paint, STRONG},
        table::Table,
    },
};

/// `is_risky` is whether the unhedged return varies at all.
pub(super) fn write(
    scenario: &Scenario,
    document: &Document,
    shown: &[HedgePoint],
    is_risky: bool,
    note: Option<String>,
) -> String {
    let has_moments = document.analytic.phi.is_some();
    let formula = if has_moments {
        "The formula's Sharpe ratio is for one period and ignores liquidation."
    } else {
        "With a range there is no formula for h*, h** or the Sharpe ratio."
    };
    let method = format!(
        "{formula} The simulated one is\n\
         yearly, after costs and liquidations, and decides the advice. {}, seed {}.",
        words::count(document.paths as f64, "path"),
        document.seed,
    );
    let best = document.recommended;
    let mut sections = vec![
        words::describe(scenario, None).paint(STRONG),
        closed_forms(
            scenario,
            &document.analytic,
            if has_moments { "none pays" } else { "no formula" },
        )
        .to_string(),
        hedges(scenario, shown, best.map(|best| best.hedge_ratio)).to_string(),
        [method].into_iter().chain(note).collect::<Vec<_>>().join("\n").paint(FAINT),
    ];
    sections.extend(words::range_note(scenario, words::TODAYS_PRICE, document.in_range_share));
    sections.extend(document.planning.iter().flat_map(|planning| planning.sections(scenario)));
    sections.extend(document.uncertainty.iter().filter_map(Uncertainty::section));
    let advice = best.map_or_else(|| no_hedge(scenario, is_risky), |best| advice(scenario, best));
    sections.push(advice.paint(STRONG));
    sections.join("\n\n")
}

/// `absent` stands for a hedge that the formulas do not give.
fn closed_forms(scenario: &Scenario, analytic: &Analytic, absent: &str) -> Table {
    let tolerance = words::setting(scenario.get(Parameter::Tolerance));
    let mut table = Table::new(["By formula", "Hedge"]).left([0, 2]);
    for (meaning, hedge, symbol) in [
        ("Best if liquidation cost nothing".to_owned(), analytic.unconstrained_hedge, "h*"),
        (
            format!("Largest within the {tolerance} tolerance"),
            Some(analytic.max_safe_hedge),
            "h-bar",
        ),
        ("The smaller of the two".to_owned(), analytic.constrained_hedge, "h**"),
    ] {
        let hedge = hedge.map_or_else(|| absent.to_owned(), |hedge| percent(hedge.get(), 1));
        table.row([meaning, hedge, symbol.paint(FAINT)]);
    }
    table
}

fn hedges(scenario: &Scenario, shown: &[HedgePoint], best: Option<HedgeRatio>) -> Table {
    let closed_form = ClosedForm::new(scenario);
    let header =
        ["Hedge", "LTV", "Formula: Sharpe", "Liquidated", "Simulated: Sharpe", "Liquidated"];
    let mut table = Table::new(header).left([header.len()]);
    for point in shown {
        let row = Row::new(scenario, &closed_form, point.hedge);
        let cells = [
            words::hedge(point.hedge),
            percent(row.ltv, 1),
            words::sharpe(row.sharpe),
            percent(row.liquidation_probability.get(), 2),
            words::sharpe(point.sharpe),
            percent(point.liquidation_probability, 2),
        ];
        let warning = (!scenario.tolerates(point.hedge)).then(|| "too risky".paint(FAINT));
        let mark = (best == Some(point.hedge)).then_some("best");
        table.row(words::marked(cells.into_iter().chain(warning), mark));
    }
    table
}

fn advice(scenario: &Scenario, best: Recommendation) -> String {
    let as_good = if best.range[0] == best.range[1] {
        String::new()
    } else {
        format!(" ({} is as good)", words::hedge_range(best.range))
    };
    // A range changes what it holds, so a rebalanced loan can be far from the one at the start.
    let tolerance = scenario.get(Parameter::Tolerance);
    let caution = if scenario.range().is_some() && best.liquidation_probability.get() > tolerance {
        format!(
            "\nThat is above the {} tolerance, whose formula sees only the loan at the start.",
            words::setting(tolerance),
        )
    } else {
        String::new()
    };
    format!(
        "Hedge {}{as_good}, for a Sharpe ratio of {} and a {} chance of liquidation in {}.{caution}",
        words::hedge(best.hedge_ratio),
        words::fixed(best.sharpe, 2),
        percent(best.liquidation_probability.get(), 1),
        words::count(scenario.simulated_days(), "day"),
    )
}

fn no_hedge(scenario: &Scenario, is_risky: bool) -> String {
    if !is_risky {
        return "The unhedged return does not vary, so there is no risk to hedge.".to_owned();
    }
    format!(
        "Not viable: no hedge within the {} tolerance beats the {} supply rate after costs.",
        words::setting(scenario.get(Parameter::Tolerance)),
        words::setting(scenario.get(Parameter::SupplyRate)),
    )
}

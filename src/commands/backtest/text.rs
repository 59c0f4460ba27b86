//! A backtest as a table, and what it says of the model.

use hedgewatch_model::{BacktestReport, BacktestRow, HedgeRatio, Parameter, RowKind};

use super::{Findings, OPENING_PRICE};
use crate::{
    planning::words::{self, ABSENT, percent},
    terminal::{
        prose::hanging,
        style::{FAINT, Paint, STRONG, WARN},
        table::Table,
    },
};

pub(super) fn report(findings: &Findings<'_>, hedges_note: Option<String>) -> String {
    let report = &findings.report;
    let wrapped = |lines: Vec<String>| {
        lines.iter().map(|line| hanging("", line)).collect::<Vec<_>>().join("\n")
    };
    let notes = [Some(returns_note(findings)), prediction_note(findings), advice_note(report)];
    let notes = notes.into_iter().chain([hedges_note]).flatten().collect();
    let mut sections = vec![
        findings.pair.to_string(),
        heading(findings).paint(STRONG),
        table(report).to_string(),
        wrapped(notes).paint(FAINT),
    ];
    sections.extend(range_note(findings));
    let conclusions = [Some(evidence(report)), verdict(report)].into_iter().flatten().collect();
    sections.push(wrapped(conclusions).paint(STRONG));
    sections.join("\n\n")
}

fn range_note(Findings { report, scenario, .. }: &Findings<'_>) -> Option<String> {
    let note = words::range_note(scenario, OPENING_PRICE, report.in_range_share)?;
    Some(match report.predicted_in_range_share {
        Some(share) => format!("{note}\nThe model predicted {} of days.", percent(share.get(), 1)),
        None => note,
    })
}

fn windows(count: usize) -> String {
    words::count(count as f64, "window")
}

fn heading(Findings { report, scenario, span: [start, end], .. }: &Findings<'_>) -> String {
    let heading = format!(
        "{} of {} from {start} to {end}, rewards {}, collateral {}{}",
        windows(report.windows),
        words::count(scenario.simulated_days(), "day"),
        words::setting(scenario.get(Parameter::RewardRate)),
        words::multiple(scenario.get(Parameter::CollateralRatio)),
        scenario.range().map(|range| format!(", range {range}")).unwrap_or_default(),
    );
    match report.windows_with_gaps {
        0 => heading,
        gaps => format!("{heading}\nLeft out for a gap in the prices: {}", windows(gaps)),
    }
}

fn label(row: &BacktestRow) -> String {
    match row.kind {
        RowKind::Recommended => "recommended".to_owned(),
        _ if row.hedge_ratio == HedgeRatio::ZERO => "none".to_owned(),
        _ => words::hedge(row.hedge_ratio),
    }
}

fn table(report: &BacktestReport) -> Table {
    let rebalances = report.rows.iter().any(|row| row.rebalances > 0.0);
    let header =
        ["Hedge", "Return", "Std", "Sharpe", "P(loss)", "5% CVaR", "Predicted", "Liquidated"];
    let header: Vec<_> = header.into_iter().chain(rebalances.then_some("Rebalances")).collect();
    let mut table = Table::new(&header).left([header.len()]);
    let mut rows: Vec<_> = report.rows.iter().collect();
    rows.sort_by_key(|row| row.hedge_ratio != HedgeRatio::ZERO || row.kind != RowKind::Fixed);
    for row in rows {
        let predicted = row.predicted_liquidation_probability;
        let figures = [
            label(row),
            percent(row.net.mean, 2),
            percent(row.net.std, 2),
            words::sharpe(row.net.sharpe),
            percent(row.net.loss_probability.get(), 1),
            percent(row.net.cvar_5, 1),
            predicted.map_or_else(|| ABSENT.to_owned(), |chance| percent(chance.get(), 1)),
            percent(row.liquidated_share.get(), 1),
        ];
        let cells = figures.into_iter().chain(rebalances.then(|| words::fixed(row.rebalances, 2)));
        table.row(cells.chain(is_understated(row).then(|| "risk understated".paint(WARN))));
    }
    table
}

fn returns_note(findings: &Findings<'_>) -> String {
    format!(
        "Returns are on equity over a window, net of costs. Only the prices are real: rewards of {} \
         and the other rates are assumed throughout.",
        words::setting(findings.scenario.get(Parameter::RewardRate)),
    )
}

fn prediction_note(findings: &Findings<'_>) -> Option<String> {
    findings.report.rows.first()?.predicted_liquidation_probability?;
    let window = findings.history.period.window;
    let weighting = window.half_life().map(|days| format!(", with a half-life of {days} days"));
    Some(format!(
        "Predicted is the mean chance of liquidation, simulated on each window's first day from the \
         {} returns before it{}.",
        window.returns(),
        weighting.unwrap_or_default(),
    ))
}

/// What was recommended, and what was done when nothing was.
fn advice_note(report: &BacktestReport) -> Option<String> {
    let viable = report.decisions.iter().filter_map(|decision| decision.recommended);
    let mut hedges: Vec<_> = viable.map(|best| best.hedge_ratio).collect();
    hedges.sort_by(|a, b| a.get().total_cmp(&b.get()));
    let Some((&low, &high)) = hedges.first().zip(hedges.last()) else {
        return (!report.decisions.is_empty())
            .then(|| "No hedge was viable on any day, so none was recommended.".to_owned());
    };
    let range = format!("The recommended hedge was {}.", words::hedge_range([low, high]));
    Some(match report.decisions.len() - hedges.len() {
        0 => range,
        idle => format!(
            "{range} For {} none was viable, so the money stayed out and earned the supply rate.",
            windows(idle),
        ),
    })
}

fn evidence(report: &BacktestReport) -> String {
    format!(
        "These figures rest on {}.",
        words::count(report.independent_windows as f64, "independent window"),
    )
}

/// Whether the prediction lies below all that the outcome leaves plausible.
fn is_understated(row: &BacktestRow) -> bool {
    shortfall(row) > 0.0
        && row.predicted_liquidation_probability < Some(row.liquidated_share_interval[0])
}

/// How much more often a hedge was liquidated than predicted.
fn shortfall(row: &BacktestRow) -> f64 {
    let predicted = row.predicted_liquidation_probability;
    predicted.map_or(0.0, |predicted| row.liquidated_share.get() - predicted.get())
}

/// Judges the model by the row that it got most wrong, on the side that costs money.
fn verdict(report: &BacktestReport) -> Option<String> {
    let rank = |row: &BacktestRow| f64::from(is_understated(row)) + shortfall(row);
    let worst = report.rows.iter().max_by(|a, b| rank(a).total_cmp(&rank(b)))?;
    let predicted = percent(worst.predicted_liquidation_probability?.get(), 1);
    if shortfall(worst) <= 0.0 {
        let safest = report.rows.iter().map(|row| row.liquidated_share_interval[1].get());
        return Some(format!(
            "No hedge was liquidated more often than predicted. Still, even one that was never \
             liquidated here may have a true chance of up to {}.",
            percent(safest.fold(1.0, f64::min), 1),
        ));
    }
    let finding = format!(
        "The {} hedge was liquidated in {} of the windows, against a predicted {predicted}.",
        label(worst),
        percent(worst.liquidated_share.get(), 1),
    );
    Some(if is_understated(worst) {
        format!(
            "{finding} That is far apart even for so few windows: the model probably understated \
             the risk, so hedge less or raise --collateral-ratio."
        )
    } else {
        format!(
            "{finding} With so few windows that may be chance, but leave more room than the model \
             asks for."
        )
    })
}

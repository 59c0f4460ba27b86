//! `hedgewatch simulate`: every statistic of a list of hedges.

use std::process::ExitCode;

use hedgewatch_model::{
    HedgeRatio, Parameter, Probability, Sampling, Scenario, Statistics, simulate,
};
use serde::Serialize;

use crate::{
    failure::Failure,
    planning::{
        flags::{HedgeFlags, PlanningFlags},
        plot::{HedgePoint, Plot},
        words::{self, percent},
    },
    terminal::{
        self,
        style::{FAINT, Paint, STRONG},
        table::Table,
    },
};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    hedges: HedgeFlags,
    #[command(flatten)]
    flags: PlanningFlags<{ Sampling::DEFAULT_PATHS }>,
}

#[derive(Serialize)]
struct Document<'a> {
    paths: usize,
    seed: u64,
    in_range_share: Option<Probability>,
    rows: &'a [Statistics],
}

impl Args {
    pub(crate) fn execute(mut self) -> Result<ExitCode, Failure> {
        self.flags.prepare()?;
        let scenario = self.flags.scenario.scenario()?;
        let hedges = self.hedges.resolve(&scenario)?;
        let rows =
            self.flags.sampling.run(1, |sampling| simulate(&scenario, &hedges, sampling))??;
        let best = best_row(&scenario, &rows);
        self.flags.output.save_plot(|| {
            let points = rows.iter().map(HedgePoint::from);
            Plot::of_hedges(&scenario, points, best.map(|row| row.hedge_ratio))
        })?;
        if self.flags.output.json {
            let (paths, seed) = (self.flags.sampling.paths, self.flags.sampling.seed);
            terminal::print_json(&Document {
                paths,
                seed,
                in_range_share: in_range_share(&rows),
                rows: &rows,
            })?;
        } else {
            terminal::print(self.text(&scenario, &rows, best))?;
        }
        Ok(ExitCode::SUCCESS)
    }

    fn text(&self, scenario: &Scenario, rows: &[Statistics], best: Option<&Statistics>) -> String {
        let largest = |error: fn(&Statistics) -> Option<f64>| {
            rows.iter().filter_map(error).fold(0.0, f64::max)
        };
        let notes = [
            Some(
                "Returns are on equity over the horizon, net of costs. Sharpe ratios are yearly."
                    .into(),
            ),
            Some(format!(
                "{}, seed {}. Standard errors are at most {} in Sharpe and {} in Liquidated.",
                words::count(self.flags.sampling.paths as f64, "path"),
                self.flags.sampling.seed,
                words::fixed(largest(|row| row.net.sharpe_stderr), 3),
                percent(largest(|row| Some(row.liquidation_probability_stderr)), 2),
            )),
            rows.iter().any(|row| !scenario.tolerates(row.hedge_ratio)).then(|| {
                "\"Too risky\" goes by the closed-form liquidation probability, as in `optimize`.".into()
            }),
            self.hedges.note(scenario),
        ];
        let notes: Vec<String> = notes.into_iter().flatten().collect();
        let mut sections = vec![
            words::describe(scenario, None).paint(STRONG),
            table(scenario, rows, best.map(|row| row.hedge_ratio)).to_string(),
            notes.join("\n").paint(FAINT),
        ];
        let range_note = |share| words::range_note(scenario, words::TODAYS_PRICE, share);
        sections.extend(in_range_share(rows).and_then(range_note));
        sections.push(advice(scenario, rows, best).paint(STRONG));
        sections.join("\n\n")
    }
}

/// It is the same in every row.
fn in_range_share(rows: &[Statistics]) -> Option<Probability> {
    rows.first().map(|row| row.in_range_share)
}

/// The row with the best net Sharpe ratio among those within the tolerance, if that is positive.
fn best_row<'a>(scenario: &Scenario, rows: &'a [Statistics]) -> Option<&'a Statistics> {
    let sharpe = |row: &Statistics| row.net.sharpe.unwrap_or(0.0);
    let viable = rows.iter().filter(|row| scenario.tolerates(row.hedge_ratio) && sharpe(row) > 0.0);
    viable.max_by(|a, b| sharpe(a).total_cmp(&sharpe(b)))
}

fn table(scenario: &Scenario, rows: &[Statistics], best: Option<HedgeRatio>) -> Table {
    let rebalances = rows.iter().any(|row| row.rebalances > 0.0);
    let header = [
        "Hedge",
        "Return",
        "Std",
        "Sharpe",
        "Gross Sharpe",
        "P(loss)",
        "5% VaR",
        "5% CVaR",
        "Liquidated",
    ];
    let header: Vec<_> = header.into_iter().chain(rebalances.then_some("Rebalances")).collect();
    let mut table = Table::new(&header).left([header.len()]);
    for row in rows {
        let figures = [
            words::hedge(row.hedge_ratio),
            percent(row.net.mean, 2),
            percent(row.net.std, 2),
            words::sharpe(row.net.sharpe),
            words::sharpe(row.gross.sharpe),
            percent(row.net.loss_probability.get(), 1),
            percent(row.net.var_5, 1),
            percent(row.net.cvar_5, 1),
            percent(row.liquidation_probability.get(), 2),
        ];
        let cells = figures.into_iter().chain(rebalances.then(|| words::fixed(row.rebalances, 2)));
        let warning = (!scenario.tolerates(row.hedge_ratio)).then(|| "too risky".paint(FAINT));
        table.row(words::marked(
            cells.chain(warning),
            (best == Some(row.hedge_ratio)).then_some("best"),
        ));
    }
    table
}

fn advice(scenario: &Scenario, rows: &[Statistics], best: Option<&Statistics>) -> String {
    let tolerance = words::setting(scenario.get(Parameter::Tolerance));
    match best {
        Some(best) => format!(
            "Of these, hedge {}: it has the best net Sharpe ratio within the {tolerance} tolerance.",
            words::hedge(best.hedge_ratio),
        ),
        None if rows.iter().all(|row| row.net.sharpe.is_none()) => {
            "These returns do not vary, so compare their means: there is no Sharpe ratio."
                .to_owned()
        }
        None => format!(
            "None of these beats the supply rate within the {tolerance} tolerance; `hedgewatch optimize` \
             tries every hedge."
        ),
    }
}

//! `hedgewatch sweep`: the recommended hedge at each value of one parameter.

use std::process::ExitCode;

use hedgewatch_model::{
    HedgeCurve, Parameter, Probability, Ratio, Recommendation, Sampling, Scenario,
};
use serde::Serialize;

use crate::{
    failure::Failure,
    planning::{
        flags::{PlanningFlags, is_ratio},
        plot::{Look, Panel, Plot, Unit},
        words,
    },
    terminal::{
        self,
        style::{FAINT, Paint, STRONG},
        table::Table,
    },
};

const MAX_VALUES: usize = 101;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// A scenario flag and its values, such as collateral-ratio=1.5,2,3
    #[arg(long, value_name = "FLAG=LIST", value_parser = parse_vary, allow_hyphen_values = true)]
    vary: Vary,
    #[command(flatten)]
    flags: PlanningFlags<{ Sampling::STEADY_PATHS }>,
}

#[derive(Clone, Debug)]
struct Vary {
    parameter: Parameter,
    values: Vec<f64>,
}

fn parse_vary(text: &str) -> Result<Vary, String> {
    let (flag, list) = text.split_once('=').ok_or("write it like collateral-ratio=1.5,2,3")?;
    let flag = flag.trim().trim_start_matches('-').replace('_', "-");
    if flag.starts_with("range") {
        return Err(
            "--range cannot be varied, as a narrower range earns a higher --reward-rate, which \
                    only you can give; run `hedgewatch optimize` on each range with its own rate"
                .to_owned(),
        );
    }
    let Some(&parameter) = Parameter::ALL.iter().find(|parameter| parameter.name() == flag) else {
        let names: Vec<_> = Parameter::ALL.iter().map(|parameter| parameter.name()).collect();
        return Err(format!("the flag must be one of {}", names.join(", ")));
    };
    let count = list.split(',').count();
    if count > MAX_VALUES {
        return Err(format!("it takes at most {MAX_VALUES} values, not {count}"));
    }
    let values = list.split(',').map(|value| value.parse().map(Ratio::get));
    Ok(Vary {
        parameter,
        values: values.collect::<Result<_, _>>().map_err(|error| error.to_string())?,
    })
}

#[derive(Serialize)]
struct Document<'a> {
    flag: &'a str,
    paths: usize,
    seed: u64,
    rows: &'a [Row<'a>],
}

#[derive(Serialize)]
struct Row<'a> {
    value: f64,
    recommended: Option<Recommendation>,
    in_range_share: Probability,
    #[serde(skip)]
    scenario: &'a Scenario,
}

impl Args {
    pub(crate) fn execute(mut self) -> Result<ExitCode, Failure> {
        self.flags.prepare()?;
        let parameter = self.vary.parameter;
        let scenarios = self.flags.scenario.varied(parameter, &self.vary.values)?;
        let rows: Vec<_> = self.flags.sampling.run(scenarios.len(), |sampling| {
            let row = |scenario| {
                let curve = HedgeCurve::tolerable(scenario, sampling);
                Row {
                    value: scenario.get(parameter),
                    recommended: curve.recommendation(),
                    in_range_share: curve.in_range_share(),
                    scenario,
                }
            };
            scenarios.iter().map(row).collect()
        })?;
        let described =
            scenarios.first().map(|scenario| words::describe(scenario, Some(parameter)));
        let described = described.unwrap_or_default();
        self.flags.output.save_plot(|| self.vary.plot(&rows, &described))?;
        let (paths, seed) = (self.flags.sampling.paths, self.flags.sampling.seed);
        if self.flags.output.json {
            terminal::print_json(&Document { flag: parameter.name(), paths, seed, rows: &rows })?;
        } else {
            let note = format!(
                "Hedges that are \"as good\" come within 2% of the best Sharpe ratio. {}, seed {seed}.",
                words::count(paths as f64, "path"),
            );
            let sections = [
                described.paint(STRONG),
                self.vary.table(&rows).to_string(),
                note.paint(FAINT),
                self.vary.advice(&rows).paint(STRONG),
            ];
            terminal::print(sections.join("\n\n"))?;
        }
        Ok(ExitCode::SUCCESS)
    }
}

/// The row with the best Sharpe ratio, and its place.
fn best_row(rows: &[Row]) -> Option<(usize, Recommendation)> {
    let viable = rows.iter().enumerate().filter_map(|(index, row)| Some((index, row.recommended?)));
    viable.rev().max_by(|a, b| a.1.sharpe.total_cmp(&b.1.sharpe))
}

impl Vary {
    fn unit(&self) -> Unit {
        let is_multiple =
            matches!(self.parameter, Parameter::Correlation | Parameter::CollateralRatio);
        if is_ratio(self.parameter) && !is_multiple { Unit::Percent } else { Unit::Number }
    }

    fn table(&self, rows: &[Row]) -> Table {
        let has_range = rows.iter().any(|row| row.scenario.range().is_some());
        let header = [self.parameter.name()].into_iter().chain(has_range.then_some("In range"));
        let mut table = Table::new(header.chain(words::RECOMMENDATION_HEADER));
        let best = best_row(rows).map(|(index, _)| index);
        for (index, row) in rows.iter().enumerate() {
            let figures = words::recommendation_cells(row.scenario, row.recommended);
            let in_range = has_range.then(|| words::percent(row.in_range_share.get(), 1));
            let cells = [self.unit().write(row.value)].into_iter().chain(in_range).chain(figures);
            table.row(words::marked(cells, (best == Some(index)).then_some("best")));
        }
        table
    }

    fn advice(&self, rows: &[Row]) -> String {
        let Some((index, best)) = best_row(rows) else {
            return format!(
                "No hedge has a positive net Sharpe ratio at any of these values of --{}.",
                self.parameter
            );
        };
        let hedges = rows.iter().filter_map(|row| Some(row.recommended?.hedge_ratio));
        let range = hedges.fold([best.hedge_ratio; 2], |[low, high], hedge| {
            [if hedge < low { hedge } else { low }, if hedge > high { hedge } else { high }]
        });
        format!(
            "Hedge {}{}; the Sharpe ratio is best at --{} {}, with a hedge of {}.",
            words::hedge_range(range),
            if rows.iter().all(|row| row.recommended.is_some()) { "" } else { " where viable" },
            self.parameter,
            self.unit().write(rows[index].value),
            words::hedge(best.hedge_ratio),
        )
    }

    fn plot(&self, rows: &[Row], described: &str) -> Plot {
        let mut rows: Vec<_> = rows.iter().collect();
        rows.sort_by(|a, b| a.value.total_cmp(&b.value));
        let column = |figure: fn(Recommendation) -> f64| {
            rows.iter().map(move |row| row.recommended.map(figure))
        };
        let ends = |best: Recommendation| (best.range[0].get(), best.range[1].get());
        let mut panels = vec![
            Panel::new("Recommended hedge", Unit::Percent)
                .band(
                    "Sharpe within 2% of the best",
                    rows.iter().map(|row| row.recommended.map(ends)),
                )
                .line("", Look::Reward, column(|best| best.hedge_ratio.get())),
            Panel::new("Its yearly Sharpe ratio, net of costs", Unit::Number).line(
                "",
                Look::Reward,
                column(|best| best.sharpe),
            ),
            Panel::new("Its liquidation probability", Unit::Percent).line(
                "",
                Look::Risk,
                column(|best| best.liquidation_probability.get()),
            ),
        ];
        if rows.iter().any(|row| row.scenario.range().is_some()) {
            let shares = rows.iter().map(|row| row.in_range_share.get());
            panels.push(Panel::new("Days in range", Unit::Percent).line("", Look::Reward, shares));
        }
        let has_gaps = rows.iter().any(|row| row.recommended.is_none());
        let gaps = if has_gaps { " (blank where no hedge is viable)" } else { "" };
        Plot {
            title: format!("The best hedge as --{} varies", self.parameter),
            subtitle: described.to_owned(),
            x_title: format!("--{}{gaps}", self.parameter),
            x_unit: self.unit(),
            xs: rows.iter().map(|row| row.value).collect(),
            panels,
            mark: None,
        }
    }
}

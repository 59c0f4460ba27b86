//! `hedgewatch backtest`: the strategy and the model's predictions, on real prices.

mod history;
mod json;
mod text;

use std::{ffi::OsString, process::ExitCode};

use hedgewatch_model::{Backtest, BacktestReport, Scenario};
use jiff::civil::Date;

use self::history::{History, Period};
use crate::{
    failure::Failure,
    planning::flags::{HedgeFlags, SamplingFlags, ScenarioFlags, hide_market_flags},
    prices::{self, Pair, PriceArgs, WindowArgs},
    terminal,
};

/// What a range is relative to.
const OPENING_PRICE: &str = "each window's first price";

#[derive(Debug, clap::Args)]
#[command(mut_args(hide_market_flags), mut_args(reword))]
pub(crate) struct Args {
    /// A price file, a quoted glob of files, or a CoinGecko id such as sui
    a: OsString,
    /// The other coin, likewise
    b: OsString,
    /// Open no position before this day [default: the first with a full --window behind it]
    #[arg(long, value_name = "DATE", value_parser = prices::parse_date)]
    start: Option<Date>,
    /// Leave out the recommended hedge, whose search takes most of the time
    #[arg(long)]
    fixed_only: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    hedges: HedgeFlags,
    #[command(flatten)]
    scenario: ScenarioFlags,
    #[command(flatten)]
    window: WindowArgs,
    #[command(flatten)]
    sampling: SamplingFlags<{ Backtest::DEFAULT_PATHS }>,
    #[command(flatten)]
    prices: PriceArgs,
}

fn reword(flag: clap::Arg) -> clap::Arg {
    match flag.get_id().as_str() {
        // Predictions are only averaged over the days, so they need fewer paths than a choice does.
        "paths" => flag
            .help("Random price paths for each day; with --fixed-only, 2000 unless given")
            .default_value_if("fixed_only", "true", "2000"),
        "window" => flag.help("How many daily returns each day's estimate uses [default: 90]"),
        "range" => flag.help(format!(
            "Concentrate the liquidity between these multiples of {OPENING_PRICE} of A in B"
        )),
        _ => flag,
    }
}

/// All that there is to print.
struct Findings<'a> {
    pair: &'a Pair,
    scenario: &'a Scenario,
    history: &'a History<'a>,
    /// The days on which the first window starts and the last one ends.
    span: [Date; 2],
    report: BacktestReport,
    paths: usize,
    seed: u64,
}

impl Args {
    pub(crate) fn execute(self) -> Result<ExitCode, Failure> {
        self.scenario.refuse_market_flags()?;
        let scenario = self.scenario.scenario()?;
        let hedges = self.hedges.resolve(&scenario)?;
        let period = Period::new(self.start, self.window.window()?, &scenario)?;
        let (reach, min_days) = period.reach();
        let pair = self.prices.load([&self.a, &self.b], &reach, min_days)?;

        let history = History::new(&pair, period)?;
        let days = history.days();
        let mut backtest =
            Backtest::new(&scenario, &hedges, &days).map_err(|error| history.explain(error))?;
        if self.fixed_only {
            backtest = backtest.fixed_only();
        }
        let mut warnings = history.warnings(&self.scenario, backtest.simulations() > 0);
        warnings.extend(self.scenario.range_warning(OPENING_PRICE));
        let findings = Findings {
            pair: &pair,
            scenario: &scenario,
            history: &history,
            span: backtest.span().map(history::date_of),
            report: self.sampling.run(backtest.simulations(), |sampling| backtest.run(sampling))?,
            paths: self.sampling.paths,
            seed: self.sampling.seed,
        };
        if self.json {
            terminal::print_json(&json::document(&findings, &warnings))?;
        } else {
            terminal::print(text::report(&findings, self.hedges.note(&scenario)))?;
            prices::warn(&warnings);
        }
        Ok(ExitCode::SUCCESS)
    }
}

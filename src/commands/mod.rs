//! One module for each command.

mod backtest;
mod calibrate;
mod check;
mod completions;
mod demo;
mod history;
mod init;
mod optimize;
mod report;
mod run;
mod simulate;
mod status;
mod sweep;

use std::process::ExitCode;

use crate::failure::Failure;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    /// Watch a position on a simulated chain, with no wallet and no network
    Demo(demo::Args),
    /// Look once: is each position fine, how much room is left, and what to do
    Status(status::Args),
    /// Watch, store, export and alert until stopped
    Run(run::Args),
    /// Print a commented configuration
    Init(init::Args),
    /// Test the configuration, the feeds, the database and the channels
    Check(check::Args),
    /// Print the stored snapshots, oldest first
    History(history::Args),
    /// Write the recalibration report: what has changed, and what to do about it
    Report(report::Args),
    /// Find the best hedge for a pair, its rates and its collateral
    Optimize(optimize::Args),
    /// Simulate the returns and liquidations of a list of hedges
    Simulate(simulate::Args),
    /// Show how the best hedge changes as one setting varies
    Sweep(sweep::Args),
    /// Estimate two coins' volatilities and their correlation from daily prices
    Calibrate(calibrate::Args),
    /// Run the strategy on real prices, and see whether the model's predictions held
    Backtest(backtest::Args),
    /// Print the script that completes these commands in a shell
    Completions(completions::Args),
}

impl Command {
    pub(crate) fn execute(self) -> Result<ExitCode, Failure> {
        match self {
            Self::Demo(args) => args.execute(),
            Self::Status(args) => args.execute(),
            Self::Run(args) => args.execute(),
            Self::Init(args) => args.execute(),
            Self::Check(args) => args.execute(),
            Self::History(args) => args.execute(),
            Self::Report(args) => args.execute(),
            Self::Optimize(args) => args.execute(),
            Self::Simulate(args) => args.execute(),
            Self::Sweep(args) => args.execute(),
            Self::Calibrate(args) => args.execute(),
            Self::Backtest(args) => args.execute(),
            Self::Completions(args) => args.execute(),
        }
    }
}

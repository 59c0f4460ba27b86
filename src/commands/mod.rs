//! One module for each command.

mod calibrate;
mod optimize;
mod simulate;
mod sweep;

use std::process::ExitCode;

use crate::failure::Failure;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    /// Find the best hedge for a pair, its rates and its collateral
    Optimize(optimize::Args),
    /// Simulate the returns and liquidations of a list of hedges
    Simulate(simulate::Args),
    /// Show how the best hedge changes as one setting varies
    Sweep(sweep::Args),
    /// Estimate two coins' volatilities and their correlation from daily prices
    Calibrate(calibrate::Args),
}

impl Command {
    pub(crate) fn execute(self) -> Result<ExitCode, Failure> {
        match self {
            Self::Optimize(args) => args.execute(),
            Self::Simulate(args) => args.execute(),
            Self::Sweep(args) => args.execute(),
            Self::Calibrate(args) => args.execute(),
        }
    }
}

//! One module for each command.

mod calibrate;

use std::process::ExitCode;

use crate::failure::Failure;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    /// Estimate two coins' volatilities and their correlation from daily prices
    Calibrate(calibrate::Args),
}

impl Command {
    pub(crate) fn execute(self) -> Result<ExitCode, Failure> {
        match self {
            Self::Calibrate(args) => args.execute(),
        }
    }
}

//! One module for each command.

use std::process::ExitCode;

use crate::failure::Failure;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {}

impl Command {
    pub(crate) fn execute(self) -> Result<ExitCode, Failure> {
        match self {}
    }
}

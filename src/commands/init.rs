//! `hedgewatch init`: prints a commented configuration.

use std::{io::IsTerminal, process::ExitCode};

use hedgewatch_daemon::Config;
use hedgewatch_feeds::Address;

use crate::{failure::Failure, terminal};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// A wallet to watch; may be repeated
    #[arg(
        long = "wallet",
        value_name = "ADDRESS",
        required = true,
        env = "HEDGEWATCH_WALLET",
        value_delimiter = ','
    )]
    wallets: Vec<Address>,
}

impl Args {
    pub(crate) fn execute(self) -> Result<ExitCode, Failure> {
        terminal::print(Config::template(&self.wallets).trim_end())?;
        if let Some(path) = Config::default_path().filter(|_| std::io::stdout().is_terminal()) {
            anstream::eprintln!(
                "\nSave this as {}, or anywhere and pass --config.",
                path.display()
            );
        }
        Ok(ExitCode::SUCCESS)
    }
}

//! `hedgewatch status`: one look at every position.

pub(super) mod screen;

use std::process::ExitCode;

use anyhow::anyhow;
use hedgewatch_daemon::{Input, Severity, status};

use crate::{
    failure::Failure,
    terminal::{
        self,
        prose::hanging,
        style::{FAINT, Paint},
    },
    watching::{self, ConfigArgs, WalletArgs},
};

const ALERT_FOUND: u8 = 3;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    wallets: WalletArgs,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    /// Exit with 3 if an alert this severe, or worse, is firing: info, warning or critical
    #[arg(long, value_name = "SEVERITY")]
    fail_on: Option<Severity>,
    #[command(flatten)]
    config: ConfigArgs,
}

impl Args {
    pub(crate) fn execute(self) -> Result<ExitCode, Failure> {
        let config = self.config.load(&self.wallets.wallets)?;
        let overview =
            watching::block_on(async { status(&config).await.map_err(watching::failure) })?;
        let is_empty =
            |wallet: &_| overview.positions.iter().all(|position| position.wallet != *wallet);
        let is_in_use = config.wallets().len() == 1 && overview.has_unread_venue();
        let hint = if is_in_use { "" } else { "Check the address. " };
        let empty = config.wallets().filter(is_empty).map(|wallet| {
            format!("No position to watch in {wallet}.\n{hint}Liquidity or a loan that hedgewatch cannot read can be declared in the configuration; see docs/declared.md.")
        });
        if self.json {
            terminal::print_json(&overview)?;
            empty.for_each(|message| anstream::eprintln!("{message}"));
        } else {
            let unseen = overview.blind_spots.iter().map(|it| {
                hanging("Not searched: ", &format!("{}: {}.", it.what, it.reason)).paint(FAINT)
            });
            terminal::print(
                screen::sections(&overview)
                    .chain(empty)
                    .chain(unseen)
                    .collect::<Vec<_>>()
                    .join("\n\n"),
            )?;
        }

        let worst =
            overview.positions.iter().filter_map(hedgewatch_daemon::Snapshot::severity).max();
        if self.fail_on.is_some() && worst >= self.fail_on {
            return Ok(ExitCode::from(ALERT_FOUND));
        }
        let mut gaps = overview.positions.iter().flat_map(|position| &position.gaps);
        match gaps.find(|gap| gap.input == Input::Chain) {
            Some(gap) => Err(anyhow!("part of the chain could not be read: {}", gap.reason).into()),
            None => Ok(ExitCode::SUCCESS),
        }
    }
}

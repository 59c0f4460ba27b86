//! `hedgewatch history`: the stored snapshots, oldest first. They are streamed, however many.

mod formats;

use std::{io::BufWriter, process::ExitCode};

use anyhow::anyhow;
use formats::{Csv, Format, Json, Text};
use hedgewatch_daemon::History;

use crate::{
    failure::Failure,
    watching::{self, ConfigArgs},
};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Only this position
    #[arg(long, value_name = "NAME")]
    position: Option<String>,
    /// Print one JSON document
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print a table for spreadsheets
    #[arg(long)]
    csv: bool,
    #[command(flatten)]
    config: ConfigArgs,
}

impl Args {
    pub(crate) fn execute(self) -> Result<ExitCode, Failure> {
        let config = self.config.load(&[])?;
        watching::block_on(async {
            let mut history = History::open(&config, self.position.as_deref())
                .await
                .map_err(watching::failure)?;
            let names = history.positions().await?;
            if names.is_empty() {
                anstream::eprintln!("There are no snapshots yet; `hedgewatch run` stores them.");
            } else if let Some(unknown) =
                self.position.as_ref().filter(|name| !names.contains(name))
            {
                let some = names.iter().take(20).map(String::as_str).collect::<Vec<_>>().join(", ");
                return Err(Failure::usage(anyhow!(
                    "--position: none is named {unknown:?}; the stored ones include {some}"
                )));
            }

            let output = BufWriter::new(std::io::stdout());
            let mut format: Box<dyn Format> = match (self.json, self.csv) {
                (true, _) => Box::new(Json::start(output)?),
                (_, true) => Box::new(Csv::start(output)?),
                _ => Box::new(Text::start(output, &names)?),
            };
            loop {
                let page = history.next_page().await?;
                if page.is_empty() {
                    format.finish()?;
                    return Ok(ExitCode::SUCCESS);
                }
                page.iter().try_for_each(|snapshot| format.write(snapshot))?;
            }
        })
    }
}

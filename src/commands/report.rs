//! `hedgewatch report`: the recalibration report, now.

use std::{
    fs,
    io::{self, Write},
    path::PathBuf,
    process::ExitCode,
};

use anyhow::{Context, anyhow};
use hedgewatch_daemon::ReportFormat;

use crate::{
    failure::Failure,
    watching::{self, ConfigArgs, WalletArgs},
};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Write it to this file instead of printing it; .html, .md or .json sets the format
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format, whatever the file is called [default: markdown, when printed]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    #[command(flatten)]
    wallets: WalletArgs,
    #[command(flatten)]
    config: ConfigArgs,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Format {
    Html,
    #[value(alias = "md")]
    Markdown,
    Json,
}

impl Args {
    pub(crate) fn execute(self) -> Result<ExitCode, Failure> {
        let format = self.format()?;
        let config = self.config.load(&self.wallets.wallets)?;
        let report = watching::block_on(async {
            hedgewatch_daemon::report(&config).await.map_err(watching::failure)
        })?;
        let text = report.text(format);
        match &self.output {
            Some(path) => {
                fs::write(path, text)
                    .with_context(|| format!("cannot write {}", path.display()))?;
                anstream::eprintln!("Wrote {}", path.display());
            }
            None => io::stdout().write_all(text.as_bytes())?,
        }
        Ok(ExitCode::SUCCESS)
    }

    fn format(&self) -> Result<ReportFormat, Failure> {
        match (self.format.or(self.json.then_some(Format::Json)), &self.output) {
            (Some(Format::Html), _) => Ok(ReportFormat::Html),
            (Some(Format::Json), _) => Ok(ReportFormat::Json),
            (Some(Format::Markdown), _) | (None, None) => Ok(ReportFormat::Markdown),
            (None, Some(path)) => {
                let named =
                    path.extension().and_then(|it| ReportFormat::of_extension(it.to_str()?));
                named.ok_or_else(|| {
                    Failure::usage(anyhow!(
                        "--output: {} does not end in .html, .md or .json; rename it, or give --format",
                        path.display()
                    ))
                })
            }
        }
    }
}

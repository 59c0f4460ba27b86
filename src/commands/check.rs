//! `hedgewatch check`: tests the configuration, the feeds, the database and the channels.

use std::process::ExitCode;

use anyhow::anyhow;
use hedgewatch_daemon::{Finding, Outcome, check};

use crate::{
    failure::Failure,
    terminal::{
        self,
        prose::hanging,
        style::{BAD, GOOD, Paint, WARN},
    },
    watching::{self, ConfigArgs, WalletArgs},
};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Send a test message through each channel
    #[arg(long)]
    notify: bool,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    wallets: WalletArgs,
    #[command(flatten)]
    config: ConfigArgs,
}

impl Args {
    pub(crate) fn execute(self) -> Result<ExitCode, Failure> {
        let config = self.config.load(&self.wallets.wallets)?;
        let findings = watching::block_on(async {
            check(&config, self.notify).await.map_err(watching::failure)
        })?;
        if self.json {
            terminal::print_json(&serde_json::json!({"checks": findings}))?;
        } else {
            terminal::print(text(&findings))?;
        }
        match findings.iter().filter(|finding| finding.outcome == Outcome::Failed).count() {
            0 => Ok(ExitCode::SUCCESS),
            failed => Err(anyhow!("{failed} of {} checks failed", findings.len()).into()),
        }
    }
}

fn text(findings: &[Finding]) -> String {
    let width =
        findings.iter().map(|finding| finding.subject.chars().count()).max().unwrap_or(0).min(24);
    let line = |finding: &Finding| {
        let mark = match finding.outcome {
            Outcome::Passed => "ok    ".paint(GOOD),
            Outcome::Caution => "note  ".paint(WARN),
            Outcome::Failed => "FAILED".paint(BAD),
        };
        hanging(&format!("{mark}  {:width$}  ", finding.subject), &finding.detail)
    };
    findings.iter().map(line).collect::<Vec<_>>().join("\n")
}

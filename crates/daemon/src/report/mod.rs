//! Recalibration reports: what has changed since the last one, and what to do about it.
//!
//! [`material`] gathers what a cycle and the database know, [`findings`] works out the figures,
//! and [`sheet`] puts them into words. [`reporter`] does all that on a [`Schedule`].

mod findings;
mod mark;
mod material;
mod reporter;
mod schedule;
mod sheet;

use std::sync::Arc;

use findings::Findings;
use material::Material;
pub(crate) use reporter::Reporter;
pub(crate) use schedule::{Pattern, Schedule, Zone};
use sheet::Sheet;
pub(crate) use sheet::{Listing, content_policy};

use crate::{Config, Error, standing::Standing, store::Store, watch};

/// The name of the notice that goes with each scheduled report.
const NOTICE: &str = "report";

/// A finished report, in every format.
#[derive(Debug, Clone)]
pub struct Report {
    standing: Standing,
    /// The verdict, in one sentence.
    headline: String,
    /// What the channels are told.
    summary: String,
    html: String,
    markdown: String,
    json: String,
}

/// The forms that a [`Report`] takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReportFormat {
    /// One file that needs no other, and prints well.
    Html,
    /// The same words and tables, without the charts.
    Markdown,
    /// The figures.
    Json,
}

/// Reports on every position now, and stores nothing.
///
/// It needs no database. Where a daemon has left one, the report counts from that daemon's last.
pub async fn report(config: &Config) -> Result<Report, Error> {
    let view = Arc::new(watch::look(config).await?);
    let mut material = Material::new(Arc::clone(&view), view.wallets.clone(), config);
    let recalled = async {
        let Ok(location) = &config.database else { return Ok(()) };
        let Some(mut store) = Store::open_existing(location).await? else { return Ok(()) };
        material.marks = mark::load(&mut store, &view.wallets).await?;
        material.read_history(&mut store).await
    };
    if let Err(error) = recalled.await {
        material.caveats.push(format!("The stored history was not used: {error}."));
    }
    Report::write(Arc::new(material)).await
}

impl Report {
    /// The whole report in one format.
    pub fn text(&self, format: ReportFormat) -> &str {
        match format {
            ReportFormat::Html => &self.html,
            ReportFormat::Markdown => &self.markdown,
            ReportFormat::Json => &self.json,
        }
    }

    /// Simulates and writes on a thread of its own, which no cycle and no target waits for.
    async fn write(material: Arc<Material>) -> Result<Self, Error> {
        let work = move || {
            let findings = Findings::of(&material);
            let sheet = Sheet::new(&findings, &material);
            Ok::<_, Box<dyn std::error::Error + Send + Sync>>(Self {
                standing: findings.standing,
                summary: sheet.summary.clone(),
                html: sheet.html()?,
                markdown: sheet.markdown(),
                json: serde_json::to_string_pretty(&findings)? + "\n",
                headline: sheet.headline,
            })
        };
        let written = tokio::task::spawn_blocking(work).await.unwrap_or_else(|it| Err(it.into()));
        written.map_err(|cause| Error::Report { cause: cause.to_string() })
    }
}

impl ReportFormat {
    /// The format that a file's extension stands for, in either case and without its dot.
    pub fn of_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "html" | "htm" => Some(Self::Html),
            "md" | "markdown" => Some(Self::Markdown),
            "json" => Some(Self::Json),
            _ => None,
        }
    }
}

//! A report in words, tables and charts. HTML and Markdown both show this, so they say the same.

mod html;
mod markdown;
mod market;
mod overview;
mod ranges;
mod record;
mod risk;
mod steps;

pub(crate) use html::{Listing, content_policy};

use super::{
    findings::{Findings, Position},
    material::Material,
};
use crate::{
    chart::{Figure, Gauge},
    standing::Standing,
};

const UNKNOWN: &str = "unknown";

/// All its text is plain. Each format escapes it.
#[derive(Debug)]
pub(super) struct Sheet {
    pub(super) headline: String,
    pub(super) summary: String,
    standing: Standing,
    date: String,
    caveats: Vec<String>,
    overview: Vec<Section>,
    chapters: Vec<Chapter>,
}

/// One position.
#[derive(Debug)]
struct Chapter {
    name: String,
    standing: Standing,
    period: String,
    /// Its wallet, and what is declared, in sentences.
    source: String,
    figures: Vec<(&'static str, String)>,
    /// Why there is something to do: the alerts that are firing, and what is not known.
    reasons: Vec<Cell>,
    /// In order.
    steps: Vec<String>,
    remarks: Vec<String>,
    sections: Vec<Section>,
    notes: Vec<String>,
}

#[derive(Debug, Default)]
struct Section {
    title: String,
    lead: Option<String>,
    table: Option<Table>,
    note: Option<String>,
    charts: Vec<Figure>,
}

#[derive(Debug)]
struct Table {
    /// Its cells are sentences, which wrap and start at the left.
    wordy: bool,
    head: Vec<&'static str>,
    /// The first cell names the row.
    rows: Vec<Vec<Cell>>,
}

#[derive(Debug)]
struct Cell {
    text: String,
    /// A class of the stylesheet. The text never depends on it.
    tone: &'static str,
    /// Drawn under the text, where the format can draw.
    gauge: Option<Gauge>,
}

impl Sheet {
    pub(super) fn new(findings: &Findings<'_>, material: &Material) -> Self {
        let headline = overview::headline(findings);
        Self {
            summary: overview::summary(&headline, findings),
            headline,
            standing: findings.standing,
            date: material.schedule.local(findings.at),
            caveats: findings.caveats.to_vec(),
            overview: overview::sections(findings),
            chapters: findings.positions.iter().map(|it| Chapter::new(it, material)).collect(),
        }
    }
}

impl Chapter {
    fn new(position: &Position<'_>, material: &Material) -> Self {
        let snapshot = position.snapshot;
        let period = match (position.last_report_at, position.period_start) {
            (Some(last), _) => format!("Since the last report, {}", material.schedule.local(last)),
            (None, Some(start)) => format!("Watched since {}", material.schedule.local(start)),
            (None, None) => "No earlier report and no history".to_owned(),
        };
        let wallet = snapshot.owner().map(|wallet| format!("Wallet {wallet}."));
        let declared = snapshot.declared.map(|declared| declared.caveat());
        let sections = [
            ranges::ranges(position, material),
            market::calibration(position, material),
            market::hedge(position),
            Some(risk::odds(position, material)),
            risk::guidelines(position),
            record::profit(position, material),
            Some(record::alerts(position, material)),
        ];
        Self {
            name: snapshot.name.clone(),
            standing: position.brief.standing,
            period,
            source: wallet.into_iter().chain(declared).collect::<Vec<_>>().join(" "),
            figures: overview::figures(position),
            reasons: steps::reasons(snapshot),
            steps: steps::steps(snapshot),
            remarks: steps::remarks(position, material),
            sections: sections.into_iter().flatten().collect(),
            notes: snapshot.notes.clone(),
        }
    }
}

impl Section {
    fn new(title: &str) -> Self {
        Self { title: title.to_owned(), ..Self::default() }
    }

    fn saying(title: &str, lead: &str) -> Self {
        Self { lead: Some(lead.to_owned()), ..Self::new(title) }
    }
}

impl Table {
    fn new<const COLUMNS: usize>(
        head: [&'static str; COLUMNS],
        rows: impl IntoIterator<Item = [Cell; COLUMNS]>,
    ) -> Self {
        Self { wordy: false, head: head.into(), rows: rows.into_iter().map(Vec::from).collect() }
    }

    fn keep_columns(&mut self, count: usize) {
        self.head.truncate(count);
        self.rows.iter_mut().for_each(|row| row.truncate(count));
    }

    fn wordy(self) -> Self {
        Self { wordy: true, ..self }
    }
}

impl Cell {
    fn toned(text: impl Into<String>, tone: &'static str) -> Self {
        Self { text: text.into(), tone, gauge: None }
    }

    fn of(value: Option<f64>, write: impl Fn(f64) -> String) -> Self {
        value.map_or_else(|| Self::toned(UNKNOWN, "faint"), |value| write(value).into())
    }

    /// Where no figure belongs, as opposed to one that is not known.
    fn blank() -> Self {
        Self::toned("–", "faint")
    }
}

impl<T: Into<String>> From<T> for Cell {
    fn from(text: T) -> Self {
        Self::toned(text, "")
    }
}

fn two_places(number: f64) -> String {
    format!("{:.2}", (number * 100.0).round() / 100.0 + 0.0)
}

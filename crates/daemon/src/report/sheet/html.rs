//! Pages that need no other file: a report, and the list of them.

use askama::Template;
use base64::{Engine, prelude::BASE64_STANDARD};
use jiff::Timestamp;
use sha2::{Digest, Sha256};

use super::Sheet;
use crate::{chart, report::Schedule, store::Filed};

const STYLESHEET: &str = include_str!("../../../assets/report.css");

#[derive(Template)]
#[template(path = "report/report.html")]
struct Page<'a> {
    style: String,
    sheet: &'a Sheet,
}

/// The stored reports, newest first.
#[derive(Debug, Template)]
#[template(path = "report/list.html")]
pub(crate) struct Listing<'a> {
    style: String,
    schedule: &'a Schedule,
    next: Option<String>,
    reports: &'a [Filed],
    /// The time before which there are more, in milliseconds.
    earlier: Option<i64>,
}

impl Sheet {
    pub(in crate::report) fn html(&self) -> askama::Result<String> {
        Page { style: style(), sheet: self }.render()
    }
}

impl<'a> Listing<'a> {
    pub(crate) fn new(
        reports: &'a [Filed],
        earlier: Option<i64>,
        schedule: &'a Schedule,
        now: Timestamp,
    ) -> Self {
        let next = schedule.next_after(now).map(|due| schedule.local(due));
        Self { style: style(), schedule, next, reports, earlier }
    }

    fn date(&self, report: &Filed) -> String {
        self.schedule.local(report.at)
    }
}

/// A browser hashes a stylesheet after it has made every line end a line feed.
fn style() -> String {
    [chart::STYLESHEET, STYLESHEET].concat().replace('\r', "")
}

/// Allows this stylesheet, and nothing else at all.
fn policy(style: &str) -> String {
    let hash = BASE64_STANDARD.encode(Sha256::digest(style));
    format!(
        "default-src 'none'; style-src 'sha256-{hash}'; img-src data:; base-uri 'none'; form-action 'none'"
    )
}

/// The header for one of these pages, which an earlier release may have styled.
pub(crate) fn content_policy(page: &str) -> String {
    let style = page.split_once("<style>").and_then(|(_, rest)| rest.split_once("</style>"));
    policy(style.unwrap_or_default().0) + "; frame-ancestors 'none'"
}

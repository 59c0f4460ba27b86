//! `/reports`: the list of stored reports, and each of them.

use std::sync::Arc;

use askama::Template;
use axum::{
    Router,
    extract::{Path, Query, State},
    http::{StatusCode, header},
    response::{Html, IntoResponse, Response},
    routing::get,
};
use serde::Deserialize;

use super::{Site, archive::Unavailable};
use crate::{
    ReportFormat,
    report::{Listing, content_policy},
};

const LISTED: u16 = 100;

#[derive(Debug, Deserialize)]
struct Paging {
    /// In milliseconds since 1970.
    before: Option<i64>,
}

pub(super) fn routes() -> Router<Arc<Site>> {
    Router::new().route("/reports", get(list)).route("/reports/{file}", get(one))
}

async fn list(State(site): State<Arc<Site>>, Query(paging): Query<Paging>) -> Response {
    let mut reports =
        match site.archive.reports(paging.before.unwrap_or(i64::MAX), LISTED + 1).await {
            Ok(reports) => reports,
            Err(cause) => return unavailable(&cause),
        };
    // Two daemons may report at one moment, so the next page starts with that moment again.
    let earlier = reports.get(usize::from(LISTED)).map(|next| next.at.as_millisecond() + 1);
    reports.truncate(LISTED.into());
    match Listing::new(&reports, earlier, &site.schedule, site.clock.now()).render() {
        Ok(text) => page(text),
        Err(error) => (StatusCode::INTERNAL_SERVER_ERROR, error.to_string()).into_response(),
    }
}

async fn one(State(site): State<Arc<Site>>, Path(file): Path<String>) -> Response {
    let missing =
        (StatusCode::NOT_FOUND, "There is no such report. They are listed at /reports.\n");
    let (id, extension) = file.rsplit_once('.').unwrap_or((&file, "html"));
    let is_id = id.bytes().all(|byte| byte.is_ascii_hexdigit() || byte == b'-');
    let Some(format) = ReportFormat::of_extension(extension).filter(|_| is_id) else {
        return missing.into_response();
    };
    let typed = |kind, text: String| ([(header::CONTENT_TYPE, kind)], text).into_response();
    match (site.archive.report(id, format).await, format) {
        (Ok(Some(text)), ReportFormat::Html) => page(text),
        (Ok(Some(text)), ReportFormat::Markdown) => typed("text/markdown; charset=utf-8", text),
        (Ok(Some(text)), ReportFormat::Json) => typed("application/json", text),
        (Ok(None), _) => missing.into_response(),
        (Err(cause), _) => unavailable(&cause),
    }
}

fn page(text: String) -> Response {
    ([(header::CONTENT_SECURITY_POLICY, content_policy(&text))], Html(text)).into_response()
}

fn unavailable(cause: &Unavailable) -> Response {
    (StatusCode::SERVICE_UNAVAILABLE, format!("The reports cannot be read: {cause}.\n"))
        .into_response()
}

//! The page: one position in full, or a list of several. It is written whole on the server.

mod balances;
mod frame;
mod list;
mod position;
mod ranges;
mod summary;

use std::sync::Arc;

use askama::Template;
use axum::{
    Router,
    extract::{Query, State},
    http::{StatusCode, header},
    response::{Html, IntoResponse, Response},
    routing::get,
};
use frame::Frame;
use list::ListPage;
use position::PositionPage;

use super::{Site, archive::Unavailable, query::Asked};
use crate::{chart, notify::Message, standing, timeline::Point, watch::View};

const MESSAGES_SHOWN: u16 = 50;

const CSS: &str = "text/css; charset=utf-8";
const ASSETS: [(&str, &str, &str); 4] = [
    ("/assets/theme.css", CSS, chart::STYLESHEET),
    ("/assets/page.css", CSS, include_str!("../../../assets/page.css")),
    ("/assets/page.js", "text/javascript; charset=utf-8", include_str!("../../../assets/page.js")),
    ("/assets/icon.svg", "image/svg+xml", include_str!("../../../assets/icon.svg")),
];

/// What the database had to add.
struct Past {
    points: Vec<Point>,
    /// Newest first.
    messages: Vec<Message>,
}

/// For a name that no position has, or has any longer.
#[derive(Template)]
#[template(path = "page/missing.html")]
struct MissingPage {
    frame: Frame,
    name: String,
}

pub(super) fn routes() -> Router<Arc<Site>> {
    ASSETS.into_iter().fold(Router::new().route("/", get(page)), |router, (path, kind, text)| {
        router.route(path, get(([(header::CONTENT_TYPE, kind)], text)))
    })
}

async fn page(State(site): State<Arc<Site>>, Query(asked): Query<Asked>) -> Response {
    let view = site.view();
    let name = subject(&view, &asked).map(str::to_owned);
    let past = past(&site, name.as_deref(), &asked).await;
    site.write(move |site| match name.map(|name| view.report(&name).ok_or(name)) {
        None => html(StatusCode::OK, &ListPage::new(site, &view, &asked, past)),
        Some(Ok(report)) => {
            html(StatusCode::OK, &PositionPage::new(site, &view, report, asked.range, past))
        }
        Some(Err(name)) => {
            html(StatusCode::NOT_FOUND, &MissingPage { frame: Frame::new(site, &view, None), name })
        }
    })
    .await
}

/// The position that was asked for, or the only one. Until the first cycle ends there is none.
fn subject<'a>(view: &'a View, asked: &'a Asked) -> Option<&'a str> {
    view.cycle_at?;
    match (&asked.position, &view.reports[..]) {
        (Some(name), _) => Some(name),
        (None, [only]) => Some(&only.snapshot.name),
        (None, _) => None,
    }
}

async fn past(site: &Site, position: Option<&str>, asked: &Asked) -> Result<Past, Unavailable> {
    let period = asked.range.ending(site.clock.now());
    let points = match position {
        Some(position) => site.archive.timeline(position, period).await?,
        None => Vec::new(),
    };
    Ok(Past { points, messages: site.archive.messages(position, period[0], MESSAGES_SHOWN).await? })
}

fn html(status: StatusCode, page: &impl Template) -> Response {
    match page.render() {
        Ok(text) => (status, Html(text)).into_response(),
        Err(error) => (StatusCode::INTERNAL_SERVER_ERROR, error.to_string()).into_response(),
    }
}

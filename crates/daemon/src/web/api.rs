//! The JSON routes. They give everything that the page shows.

use std::sync::Arc;

use axum::{
    Json, Router,
    extract::{Query, State, rejection::QueryRejection},
    http::StatusCode,
    response::{IntoResponse, Response},
    routing::get,
};
use serde_json::{Value, json};

use super::{Site, archive::Unavailable, query::Asked};
use crate::{notify::Event, watch::View};

const MOST_MESSAGES: u16 = 1000;

type Parameters = Result<Query<Asked>, QueryRejection>;

/// Becomes `{"error": "…"}`.
struct Refusal(StatusCode, String);

pub(super) fn routes() -> Router<Arc<Site>> {
    Router::new()
        .route("/positions", get(positions))
        .route("/alerts", get(alerts))
        .route("/alerts/history", get(alert_history))
        .route("/history", get(history))
        .route("/analysis", get(analysis))
}

async fn positions(State(site): State<Arc<Site>>) -> Result<Response, Refusal> {
    let view = finished(&site)?;
    Ok(site.write(move |_| Json(view.overview())).await)
}

async fn alerts(State(site): State<Arc<Site>>) -> Result<Response, Refusal> {
    let view = finished(&site)?;
    let entry = |event: Event| {
        json!({
            "name": event.alert, "severity": event.severity, "position": event.position,
            "wallet": event.wallet, "summary": event.summary, "advice": event.advice,
            "since": event.at,
        })
    };
    let entries = move || view.firing().into_iter().map(entry).collect::<Vec<_>>();
    Ok(site.write(move |_| Json(json!({"alerts": entries()}))).await)
}

async fn alert_history(
    State(site): State<Arc<Site>>,
    asked: Parameters,
) -> Result<Json<Value>, Refusal> {
    let Query(asked) = asked?;
    let [from, _] = asked.range.ending(site.clock.now());
    let mut messages =
        site.archive.messages(asked.position.as_deref(), from, MOST_MESSAGES + 1).await?;
    let truncated = messages.len() > MOST_MESSAGES.into();
    messages.truncate(MOST_MESSAGES.into());
    Ok(Json(json!({"messages": messages, "truncated": truncated})))
}

/// A position that has closed still has its history.
async fn history(State(site): State<Arc<Site>>, asked: Parameters) -> Result<Json<Value>, Refusal> {
    let Query(asked) = asked?;
    let name = named(&asked)?;
    let points = site.archive.timeline(name, asked.range.ending(site.clock.now())).await?;
    if points.is_empty() && site.view().report(name).is_none() {
        return Err(Refusal::no_such_position());
    }
    Ok(Json(json!({"position": name, "range": asked.range, "points": points})))
}

async fn analysis(State(site): State<Arc<Site>>, asked: Parameters) -> Result<Response, Refusal> {
    let name = named(&asked?.0)?.to_owned();
    let view = finished(&site)?;
    let analysis = view.report(&name).ok_or_else(Refusal::no_such_position)?.analysis.clone();
    let document = move |_: &Site| {
        let rolling = analysis.rolling.as_ref().map(|rolling| rolling.points());
        Json(json!({"position": name, "curve": analysis.curve.as_deref(), "rolling": rolling}))
    };
    Ok(site.write(document).await)
}

/// Before the first cycle there is no answer: an empty list would read as "all is well".
fn finished(site: &Site) -> Result<Arc<View>, Refusal> {
    let starting = "the first cycle has not ended";
    Some(site.view())
        .filter(|view| view.cycle_at.is_some())
        .ok_or_else(|| Refusal(StatusCode::SERVICE_UNAVAILABLE, starting.to_owned()))
}

fn named(asked: &Asked) -> Result<&str, Refusal> {
    let unnamed = || Refusal(StatusCode::BAD_REQUEST, "add ?position=NAME".to_owned());
    asked.position.as_deref().ok_or_else(unnamed)
}

impl Refusal {
    fn no_such_position() -> Self {
        Self(StatusCode::NOT_FOUND, "no position has that name; see /api/v1/positions".to_owned())
    }
}

impl From<QueryRejection> for Refusal {
    fn from(rejection: QueryRejection) -> Self {
        Self(StatusCode::BAD_REQUEST, rejection.body_text())
    }
}

impl From<Unavailable> for Refusal {
    fn from(cause: Unavailable) -> Self {
        Self(StatusCode::SERVICE_UNAVAILABLE, cause.to_string())
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        (self.0, Json(json!({"error": self.1}))).into_response()
    }
}

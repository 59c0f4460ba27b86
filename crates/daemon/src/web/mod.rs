//! The routes, all read-only.

mod access;
mod metrics;

use std::sync::Arc;

pub(crate) use access::Access;
use axum::{
    Json, Router,
    extract::{Request, State},
    http::{HeaderValue, StatusCode, header},
    middleware::{self, Next},
    response::{IntoResponse, Response},
    routing::get,
};
use jiff::SignedDuration;
use serde_json::json;
use tokio::{net::TcpListener, sync::watch};

use crate::{Clock, Config, notify::Outbox, store::Journal, watch::View, wording};

const INDEX: &str =
    "hedgewatch\n\n/api/v1/positions\n/api/v1/alerts\n/metrics\n/healthz\n/readyz\n";
/// A cycle may take this long before it counts as stuck.
const LONGEST_CYCLE: SignedDuration = SignedDuration::from_mins(2);

#[derive(Debug, Clone)]
pub(crate) struct Site {
    access: Access,
    poll: SignedDuration,
    clock: Clock,
    view: watch::Receiver<Arc<View>>,
    outbox: Outbox,
    journal: Journal,
}

impl Site {
    pub(crate) fn new(
        config: &Config,
        clock: &Clock,
        view: watch::Receiver<Arc<View>>,
        outbox: &Outbox,
        journal: &Journal,
    ) -> Self {
        Self {
            access: config.access.clone(),
            poll: config.sui.poll,
            clock: clock.clone(),
            view,
            outbox: outbox.clone(),
            journal: journal.clone(),
        }
    }

    pub(crate) async fn serve(self, listener: TcpListener) {
        let site = Arc::new(self);
        let router = Router::new()
            .route("/", get(INDEX))
            .route("/metrics", get(metrics))
            .route("/api/v1/positions", get(positions))
            .route("/api/v1/alerts", get(alerts))
            .layer(middleware::from_fn_with_state(Arc::clone(&site), guard))
            // Probes have no token, and learn nothing of any position.
            .route("/healthz", get("ok\n"))
            .route("/readyz", get(ready))
            .with_state(site);
        if let Err(error) = axum::serve(listener, router).await {
            tracing::error!("the routes stopped: {error}");
        }
    }

    fn view(&self) -> Arc<View> {
        Arc::clone(&self.view.borrow())
    }

    /// Before the first cycle there is no answer: an empty list would read as "all is well".
    fn document<T: serde::Serialize>(&self, from: impl FnOnce(&View) -> T) -> Response {
        match self.view() {
            view if view.cycle_at.is_some() => Json(from(&view)).into_response(),
            _ => (
                StatusCode::SERVICE_UNAVAILABLE,
                Json(json!({"error": "the first cycle has not ended"})),
            )
                .into_response(),
        }
    }

    fn staleness(&self) -> Option<String> {
        let view = self.view();
        let age = view.cycle_at.map(|at| self.clock.now().duration_since(at));
        let stuck = age.filter(|age| *age > self.poll + LONGEST_CYCLE);
        stuck
            .map(|age| format!("the last cycle was {} ago", wording::duration(age)))
            .or_else(|| view.staleness())
    }
}

async fn guard(State(site): State<Arc<Site>>, request: Request, next: Next) -> Response {
    let mut response = match site.access.admits(request.headers()) {
        Ok(()) => next.run(request).await,
        Err((status, text)) => {
            (status, [(header::WWW_AUTHENTICATE, "Basic realm=\"hedgewatch\"")], text)
                .into_response()
        }
    };
    for (name, value) in [
        (header::CACHE_CONTROL, "no-store"),
        (header::CONTENT_SECURITY_POLICY, "default-src 'none'; frame-ancestors 'none'"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    ] {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

async fn ready(State(site): State<Arc<Site>>, request: Request) -> Response {
    match site.staleness() {
        None => "ready\n".into_response(),
        Some(reason) if site.access.admits(request.headers()).is_ok() => {
            (StatusCode::SERVICE_UNAVAILABLE, format!("not ready: {reason}\n")).into_response()
        }
        Some(_) => (StatusCode::SERVICE_UNAVAILABLE, "not ready\n").into_response(),
    }
}

async fn positions(State(site): State<Arc<Site>>) -> Response {
    site.document(View::overview)
}

async fn alerts(State(site): State<Arc<Site>>) -> Response {
    site.document(|view| {
        let entry = |event: crate::notify::Event| {
            json!({
                "name": event.alert, "severity": event.severity, "position": event.position, "wallet": event.wallet,
                "summary": event.summary, "advice": event.advice, "since": event.at,
            })
        };
        json!({"alerts": view.firing().into_iter().map(entry).collect::<Vec<_>>()})
    })
}

async fn metrics(State(site): State<Arc<Site>>) -> Response {
    match metrics::render(&site) {
        Ok(text) => ([(header::CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], text)
            .into_response(),
        Err(error) => (StatusCode::INTERNAL_SERVER_ERROR, error.to_string()).into_response(),
    }
}

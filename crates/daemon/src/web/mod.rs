//! The routes, all read-only.

mod access;
mod api;
mod archive;
mod guard;
mod metrics;
mod page;
mod query;
mod reports;
mod server;

use std::sync::Arc;

pub(crate) use access::Access;
use archive::Archive;
use axum::{
    Router,
    extract::{Request, State},
    http::{StatusCode, header},
    middleware,
    response::{IntoResponse, Response},
    routing::get,
};
use jiff::SignedDuration;
use tokio::{
    net::TcpListener,
    sync::{Semaphore, watch},
};

use crate::{
    Clock, Config,
    alerts::Levels,
    notify::Outbox,
    report::Schedule,
    store::{Journal, Location},
    watch::View,
    wording,
};

/// A cycle may take this long before it counts as stuck.
const LONGEST_CYCLE: SignedDuration = SignedDuration::from_mins(2);

#[derive(Debug)]
pub(crate) struct Site {
    access: Access,
    poll: SignedDuration,
    levels: Levels,
    schedule: Schedule,
    clock: Clock,
    started: jiff::Timestamp,
    view: watch::Receiver<Arc<View>>,
    outbox: Outbox,
    journal: Journal,
    archive: Archive,
    /// One answer is written at a time, so that readers leave the other cores to the watch.
    writing: Arc<Semaphore>,
}

impl Site {
    pub(crate) fn new(
        config: &Config,
        database: &Location,
        clock: &Clock,
        view: watch::Receiver<Arc<View>>,
        outbox: &Outbox,
        journal: &Journal,
    ) -> Self {
        Self {
            access: config.access.clone(),
            poll: config.sui.poll,
            levels: config.levels,
            schedule: config.report.clone(),
            clock: clock.clone(),
            started: clock.now(),
            view,
            outbox: outbox.clone(),
            journal: journal.clone(),
            archive: Archive::new(database, journal),
            writing: Arc::new(Semaphore::new(1)),
        }
    }

    pub(crate) async fn serve(self, listener: TcpListener) {
        let site = Arc::new(self);
        let router = Router::new()
            .merge(page::routes())
            .merge(reports::routes())
            .nest("/api/v1", api::routes())
            .route("/metrics", get(metrics))
            .fallback((StatusCode::NOT_FOUND, "There is no such route. The page is at /.\n"))
            .layer(middleware::from_fn_with_state(Arc::clone(&site), guard::admit))
            // Probes have no token, and learn nothing of any position.
            .route("/healthz", get("ok\n"))
            .route("/readyz", get(ready))
            .layer(middleware::from_fn(guard::confine))
            .with_state(site);
        server::serve(listener, router).await;
    }

    fn view(&self) -> Arc<View> {
        Arc::clone(&self.view.borrow())
    }

    /// Writes a large answer away from the threads that talk to the node and the database.
    async fn write<T: IntoResponse>(
        self: Arc<Self>,
        answer: impl FnOnce(&Self) -> T + Send + 'static,
    ) -> Response {
        let turn = Arc::clone(&self.writing).acquire_owned().await;
        let written = tokio::task::spawn_blocking(move || {
            let _turn = turn;
            answer(&self).into_response()
        });
        written.await.unwrap_or_else(|_| StatusCode::INTERNAL_SERVER_ERROR.into_response())
    }

    /// Says so if the watch loop has stopped turning.
    fn stuck(&self, view: &View) -> Option<String> {
        let age = self.clock.now().duration_since(view.cycle_at?);
        (age > self.poll + LONGEST_CYCLE)
            .then(|| format!("the last cycle was {} ago", wording::duration(age)))
    }

    fn staleness(&self) -> Option<String> {
        let view = self.view();
        self.stuck(&view).or_else(|| view.staleness())
    }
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

async fn metrics(State(site): State<Arc<Site>>) -> Response {
    // With thousands of positions this takes long enough to hold up the node's calls.
    match tokio::task::spawn_blocking(move || metrics::render(&site)).await {
        Ok(Ok(text)) => {
            ([(header::CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], text)
                .into_response()
        }
        Ok(Err(error)) => (StatusCode::INTERNAL_SERVER_ERROR, error.to_string()).into_response(),
        Err(_) => StatusCode::INTERNAL_SERVER_ERROR.into_response(),
    }
}

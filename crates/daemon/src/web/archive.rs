//! Stored history, for the routes.
//!
//! It is read over one connection of its own, so no write waits for it, and it gives up soon, so
//! the page outlives the database.

use std::time::Duration;

use jiff::Timestamp;
use tokio::{
    sync::Mutex,
    time::{Instant, timeout},
};

use crate::{
    ReportFormat, StoreError,
    notify::Message,
    store::{Filed, Journal, Location, Store},
    timeline::Point,
};

/// For a turn at the connection, and again for the answer.
const PATIENCE: Duration = Duration::from_secs(3);
/// A database that has let a query time out is left alone for this long.
const REST: Duration = Duration::from_secs(10);

#[derive(Debug)]
pub(super) struct Archive {
    location: Location,
    journal: Journal,
    line: Mutex<Line>,
}

#[derive(Debug, Default)]
struct Line {
    store: Option<Store>,
    resting_until: Option<Instant>,
}

#[derive(Debug, Clone, thiserror::Error)]
pub(super) enum Unavailable {
    #[error(transparent)]
    Failed(#[from] StoreError),
    #[error("the database did not answer within {PATIENCE:?}")]
    Slow,
}

impl Archive {
    pub(super) fn new(location: &Location, journal: &Journal) -> Self {
        Self { location: location.clone(), journal: journal.clone(), line: Mutex::default() }
    }

    pub(super) async fn timeline(
        &self,
        position: &str,
        period: [Timestamp; 2],
    ) -> Result<Vec<Point>, Unavailable> {
        self.read(async |store| store.timeline(position, period).await).await
    }

    pub(super) async fn messages(
        &self,
        position: Option<&str>,
        from: Timestamp,
        limit: u16,
    ) -> Result<Vec<Message>, Unavailable> {
        self.read(async |store| store.messages(position, from, limit).await).await
    }

    pub(super) async fn reports(&self, before: i64, limit: u16) -> Result<Vec<Filed>, Unavailable> {
        self.read(async |store| store.reports(before, limit).await).await
    }

    pub(super) async fn report(
        &self,
        id: &str,
        format: ReportFormat,
    ) -> Result<Option<String>, Unavailable> {
        self.read(async |store| store.report(id, format).await).await
    }

    async fn read<T>(
        &self,
        query: impl AsyncFnOnce(&mut Store) -> Result<T, StoreError> + Copy,
    ) -> Result<T, Unavailable> {
        if let Some(failure) = self.journal.health().failure {
            return Err(failure.into());
        }
        let mut line = timeout(PATIENCE, self.line.lock()).await.map_err(|_| Unavailable::Slow)?;
        if line.resting_until.is_some_and(|until| Instant::now() < until) {
            return Err(Unavailable::Slow);
        }
        // It is put back only after a whole query, so none is ever found half way through one.
        let kept = line.store.take();
        let attempt = async {
            if let Some(mut store) = kept
                && let Ok(found) = query(&mut store).await
            {
                return Ok((found, store));
            }
            let mut store = Store::reconnect(&self.location).await?;
            query(&mut store).await.map(|found| (found, store))
        };
        let Ok(outcome) = timeout(PATIENCE, attempt).await else {
            line.resting_until = Some(Instant::now() + REST);
            return Err(Unavailable::Slow);
        };
        let (found, store) = outcome?;
        line.store = Some(store);
        Ok(found)
    }
}

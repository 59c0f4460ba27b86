//! Reading back what was stored.

use serde::de::DeserializeOwned;
use sqlx::{FromRow, any::AnyRow};

use super::{Store, StoreError};
use crate::{Config, Error, Snapshot};

const SNAPSHOTS_PER_PAGE: i64 = 500;

impl Store {
    pub(crate) async fn rows<T>(&mut self, sql: &'static str) -> Result<Vec<T>, StoreError>
    where
        T: for<'row> FromRow<'row, AnyRow> + Send + Unpin,
    {
        self.location.within_deadline(sqlx::query_as(sql).fetch_all(&mut self.connection)).await
    }

    /// Reads a `body`. One that does not parse is an error, never an empty start.
    pub(crate) fn decode<T: DeserializeOwned>(
        &self,
        table: &str,
        body: &str,
    ) -> Result<T, StoreError> {
        let damaged =
            |error| self.location.failed(format_args!("a row of {table} is damaged: {error}"));
        serde_json::from_str(body).map_err(damaged)
    }

    /// The snapshots that follow the one with the key `after`, oldest first.
    pub(super) async fn snapshots(
        &mut self,
        position: Option<&str>,
        after: &(i64, String),
    ) -> Result<Vec<Snapshot>, StoreError> {
        let sql = if position.is_some() {
            "SELECT body FROM snapshots WHERE (observed_ms, position) > ($1, $2) AND position = $4 \
             ORDER BY observed_ms LIMIT $3"
        } else {
            "SELECT body FROM snapshots WHERE (observed_ms, position) > ($1, $2) \
             ORDER BY observed_ms, position LIMIT $3"
        };
        let query =
            sqlx::query_scalar(sql).bind(after.0).bind(after.1.as_str()).bind(SNAPSHOTS_PER_PAGE);
        let query = position.into_iter().fold(query, sqlx::query::QueryScalar::bind);
        let bodies: Vec<String> =
            self.location.within_deadline(query.fetch_all(&mut self.connection)).await?;
        bodies.iter().map(|body| self.decode("snapshots", body)).collect()
    }
}

/// The stored snapshots, oldest first, a page at a time.
#[derive(Debug)]
pub struct History {
    store: Option<Store>,
    position: Option<String>,
    after: (i64, String),
}

impl History {
    /// Opens the history of one position, or of all. It makes no database and changes none.
    pub async fn open(config: &Config, position: Option<&str>) -> Result<Self, Error> {
        let store = Store::open_existing(&config.database.clone()?).await?;
        Ok(Self { store, position: position.map(str::to_owned), after: (i64::MIN, String::new()) })
    }

    /// The next few hundred snapshots, or none at the end.
    pub async fn next_page(&mut self) -> Result<Vec<Snapshot>, Error> {
        let Some(store) = &mut self.store else { return Ok(Vec::new()) };
        let page = store.snapshots(self.position.as_deref(), &self.after).await?;
        if let Some(last) = page.last() {
            self.after = (last.observed_at.as_millisecond(), last.name.clone());
        }
        Ok(page)
    }

    /// The names of all positions that have snapshots.
    pub async fn positions(&mut self) -> Result<Vec<String>, Error> {
        let Some(store) = &mut self.store else { return Ok(Vec::new()) };
        let names =
            store.rows::<(String,)>("SELECT DISTINCT position FROM snapshots ORDER BY position");
        Ok(names.await?.into_iter().map(|(name,)| name).collect())
    }
}

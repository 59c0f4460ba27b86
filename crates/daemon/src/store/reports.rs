//! The stored reports. Each is kept as it was written, so no later release changes one.

use jiff::Timestamp;

use super::{Location, Store, StoreError, roster::LOCK_CLASS};
use crate::ReportFormat;

/// A line of the list of reports.
#[derive(Debug)]
pub(crate) struct Filed {
    pub(crate) id: String,
    pub(crate) at: Timestamp,
    pub(crate) standing: String,
    pub(crate) headline: String,
}

impl Store {
    /// The latest from before a time in milliseconds, newest first.
    pub(crate) async fn reports(
        &mut self,
        before: i64,
        limit: u16,
    ) -> Result<Vec<Filed>, StoreError> {
        let sql = "SELECT id, at_ms, standing, headline FROM reports WHERE at_ms < $1 \
                   ORDER BY at_ms DESC, id LIMIT $2";
        let query = sqlx::query_as(sql).bind(before).bind(i64::from(limit));
        let rows = self.location.within_deadline(query.fetch_all(&mut self.connection)).await?;
        let filed = |(id, at_ms, standing, headline)| {
            let at = Timestamp::from_millisecond(at_ms).unwrap_or_default();
            Filed { id, at, standing, headline }
        };
        Ok(rows.into_iter().map(filed).collect())
    }

    pub(crate) async fn report(
        &mut self,
        id: &str,
        format: ReportFormat,
    ) -> Result<Option<String>, StoreError> {
        let sql = match format {
            ReportFormat::Html => "SELECT html FROM reports WHERE id = $1",
            ReportFormat::Markdown => "SELECT markdown FROM reports WHERE id = $1",
            ReportFormat::Json => "SELECT body FROM reports WHERE id = $1",
        };
        let query = sqlx::query_scalar(sql).bind(id).fetch_optional(&mut self.connection);
        self.location.within_deadline(query).await
    }

    /// Keeps other daemons from storing a report until this connection is dropped.
    pub(crate) async fn take_turn_to_report(&mut self) -> Result<(), StoreError> {
        if matches!(self.location, Location::Sqlite(_)) {
            return Ok(());
        }
        // The roster takes every lock of its own class for a daemon.
        let lock = sqlx::query("SELECT 1 FROM pg_advisory_lock($1, 0)").bind(LOCK_CLASS + 1);
        self.location.within_deadline(lock.execute(&mut self.connection)).await.map(drop)
    }
}

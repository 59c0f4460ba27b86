//! A position's past, for charts and lists.

use jiff::Timestamp;

use super::{Store, StoreError};
use crate::{
    notify::Message,
    timeline::{Point, STEPS},
};

/// The steps are found in the index alone, so only one body is read for each.
const LAST_OF_EACH_STEP: &str = "\
    SELECT snapshots.body, steps.highest_ltv FROM ( \
        SELECT MAX(observed_ms) AS last_ms, MAX(ltv) AS highest_ltv FROM snapshots \
        WHERE position = $1 AND observed_ms BETWEEN $2 AND $3 GROUP BY observed_ms / $4 \
    ) AS steps CROSS JOIN snapshots \
    WHERE snapshots.position = $1 AND snapshots.observed_ms = steps.last_ms \
    ORDER BY steps.last_ms";

impl Store {
    /// The steps divide the part of the period that has snapshots. Oldest first.
    pub(crate) async fn timeline(
        &mut self,
        position: &str,
        period: [Timestamp; 2],
    ) -> Result<Vec<Point>, StoreError> {
        let [from, to] = period.map(Timestamp::as_millisecond);
        let first = sqlx::query_scalar::<_, i64>(
            "SELECT observed_ms FROM snapshots WHERE position = $1 AND observed_ms >= $2 \
             ORDER BY observed_ms LIMIT 1",
        );
        let first = first.bind(position).bind(from).fetch_optional(&mut self.connection);
        let Some(first) = self.location.within_deadline(first).await? else {
            return Ok(Vec::new());
        };
        let step = to.saturating_sub(first).max(0) / STEPS + 1;
        let query = sqlx::query_as(LAST_OF_EACH_STEP).bind(position).bind(first).bind(to);
        let rows: Vec<(String, Option<f64>)> =
            self.location.within_deadline(query.bind(step).fetch_all(&mut self.connection)).await?;
        let point = |(body, highest): (String, Option<f64>)| {
            let last = Point::of(&self.decode("snapshots", &body)?);
            Ok(Point { highest_ltv: highest.or(last.ltv), ..last })
        };
        rows.into_iter().map(point).collect()
    }

    /// Every change of the alert with this name that was about no position. Oldest first.
    pub(crate) async fn changes_of(&mut self, alert: &str) -> Result<Vec<Message>, StoreError> {
        let sql = "SELECT body FROM alerts WHERE position = '' AND body LIKE $1 ORDER BY at_ms";
        let query = sqlx::query_scalar(sql).bind(format!(r#"%"alert":"{alert}"%"#));
        let bodies: Vec<String> =
            self.location.within_deadline(query.fetch_all(&mut self.connection)).await?;
        bodies.iter().map(|body| self.decode("alerts", body)).collect()
    }

    /// The latest alert changes and notices since `from`, of one position or of all. Newest first.
    pub(crate) async fn messages(
        &mut self,
        position: Option<&str>,
        from: Timestamp,
        limit: u16,
    ) -> Result<Vec<Message>, StoreError> {
        let sql = if position.is_some() {
            "SELECT body FROM alerts WHERE at_ms >= $1 AND position = $3 \
             ORDER BY at_ms DESC, id LIMIT $2"
        } else {
            "SELECT body FROM alerts WHERE at_ms >= $1 ORDER BY at_ms DESC, id LIMIT $2"
        };
        let query = sqlx::query_scalar(sql).bind(from.as_millisecond()).bind(i64::from(limit));
        let query = position.into_iter().fold(query, sqlx::query::QueryScalar::bind);
        let bodies: Vec<String> =
            self.location.within_deadline(query.fetch_all(&mut self.connection)).await?;
        bodies.iter().map(|body| self.decode("alerts", body)).collect()
    }
}

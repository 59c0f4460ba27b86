//! A long history, made quickly.

use jiff::Timestamp;
use serde_json::Value;

use super::{Database, wait_for};

pub(crate) const HOUR_MS: i64 = 3_600_000;

/// Copies the latest snapshot to `count` earlier times, `step_ms` apart.
pub(crate) fn backdate(database: &Database, step_ms: i64, count: i64) {
    let latest = "(SELECT * FROM snapshots WHERE ltv > 0 ORDER BY observed_ms DESC LIMIT 1) AS one";
    let body: String = wait_for("a snapshot", || {
        database.column(&format!("SELECT body FROM {latest}")).into_iter().next()
    });
    let body = serde_json::from_str::<Value>(&body).unwrap();
    let stamp = body["observed_at"].as_str().unwrap();
    let now_ms = stamp.parse::<Timestamp>().unwrap().as_millisecond();
    let then = match database {
        Database::Sqlite(_) => "strftime('%Y-%m-%dT%H:%M:%SZ', ms / 1000, 'unixepoch')",
        Database::Postgres { .. } => {
            "to_char(to_timestamp(ms / 1000) AT TIME ZONE 'UTC', 'YYYY-MM-DD HH24:MI:SSZ')"
        }
    };
    database.execute(&format!(
        "WITH RECURSIVE times (ms) AS (SELECT {now_ms} - {step_ms} UNION ALL \
             SELECT ms - {step_ms} FROM times WHERE ms > {oldest}) \
         INSERT INTO snapshots SELECT ms, 'main', 1, 0.3, replace('{body}', '{stamp}', {then}) \
         FROM times WHERE true ON CONFLICT DO NOTHING",
        oldest = now_ms - step_ms * count,
        body = body.to_string().replace('\'', "''"),
    ));
}

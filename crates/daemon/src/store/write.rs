//! Writing batches, and deleting the snapshots that have outlived their time.

use jiff::{SignedDuration, Timestamp};
use sqlx::{AnyConnection, AssertSqlSafe, Connection};

use super::{Batch, Location, QUERY_DEADLINE, Store, StoreError, Table, Value, batch::Rows};
use crate::clock::shifted;

const ROWS_PER_STATEMENT: usize = 64;
/// Pruning goes in slices, so that new rows never wait long behind it.
const ROWS_PER_PRUNE: u64 = 5000;

/// How long snapshots are kept. `None` is for ever.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Retention {
    pub(crate) every_snapshot: Option<SignedDuration>,
    pub(crate) hourly: Option<SignedDuration>,
}

impl Store {
    /// Stores all of the batch or none of it.
    pub(crate) async fn write(&mut self, batch: &Batch) -> Result<(), StoreError> {
        let connection = &mut self.connection;
        let work = async {
            let mut transaction = connection.begin().await?;
            if matches!(self.location, Location::Postgres(_)) {
                // The server may never hear that a connection was given up. Its transaction would
                // then keep the rows locked against every later attempt.
                let limit = QUERY_DEADLINE.as_millis();
                let sql = format!("SET LOCAL idle_in_transaction_session_timeout = {limit}");
                sqlx::raw_sql(AssertSqlSafe(sql)).execute(&mut *transaction).await?;
            }
            for (&table, rows) in &batch.tables {
                write_rows(&mut transaction, table, rows).await?;
            }
            transaction.commit().await
        };
        self.location.within_deadline(work).await
    }

    /// Deletes one slice of old snapshots, and says whether there may be more.
    pub(crate) async fn prune(
        &mut self,
        retention: Retention,
        now: Timestamp,
    ) -> Result<bool, StoreError> {
        // An hourly snapshot is also a snapshot, so it lives for the longer period.
        let hourly = retention.hourly.zip(retention.every_snapshot).map(|(a, b)| a.max(b));
        let mut more = false;
        for (period, filter) in [(retention.every_snapshot, "AND hourly = 0"), (hourly, "")] {
            let Some(period) = period else { continue };
            let sql = format!(
                "DELETE FROM snapshots WHERE (observed_ms, position) IN (SELECT observed_ms, position \
                 FROM snapshots WHERE observed_ms < $1 {filter} LIMIT {ROWS_PER_PRUNE})"
            );
            let query =
                sqlx::query(AssertSqlSafe(sql)).bind(shifted(now, -period).as_millisecond());
            let done = self.location.within_deadline(query.execute(&mut self.connection)).await?;
            more |= done.rows_affected() == ROWS_PER_PRUNE;
        }
        Ok(more)
    }
}

async fn write_rows(connection: &mut AnyConnection, table: Table, rows: &Rows) -> sqlx::Result<()> {
    let (name, key, rest) = table.layout();
    let mut puts = Vec::new();
    for (key_cells, rest_cells) in rows {
        if let Some(rest_cells) = rest_cells {
            puts.push((key_cells, rest_cells));
        } else {
            let sql = format!(
                "DELETE FROM {name} WHERE ({}) = {}",
                key.join(", "),
                placeholders(1, key.len())
            );
            execute(connection, sql, key_cells.iter().collect()).await?;
        }
    }
    let columns = [key, rest].concat();
    let updates: Vec<_> =
        rest.iter().map(|column| format!("{column} = excluded.{column}")).collect();
    // Two sizes of statement, so that each is prepared once.
    let (full, remainder) = puts.as_chunks::<ROWS_PER_STATEMENT>();
    let chunks: Vec<&[_]> =
        full.iter().map(|chunk| &chunk[..]).chain(remainder.chunks(1)).collect();
    for chunk in chunks {
        let sql = format!(
            "INSERT INTO {name} ({}) VALUES {} ON CONFLICT ({}) DO UPDATE SET {}",
            columns.join(", "),
            placeholders(chunk.len(), columns.len()),
            key.join(", "),
            updates.join(", "),
        );
        let cells = chunk.iter().flat_map(|(key, rest)| key.iter().chain(*rest)).collect();
        execute(connection, sql, cells).await?;
    }
    Ok(())
}

/// `($1, $2), ($3, $4)`, which both databases understand.
fn placeholders(rows: usize, columns: usize) -> String {
    let row = |row: usize| {
        let cells: Vec<_> =
            (1..=columns).map(|column| format!("${}", row * columns + column)).collect();
        format!("({})", cells.join(", "))
    };
    (0..rows).map(row).collect::<Vec<_>>().join(", ")
}

/// `sql` is made of the schema's names alone; every value is bound.
async fn execute(
    connection: &mut AnyConnection,
    sql: String,
    cells: Vec<&Value>,
) -> sqlx::Result<()> {
    let query = cells.into_iter().fold(sqlx::query(AssertSqlSafe(sql)), |query, cell| match cell {
        Value::Integer(integer) => query.bind(*integer),
        Value::Real(real) => query.bind(*real),
        Value::Unknown => query.bind(None::<f64>),
        Value::Text(text) => query.bind(text.as_str()),
    });
    query.execute(connection).await.map(drop)
}

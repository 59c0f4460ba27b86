//! Storage, the same on Postgres and SQLite.

mod batch;
mod error;
mod journal;
mod location;
mod past;
mod read;
mod reports;
mod roster;
mod schema;
#[cfg(test)]
mod tests;
mod write;

use std::{
    fs::{self, File, TryLockError},
    time::Duration,
};

pub(crate) use batch::{Batch, Value};
pub use error::StoreError;
pub(crate) use journal::{Journal, Ticket};
pub(crate) use location::Location;
pub use read::History;
pub(crate) use reports::Filed;
pub(crate) use roster::{Roster, Round};
pub(crate) use schema::Table;
use sqlx::{AnyConnection, ConnectOptions, any::AnyConnectOptions};
use url::Url;
pub(crate) use write::Retention;

const CONNECT_DEADLINE: Duration = Duration::from_secs(5);
const QUERY_DEADLINE: Duration = Duration::from_secs(30);

/// One connection. After an error it should be dropped, and another made.
#[derive(Debug)]
pub(crate) struct Store {
    location: Location,
    connection: AnyConnection,
}

impl Store {
    /// Opens the database, making it and migrating it as needed.
    pub(crate) async fn open(location: &Location) -> Result<Self, StoreError> {
        let mut store = Self::connect(location, "rwc").await?;
        store.schema_version().await?;
        if matches!(location, Location::Sqlite(_)) {
            // Readers then never block the daemon.
            let wal = sqlx::raw_sql("PRAGMA journal_mode = WAL").execute(&mut store.connection);
            location.within_deadline(wal).await?;
        }
        let migrator = schema::migrator(location);
        let migration = migrator.run_direct(None, &mut store.connection, false);
        let migrated = location.within_deadline(async { Ok(migration.await) }).await?;
        migrated.map_err(|error| location.failed(error))?;
        Ok(store)
    }

    /// Opens the database as it is. `None` if no daemon has used it yet.
    pub(crate) async fn open_existing(location: &Location) -> Result<Option<Self>, StoreError> {
        if matches!(location, Location::Sqlite(path) if matches!(path.try_exists(), Ok(false))) {
            return Ok(None);
        }
        let mut store = Self::connect(location, "rw").await?;
        Ok(store.schema_version().await?.map(|_| store))
    }

    /// Connects to a database that [`open`](Self::open) has prepared.
    pub(crate) async fn reconnect(location: &Location) -> Result<Self, StoreError> {
        Self::connect(location, "rw").await
    }

    async fn connect(location: &Location, sqlite_mode: &str) -> Result<Self, StoreError> {
        sqlx::any::install_default_drivers();
        let url = match location {
            Location::Postgres(url) => url.to_string(),
            Location::Sqlite(path) => {
                let file = Url::from_file_path(path)
                    .map_err(|()| location.failed("its path is not valid"))?;
                format!("sqlite://{}?mode={sqlite_mode}", file.path())
            }
        };
        let options: AnyConnectOptions = url.parse().map_err(|error| location.failed(error))?;
        let options = options.disable_statement_logging();
        let connection = location.within(CONNECT_DEADLINE, options.connect()).await?;
        Ok(Self { location: location.clone(), connection })
    }

    /// The newest migration applied. Refuses one that this release does not know.
    async fn schema_version(&mut self) -> Result<Option<i64>, StoreError> {
        let has_table = match self.location {
            Location::Postgres(_) => "SELECT COUNT(to_regclass('_sqlx_migrations'))",
            Location::Sqlite(_) => {
                "SELECT COUNT(*) FROM sqlite_master WHERE name = '_sqlx_migrations'"
            }
        };
        if self.rows::<(i64,)>(has_table).await? == [(0,)] {
            return Ok(None);
        }
        let versions = self.rows::<(i64,)>("SELECT version FROM _sqlx_migrations").await?;
        let known = schema::newest_version();
        match versions.into_iter().max() {
            Some((found,)) if found > known => {
                Err(StoreError::Newer { database: self.location.to_string(), found, known })
            }
            newest => Ok(newest.map(|(version,)| version)),
        }
    }
}

impl Location {
    /// Makes a SQLite file's folder, and keeps other daemons off it while the result is held.
    pub(crate) fn reserve(&self) -> Result<Option<File>, StoreError> {
        let Self::Sqlite(path) = self else { return Ok(None) };
        path.parent().map_or(Ok(()), fs::create_dir_all).map_err(|error| self.failed(error))?;
        // A file of its own: closing any handle on the database would drop SQLite's locks on it.
        let lock =
            fs::canonicalize(path).unwrap_or_else(|_| path.clone()).with_added_extension("lock");
        let lock = File::create(lock).map_err(|error| self.failed(error))?;
        match lock.try_lock() {
            Ok(()) => Ok(Some(lock)),
            Err(TryLockError::WouldBlock) => Err(StoreError::InUse { database: self.to_string() }),
            Err(TryLockError::Error(error)) => Err(self.failed(error)),
        }
    }

    /// Fails if the nearest folder above a SQLite file is no folder, or is read-only.
    pub(crate) fn can_be_made(&self) -> Result<(), StoreError> {
        let Self::Sqlite(path) = self else { return Ok(()) };
        match path.ancestors().find_map(|above| Some((above, above.metadata().ok()?))) {
            Some((above, found)) if !found.is_dir() || found.permissions().readonly() => Err(self
                .failed(format_args!("{} is not a folder that can be written", above.display()))),
            _ => Ok(()),
        }
    }

    async fn within_deadline<T>(
        &self,
        work: impl Future<Output = sqlx::Result<T>>,
    ) -> Result<T, StoreError> {
        self.within(QUERY_DEADLINE, work).await
    }

    async fn within<T>(
        &self,
        deadline: Duration,
        work: impl Future<Output = sqlx::Result<T>>,
    ) -> Result<T, StoreError> {
        match tokio::time::timeout(deadline, work).await {
            Ok(Ok(done)) => Ok(done),
            Ok(Err(sqlx::Error::Io(error))) => Err(self.failed(error)),
            Ok(Err(sqlx::Error::Database(error))) => Err(self.failed(error.message())),
            Ok(Err(error)) => Err(self.failed(error)),
            Err(_) => Err(self.failed(format_args!("no answer within {deadline:?}"))),
        }
    }
}

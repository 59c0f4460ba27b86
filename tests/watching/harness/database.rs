//! A test's own database, and SQL to look into it.

use std::{
    path::{Path, PathBuf},
    process,
    sync::atomic::{AtomicU32, Ordering},
};

use sqlx::{AnyConnection, AssertSqlSafe, Connection, migrate::Migrator};
use tempfile::TempDir;

use super::block_on;
use crate::outside;

/// It is deleted on drop.
#[derive(Debug)]
pub(crate) enum Database {
    Sqlite(TempDir),
    Postgres { admin_url: String, name: String },
}

impl Database {
    /// The file does not exist until a daemon makes it.
    pub(crate) fn sqlite() -> Self {
        Self::Sqlite(tempfile::tempdir().unwrap())
    }

    /// An empty database on the server that all tests share. `None` skips the test.
    pub(crate) fn postgres() -> Option<Self> {
        outside::variable("HEDGEWATCH_TEST_POSTGRES").map(Self::postgres_at)
    }

    pub(crate) fn postgres_at(admin_url: String) -> Self {
        static MADE: AtomicU32 = AtomicU32::new(0);
        let name = format!("watching_{}_{}", process::id(), MADE.fetch_add(1, Ordering::Relaxed));
        execute(&admin_url, &format!("DROP DATABASE IF EXISTS {name}")).unwrap();
        execute(&admin_url, &format!("CREATE DATABASE {name}")).unwrap();
        Self::Postgres { admin_url, name }
    }

    pub(crate) fn url(&self) -> String {
        match self {
            Self::Sqlite(_) => format!("sqlite://{}", self.file().display()),
            Self::Postgres { admin_url, name } => {
                format!("{}/{name}", admin_url.rsplit_once('/').unwrap().0)
            }
        }
    }

    pub(crate) fn file(&self) -> PathBuf {
        let Self::Sqlite(folder) = self else { panic!("Postgres has no file") };
        folder.path().join("hedgewatch.db")
    }

    #[track_caller]
    pub(crate) fn execute(&self, sql: &str) {
        execute(&self.url(), sql).unwrap();
    }

    /// Makes the tables as the release with this many migrations did.
    pub(crate) fn migrate_to(&self, version: i64) {
        let (kind, url) = match self {
            Self::Sqlite(_) => ("sqlite", format!("{}?mode=rwc", self.url())),
            Self::Postgres { .. } => ("postgres", self.url()),
        };
        let migrator = migrator(kind);
        block_on(async {
            let mut connection = connect(&url).await.unwrap();
            migrator.run_to(version, &mut connection).await.unwrap();
            connection.close().await.unwrap();
        });
    }

    /// `rows` is what follows `FROM`.
    #[track_caller]
    pub(crate) fn count(&self, rows: &str) -> i64 {
        self.column(&format!("SELECT COUNT(*) FROM {rows}"))[0]
    }

    /// The first column of a query's rows.
    #[track_caller]
    pub(crate) fn column<T>(&self, sql: &str) -> Vec<T>
    where
        (T,): for<'row> sqlx::FromRow<'row, sqlx::any::AnyRow>,
        T: Send + Unpin,
    {
        let query = async {
            let mut connection = connect(&self.url()).await?;
            let rows = sqlx::query_scalar(AssertSqlSafe(sql)).fetch_all(&mut connection).await?;
            connection.close().await.map(|()| rows)
        };
        block_on(query).unwrap()
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        if let Self::Postgres { admin_url, name } = self {
            // A test may have stopped its own server.
            let _ = execute(admin_url, &format!("DROP DATABASE {name} WITH (FORCE)"));
        }
    }
}

/// `kind` is a folder of `migrations/`.
pub(crate) fn migrator(kind: &str) -> Migrator {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("migrations").join(kind);
    block_on(Migrator::new(folder)).unwrap()
}

async fn connect(url: &str) -> sqlx::Result<AnyConnection> {
    sqlx::any::install_default_drivers();
    AnyConnection::connect(url).await
}

fn execute(url: &str, sql: &str) -> sqlx::Result<()> {
    block_on(async {
        let mut connection = connect(url).await?;
        sqlx::raw_sql(AssertSqlSafe(sql)).execute(&mut connection).await?;
        connection.close().await
    })
}

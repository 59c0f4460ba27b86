//! Why the database could not be used.

use std::fmt::Display;

use super::Location;

/// A fault of the database. It names the database, never its password.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StoreError {
    /// It did not answer, or refused.
    #[error("the database {database} failed: {cause}")]
    #[non_exhaustive]
    Failed {
        /// Its address.
        database: String,
        /// What it or the system said.
        cause: String,
    },
    /// A later release has migrated it.
    #[error(
        "the database {database} is from a newer hedgewatch (schema {found}; this release knows \
         {known}), and was left untouched; upgrade hedgewatch or choose another database"
    )]
    #[non_exhaustive]
    Newer {
        /// Its address.
        database: String,
        /// Its newest migration.
        found: i64,
        /// This release's newest migration.
        known: i64,
    },
    /// A SQLite file serves one daemon.
    #[error(
        "another hedgewatch is running on {database}; stop it, or give this one its own \
         --database-url (only Postgres can be shared)"
    )]
    #[non_exhaustive]
    InUse {
        /// Its address.
        database: String,
    },
}

impl Location {
    pub(super) fn failed(&self, cause: impl Display) -> StoreError {
        let cause = crate::wording::printable(&cause.to_string());
        StoreError::Failed { database: self.to_string(), cause }
    }
}

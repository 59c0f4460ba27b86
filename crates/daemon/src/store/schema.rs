//! The tables, and the migrations that make them. A released migration is never edited.

use sqlx::{
    SqlStr,
    migrate::{Migration, MigrationType, Migrator},
};

use super::Location;

/// Each migration's name, then its Postgres and SQLite scripts. Its version is its place, from 1.
const MIGRATIONS: &[(&str, &str, &str)] = &[(
    "initial",
    include_str!("../../migrations/postgres/0001_initial.sql"),
    include_str!("../../migrations/sqlite/0001_initial.sql"),
)];

pub(super) fn migrator(location: &Location) -> Migrator {
    let migration = |(version, &(name, postgres, sqlite)): (i64, _)| {
        let script = if matches!(location, Location::Postgres(_)) { postgres } else { sqlite };
        let name: &'static str = name;
        Migration::new(
            version,
            name.into(),
            MigrationType::Simple,
            SqlStr::from_static(script),
            false,
        )
    };
    Migrator::with_migrations((1..).zip(MIGRATIONS).map(migration).collect())
}

pub(super) fn newest_version() -> i64 {
    MIGRATIONS.iter().map(|_| 1).sum()
}

/// A table that the daemon writes. The history tables come first, in the order of least worth.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Table {
    Snapshots,
    Calibrations,
    Alerts,
    Outbox,
    Wallets,
    Coins,
    DailyPrices,
    LatestPrices,
    RecentLows,
    Reports,
    ReportMarks,
}

impl Table {
    /// The table's name, the columns of its key, and its other columns.
    pub(super) fn layout(self) -> (&'static str, &'static [&'static str], &'static [&'static str]) {
        match self {
            Self::Snapshots => {
                ("snapshots", &["observed_ms", "position"], &["hourly", "ltv", "body"])
            }
            Self::Calibrations => ("calibrations", &["at_ms", "position"], &["body"]),
            Self::Alerts => ("alerts", &["at_ms", "id"], &["position", "body"]),
            Self::Outbox => (
                "outbox",
                &["channel", "id"],
                &["wallet", "sequence", "attempts", "retry_ms", "body"],
            ),
            Self::Wallets => ("wallets", &["address"], &["body"]),
            Self::Coins => ("coins", &["coin_type"], &["coin_id", "checked_ms"]),
            Self::DailyPrices => ("daily_prices", &["coin_id", "day"], &["usd"]),
            Self::LatestPrices => ("latest_prices", &["coin_id"], &["observed_ms", "usd"]),
            Self::RecentLows => ("recent_lows", &["coin_type", "start_ms"], &["usd"]),
            Self::Reports => {
                ("reports", &["id"], &["at_ms", "standing", "headline", "html", "markdown", "body"])
            }
            Self::ReportMarks => ("report_marks", &["wallet"], &["at_ms", "body"]),
        }
    }
}

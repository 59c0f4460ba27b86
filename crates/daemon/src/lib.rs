//! The watch loop of hedgewatch: snapshots, alerts, storage, delivery and metrics.
//!
//! ```no_run
//! use hedgewatch_daemon::{Config, Overrides};
//!
//! # async fn look(wallet: hedgewatch_feeds::Address) -> Result<(), hedgewatch_daemon::Error> {
//! let config = Config::load(None, &Overrides::default().wallet(wallet))?;
//! for position in hedgewatch_daemon::status(&config).await?.positions {
//!     println!("{}: {} alerts", position.name, position.alerts.len());
//! }
//! # Ok(())
//! # }
//! ```

mod advice;
mod alerts;
mod analysis;
mod assess;
mod chart;
mod check;
mod clock;
mod config;
mod error;
mod market;
mod notify;
mod position;
mod profit;
mod run;
mod snapshot;
mod store;
mod target;
mod timeline;
mod watch;
mod web;
pub mod wording;

pub use advice::{Action, Advice};
pub use alerts::{AlertName, Severity, SeverityError};
pub use check::{Finding, Outcome, check};
pub use clock::Clock;
pub use config::{Config, ConfigError, Overrides};
pub use error::Error;
pub use profit::Profit;
pub use run::{Daemon, Handle};
pub use snapshot::{
    AccountAsset, AccountView, Alert, Calibration, Divergence, Gap, HoldingView, Input,
    LoanFigures, Overview, PendingReward, PriceSource, Rewards, Snapshot, Target, Token,
};
pub use store::{History, StoreError};
pub use watch::status;

#[cfg(test)]
#[path = "../../../tests/support/outside.rs"]
#[expect(dead_code, reason = "these tests need Postgres, but no recorded data")]
mod outside;

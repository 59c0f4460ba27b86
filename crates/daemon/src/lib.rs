//! The watch loop of hedgewatch: snapshots, alerts, storage, delivery and metrics.
//!
//! [`status`] looks once, and a [`Daemon`] keeps watching. This example looks at a simulated chain;
//! with only a wallet, the configuration is for mainnet.
//!
//! ```
//! use hedgewatch_daemon::{Config, Overrides, status};
//! use hedgewatch_sandbox::{Preset, Sandbox, coins::{CETUS, SUI}};
//!
//! # #[tokio::main]
//! # async fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let (sandbox, folder) = (Sandbox::start()?, tempfile::tempdir()?);
//! // $6,000 borrowed against $20,000.
//! let position = sandbox.world().open(&Preset::new(SUI, CETUS))?;
//!
//! let overrides = Overrides::default()
//!     .wallet(position.wallet.parse()?)
//!     .sui_url(&sandbox.node().url())
//!     .coingecko_url(&sandbox.coingecko().url())
//!     .defillama_url("off")
//!     .database_url(&format!("sqlite://{}/hedgewatch.db", folder.path().display()));
//! let overview = status(&Config::parse("", &overrides)?).await?;
//! assert!(overview.positions[0].loan.ltv.is_some_and(|ltv| (ltv - 0.3).abs() < 0.001));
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
mod declared;
mod error;
mod market;
mod notify;
mod position;
mod profit;
mod report;
mod run;
mod snapshot;
mod standing;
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
pub use report::{Report, ReportFormat, report};
pub use run::{Daemon, Handle};
pub use snapshot::{
    AccountAsset, AccountView, Alert, Calibration, Declared, Divergence, Gap, HoldingView, Input,
    LoanFigures, Overview, PendingReward, PriceSource, RangeView, Rewards, Snapshot, Target, Token,
};
pub use store::{History, StoreError};
pub use watch::status;

// A link to tests/support, since a package holds only what is under its own folder.
#[cfg(test)]
#[expect(dead_code, reason = "these tests need Postgres, but no recorded data")]
mod outside;

//! Why a command or the daemon could not go on.

use std::net::SocketAddr;

use hedgewatch_feeds::chain::ChainError;

use crate::{ConfigError, StoreError};

/// A fault that stops the work.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The configuration cannot be used.
    #[error(transparent)]
    Config(#[from] ConfigError),
    /// The chain could not be read.
    #[error(transparent)]
    Chain(#[from] ChainError),
    /// The database could not be used.
    #[error(transparent)]
    Store(#[from] StoreError),
    /// The port could not be had.
    #[error("cannot listen on {address}: {cause}; choose another address with --listen")]
    #[non_exhaustive]
    Listen {
        /// What was asked for.
        address: SocketAddr,
        /// What the system said.
        cause: String,
    },
    /// A report could not be written.
    #[error("the report could not be written: {cause}")]
    #[non_exhaustive]
    Report {
        /// What went wrong.
        cause: String,
    },
    /// A part of the daemon died, and the rest must not look healthy without it.
    #[error("the {task} task ended, so hedgewatch is stopping; this is a bug")]
    #[non_exhaustive]
    TaskEnded {
        /// Which part.
        task: &'static str,
    },
}

impl Error {
    pub(crate) fn no_wallet() -> Self {
        ConfigError::new(
            "--wallet",
            "there is no wallet to watch; give an address, or a [[position]] in the configuration",
        )
        .into()
    }
}

//! The reader's settings.

use std::time::Duration;

use jiff::SignedDuration;
use sui_sdk_types::Digest;

use super::{ChainReader, Endpoint};
use crate::{CoinType, sui::parse_chain_id};

const MAINNET: &str = "4btiuiMPvEENsttpZC7CZ53DruC3MAgfznDbASZ7DR6S";

/// Sets up a [`ChainReader`].
#[derive(Debug, Clone)]
#[must_use]
pub struct ChainReaderBuilder {
    endpoints: Vec<Endpoint>,
    deadline: Duration,
    max_clock_lag: Duration,
    discover_every: Duration,
    chain_id: String,
    pooled_elsewhere: Vec<CoinType>,
}

/// Why a reader's settings were refused.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BuildError {
    /// No node was given.
    #[error("no Sui node is set; give a URL such as https://fullnode.mainnet.sui.io")]
    NoEndpoints,
    /// The deadline is zero, so no call could succeed.
    #[error("the deadline for calls to a Sui node is zero; try 10s")]
    NoDeadline,
    /// Not a chain id.
    #[error("a Sui chain id is a base58 digest; mainnet's is {MAINNET}")]
    ChainId,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Settings {
    pub(super) deadline: Duration,
    pub(super) max_clock_lag: SignedDuration,
    pub(super) discover_every: SignedDuration,
    pub(super) chain_id: Digest,
}

impl ChainReaderBuilder {
    pub(super) fn new(endpoints: Vec<Endpoint>) -> Self {
        Self {
            endpoints,
            deadline: Duration::from_secs(10),
            max_clock_lag: Duration::from_mins(2),
            discover_every: Duration::from_mins(5),
            chain_id: MAINNET.to_owned(),
            pooled_elsewhere: Vec::new(),
        }
    }

    /// How long each call may take, in real time. The default is 10 seconds.
    pub fn deadline(self, deadline: Duration) -> Self {
        Self { deadline, ..self }
    }

    /// How far a node's clock may be behind or ahead of the caller's. The default is 2 minutes.
    pub fn max_clock_lag(self, max_clock_lag: Duration) -> Self {
        Self { max_clock_lag, ..self }
    }

    /// How often each wallet is searched for new holdings. The default is 5 minutes.
    pub fn discover_every(self, discover_every: Duration) -> Self {
        Self { discover_every, ..self }
    }

    /// The chain that nodes must be on, in base58. The default is mainnet.
    pub fn chain_id(self, chain_id: &str) -> Self {
        Self { chain_id: chain_id.trim().to_owned(), ..self }
    }

    /// Coins that are in pools which the reader cannot see. Each ledger then has their terms too.
    pub fn pooled_elsewhere(self, coins: impl IntoIterator<Item = CoinType>) -> Self {
        Self { pooled_elsewhere: coins.into_iter().collect(), ..self }
    }

    /// Checks the settings. Nothing connects before the first read.
    pub fn build(self) -> Result<ChainReader, BuildError> {
        if self.endpoints.is_empty() {
            return Err(BuildError::NoEndpoints);
        }
        if self.deadline.is_zero() {
            return Err(BuildError::NoDeadline);
        }
        let signed = |duration| SignedDuration::try_from(duration).unwrap_or(SignedDuration::MAX);
        let settings = Settings {
            deadline: self.deadline,
            max_clock_lag: signed(self.max_clock_lag),
            discover_every: signed(self.discover_every),
            chain_id: parse_chain_id(&self.chain_id).ok_or(BuildError::ChainId)?,
        };
        Ok(ChainReader::new(self.endpoints, settings, self.pooled_elsewhere))
    }
}

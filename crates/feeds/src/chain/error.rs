//! Why no node gave a reading.

use std::fmt;

use super::Endpoint;
use crate::sui::Fault;

/// Every node failed. The message names each, with its cause and what to try.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ChainError(pub(super) Vec<Failure>);

/// A fault, and the node that had it.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("the Sui node {endpoint} {fault}")]
pub(super) struct Failure {
    endpoint: String,
    pub(super) fault: Fault,
}

impl Failure {
    pub(super) fn new(endpoint: &Endpoint, fault: Fault) -> Self {
        Self { endpoint: endpoint.to_string(), fault }
    }
}

impl ChainError {
    /// Whether every node is on another chain: a mistake in the settings, which waiting won't mend.
    pub fn is_wrong_chain(&self) -> bool {
        self.0.iter().all(|failure| matches!(failure.fault, Fault::WrongChain { .. }))
    }
}

impl fmt::Display for ChainError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let failures: Vec<_> = self.0.iter().map(Failure::to_string).collect();
        formatter.write_str(&failures.join(". Also, "))
    }
}

impl std::error::Error for ChainError {}

//! What a node's answers must satisfy to be believed.

use jiff::{SignedDuration, Timestamp};
use sui_sdk_types::Digest;

use super::Fault;

/// Nodes behind one load balancer are a few checkpoints apart.
const BACKWARDS_ALLOWED: SignedDuration = SignedDuration::from_secs(5);

#[derive(Debug, Clone, Copy)]
pub(crate) struct Checks {
    pub(crate) chain_id: Digest,
    pub(crate) max_clock_lag: SignedDuration,
    /// The caller's clock.
    pub(crate) now: Timestamp,
    /// The latest time of any earlier reading, from any node.
    pub(crate) latest: Option<Timestamp>,
}

impl Checks {
    pub(super) fn chain(&self, found: Digest) -> Result<(), Fault> {
        if found == self.chain_id {
            return Ok(());
        }
        Err(Fault::WrongChain { found, expected: self.chain_id })
    }

    pub(super) fn not_old(&self, time: Timestamp) -> Result<(), Fault> {
        let lag = self.now.duration_since(time);
        if lag > self.max_clock_lag {
            return Err(Fault::Behind(in_seconds(lag)));
        }
        match self.latest.map(|latest| latest.duration_since(time)) {
            Some(step) if step > BACKWARDS_ALLOWED => Err(Fault::Backwards(in_seconds(step))),
            _ => Ok(()),
        }
    }

    pub(super) fn not_ahead(&self, time: Timestamp) -> Result<(), Fault> {
        let lead = time.duration_since(self.now);
        if lead > self.max_clock_lag { Err(Fault::Ahead(in_seconds(lead))) } else { Ok(()) }
    }
}

/// A whole chain id. The digest's own parser pads short text, and would take `mainnet` for one.
pub(crate) fn parse_chain_id(text: &str) -> Option<Digest> {
    text.parse().ok().filter(|digest: &Digest| digest.to_string() == text)
}

fn in_seconds(duration: SignedDuration) -> SignedDuration {
    SignedDuration::from_secs(duration.as_secs())
}

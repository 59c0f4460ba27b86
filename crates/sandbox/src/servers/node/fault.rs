use std::time::Duration;

use jiff::Timestamp;

use crate::{Method, Result, chain::names, clock::earlier};

/// A way for a [`Node`](crate::Node) to fail.
///
/// The faults of time change the checkpoint, the clock object and the stamps of fresh oracle
/// prices. Other objects stay current.
#[derive(Clone, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub enum NodeFault {
    /// Calls are never answered.
    Hang,
    /// Each answer comes this much later.
    Slow(Duration),
    /// Connections are cut and refused.
    Refuse,
    /// A proxy answers HTTP 429 with an HTML page.
    TooManyRequests,
    /// The node's time is this far behind the clock.
    OldCheckpoints(Duration),
    /// The node's time stands still.
    Stalled,
    /// The node's time goes back by a second with every call.
    FallingCheckpoints,
    /// The node is on testnet.
    WrongChain,
    /// A proxy drops the `x-sui-*` headers.
    NoHeaders,
    /// A provider answers HTTP 401 unless the header (first) has the value (second).
    RequireHeader(String, String),
    /// The object with this id comes without its `json`.
    NoJson(String),
    /// Reading the object with this id gives `Internal`; the rest of its batch succeeds.
    FailingObject(String),
    /// This method gives `Unavailable`.
    FailingMethod(Method),
    /// Before each page of a list comes an empty one with a token.
    EmptyPages,
}

/// The faults in force.
#[derive(Clone, Debug, Default)]
pub(super) struct Faults {
    active: Vec<NodeFault>,
    /// The node's time, once it no longer follows the clock.
    stuck_at: Option<Timestamp>,
}

impl Faults {
    pub(super) fn add(&mut self, mut fault: NodeFault, now: Timestamp) -> Result<()> {
        match &mut fault {
            NodeFault::NoJson(id) | NodeFault::FailingObject(id) => {
                *id = names::address(id)?.to_string();
            }
            NodeFault::Stalled | NodeFault::FallingCheckpoints => self.stuck_at = Some(now),
            _ => {}
        }
        self.active.push(fault);
        Ok(())
    }

    pub(super) fn has(&self, fault: &NodeFault) -> bool {
        self.active.contains(fault)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &NodeFault> {
        self.active.iter()
    }

    pub(super) fn note_call(&mut self) {
        if self.has(&NodeFault::FallingCheckpoints) {
            self.stuck_at = self.stuck_at.map(|time| earlier(time, Duration::from_secs(1)));
        }
    }

    pub(super) fn time(&self, now: Timestamp) -> Timestamp {
        let lag = self.active.iter().rev().find_map(|fault| match fault {
            NodeFault::OldCheckpoints(lag) => Some(*lag),
            _ => None,
        });
        earlier(self.stuck_at.unwrap_or(now), lag.unwrap_or_default())
    }
}

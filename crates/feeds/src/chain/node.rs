//! One endpoint's connection and health, and the order in which endpoints are tried.

use std::fmt;

use jiff::Timestamp;
use sui_rpc::Client;

use super::{Endpoint, backoff::Backoff, error::Failure};
use crate::sui::Fault;

pub(super) struct Node {
    pub(super) endpoint: Endpoint,
    client: Option<Client>,
    /// Whether it has shown the right chain since it last failed.
    pub(super) is_verified: bool,
    failing: Option<Backoff>,
    /// It gives objects, but cannot list what a wallet has.
    index_failing: Option<Backoff>,
}

impl Node {
    pub(super) fn new(endpoint: Endpoint) -> Self {
        Self { endpoint, client: None, is_verified: false, failing: None, index_failing: None }
    }

    pub(super) fn client(&mut self) -> Result<Client, Fault> {
        let client = self.client.take().map_or_else(|| self.endpoint.client(), Ok)?;
        Ok(self.client.insert(client).clone())
    }

    pub(super) fn answered(&mut self, index_fault: Option<Fault>, now: Timestamp) {
        if self.failing.take().is_some() {
            tracing::info!(node = %self.endpoint, "the Sui node answers again");
        }
        self.is_verified = true;
        if index_fault.is_none() || self.throttled_index(now).is_none() {
            self.index_failing =
                index_fault.map(|fault| Backoff::after(self.index_failing.as_ref(), fault, now));
        }
    }

    /// Also drops the connection, which may be half dead or lead to a load balancer's bad node.
    pub(super) fn failed(&mut self, fault: Fault, now: Timestamp) {
        if self.failing.is_none() {
            tracing::info!("{}", Failure::new(&self.endpoint, fault.clone()));
        }
        self.failing = Some(Backoff::after(self.failing.as_ref(), fault, now));
        self.is_verified = false;
        self.client = None;
    }

    pub(super) fn failure(&self) -> Option<Failure> {
        self.failing.as_ref().map(|backoff| Failure::new(&self.endpoint, backoff.fault.clone()))
    }

    /// The fault to give for listings, while they must not be tried.
    pub(super) fn throttled_index(&self, now: Timestamp) -> Option<Fault> {
        self.index_failing
            .as_ref()
            .filter(|index| index.is_throttled(now))
            .map(|index| index.fault.clone())
    }
}

/// Healthy nodes in their given order, then those with no index. If they all fail, one that
/// is resting is probed early, unless it throttles us: being blind is worse than asking again.
pub(super) fn order(nodes: &[Node], now: Timestamp) -> Vec<usize> {
    let rests =
        |backoff: &Option<Backoff>| backoff.as_ref().is_some_and(|backoff| backoff.is_resting(now));
    let mut order: Vec<_> =
        (0..nodes.len()).filter(|&index| !rests(&nodes[index].failing)).collect();
    order.sort_by_key(|&index| rests(&nodes[index].index_failing));
    let resting = nodes.iter().enumerate().filter_map(|(index, node)| {
        let backoff = node.failing.as_ref()?;
        (backoff.is_resting(now) && !backoff.is_throttled(now)).then_some((backoff.since, index))
    });
    order.extend(resting.min().map(|(_, index)| index));
    order
}

impl fmt::Debug for Node {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut node = formatter.debug_struct("Node");
        node.field("endpoint", &self.endpoint)
            .field("failing", &self.failing)
            .finish_non_exhaustive()
    }
}

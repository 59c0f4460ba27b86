//! The reader: one pass on the first node that completes it.

use std::{
    collections::HashMap,
    sync::atomic::{AtomicU64, Ordering::Relaxed},
};

use jiff::Timestamp;

use super::{
    ChainError, ChainReaderBuilder, Endpoint,
    builder::Settings,
    node::{self, Node},
    pass::Pass,
    tracked::Wallets,
};
use crate::{
    Address, CoinType,
    reading::Reading,
    sui::{Checks, Fault, Memory, Session},
};

/// A read may last this many deadlines on one node, and one more for every so many wallets.
const DEADLINES_A_READ: u32 = 4;
const WALLETS_A_DEADLINE: usize = 100;

/// Reads wallets' holdings and accounts. Keep one for as long as the wallets are watched: it
/// remembers what it found, which makes later reads cheap.
#[derive(Debug)]
pub struct ChainReader {
    settings: Settings,
    nodes: Vec<Node>,
    wallets: Wallets,
    memory: Memory,
    /// The latest time of any reading, which no node may fall far behind.
    latest: Option<Timestamp>,
    calls: AtomicU64,
}

impl ChainReader {
    /// Starts a reader that tries these nodes in order.
    pub fn builder(endpoints: Vec<Endpoint>) -> ChainReaderBuilder {
        ChainReaderBuilder::new(endpoints)
    }

    pub(super) fn new(
        endpoints: Vec<Endpoint>,
        settings: Settings,
        pooled_elsewhere: Vec<CoinType>,
    ) -> Self {
        Self {
            settings,
            nodes: endpoints.into_iter().map(Node::new).collect(),
            wallets: Wallets::new(settings.discover_every),
            memory: Memory { pooled_elsewhere, ..Memory::default() },
            latest: None,
            calls: AtomicU64::new(0),
        }
    }

    /// Reads these wallets. With none, it only tests the nodes.
    ///
    /// `now` is the caller's clock, by which staleness, discovery and backoff are timed. An
    /// unreadable object is an unknown value in the reading; only a failure of every node is an
    /// error. The future may be dropped at any point.
    pub async fn read(
        &mut self,
        wallets: &[Address],
        now: Timestamp,
    ) -> Result<Reading, ChainError> {
        let wallets = self.wallets.admit(wallets, now);
        // A mark far in the future was made by a clock that has since been set right.
        self.latest.take_if(|latest| latest.duration_since(now) > self.settings.max_clock_lag);
        let mut best = None;
        for index in node::order(&self.nodes, now) {
            match self.read_from(index, &wallets, now).await {
                Ok((reading, index_fault)) => {
                    let is_complete = index_fault.is_none();
                    self.nodes[index].answered(index_fault, now);
                    self.latest = self.latest.max(Some(reading.at));
                    best = Some(reading);
                    if is_complete {
                        break;
                    }
                }
                Err(fault) => self.nodes[index].failed(fault, now),
            }
        }
        best.ok_or_else(|| ChainError(self.nodes.iter().filter_map(Node::failure).collect()))
    }

    /// Searches every wallet for new holdings and AccountCaps when it is next read.
    pub fn rediscover(&mut self) {
        self.wallets.make_all_due();
    }

    /// How many calls have been made to nodes, failed ones included.
    pub fn calls(&self) -> u64 {
        self.calls.load(Relaxed)
    }

    /// The reading, and the fault of the node's index if that left gaps in it.
    async fn read_from(
        &mut self,
        index: usize,
        wallets: &[Address],
        now: Timestamp,
    ) -> Result<(Reading, Option<Fault>), Fault> {
        let Settings { deadline, max_clock_lag, chain_id, .. } = self.settings;
        let node = &mut self.nodes[index];
        let checks = Checks { chain_id, max_clock_lag, now, latest: self.latest };
        let pass = Pass {
            session: Session::new(node.client()?, deadline, checks, &self.calls),
            endpoint: &node.endpoint,
            index_fault: node.throttled_index(now),
            wallets: &mut self.wallets,
            memory: &mut self.memory,
            objects: HashMap::new(),
            listed: HashMap::new(),
            now,
        };
        let extra = u32::try_from(wallets.len() / WALLETS_A_DEADLINE).unwrap_or(u32::MAX);
        let limit = deadline.saturating_mul(DEADLINES_A_READ.saturating_add(extra));
        let outcome = tokio::time::timeout(limit, pass.run(wallets, node.is_verified)).await;
        outcome.map_err(|_| Fault::Timeout(limit))?
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Checked by the compiler: a daemon must be able to spawn its loop.
    const _: fn(&mut ChainReader) = |reader| {
        fn is_send(_: impl Send) {}
        is_send(reader.read(&[], Timestamp::UNIX_EPOCH));
    };
}

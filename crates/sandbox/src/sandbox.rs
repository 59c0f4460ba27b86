use std::sync::MutexGuard;

use jiff::Timestamp;

use crate::{Clock, Node, PriceApi, Receiver, Result, World, shared::Shared};

/// A world and the servers that show it, each on a free loopback port. They stop on drop.
#[derive(Debug)]
pub struct Sandbox {
    clock: Clock,
    world: Shared<World>,
    node: Node,
    coingecko: PriceApi,
    defillama: PriceApi,
    receiver: Receiver,
}

impl Sandbox {
    /// Starts on the system's clock, with the built-in [coins](crate::coins), their price
    /// histories and NAVI's main market.
    pub fn start() -> Result<Self> {
        Self::on(Clock::system())
    }

    /// Like [`start`](Self::start), with the clock stopped at `time`.
    pub fn start_at(time: Timestamp) -> Result<Self> {
        let clock = Clock::system();
        clock.set(time);
        Self::on(clock)
    }

    fn on(clock: Clock) -> Result<Self> {
        let world = Shared::new(World::new(clock.clone())?);
        Ok(Self {
            node: Node::start(world.clone(), clock.clone())?,
            coingecko: PriceApi::coingecko(world.clone())?,
            defillama: PriceApi::defillama(world.clone())?,
            receiver: Receiver::start()?,
            clock,
            world,
        })
    }

    /// Locks the world. The servers wait while the guard lives, so its changes appear at once.
    ///
    /// As with any mutex, taking a second guard in the same statement or scope never returns.
    pub fn world(&self) -> MutexGuard<'_, World> {
        self.world.lock()
    }

    /// The clock that the world and the servers share.
    pub fn clock(&self) -> &Clock {
        &self.clock
    }

    /// The Sui node.
    pub fn node(&self) -> &Node {
        &self.node
    }

    /// Starts a further node on the same chain, with faults and counters of its own.
    pub fn add_node(&self) -> Result<Node> {
        Node::start(self.world.clone(), self.clock.clone())
    }

    /// The price API in CoinGecko's format.
    pub fn coingecko(&self) -> &PriceApi {
        &self.coingecko
    }

    /// The same prices in DefiLlama's format.
    pub fn defillama(&self) -> &PriceApi {
        &self.defillama
    }

    /// The webhook receiver.
    pub fn receiver(&self) -> &Receiver {
        &self.receiver
    }
}

//! The Sui node.

mod fault;
mod front;
mod ledger;
mod paging;
mod render;
mod state;
mod tip;

use std::{collections::HashMap, sync::MutexGuard};

use axum::middleware;
use fault::Faults;
pub use fault::NodeFault;
use sui_rpc::proto::sui::rpc::v2::{
    ledger_service_server::LedgerServiceServer, state_service_server::StateServiceServer,
};
use tip::Tip;
use tonic::service::Routes;

use super::listener::Listener;
use crate::{Clock, Result, World, shared::Shared};

/// A gRPC method that the node serves.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each is named as in sui.rpc.v2")]
pub enum Method {
    GetServiceInfo,
    GetObject,
    BatchGetObjects,
    ListOwnedObjects,
    ListDynamicFields,
    GetBalance,
    ListBalances,
    GetCoinInfo,
}

impl Method {
    fn of(path: &str) -> Option<Self> {
        Some(match path.strip_prefix("/sui.rpc.v2.")? {
            "LedgerService/GetServiceInfo" => Self::GetServiceInfo,
            "LedgerService/GetObject" => Self::GetObject,
            "LedgerService/BatchGetObjects" => Self::BatchGetObjects,
            "StateService/ListOwnedObjects" => Self::ListOwnedObjects,
            "StateService/ListDynamicFields" => Self::ListDynamicFields,
            "StateService/GetBalance" => Self::GetBalance,
            "StateService/ListBalances" => Self::ListBalances,
            "StateService/GetCoinInfo" => Self::GetCoinInfo,
            _ => return None,
        })
    }
}

/// A mainnet full node's `sui.rpc.v2` interface, with its read masks, limits and error codes.
///
/// It keeps only the newest version of each object, and only as `json`: the BCS of values
/// (`bcs`, `contents`, a dynamic field's `value`) is never served.
#[derive(Debug)]
pub struct Node {
    listener: Listener,
    service: Service,
}

#[derive(Clone, Debug)]
struct Service {
    world: Shared<World>,
    clock: Clock,
    controls: Shared<Controls>,
}

#[derive(Debug, Default)]
struct Controls {
    faults: Faults,
    page_size: Option<usize>,
    /// `None` counts the calls of methods that are not served.
    calls: HashMap<Option<Method>, u64>,
}

impl Node {
    pub(crate) fn start(world: Shared<World>, clock: Clock) -> Result<Self> {
        let service = Service { world, clock, controls: Shared::default() };
        let router = Routes::new(LedgerServiceServer::new(service.clone()))
            .add_service(StateServiceServer::new(service.clone()))
            .into_axum_router()
            .layer(middleware::from_fn_with_state(service.clone(), front::front));
        Ok(Self { listener: Listener::start(router)?, service })
    }

    /// The URL to give a client.
    pub fn url(&self) -> String {
        self.listener.url()
    }

    /// Fails in this way, on top of any earlier ones, until [healed](Self::heal).
    pub fn inject(&self, fault: NodeFault) -> Result<()> {
        if matches!(fault, NodeFault::Refuse) {
            self.listener.refuse()?;
        }
        self.service.controls.lock().faults.add(fault, self.service.clock.now())
    }

    /// Ends all faults.
    pub fn heal(&self) -> Result<()> {
        self.service.controls.lock().faults = Faults::default();
        Ok(self.listener.resume()?)
    }

    /// Cuts every page to this many items, however many the client asks for.
    pub fn set_page_size(&self, items: usize) {
        self.service.controls.lock().page_size = Some(items.max(1));
    }

    /// How often a method was called, failed calls included.
    pub fn calls(&self, method: Method) -> u64 {
        self.service.controls.lock().calls.get(&Some(method)).copied().unwrap_or(0)
    }

    /// The calls of all methods together.
    pub fn total_calls(&self) -> u64 {
        self.service.controls.lock().calls.values().sum()
    }

    /// Starts counting from 0.
    pub fn reset_calls(&self) {
        self.service.controls.lock().calls.clear();
    }
}

impl Service {
    fn faults(&self) -> Faults {
        self.controls.lock().faults.clone()
    }

    fn tip(&self) -> Tip {
        let faults = self.faults();
        Tip { time: faults.time(self.clock.now()), is_mainnet: !faults.has(&NodeFault::WrongChain) }
    }

    /// The world at this node's time.
    fn world(&self) -> MutexGuard<'_, World> {
        let mut world = self.world.lock();
        world.show_time(self.tip().time);
        world
    }
}

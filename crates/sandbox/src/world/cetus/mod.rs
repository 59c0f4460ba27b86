//! Cetus's concentrated-liquidity pools.

mod contract;
mod objects;
mod pool;
mod position;
mod price;

use std::collections::{BTreeMap, HashMap};

pub use pool::CetusPool;
pub use position::CetusHolding;
use sui_sdk_types::Address;

#[derive(Debug, Default)]
pub(super) struct Cetus {
    pools: BTreeMap<Address, contract::Pool>,
    /// Each position's pool.
    pool_of: HashMap<Address, Address>,
}

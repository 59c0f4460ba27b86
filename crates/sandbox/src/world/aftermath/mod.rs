//! Aftermath's pools and farms.

mod pool;
mod stake;
mod vault;

use std::collections::HashMap;

pub use pool::Pool;
pub use stake::Lock;
use sui_sdk_types::Address;
pub use vault::Farm;

/// Weights, fees, multipliers and rewards per share have 18 decimals.
const ONE: u128 = 10u128.pow(18);
const LP_DECIMALS: u8 = 9;

#[derive(Debug, Default)]
pub(super) struct Aftermath {
    /// The pools that follow each coin's price.
    pools_of: HashMap<String, Vec<Address>>,
    vaults: HashMap<Address, vault::Vault>,
    stakes: HashMap<Address, stake::Stake>,
}

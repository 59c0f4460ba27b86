//! NAVI's lending markets. Their state is the objects themselves, so that recorded ones work too.

mod account;
mod interest;
mod mainnet;
mod market;
mod oracle;
mod reserve;
mod snapshot;

use std::collections::{BTreeMap, HashMap};

pub use account::Account;
pub use reserve::Setting;
use sui_sdk_types::Address;

use crate::{Error, Result, World, chain::names};

/// The `Storage` ids of some of NAVI's mainnet markets. Only the main one exists from the start.
pub mod markets {
    /// The main market.
    pub const MAIN: &str = "0xbb4e2f4b6205c2e2a2db47aeb4f830796ec7c005f88537ee775986639bc442fe";
    /// The market `ember`.
    pub const EMBER: &str = "0xc2b6a52f0da7f91389eaffe4f68f4cacee43aa616bb8a4371118eafaf07cdd90";
    /// The market `sui-eco`.
    pub const SUI_ECO: &str = "0xdf18372bc9c588b96c7553bc811467a9166ed9be472b40cb45c226175377c558";
    /// The market `sui-usdc`.
    pub const SUI_USDC: &str = "0x51c5ad179214eb5e170dd93ba6f9b15948002caf85f7e2b091ef46d2dc2ce5b6";
}

/// The module of the first lending package's types.
const STORAGE: &str = "0xd899cf7d2b5db716bd2cf55599fb0d5ee38a3061e7b6bb6eebf73fa5bc4c81ca::storage";
/// The module of the types that version 24 added.
const STORAGE_V24: &str =
    "0x1e4a13a0494d5facdbe8473e74127b838c2d446ecec0ce262e2eddafa77259cb::storage";
/// Of every stored balance, whatever the coin.
const BALANCE_DECIMALS: u8 = 9;
/// Of rates, indices and ratios.
const RAY_DECIMALS: u8 = 27;

#[derive(Debug, Default)]
pub(super) struct Navi {
    /// By market, then by canonical coin type.
    reserves: HashMap<Address, HashMap<String, Reserve>>,
    /// By canonical coin type.
    feeds: BTreeMap<String, oracle::Feed>,
}

/// Where a reserve is.
#[derive(Clone, Copy, Debug)]
struct Reserve {
    asset: u8,
    field: Address,
}

impl World {
    fn reserve(&self, market: &str, coin: &str) -> Result<Reserve> {
        let reserves = self.navi.reserves.get(&names::address(market)?);
        let reserves = reserves.ok_or_else(|| Error::unknown("market", market))?;
        match reserves.get(coin) {
            Some(reserve) => Some(reserve),
            None => reserves.get(&names::canonical(coin)?),
        }
        .copied()
        .ok_or_else(|| Error::unknown("reserve of", coin))
    }
}

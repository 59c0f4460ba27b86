//! NAVI's objects. Rates, indices and ratios are rays; balances have 9 decimals for every coin.

use std::sync::OnceLock;

use serde::Deserialize;

use crate::{
    CoinType,
    sui::{Bytes, Id, Int, Key, Kind, Layout, Table},
};

const LENDING: &str = "0xd899cf7d2b5db716bd2cf55599fb0d5ee38a3061e7b6bb6eebf73fa5bc4c81ca";
/// The upgrade that brought e-mode, borrow weights and further markets.
const LENDING_V24: &str = "0x1e4a13a0494d5facdbe8473e74127b838c2d446ecec0ce262e2eddafa77259cb";
const ACCOUNTS: &str = "0x66c91a8560cd64d73d93dd1ec7b61f3f21ad2f66553dd3d7038ca69255479bb7";
const ORACLE: &str = "0xca441b44943c16be0e6e23c5a955bb971537ea3289ae8016fbf33fffe1fd210f";

pub(super) const EMODE_KEY: Kind = Kind::new(LENDING_V24, "storage", "EMODE_KEY");
pub(super) const BORROW_WEIGHT_KEY: Kind = Kind::new(LENDING_V24, "storage", "BORROW_WEIGHT_KEY");
pub(super) const MARKET_KEY: Kind = Kind::new(LENDING_V24, "storage", "MARKET_KEY");

/// One market.
#[derive(Debug, Deserialize)]
pub(super) struct Storage {
    pub(super) paused: bool,
    reserves: Table,
    pub(super) reserves_count: Int,
    pub(super) user_info: Table,
    /// Every wallet looks through the reserves, so their ids are hashed once.
    #[serde(skip)]
    reserve_ids: OnceLock<Vec<Id>>,
}

impl Storage {
    pub(super) fn reserve_id(&self, asset: u8) -> Id {
        let derive = |asset| Key::U8(asset).under(self.reserves.id);
        let count = self.reserves_count.narrow().unwrap_or(0);
        let ids = self.reserve_ids.get_or_init(|| (0..count).map(derive).collect());
        ids.get(usize::from(asset)).copied().unwrap_or_else(|| derive(asset))
    }
}

impl Layout for Storage {
    const KIND: Kind = Kind::new(LENDING, "storage", "Storage");
}

#[derive(Debug, Deserialize)]
pub(super) struct MarketInfo {
    pub(super) last_market_id: Int,
}

/// One asset of a market.
#[derive(Debug, Deserialize)]
pub(super) struct Reserve {
    pub(super) oracle_id: Int,
    pub(super) coin_type: CoinType,
    /// The most that may be deposited: a balance times one ray.
    pub(super) supply_cap_ceiling: Int,
    /// The highest share of deposits that may be lent.
    pub(super) borrow_cap_ceiling: Int,
    pub(super) current_supply_rate: Int,
    pub(super) current_borrow_rate: Int,
    pub(super) current_supply_index: Int,
    pub(super) current_borrow_index: Int,
    pub(super) supply_balance: TokenBalance,
    pub(super) borrow_balance: TokenBalance,
    pub(super) last_update_timestamp: Int,
    pub(super) ltv: Int,
    pub(super) liquidation_factors: LiquidationFactors,
}

/// Scaled balances, which the side's index turns into amounts.
#[derive(Debug, Deserialize)]
pub(super) struct TokenBalance {
    pub(super) user_state: Table,
    pub(super) total_supply: Int,
}

#[derive(Debug, Deserialize)]
pub(super) struct LiquidationFactors {
    pub(super) threshold: Int,
}

/// The assets that count towards an account's health, by their ids.
#[derive(Debug, Deserialize)]
pub(super) struct UserInfo {
    pub(super) collaterals: Bytes,
    pub(super) loans: Bytes,
}

#[derive(Debug, Deserialize)]
pub(super) struct Emode {
    pub(super) emodes_pair: Table,
    pub(super) user_emode_id: Table,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct EmodePair {
    pub(super) asset_a: EmodeAsset,
    pub(super) asset_b: EmodeAsset,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct EmodeAsset {
    pub(super) asset_id: Int,
    pub(super) is_collateral: bool,
    pub(super) is_debt: bool,
    pub(super) ltv: Int,
    pub(super) lt: Int,
}

/// Lets its holder act for the account that is kept under `owner`, the cap's own id.
#[derive(Debug, Deserialize)]
pub(super) struct AccountCap {
    pub(super) owner: Id,
}

impl Layout for AccountCap {
    const KIND: Kind = Kind::new(ACCOUNTS, "account", "AccountCap");
}

#[derive(Debug, Deserialize)]
pub(super) struct PriceOracle {
    pub(super) price_oracles: Table,
}

impl Layout for PriceOracle {
    const KIND: Kind = Kind::new(ORACLE, "oracle", "PriceOracle");
}

/// Dollars for one whole token, as `value / 10^decimal`.
#[derive(Debug, Deserialize)]
pub(super) struct Price {
    pub(super) value: Int,
    pub(super) decimal: Int,
    pub(super) timestamp: Int,
}

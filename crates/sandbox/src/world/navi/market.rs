use std::collections::HashMap;

use serde_json::{Value, json};
use sui_sdk_types::Address;

use super::{Account, RAY_DECIMALS, STORAGE, STORAGE_V24, markets::MAIN};
use crate::{
    Error, Key, Result, World,
    chain::{
        Holder, json,
        names::{self, FRAMEWORK},
        number::fixed,
    },
};

/// The ids of a market's tables.
pub(super) struct Tables {
    pub(super) reserves: Address,
    pub(super) users: Address,
    pub(super) emodes: Address,
    pub(super) user_emodes: Address,
    pub(super) weights: Address,
}

/// The dynamic fields of a `Storage`.
#[derive(Clone, Copy)]
pub(super) enum Extension {
    Emode,
    Market,
    BorrowWeight,
}

impl Extension {
    pub(super) fn key_type(self) -> String {
        let name = match self {
            Self::Emode => "EMODE_KEY",
            Self::Market => "MARKET_KEY",
            Self::BorrowWeight => "BORROW_WEIGHT_KEY",
        };
        format!("{STORAGE_V24}::{name}")
    }

    fn value_type(self) -> String {
        match self {
            Self::Emode => format!("{STORAGE_V24}::Emode"),
            Self::Market => format!("{STORAGE_V24}::MarketInfo"),
            Self::BorrowWeight => format!("{FRAMEWORK}::table::Table<u8,u64>"),
        }
    }

    pub(super) fn id_in(self, market: &str) -> Result<Address> {
        Ok(Key::marker(&self.key_type())?.id_under(names::address(market)?))
    }
}

/// NAVI markets, named by the id of their `Storage` (see [`markets`](crate::markets)).
impl World {
    /// Adds a market whose assets are `coins`, numbered in that order. It shares the oracle.
    pub fn add_market(&mut self, market: &str, coins: &[&str]) -> Result<()> {
        let [reserves, users, emodes, user_emodes, weights] = [(); 5].map(|()| self.store.new_id());
        let tables = Tables { reserves, users, emodes, user_emodes, weights };
        self.open_market(names::address(market)?, &tables)?;
        coins.iter().try_for_each(|coin| self.add_reserve(market, coin).map(drop))
    }

    /// Pauses or reopens a market.
    pub fn set_paused(&mut self, market: &str, paused: bool) -> Result<()> {
        json::set(self.object_mut(market)?, "/paused", paused)
    }

    /// Adds an e-mode pair in which `collateral` has this LTV and threshold, and returns its id.
    pub fn add_emode(
        &mut self,
        market: &str,
        collateral: &str,
        debt: &str,
        ltv: f64,
        threshold: f64,
    ) -> Result<u64> {
        let asset = |coin, is_collateral: bool, ltv, threshold| -> Result<Value> {
            Ok(json!({
                "assetId": self.reserve(market, coin)?.asset,
                "isCollateral": is_collateral,
                "isDebt": !is_collateral,
                "ltv": fixed(ltv, RAY_DECIMALS)?.to_string(),
                "lt": fixed(threshold, RAY_DECIMALS)?.to_string(),
                "liquidation_bonus": fixed(0.05, RAY_DECIMALS)?.to_string(),
            }))
        };
        let pair = json!({
            "assetA": asset(collateral, true, ltv, threshold)?,
            "assetB": asset(debt, false, 0.0, 0.0)?,
            "isActive": true,
        });
        let root = Extension::Emode.id_in(market)?;
        let next = json::integer(self.store.json(root)?, "/value/next_emode_id")?;
        let id = u64::try_from(next).map_err(|_| Error::Number(next as f64))?;
        json::set_integer(self.store.json_mut(root)?, "/value/next_emode_id", next + 1)?;
        let value_type = format!("{STORAGE_V24}::EmodeConfig");
        self.store.put_entry((root, "/value/emodes_pair"), Key::u64(id), value_type, pair)?;
        Ok(id)
    }

    /// Puts an account into an e-mode pair.
    pub fn enter_emode(&mut self, account: &Account, emode: u64) -> Result<()> {
        let table = (Extension::Emode.id_in(&account.market)?, "/value/user_emode_id");
        let key = Key::address(&account.address)?;
        self.store.put_entry(table, key, "u64".into(), emode.to_string().into()).map(drop)
    }

    pub(super) fn open_market(&mut self, id: Address, tables: &Tables) -> Result<()> {
        let number = self.navi.reserves.len();
        self.put_storage(
            id,
            json!({
                "id": id,
                "version": "16",
                "paused": false,
                "reserves": json::table(tables.reserves, 0),
                "reserves_count": 0,
                "users": [names::made_up("first user")],
                "user_info": json::table(tables.users, 1000),
            }),
        );
        let emode = json!({
            "emodes_pair": json::table(tables.emodes, 0),
            "user_emode_id": json::table(tables.user_emodes, 0),
            "next_emode_id": "0",
        });
        let info = json!({
            "market_id": number.to_string(),
            "last_market_id": "12",
            "is_main_market": id == names::address(MAIN)?,
        });
        self.put_extension(id, Extension::Emode, emode)?;
        self.put_extension(id, Extension::Market, info)?;
        self.put_extension(id, Extension::BorrowWeight, json::table(tables.weights, 0))
    }

    pub(super) fn put_storage(&mut self, id: Address, storage: Value) {
        self.store.put(id, format!("{STORAGE}::Storage"), Holder::Shared, storage);
        self.navi.reserves.insert(id, HashMap::new());
    }

    pub(super) fn put_extension(&mut self, id: Address, of: Extension, value: Value) -> Result<()> {
        self.store.put_field(id, Key::marker(&of.key_type())?, of.value_type(), value);
        Ok(())
    }
}

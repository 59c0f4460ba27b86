//! What wallets hold: `Coin` objects, and address balances.

use std::collections::BTreeMap;

use serde_json::json;
use sui_sdk_types::Address;

use crate::{
    Key, Result, World,
    chain::{
        Holder, json,
        names::{self, FRAMEWORK},
        number::units,
    },
};

/// The parent of all address balances (`sui::accumulator`).
const ACCUMULATOR_ROOT: Address = Address::from_static("0xacc");

/// One owner's amount of one coin, in its smallest units.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Held {
    pub(crate) in_coins: u64,
    pub(crate) at_address: u64,
}

/// What wallets hold, LP coins included.
impl World {
    /// Gives a wallet one more `Coin` object, and returns its id.
    pub fn give_coin(&mut self, wallet: &str, coin: &str, tokens: f64) -> Result<String> {
        let (owner, coin) = (names::address(wallet)?, self.coin(coin)?);
        let balance = units(tokens, coin.decimals)?.to_string();
        let move_type = format!("{FRAMEWORK}::coin::Coin<{}>", coin.move_type);
        let id = self.store.new_id();
        let json = json!({"id": id, "balance": balance});
        self.store.put(id, move_type, Holder::Address(owner), json);
        Ok(id.to_string())
    }

    /// Sets what a wallet holds as an address balance, which is no object of the wallet's.
    ///
    /// Returns the id of the accumulator's field that holds it. As on the chain, there is no such
    /// field while the balance is 0.
    pub fn set_address_balance(&mut self, wallet: &str, coin: &str, tokens: f64) -> Result<String> {
        let (owner, coin) = (names::address(wallet)?, self.coin(coin)?);
        let (balance, coin) = (units(tokens, coin.decimals)?, coin.move_type.clone());
        let key_type = format!("0x2::accumulator::Key<0x2::balance::Balance<{coin}>>");
        let key = Key::new(&key_type, owner.into(), json!({"address": owner}))?;
        let value_type = format!("{FRAMEWORK}::accumulator::U128");
        let value = json!({"value": balance.to_string()});
        let id = self.store.put_field(ACCUMULATOR_ROOT, key, value_type, value);
        if balance == 0 {
            self.store.remove(id);
        }
        self.address_balances.entry(owner).or_default().insert(coin, id);
        Ok(id.to_string())
    }

    /// By canonical coin type.
    pub(crate) fn balances(&self, owner: Address) -> BTreeMap<String, Held> {
        let mut balances = BTreeMap::<String, Held>::new();
        let objects = self.store.held_by(Holder::Address(owner));
        for (coin, amount) in objects.filter_map(|(_, object)| object.as_coin()) {
            let held = balances.entry(coin.to_owned()).or_default();
            held.in_coins = held.in_coins.saturating_add(amount);
        }
        for (coin, &id) in self.address_balances.get(&owner).into_iter().flatten() {
            let amount = self.store.json(id).and_then(|field| json::integer(field, "/value/value"));
            if let Ok(amount) = amount {
                let held = balances.entry(coin.clone()).or_default();
                held.at_address = amount.try_into().unwrap_or(u64::MAX);
            }
        }
        balances
    }
}

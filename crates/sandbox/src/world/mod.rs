//! What the servers show. Each module adds its own methods to [`World`].

pub(crate) mod aftermath;
pub(crate) mod balances;
pub(crate) mod cetus;
pub(crate) mod coin;
mod flowx;
pub(crate) mod navi;
pub(crate) mod preset;
pub(crate) mod prices;
mod raw;

use std::collections::{BTreeMap, HashMap};

use jiff::Timestamp;
use serde_json::json;
use sui_sdk_types::Address;

use crate::{
    Clock, Coin, Farm, Result,
    chain::{Holder, Store, names::FRAMEWORK},
    clock::millis,
};

const CLOCK: Address = Address::from_static("0x6");

/// The simulated chain and market.
///
/// Its methods set state; they do not enforce the contracts' rules. A test may borrow past a cap
/// or from a paused market, in order to reach any state that it wants to see handled. A method
/// that fails may have done part of its work.
#[derive(Debug)]
pub struct World {
    pub(crate) clock: Clock,
    pub(crate) store: Store,
    /// By canonical type.
    pub(crate) coins: BTreeMap<String, Coin>,
    /// By CoinGecko id.
    pub(crate) listings: BTreeMap<String, prices::Listing>,
    /// The accumulator's fields, by owner and coin type.
    address_balances: HashMap<Address, BTreeMap<String, Address>>,
    aftermath: aftermath::Aftermath,
    cetus: cetus::Cetus,
    flowx: flowx::FlowX,
    navi: navi::Navi,
    /// The pool and vault that presets of one pair share.
    preset_venues: HashMap<([String; 2], Farm), (String, String)>,
}

impl World {
    pub(crate) fn new(clock: Clock) -> Result<Self> {
        let mut world = Self {
            clock,
            store: Store::default(),
            coins: BTreeMap::new(),
            listings: BTreeMap::new(),
            address_balances: HashMap::new(),
            aftermath: aftermath::Aftermath::default(),
            cetus: cetus::Cetus::default(),
            flowx: flowx::FlowX::default(),
            navi: navi::Navi::default(),
            preset_venues: HashMap::new(),
        };
        for coin in coin::built_in() {
            world.add_coin(coin)?;
        }
        world.make_up_default_histories()?;
        world.open_main_market()?;
        world.write_flowx_container();
        world.show_time(world.clock.now());
        Ok(world)
    }

    /// Updates the objects that follow the clock. A node calls this before each read.
    pub(crate) fn show_time(&mut self, now: Timestamp) {
        let json = json!({"id": CLOCK, "timestamp_ms": millis(now).to_string()});
        if self.store.get(CLOCK).is_none_or(|clock| clock.json != json) {
            self.store.put(CLOCK, format!("{FRAMEWORK}::clock::Clock"), Holder::Shared, json);
        }
        self.stamp_oracle(now);
    }

    fn now_ms(&self) -> u64 {
        millis(self.clock.now())
    }
}

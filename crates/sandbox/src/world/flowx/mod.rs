//! FlowX's constant-product pairs (v2) and their farms, in the layouts of the published packages.

mod farm;
mod pair;
mod stake;

use std::collections::{BTreeMap, HashMap};

use serde_json::json;
use sui_sdk_types::Address;

use crate::{
    Result, World,
    chain::{Holder, json, names},
};

const AMM: &str = "0xba153169476e8c3114962261d1edc70de5ad9781b83cc617ecc8c1923191cae0";
const FARMING: &str = "0x943535499ac300765aa930072470e0b515cfd7eebcaa5c43762665eaad9cc6f2";
const CONTAINER: Address =
    Address::from_static("0xb65dcbf63fd3ad5d0ebfbf334780dc9f785eff38a4459e37ab08fa79576ee511");
/// The container's bag.
const PAIRS: Address =
    Address::from_static("0xd15e209f5a250d6055c264975fee57ec09bf9d6acdda3b5f866f76023d1563e6");
/// The chain gives LP no decimals. These only make its amounts tokens, like all others here.
const LP_DECIMALS: u8 = 9;

#[derive(Debug, Default)]
pub(super) struct FlowX {
    treasurer: Option<Address>,
    /// By the id of their dynamic field, as are the farms.
    pairs: BTreeMap<Address, pair::Pair>,
    farms: HashMap<Address, farm::Farm>,
    /// Each stake's farm.
    farm_of: HashMap<Address, Address>,
}

/// FlowX's container.
impl World {
    /// Appoints a treasurer, or none, as at the start. With one, the protocol is owed a sixth of
    /// what each pair has earned since its last deposit.
    pub fn set_flowx_treasurer(&mut self, treasurer: Option<&str>) -> Result<()> {
        let treasurer = treasurer.map(names::address).transpose()?;
        self.flowx.treasurer = treasurer.filter(|&address| address != Address::ZERO);
        self.write_flowx_container();
        Ok(())
    }

    pub(super) fn write_flowx_container(&mut self) {
        let json = json!({
            "id": CONTAINER,
            "pairs": json::table(PAIRS, self.flowx.pairs.len() as u64),
            "treasury": {"treasurer": self.flowx.treasurer.unwrap_or(Address::ZERO)},
        });
        self.store.put(CONTAINER, format!("{AMM}::factory::Container"), Holder::Shared, json);
    }
}

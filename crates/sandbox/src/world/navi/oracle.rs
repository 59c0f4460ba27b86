use jiff::Timestamp;
use serde_json::{Value, json};
use sui_sdk_types::Address;

use crate::{
    Coin, Error, Freshness, Key, Result, World,
    chain::{Holder, json, names, number::fixed},
    clock::millis,
};

const MODULE: &str = "0xca441b44943c16be0e6e23c5a955bb971537ea3289ae8016fbf33fffe1fd210f::oracle";
const ORACLE: Address =
    Address::from_static("0x1568865ed9a0b5ec414220e8f79b3d04c77acc82358f6e5ae4635687392ffbef");
const PRICES: Address =
    Address::from_static("0xc0601facd3b98d1e82905e660bf9f5998097dedcf86ed802cf485865e3e3667c");

/// One coin's entry in the oracle.
#[derive(Debug)]
pub(super) struct Feed {
    id: u8,
    field: Address,
    /// `None` leaves a recorded time as it is.
    freshness: Option<Freshness>,
}

/// NAVI's oracle, which prices every coin that has a reserve.
impl World {
    /// Moves a price in the oracle alone. It is rounded to the coin's decimals, as on mainnet.
    pub fn set_oracle_price(&mut self, coin: &str, usd: f64) -> Result<()> {
        let field = self.feed(coin)?.field;
        let price = self.store.json_mut(field)?;
        let value = fixed(usd, json::byte(price, "/value/decimal")?)?;
        json::set_integer(price, "/value/value", value)
    }

    /// Ages or freezes the time of a price in the oracle.
    pub fn set_oracle_freshness(&mut self, coin: &str, freshness: Freshness) -> Result<()> {
        self.feed(coin)?.freshness = Some(freshness);
        self.stamp_oracle(self.clock.now());
        Ok(())
    }

    /// The object id of a coin's price in the oracle, to aim a fault at or to change by hand.
    pub fn oracle_price_id(&self, coin: &str) -> Result<String> {
        let feed = self.navi.feeds.get(&names::canonical(coin)?);
        feed.map(|feed| feed.field.to_string())
            .ok_or_else(|| Error::unknown("oracle price of", coin))
    }

    pub(in crate::world) fn has_oracle_price(&self, coin: &str) -> bool {
        self.navi.feeds.get(coin).is_some_and(|feed| self.store.get(feed.field).is_some())
    }

    pub(in crate::world) fn stamp_oracle(&mut self, now: Timestamp) {
        for feed in self.navi.feeds.values() {
            let Some(freshness) = feed.freshness else { continue };
            let stamp = millis(freshness.stamp(now)).to_string();
            // A price that was removed or reshaped by hand stays so.
            if self.store.json(feed.field).is_ok_and(|price| price["value"]["timestamp"] != stamp)
                && let Ok(price) = self.store.json_mut(feed.field)
                && let Some(time) = price.pointer_mut("/value/timestamp")
            {
                *time = stamp.into();
            }
        }
    }

    fn feed(&mut self, coin: &str) -> Result<&mut Feed> {
        let feed = self.navi.feeds.get_mut(&names::canonical(coin)?);
        feed.ok_or_else(|| Error::unknown("oracle price of", coin))
    }

    pub(super) fn open_oracle(&mut self) {
        self.replace_oracle(json!({
            "id": ORACLE,
            "version": "4",
            "update_interval": "15000",
            "price_oracles": json::table(PRICES, 0),
        }));
    }

    /// The new oracle has no prices.
    pub(super) fn replace_oracle(&mut self, oracle: Value) {
        self.store.put(ORACLE, format!("{MODULE}::PriceOracle"), Holder::Shared, oracle);
        self.store.remove_fields(PRICES);
        self.navi.feeds.clear();
    }

    pub(super) fn put_recorded_price(&mut self, id: u8, price: Value) {
        self.store.put_field(PRICES, Key::u8(id), format!("{MODULE}::Price"), price);
    }

    pub(super) fn link_recorded_price(&mut self, coin: String, id: u8) {
        let field = Key::u8(id).id_under(PRICES);
        self.navi.feeds.insert(coin, Feed { id, field, freshness: None });
    }

    /// Prices a coin unless it has a price, and returns its oracle id.
    pub(super) fn add_feed(&mut self, coin: &str) -> Result<u8> {
        if let Some(feed) = self.navi.feeds.get(coin) {
            return Ok(feed.id);
        }
        let size = json::integer(self.store.json(ORACLE)?, "/price_oracles/size")?;
        let id = u8::try_from(size).map_err(|_| Error::Invalid("the oracle holds 256 prices"))?;
        let &Coin { usd, decimals, .. } = self.coin(coin)?;
        let price = json!({
            "value": fixed(usd, decimals)?.to_string(),
            "decimal": decimals,
            "timestamp": self.now_ms().to_string(),
        });
        let table = (ORACLE, "/price_oracles");
        let field = self.store.put_entry(table, Key::u8(id), format!("{MODULE}::Price"), price)?;
        let freshness = Some(Freshness::Fresh);
        self.navi.feeds.insert(coin.to_owned(), Feed { id, field, freshness });
        Ok(id)
    }
}

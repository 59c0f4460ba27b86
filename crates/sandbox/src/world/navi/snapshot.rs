use std::str::FromStr;

use serde_json::Value;

use super::{Reserve, STORAGE, STORAGE_V24, market::Extension};
use crate::{
    Error, Key, Result, World,
    chain::{json, names},
};

/// Recorded NAVI state.
impl World {
    /// Replaces a market and the oracle with recorded ones, and serves them unchanged.
    ///
    /// `snapshot` has the objects `storage` and `price_oracle`, the map `storage_dynamic_fields` by
    /// key type, and the maps `reserves`, `prices` and `emodes` by number. What it leaves out does
    /// not exist, prices keep their recorded times, and the clock and price APIs stay as they are.
    /// [`set_scaled_balances`](Self::set_scaled_balances) adds an account and changes nothing else.
    pub fn load_navi_snapshot(&mut self, snapshot: &Value) -> Result<()> {
        let market = json::address(snapshot, "/storage/id")?;
        let reserves = json::address(snapshot, "/storage/reserves/id")?;
        self.store.remove_fields(reserves);
        self.store.remove_fields(json::address(snapshot, "/storage/user_info/id")?);
        self.put_storage(market, json::get(snapshot, "/storage")?.clone());

        let path = |of: Extension| format!("/storage_dynamic_fields/{}", of.key_type());
        for of in [Extension::Emode, Extension::Market, Extension::BorrowWeight] {
            self.put_extension(market, of, json::get(snapshot, &path(of))?.clone())?;
        }
        let table = |of, table| json::address(snapshot, &format!("{}{table}/id", path(of)));
        let pairs = table(Extension::Emode, "/emodes_pair")?;
        self.store.remove_fields(pairs);
        self.store.remove_fields(table(Extension::Emode, "/user_emode_id")?);
        self.store.remove_fields(table(Extension::BorrowWeight, "")?);
        for (id, pair) in numbered(snapshot, "/emodes")? {
            self.store.put_field(pairs, Key::u64(id), format!("{STORAGE_V24}::EmodeConfig"), pair);
        }

        self.replace_oracle(json::get(snapshot, "/price_oracle")?.clone());
        for (id, price) in numbered(snapshot, "/prices")? {
            self.put_recorded_price(id, price);
        }
        for (asset, data) in numbered(snapshot, "/reserves")? {
            let coin = names::canonical(json::text(&data, "/coin_type")?)?;
            self.link_recorded_price(coin.clone(), json::byte(&data, "/oracle_id")?);
            let value_type = format!("{STORAGE}::ReserveData");
            let field = self.store.put_field(reserves, Key::u8(asset), value_type, data);
            self.navi.reserves.entry(market).or_default().insert(coin, Reserve { asset, field });
        }
        Ok(())
    }
}

fn numbered<N: FromStr>(snapshot: &Value, path: &str) -> Result<Vec<(N, Value)>> {
    let entry = |(key, value): (&String, &Value)| {
        let number = key.parse().map_err(|_| Error::Layout(format!("{path}/{key}")))?;
        Ok((number, value.clone()))
    };
    json::map(snapshot, path)?.iter().map(entry).collect()
}

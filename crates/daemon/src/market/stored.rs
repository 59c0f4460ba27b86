//! The market as the database remembers it, for a start with no price source and for a takeover.

use std::sync::Mutex;

use hedgewatch_feeds::Quote;
use jiff::Timestamp;

use super::{Listing, Market};
use crate::{StoreError, store::Store};

impl Market {
    /// Adds to what is known already.
    ///
    /// A row that does not parse is passed over: all of this is fetched again anyway.
    pub(crate) async fn restore(&mut self, store: &mut Store) -> Result<(), StoreError> {
        let coins = "SELECT coin_type, coin_id, checked_ms FROM coins";
        for (coin, id, checked_ms) in store.rows::<(String, String, i64)>(coins).await? {
            if let (Ok(coin), Ok(checked)) = (coin.parse(), Timestamp::from_millisecond(checked_ms))
            {
                let listing = id.parse().map_or(Listing::Unlisted, Listing::Listed);
                self.looked_up.entry(coin).or_insert((listing, checked));
            }
        }
        let latest = "SELECT coin_id, observed_ms, usd FROM latest_prices";
        for (id, observed_ms, usd) in store.rows::<(String, i64, f64)>(latest).await? {
            if let (Ok(id), Ok(observed)) = (id.parse(), Timestamp::from_millisecond(observed_ms)) {
                let held = &mut self.records.entry(id).or_default().quote;
                *held = held.filter(|held| held.at() > observed).or(Quote::new(usd, observed));
            }
        }
        let daily = "SELECT coin_id, day, usd FROM daily_prices";
        for (id, day, usd) in store.rows::<(String, String, f64)>(daily).await? {
            if let (Ok(id), Ok(day)) = (id.parse(), day.parse()) {
                let _ = self.records.entry(id).or_default().history.insert(day, usd);
            }
        }
        let lows = "SELECT coin_type, start_ms, usd FROM recent_lows";
        for (coin, start_ms, usd) in store.rows::<(String, i64, f64)>(lows).await? {
            if let Ok(coin) = coin.parse() {
                let low = self.lows.0.entry(coin).or_default().entry(start_ms).or_insert(usd);
                *low = low.min(usd);
            }
        }
        self.estimates = Mutex::default();
        Ok(())
    }
}

//! Market prices, and moving a price everywhere at once.

mod listing;
mod made_up;

use std::time::Duration;

use jiff::Timestamp;
pub(crate) use listing::{DAY, Listing};

use crate::{Error, Result, World, chain::number::positive, clock::earlier};

/// The time with which a price is stamped.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub enum Freshness {
    /// Always the clock's time.
    #[default]
    Fresh,
    /// Always this long before the clock's time.
    Aged(Duration),
    /// This time, however the clock moves.
    Frozen(Timestamp),
}

impl Freshness {
    pub(crate) fn stamp(self, now: Timestamp) -> Timestamp {
        match self {
            Self::Fresh => now,
            Self::Aged(age) => earlier(now, age),
            Self::Frozen(time) => time,
        }
    }
}

/// Prices. The methods for the price APIs take a coin type, or the CoinGecko id of any coin.
impl World {
    /// The price that the coin was added with, or last given by [`set_price`](Self::set_price).
    pub fn price(&self, coin: &str) -> Result<f64> {
        Ok(self.coin(coin)?.usd)
    }

    /// Moves a coin's price in its pools, in NAVI's oracle and on the price APIs.
    pub fn set_price(&mut self, coin: &str, usd: f64) -> Result<()> {
        let mut coin = self.coin(coin)?.clone();
        coin.usd = usd;
        let coin_type = coin.move_type.clone();
        self.add_coin(coin)?;
        if self.has_oracle_price(&coin_type) {
            self.set_oracle_price(&coin_type, usd)?;
        }
        self.arbitrage_cetus_pools_of(&coin_type)?;
        self.arbitrage_flowx_pairs_of(&coin_type)?;
        self.arbitrage_pools_of(&coin_type)
    }

    /// Moves a price on the price APIs alone. An id that is new becomes listed.
    pub fn set_market_price(&mut self, coin: &str, usd: f64) -> Result<()> {
        let (id, usd, now) = (self.listing_id(coin)?, positive(usd)?, self.clock.now());
        self.listings.entry(id).or_insert_with(|| Listing::new(usd, now)).set_price(usd, now);
        Ok(())
    }

    /// Ages or freezes the time of a price on the price APIs.
    pub fn set_market_freshness(&mut self, coin: &str, freshness: Freshness) -> Result<()> {
        self.listing_mut(coin)?.freshness = freshness;
        Ok(())
    }

    /// Takes a coin and its history off the price APIs.
    pub fn delist(&mut self, coin: &str) -> Result<()> {
        let id = self.listing_id(coin)?;
        self.listings.remove(&id).map(drop).ok_or_else(|| Error::unknown("listing", id))
    }

    /// Replaces a coin's daily history. Each point counts for the midnight (UTC) of its day.
    ///
    /// Gaps stay gaps, and a point is served only once the clock has reached it. A midnight that
    /// passes from now on and has no point gets the market price of that moment.
    pub fn set_history(
        &mut self,
        coin: &str,
        points: impl IntoIterator<Item = (Timestamp, f64)>,
    ) -> Result<()> {
        let now = self.clock.now();
        let points = points.into_iter().map(|(time, usd)| Ok((time.as_second(), positive(usd)?)));
        self.listing_mut(coin)?.set_history(points.collect::<Result<Vec<_>>>()?, now);
        Ok(())
    }

    fn listing_id(&self, coin: &str) -> Result<String> {
        if !coin.contains("::") {
            return Ok(coin.to_owned());
        }
        self.coin(coin)?.listing.clone().ok_or_else(|| Error::unknown("listing for", coin))
    }

    fn listing_mut(&mut self, coin: &str) -> Result<&mut Listing> {
        let id = self.listing_id(coin)?;
        self.listings.get_mut(&id).ok_or_else(|| Error::unknown("listing", id))
    }
}

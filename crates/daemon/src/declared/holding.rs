//! A declared share of a pool, whose amounts follow prices as arbitrage would move them.

use hedgewatch_feeds::{
    Address,
    reading::{Range, Share},
};
use jiff::Timestamp;

use super::DeclaredCoin;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct DeclaredHolding {
    /// A stand-in, which stays while the venue, the coins and the range do.
    pub(crate) pool: Address,
    pub(crate) venue: String,
    pub(crate) at: Timestamp,
    pub(crate) coins: [DeclaredCoin; 2],
    pub(crate) amounts: [f64; 2],
    /// The second coin for one of the first. `None` for a constant-product pool.
    pub(crate) bounds: Option<[f64; 2]>,
    /// The key of its position, if it has a loan of its own and so joins no other holding.
    pub(crate) apart: Option<String>,
}

impl DeclaredHolding {
    pub(crate) fn is_empty(&self) -> bool {
        self.liquidity() <= 0.0
    }

    /// What it holds when one of the first coin costs `price` of the second.
    pub(crate) fn share_at(&self, price: f64) -> Share {
        let ([low, high], liquidity) = (self.roots(), self.liquidity());
        let root = price.sqrt().clamp(low, high);
        let amounts = [liquidity * (root.recip() - high.recip()), liquidity * (root - low)];
        let mut share = Share::new(liquidity, amounts);
        share.range = self.bounds.map(|bounds| Range::new(self.pool, bounds, price, liquidity));
        share
    }

    /// The lowest and highest price at which the pool held the declared amounts.
    /// They differ only if it had run out of a coin.
    pub(crate) fn declared_prices(&self) -> [f64; 2] {
        let price = (self.amounts[1] / self.liquidity() + self.roots()[0]).powi(2);
        let [has_a, has_b] = self.amounts.map(|tokens| tokens > 0.0);
        [if has_b { price } else { 0.0 }, if has_a { price } else { f64::INFINITY }]
    }

    /// The L with (x + L/√high)(y + L·√low) = L². The amounts fix it, so no past price is needed.
    fn liquidity(&self) -> f64 {
        let ([x, y], [low, high]) = (self.amounts, self.roots());
        let (quadratic, linear) = (1.0 - low / high, x * low + y / high);
        (linear + (linear * linear + 4.0 * quadratic * x * y).sqrt()) / (2.0 * quadratic)
    }

    fn roots(&self) -> [f64; 2] {
        self.bounds.map_or([0.0, f64::INFINITY], |bounds| bounds.map(f64::sqrt))
    }
}

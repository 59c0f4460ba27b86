//! Concentrated liquidity in a snapshot.

use hedgewatch_feeds::Address;
use serde::{Deserialize, Serialize};

use crate::{
    HoldingView, Snapshot,
    wording::{percent, price},
};

/// The prices between which a holding works. Each is tokens B for one A.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RangeView {
    /// The object that stands for it.
    pub id: Address,
    /// At this price and below, it holds only A.
    pub low: f64,
    /// At this price and above, it holds only B.
    pub high: f64,
    /// In its pool. For a declared holding, on the market.
    pub price: f64,
    /// It earns only while it is.
    pub in_range: bool,
    /// Its pool accepts no trades and no withdrawals.
    pub paused: bool,
}

impl RangeView {
    /// Its two prices: `1.5 to 2.25`.
    pub fn extent(&self) -> String {
        // Beyond this it is a full range in all but name, and its prices have dozens of digits.
        const REMOTE: f64 = 1e9;
        let low = if self.price / self.low > REMOTE { "0".to_owned() } else { price(self.low) };
        let high =
            if self.high / self.price > REMOTE { "∞".to_owned() } else { price(self.high) };
        format!("{low} to {high}")
    }

    /// Where the price stands: `in range, 4.2% from its top` or `3% below the range`.
    pub fn standing(&self) -> String {
        let (down, up) = (1.0 - self.low / self.price, self.high / self.price - 1.0);
        let nearer_the_top = self.high / self.price < self.price / self.low;
        let place = match (self.in_range, nearer_the_top) {
            (true, true) if up < 10.0 => format!("in range, {} from its top", percent(up)),
            (true, false) if down < 0.9 => format!("in range, {} from its bottom", percent(down)),
            (true, _) => "in range".to_owned(),
            (false, true) => format!("{} above the range", percent(self.price / self.high - 1.0)),
            (false, false) => format!("{} below the range", percent(1.0 - self.price / self.low)),
        };
        if self.paused { place + ", in a paused pool" } else { place }
    }
}

impl HoldingView {
    /// In tokens B.
    fn value_at(&self, price: f64) -> f64 {
        self.amounts[0] * price + self.amounts[1]
    }
}

impl Snapshot {
    /// The holdings that have a range, each with it.
    pub fn ranges(&self) -> impl Iterator<Item = (&HoldingView, &RangeView)> {
        self.holdings.iter().filter_map(|holding| Some((holding, holding.range.as_ref()?)))
    }

    /// The unit of its ranges' prices, such as `USDC per SUI`.
    pub fn price_unit(&self) -> Option<String> {
        let [a, b] = &self.tokens[..] else { return None };
        Some(format!("{} per {}", b.symbol, a.symbol))
    }

    /// It has holdings, and all are out of range, so it earns nothing.
    pub fn is_idle(&self) -> bool {
        let is_out = |holding: &HoldingView| holding.range.is_some_and(|range| !range.in_range);
        !self.holdings.is_empty() && self.holdings.iter().all(is_out)
    }

    /// The share of the LP value that is in range. `None` unless a holding has a range.
    pub fn in_range_share(&self) -> Option<f64> {
        let price = self.pool_price()?;
        let value = |holding: &HoldingView| holding.value_at(price);
        let earning = self.holdings.iter().filter(|it| it.range.is_none_or(|range| range.in_range));
        let earning = earning.fold(0.0, |sum, holding| sum + value(holding));
        Some(earning / self.holdings.iter().map(value).sum::<f64>()).filter(|it| it.is_finite())
    }

    pub(crate) fn largest_range(&self) -> Option<RangeView> {
        let value = |(holding, range): &(&HoldingView, &RangeView)| holding.value_at(range.price);
        self.ranges().max_by(|a, b| value(a).total_cmp(&value(b))).map(|(_, range)| *range)
    }

    pub(crate) fn is_concentrated(&self) -> bool {
        self.ranges().next().is_some()
    }

    /// The amount of a token that its drift is measured against: the amount in the pool, or, since a
    /// range can run out of it, half the LP value. With no market price the pool's own will do.
    pub(crate) fn yardstick(&self, side: usize) -> Option<f64> {
        let [a, b] = &self.tokens[..] else { return None };
        let amounts = [a.in_pool?, b.in_pool?];
        let tokens = self.pool_price().map_or(amounts[side], |in_pool| {
            let price = a.price_usd.zip(b.price_usd).map_or(in_pool, |(a, b)| a / b);
            let value_in_b = amounts[0] * price + amounts[1];
            [value_in_b / price, value_in_b][side] / 2.0
        });
        Some(tokens).filter(|tokens| tokens.is_normal())
    }

    fn pool_price(&self) -> Option<f64> {
        Some(self.ranges().next()?.1.price)
    }
}

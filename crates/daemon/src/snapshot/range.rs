//! Concentrated liquidity in a snapshot.

use hedgewatch_feeds::Address;
use serde::{Deserialize, Serialize};

use crate::{
    HoldingView, Snapshot,
    wording::{percent, price},
};

/// Ratios of a price to a range's end, between which the distance is worth a figure.
const TOUCHING: f64 = 1.000_005;
const FAR: f64 = 10.0;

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
        let nearer_the_top = self.high / self.price < self.price / self.low;
        let (edge, side, outside) = if nearer_the_top {
            (self.high, "top", "above")
        } else {
            (self.low, "bottom", "below")
        };
        let (inwards, outwards) = (edge / self.price, self.price / edge);
        let place = match (self.in_range, inwards.max(outwards)) {
            (true, ..TOUCHING) => format!("in range, at its very {side}"),
            (false, ..TOUCHING) => format!("just {outside} the range"),
            (true, FAR..) => "in range".to_owned(),
            (false, FAR..) => format!("far {outside} the range"),
            (true, _) => format!("in range, {} from its {side}", distance(inwards)),
            (false, _) => format!("{} {outside} the range", distance(outwards)),
        };
        if self.paused { place + ", in a paused pool" } else { place }
    }

    /// So near an end that the next trade may cross it: within 0.2%, or a twentieth of its width.
    pub(crate) fn is_on_an_edge(&self) -> bool {
        let margin = ((self.high / self.low).ln() / 20.0).min(0.002);
        [self.low, self.high].iter().any(|edge| (self.price / edge).ln().abs() < margin)
    }
}

/// A stablecoin's range is a few hundredths of a percent wide.
fn distance(ratio: f64) -> String {
    let change = (ratio - 1.0).abs();
    if change < 0.001 { format!("{:.3}%", 100.0 * change) } else { percent(change) }
}

impl HoldingView {
    /// In tokens B.
    pub(crate) fn value_at(&self, price: f64) -> f64 {
        self.amounts[0] * price + self.amounts[1]
    }
}

impl Snapshot {
    /// The holdings that have a range, each with it.
    pub fn ranges(&self) -> impl Iterator<Item = (&HoldingView, &RangeView)> {
        self.holdings.iter().filter_map(|holding| Some((holding, holding.range.as_ref()?)))
    }

    pub(crate) fn ranges_out(&self) -> impl Iterator<Item = (&HoldingView, &RangeView)> {
        self.ranges().filter(|(_, range)| !range.in_range)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_standing_has_the_digits_that_it_needs() {
        for (low, high, price, expected) in [
            (0.9996, 1.0005, 1.0, "in range, 0.040% from its bottom"),
            (1.0, 2.0, 1.0, "in range, at its very bottom"),
            (1.0, 2.0, 2.0, "just above the range"),
            (1.0, 2.0, 0.75, "25% below the range"),
            (1.0, 2.0, 2e4, "far above the range"),
            (1e-9, 1e9, 3.0, "in range"),
        ] {
            let (id, in_range) = ([0; 32].into(), (low..high).contains(&price));
            let range = RangeView { id, low, high, price, in_range, paused: false };
            assert_eq!(range.standing(), expected);
        }
    }
}

//! The ticks between which a position works, and what follows from them.

use super::tick::{Q64, SqrtPrice, Tick};
use crate::{reading::Unread, sui::Int};

#[derive(Debug, Clone, Copy)]
pub(super) struct Span {
    lower: Tick,
    upper: Tick,
}

impl Span {
    pub(super) fn new(lower: Tick, upper: Tick) -> Result<Self, Unread> {
        let span = (lower < upper).then_some(Self { lower, upper });
        span.ok_or_else(|| Unread::new("its range is empty or reversed"))
    }

    pub(super) fn edges(self) -> [Tick; 2] {
        [self.lower, self.upper]
    }

    /// The tick decides, not the price: a pool that fell exactly to an edge is in the tick below.
    pub(super) fn contains(self, current: Tick) -> bool {
        (self.lower..self.upper).contains(&current)
    }

    /// What withdrawing `liquidity` would pay, in each coin's smallest unit.
    pub(super) fn amounts(self, liquidity: Int, price: SqrtPrice) -> Result<[Int; 2], Unread> {
        let [low, high] = self.edges().map(|edge| edge.sqrt_price().get());
        let price = price.get().max(low).min(high);
        let a = liquidity * (high - price) * Q64 / (high * price);
        let b = liquidity * (price - low) / Q64;
        Ok([a.get()?, b.get()?])
    }
}

//! What the LP position holds, and whether it earns, at given prices.

use crate::{PriceRange, Scenario};

/// A position that is worth 1 when both prices are 1.
#[derive(Debug)]
pub(super) struct Pool {
    /// Absent for the constant-product pool.
    pub(super) range: Option<PriceRange>,
    /// 1 for a token that is hedged, and 0 for one that is not.
    pub(super) hedged: [f64; 2],
}

/// What a rebalance looks at, in tokens.
pub(super) struct Holdings<T> {
    /// The amount of each token in the pool, or 0 for a token that is not hedged.
    pub(super) hedgeable: [T; 2],
    /// What drift is a share of: the amount that is worth half the position. A constant-product
    /// pool holds just that. A range can run out of a token, and this stays above 0.
    pub(super) half: [T; 2],
}

impl Pool {
    pub(super) fn new(scenario: &Scenario) -> Self {
        Self { range: scenario.concentration(), hedged: scenario.hedged_legs() }
    }

    pub(super) fn earns_at(&self, [a, b]: [f64; 2]) -> bool {
        // A real price that is on an edge may be divided to just outside it, as 2.4 / 3 is.
        let slack = 1.0 + 4.0 * f64::EPSILON;
        self.range
            .is_none_or(|range| (range.low() / slack..=range.high() * slack).contains(&(a / b)))
    }

    /// On how many of a path's days the position earns.
    pub(super) fn days_in_range(&self, path: &[[f64; 2]]) -> usize {
        path.iter().filter(|&&prices| self.earns_at(prices)).count()
    }

    pub(super) fn value(&self, [a, b]: [f64; 2]) -> f64 {
        match self.range.map(|range| range.amounts(a / b)) {
            Some(amounts) => amounts[0] * a + amounts[1] * b,
            None => (a * b).sqrt(),
        }
    }

    pub(super) fn holdings(&self, prices: [f64; 2]) -> Holdings<f64> {
        let value = self.value(prices);
        let half = prices.map(|price| 0.5 * value / price);
        let held = self.range.map_or(half, |range| range.amounts(prices[0] / prices[1]));
        Holdings { hedgeable: [0, 1].map(|token| held[token] * self.hedged[token]), half }
    }
}

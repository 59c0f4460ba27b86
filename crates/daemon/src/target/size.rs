//! How large a position was when its target LTV was adopted.

use std::collections::BTreeMap;

use hedgewatch_feeds::Address;
use serde::{Deserialize, Serialize};

use crate::position::{Pair, Position};

/// Liquidity that changes by more than this share makes it another position.
pub(crate) const RESIZE: f64 = 0.1;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Size {
    key: String,
    pub(super) hedge: Option<f64>,
    /// Of all its holdings. `None` while they are unknown.
    lp_units: Option<f64>,
    /// By the holding's id, since the units of different pools and ranges do not add up.
    #[serde(default)]
    parts: BTreeMap<Address, Part>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
struct Part {
    units: f64,
    /// Its share of the position's value.
    weight: f64,
}

impl Size {
    pub(super) fn of(position: &Position<'_>, hedge: Option<f64>) -> Self {
        let mut parts = BTreeMap::<_, Part>::new();
        for (held, weight) in position.pair.iter().flat_map(Pair::weighted) {
            let part = parts.entry(held.id()).or_default();
            (part.units, part.weight) = (part.units + held.share.lp_units, part.weight + weight);
        }
        let lp_units = parts.values().map(|part| part.units).reduce(|sum, units| sum + units);
        Self { key: position.key.clone(), hedge, lp_units, parts }
    }

    pub(super) fn is_like(&self, then: &Self) -> bool {
        let resized =
            self.growth_since(then).is_some_and(|it| !(1.0 - RESIZE..=1.0 + RESIZE).contains(&it));
        (&self.key, self.hedge) == (&then.key, then.hedge) && !resized
    }

    /// The factor by which deposits and withdrawals have changed it. Prices have no part in it.
    fn growth_since(&self, then: &Self) -> Option<f64> {
        let (units, units_then) = self.lp_units.zip(then.lp_units)?;
        if then.parts.is_empty() {
            return Some(units / units_then);
        }
        let both = then.parts.iter().filter_map(|(id, then)| Some((then, self.parts.get(id)?)));
        let (grown, old_share) = both.fold((0.0, 0.0), |(grown, old_share), (then, now)| {
            (grown + then.weight * now.units / then.units, old_share + now.weight)
        });
        Some(if old_share > 0.0 { grown / old_share } else { 0.0 })
    }
}

//! The one range that stands for a pair's holdings in the simulation.

use hedgewatch_model::PriceRange;

use crate::position::{Held, Pair};

/// With less than this share of its value in either token, a pair is near the edge of its range.
///
/// What it holds there says little of what it will hold, and would give a target that swings with
/// the price. So its targets are worked out as for the middle of the range.
const LOPSIDED: f64 = 0.25;

pub(super) fn is_lopsided(pair: &Pair) -> bool {
    value_shares(pair).is_some_and(|shares| shares.iter().any(|share| *share < LOPSIDED))
}

/// The range that holds the same tokens and trades as deeply at today's price, relative to that
/// price. For one range it is that range. `None` while no holding is in range.
pub(super) fn equivalent(pair: &Pair) -> Option<PriceRange> {
    // L·√price, as a share of the value. A constant-product holding has half its value.
    let depth = |(held, weight): (&Held, f64)| {
        let [a, b] = held.share.amounts;
        let range = held.share.range.as_ref();
        weight * range.map_or(0.5, |it| it.liquidity * it.price.sqrt() / (a * it.price + b))
    };
    let active = pair.weighted().filter(|(held, weight)| held.is_active() && *weight > 0.0);
    let depth = Some(active.map(depth).sum::<f64>()).filter(|depth| depth.is_normal())?;
    let shares = if is_lopsided(pair) { [0.5; 2] } else { value_shares(pair)? };
    // A's value is depth·(1 − 1/√high), and B's is depth·(1 − √low).
    let [inverse_high, low] = shares.map(|share| (1.0 - share / depth).max(0.0).powi(2));
    PriceRange::new(low, inverse_high.recip()).ok()
}

fn value_shares(pair: &Pair) -> Option<[f64; 2]> {
    let (amounts, halves) = (pair.amounts()?, pair.half_value()?);
    Some([0, 1].map(|side| amounts[side] / halves[side] / 2.0))
}

//! Ticks, and square roots of prices with 64 binary places.

use std::sync::LazyLock;

use ruint::aliases::{U256, U512};

/// Ticks run from minus this to this.
pub(super) const TICK_BOUND: i32 = 443_636;
pub(super) const Q64: f64 = (1u128 << 64) as f64;

/// For each bit of a tick, √1.0001 to the power of its value, with 96 binary places, and the
/// inverse of that with 64. Both are rounded down, which gives the contract's constants.
static FACTORS: LazyLock<[(U256, U256); 19]> = LazyLock::new(|| {
    const PLACES: usize = 192;
    let mut power = ((U512::from(10_001) << (2 * PLACES)) / U512::from(10_000)).root(2);
    std::array::from_fn(|_| {
        let (up, down) = (power >> (PLACES - 96), (U512::ONE << (PLACES + 64)) / power);
        power = (power * power) >> PLACES;
        (up.saturating_to(), down.saturating_to())
    })
});

/// The root of the price at a tick, rounded at each step as the contract rounds it.
pub(super) fn root_at(tick: i32) -> u128 {
    let places: usize = if tick < 0 { 64 } else { 96 };
    let mut root = U256::ONE << places;
    for (bit, &(up, down)) in FACTORS.iter().enumerate() {
        if tick.unsigned_abs() & (1 << bit) != 0 {
            root = (root * if tick < 0 { down } else { up }) >> places;
        }
    }
    (root >> (places - 64)).saturating_to()
}

/// The highest tick whose price is not above this one.
pub(super) fn tick_at(root: u128) -> i32 {
    let (mut at_most, mut above) = (-TICK_BOUND, TICK_BOUND + 1);
    while above - at_most > 1 {
        let middle = at_most.midpoint(above);
        if root_at(middle) <= root {
            at_most = middle;
        } else {
            above = middle;
        }
    }
    at_most
}

/// The smallest units of A and B that one unit of liquidity between two ticks stands for.
pub(super) fn amounts_per_liquidity(ticks: [i32; 2], root: u128) -> [f64; 2] {
    let [low, high] = ticks.map(root_at);
    let root = root.max(low).min(high);
    [(high - root) as f64 * Q64 / root as f64 / high as f64, root.saturating_sub(low) as f64 / Q64]
}

//! NAVI's integer arithmetic, rounding step for step as its contract does.

use crate::{
    reading::Unread,
    sui::{Checked, Int},
};

pub(super) const RAY_DECIMALS: u8 = 27;
pub(super) const RAY: Int = Int::new(10_u128.pow(27));
pub(super) const BALANCE_DECIMALS: u8 = 9;
pub(super) const WEIGHT_DECIMALS: u8 = 4;
pub(super) const PLAIN_WEIGHT: Int = Int::new(10_000);
const SECONDS_A_YEAR: Int = Int::new(31_536_000);
const TWO: Int = Int::new(2);

/// `a · b` in rays, rounded half up.
pub(super) fn ray_mul(a: impl Into<Checked>, b: impl Into<Checked>) -> Checked {
    (a.into() * b + Int::new(10_u128.pow(27) / 2)) / RAY
}

/// `a / b` in rays, rounded half up.
pub(super) fn ray_div(a: impl Into<Checked>, b: impl Into<Checked>) -> Checked {
    let b = b.into();
    (a.into() * RAY + b / TWO) / b
}

/// Whole seconds. A reserve can be newer than the checkpoint that gave the time.
pub(super) fn seconds_between(earlier_ms: Int, later_ms: Int) -> Result<Int, Unread> {
    (later_ms.above(earlier_ms) / Int::new(1000)).get()
}

/// The factor by which deposits grow: simple interest.
pub(super) fn supply_growth(yearly_rate: Int, seconds: Int) -> Checked {
    RAY + yearly_rate * seconds / SECONDS_A_YEAR
}

/// The factor by which debts grow: `(1 + x)^t` to the third term of its binomial series.
pub(super) fn debt_growth(yearly_rate: Int, t: Int) -> Checked {
    let x = yearly_rate / SECONDS_A_YEAR;
    let x2 = ray_mul(x, x);
    let x3 = ray_mul(x2, x);
    let pairs = t * t.above(Int::ONE);
    RAY + x * t + pairs * x2 / TWO + pairs * t.above(TWO) * x3 / Int::new(6)
}

/// Dollars, with a balance's 9 decimals.
pub(super) fn value(amount: Int, price: Int, price_decimals: u8) -> Result<Int, Unread> {
    (amount * price / Int::ten_to(price_decimals)).get()
}

/// The mean of the ratios in `(value, ratio)` pairs, weighted by value. Zero if there is no value.
pub(super) fn mean_ratio(collateral: &[(Int, Int)]) -> Result<Int, Unread> {
    let total = total_value(collateral)?;
    if total.is_zero() {
        return Ok(Int::ZERO);
    }
    ray_div(collateral.iter().map(|&(value, ratio)| ray_mul(value, ratio)).sum::<Checked>(), total)
        .get()
}

pub(super) fn total_value(collateral: &[(Int, Int)]) -> Result<Int, Unread> {
    collateral.iter().map(|&(value, _)| Checked::from(value)).sum::<Checked>().get()
}

pub(super) fn weighted_debt(debts: &[(Int, Int)]) -> Result<Int, Unread> {
    debts.iter().map(|&(value, weight)| value * weight / PLAIN_WEIGHT).sum::<Checked>().get()
}

/// From `(value, threshold)` and `(value, weight)` pairs. `None` without debt.
pub(super) fn health_factor(
    collateral: &[(Int, Int)],
    debts: &[(Int, Int)],
) -> Result<Option<Int>, Unread> {
    let debt = weighted_debt(debts)?;
    if debt.is_zero() {
        return Ok(None);
    }
    ray_mul(ray_div(total_value(collateral)?, debt), mean_ratio(collateral)?).get().map(Some)
}

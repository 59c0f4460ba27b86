//! The contract's interest arithmetic, in rays.

use serde_json::Value;

use crate::{
    Error, Result,
    chain::{json, number::mul_add_div},
};

const RAY: u128 = 10u128.pow(27);
const YEAR: u128 = 365 * 86_400;

/// One half of a reserve.
#[derive(Clone, Copy)]
pub(super) enum Side {
    Supply,
    Borrow,
}

impl Side {
    /// The JSON pointer to something of this side in a reserve's field: `{}` stands for its name.
    pub(super) fn path(self, pattern: &str) -> String {
        let name = match self {
            Self::Supply => "supply",
            Self::Borrow => "borrow",
        };
        format!("/value/{}", pattern.replace("{}", name))
    }
}

pub(super) fn mul(a: u128, b: u128) -> Result<u128> {
    mul_add_div(a, b, RAY / 2, RAY)
}

pub(super) fn div(a: u128, b: u128) -> Result<u128> {
    mul_add_div(a, RAY, b / 2, b)
}

/// A side's index at `now_ms`: simple interest on supply, three terms of the series on debt.
pub(super) fn index(reserve: &Value, side: Side, now_ms: u64) -> Result<u128> {
    let stored = json::integer(reserve, &side.path("current_{}_index"))?;
    let updated_ms = json::integer(reserve, "/value/last_update_timestamp")?;
    let t = u128::from(now_ms).saturating_sub(updated_ms) / 1000;
    if t == 0 {
        return Ok(stored);
    }
    let rate = json::integer(reserve, &side.path("current_{}_rate"))?;
    let terms = match side {
        Side::Supply => [mul_add_div(rate, t, 0, YEAR)?, 0, 0],
        Side::Borrow => {
            let x = rate / YEAR;
            let (x2, pairs) = (mul(x, x)?, t * (t - 1));
            [
                mul_add_div(x, t, 0, 1)?,
                mul_add_div(pairs, x2, 0, 2)?,
                mul_add_div(pairs * t.saturating_sub(2), mul(x2, x)?, 0, 6)?,
            ]
        }
    };
    let factor = terms.into_iter().try_fold(RAY, u128::checked_add);
    mul(factor.ok_or(Error::Number(rate as f64 / RAY as f64))?, stored)
}

/// Stores both indices as of `now_ms`, as the contract does before any change.
pub(super) fn accrue(reserve: &mut Value, now_ms: u64) -> Result<()> {
    for side in [Side::Supply, Side::Borrow] {
        let index = index(reserve, side, now_ms)?;
        json::set_integer(reserve, &side.path("current_{}_index"), index)?;
    }
    json::set_integer(reserve, "/value/last_update_timestamp", now_ms.into())
}

//! Between people's decimals and the chain's integers.

use ruint::aliases::U256;

use crate::{Error, Result};

/// `value` × 10^`decimals`, rounded. It goes by the decimal digits, so 0.85 gives 85 and zeros.
pub(crate) fn fixed(value: f64, decimals: u8) -> Result<u128> {
    if !value.is_finite() || value < 0.0 {
        return Err(Error::Number(value));
    }
    let text = value.abs().to_string();
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    let places = usize::from(decimals);
    let rounds_up = fraction.as_bytes().get(places).is_some_and(|digit| *digit >= b'5');
    let truncated = format!("{whole}{fraction:0<places$.places$}").parse::<u128>();
    truncated.map(|units| units.saturating_add(rounds_up.into())).map_err(|_| Error::Number(value))
}

/// A number of a coin's smallest units, which must fit a `Balance`.
pub(crate) fn units(tokens: f64, decimals: u8) -> Result<u64> {
    u64::try_from(fixed(tokens, decimals)?).map_err(|_| Error::Number(tokens))
}

pub(crate) fn float(units: u128, decimals: u8) -> f64 {
    units as f64 / 10f64.powi(decimals.into())
}

pub(crate) fn positive(value: f64) -> Result<f64> {
    if value.is_finite() && value > 0.0 { Ok(value) } else { Err(Error::Number(value)) }
}

/// (`a` × `b` + `extra`) / `divisor`, rounded down, with 256 bits in between.
pub(crate) fn mul_add_div(a: u128, b: u128, extra: u128, divisor: u128) -> Result<u128> {
    (U256::from(a) * U256::from(b) + U256::from(extra))
        .checked_div(U256::from(divisor))
        .and_then(|quotient| u128::try_from(quotient).ok())
        .ok_or(Error::Number(a as f64 * b as f64 / divisor as f64))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_convert_exactly() {
        assert_eq!(fixed(0.85, 27).unwrap(), 850_000_000_000_000_000_000_000_000);
        assert_eq!(fixed(0.006_934_6, 6).unwrap(), 6935);
        assert_eq!(fixed(1e-12, 9).unwrap(), 0);
        assert_eq!(fixed(-0.0, 9).unwrap(), 0);
    }

    #[test]
    fn what_the_chain_cannot_hold_is_refused() {
        for value in [-1.0, f64::NAN, f64::INFINITY, 1e300, 2e10] {
            assert!(units(value, 9).is_err(), "{value}");
        }
    }
}

//! Move's unsigned integers, with arithmetic that fails where a contract would abort.

use std::{fmt, ops};

use jiff::Timestamp;
use ruint::aliases::U256;
use serde::{Deserialize, Deserializer, de};

use crate::reading::Unread;

/// Any Move integer, from `u8` to `u256`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Int(U256);

/// The result of arithmetic on [`Int`]s. An overflow or a zero divisor spoils all that follows,
/// so that a formula can be written plainly and checked once, by [`Checked::get`].
#[derive(Debug, Clone, Copy)]
#[must_use]
pub(crate) struct Checked(Option<U256>);

impl Int {
    pub(crate) const ZERO: Self = Self::new(0);
    pub(crate) const ONE: Self = Self::new(1);

    #[expect(clippy::cast_possible_truncation, reason = "splits the value into its two halves")]
    pub(crate) const fn new(value: u128) -> Self {
        Self(U256::from_limbs([value as u64, (value >> 64) as u64, 0, 0]))
    }

    pub(crate) fn ten_to(power: u8) -> Checked {
        Checked(U256::from(10).checked_pow(U256::from(power)))
    }

    pub(crate) fn is_zero(self) -> bool {
        self.0.is_zero()
    }

    /// `self - other`, or zero if `other` is the larger.
    pub(crate) fn above(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }

    /// The square root, rounded down.
    pub(crate) fn sqrt(self) -> Self {
        Self(self.0.root(2))
    }

    /// The float nearest to `self / 10^decimals`, so that a stored 85% is exactly `0.85`.
    pub(crate) fn scaled(self, decimals: u8) -> f64 {
        format!("{self}e-{decimals}").parse().unwrap_or_else(|_| unreachable!("digits parse"))
    }

    /// Reads it as milliseconds since 1970.
    pub(crate) fn time(self) -> Result<Timestamp, Unread> {
        let time = i64::try_from(self.0).ok().and_then(|ms| Timestamp::from_millisecond(ms).ok());
        time.ok_or_else(|| Unread::new(format!("{self} ms is not a time")))
    }

    pub(crate) fn narrow<T: TryFrom<u128>>(self) -> Result<T, Unread> {
        let narrow = u128::try_from(self.0).ok().and_then(|value| T::try_from(value).ok());
        narrow.ok_or_else(|| Unread::new(format!("{self} is out of range")))
    }
}

impl Checked {
    pub(crate) fn get(self) -> Result<Int, Unread> {
        self.0.map(Int).ok_or_else(|| Unread::new("its numbers overflow or divide by zero"))
    }
}

impl From<u64> for Int {
    fn from(value: u64) -> Self {
        Self::new(value.into())
    }
}

impl From<Timestamp> for Int {
    fn from(time: Timestamp) -> Self {
        u64::try_from(time.as_millisecond()).unwrap_or(0).into()
    }
}

impl From<Int> for Checked {
    fn from(value: Int) -> Self {
        Self(Some(value.0))
    }
}

macro_rules! checked_operator {
    ($operator:ident, $method:ident, $checked:ident) => {
        impl<T: Into<Checked>> ops::$operator<T> for Checked {
            type Output = Checked;

            fn $method(self, other: T) -> Checked {
                Checked(self.0.zip(other.into().0).and_then(|(a, b)| a.$checked(b)))
            }
        }

        impl<T: Into<Checked>> ops::$operator<T> for Int {
            type Output = Checked;

            fn $method(self, other: T) -> Checked {
                Checked::from(self).$method(other)
            }
        }
    };
}

checked_operator!(Add, add, checked_add);
checked_operator!(Sub, sub, checked_sub);
checked_operator!(Mul, mul, checked_mul);
checked_operator!(Div, div, checked_div);

impl std::iter::Sum for Checked {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Int::ZERO.into(), ops::Add::add)
    }
}

impl fmt::Display for Int {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl<'de> Deserialize<'de> for Int {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Visitor)
    }
}

/// The node renders up to `u32` as a number, and wider integers as decimal strings.
struct Visitor;

impl de::Visitor<'_> for Visitor {
    type Value = Int;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an unsigned integer")
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<Int, E> {
        Ok(value.into())
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Int, E> {
        let is_exact = value.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(&value);
        let whole = U256::try_from(value).ok().filter(|_| is_exact);
        whole.map(Int).ok_or_else(|| E::invalid_value(de::Unexpected::Float(value), &self))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Int, E> {
        // The parser alone would skip underscores, and read no digits as zero.
        let is_digits = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        let whole = U256::from_str_radix(text, 10).ok().filter(|_| is_digits);
        whole.map(Int).ok_or_else(|| E::invalid_value(de::Unexpected::Str(text), &self))
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    #[test]
    fn what_is_not_an_integer_is_never_zero() {
        let too_large = json!("9".repeat(78));
        let others = [json!(""), json!("_"), json!("-1"), json!("0x1"), json!(0.4), json!(-1.0)];
        for value in others.into_iter().chain([too_large, json!(1e20), Value::Null]) {
            assert!(Int::deserialize(&value).is_err(), "{value}");
        }
        assert_eq!(Int::deserialize(json!(35.0)).unwrap(), Int::new(35));
    }

    #[test]
    fn a_failed_step_spoils_the_formula() {
        assert!((Int::ten_to(77) * Int::new(2) / Int::new(2)).get().is_err());
        assert!((Int::ZERO - Int::ONE + Int::ONE).get().is_err());
        assert!((Int::ONE / Int::ZERO * Int::ZERO).get().is_err());
        assert_eq!((Int::new(7) / Int::new(2) * Int::new(2)).get(), Ok(Int::new(6)));
    }
}

//! A number as people type it: `0.6` or `60%`.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Deserializer, de};

/// A finite number, written as a fraction or as a percentage.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Ratio(f64);

/// Text, or a number, that is not a finite ratio.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not a number; write it like 0.6 or 60%")]
pub struct RatioError(String);

impl Ratio {
    /// Refuses NaN and the infinities.
    pub fn new(value: f64) -> Result<Self, RatioError> {
        // Adding zero turns -0 into 0, which prints without a sign.
        if value.is_finite() { Ok(Self(value + 0.0)) } else { Err(RatioError(value.to_string())) }
    }

    /// The ratio as a fraction.
    pub fn get(self) -> f64 {
        self.0
    }
}

impl FromStr for Ratio {
    type Err = RatioError;

    fn from_str(text: &str) -> Result<Self, RatioError> {
        let number = match text.trim().strip_suffix('%').map(str::trim_end) {
            // Moving the decimal point gives exactly the number that the fraction would.
            Some(percent) => format!("{percent}e-2")
                .parse()
                .or_else(|_| percent.parse().map(|percent: f64| percent / 100.0)),
            None => text.trim().parse(),
        };
        let ratio = number.ok().and_then(|number| Self::new(number).ok());
        ratio.ok_or_else(|| RatioError(text.chars().take(40).collect()))
    }
}

impl<'de> Deserialize<'de> for Ratio {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(RatioVisitor)
    }
}

struct RatioVisitor;

impl de::Visitor<'_> for RatioVisitor {
    type Value = Ratio;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a ratio such as 0.6 or \"60%\"")
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Ratio, E> {
        Ratio::new(value).map_err(E::custom)
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Ratio, E> {
        self.visit_f64(value as f64)
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<Ratio, E> {
        self.visit_f64(value as f64)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Ratio, E> {
        text.parse().map_err(E::custom)
    }
}

//! Numbers that are checked once, when they are made.

use std::fmt;

use serde::{Deserialize, Serialize};

pub(crate) const DAYS_PER_YEAR: f64 = 365.0;

/// The values that a quantity may take. The upper end is always included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Limits {
    Between(f64, f64),
    PositiveUpTo(f64),
    WholeUpTo(f64),
}

impl Limits {
    pub(crate) fn check(self, value: f64) -> Result<f64, OutOfRange> {
        let holds = match self {
            Self::Between(low, high) => (low..=high).contains(&value),
            Self::PositiveUpTo(high) => value > 0.0 && value <= high,
            Self::WholeUpTo(high) => (0.0..=high).contains(&value) && value.fract() == 0.0,
        };
        // Adding zero turns -0 into 0, which prints without a sign.
        if holds { Ok(value + 0.0) } else { Err(OutOfRange { value, limits: self }) }
    }
}

/// Writes very large and very small numbers with an exponent.
pub(crate) struct Short(pub(crate) f64);

impl fmt::Display for Short {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(number) = *self;
        if number == 0.0 || (1e-6..1e9).contains(&number.abs()) {
            write!(formatter, "{number}")
        } else {
            write!(formatter, "{number:e}")
        }
    }
}

impl fmt::Display for Limits {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Between(low, high) => write!(formatter, "from {} to {}", Short(low), Short(high)),
            Self::PositiveUpTo(high) => write!(formatter, "above 0 and at most {}", Short(high)),
            Self::WholeUpTo(high) => write!(formatter, "a whole number from 0 to {}", Short(high)),
        }
    }
}

/// A number outside its limits. The message follows the quantity's name: "must be ..., not ...".
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("must be {limits}, not {}", Short(*value))]
pub struct OutOfRange {
    value: f64,
    limits: Limits,
}

impl OutOfRange {
    /// The number that was refused.
    pub fn value(&self) -> f64 {
        self.value
    }
}

macro_rules! quantity {
    ($(#[$doc:meta])* $name:ident, $low:literal..=$high:literal) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, Deserialize)]
        #[serde(try_from = "f64")]
        pub struct $name(f64);

        impl $name {
            /// Zero.
            pub const ZERO: Self = Self(0.0);
            /// One, or 100%.
            pub const ONE: Self = Self(1.0);

            #[doc = concat!("Accepts ", $low, " to ", $high, ".")]
            pub fn new(value: f64) -> Result<Self, OutOfRange> {
                Limits::Between($low, $high).check(value).map(Self)
            }

            /// The value as a fraction.
            pub fn get(self) -> f64 {
                self.0
            }
        }

        impl TryFrom<f64> for $name {
            type Error = OutOfRange;

            fn try_from(value: f64) -> Result<Self, OutOfRange> {
                Self::new(value)
            }
        }
    };
}

quantity!(
    /// The yearly standard deviation of a log price.
    Volatility, 0.0..=10_000.0
);
quantity!(
    /// The correlation of two tokens' log returns.
    Correlation, -1.0..=1.0
);
quantity!(
    /// The chance of an event.
    Probability, 0.0..=1.0
);
quantity!(
    /// The amount of a token that is borrowed, over the amount of it in the pool.
    HedgeRatio, 0.0..=1.0
);

impl Probability {
    /// For a computed value, which rounding may have carried just past an end.
    pub(crate) fn clamped(value: f64) -> Self {
        Self(value.clamp(0.0, 1.0))
    }
}

impl HedgeRatio {
    pub(crate) fn clamped(value: f64) -> Self {
        Self(value.clamp(0.0, 1.0) + 0.0)
    }
}

/// How far ahead to look.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Horizon {
    days: f64,
}

impl Horizon {
    /// The longest horizon: five years, and a few days for leap years.
    pub const MAX_DAYS: f64 = 1830.0;

    /// Accepts any time above 0 and up to [`Self::MAX_DAYS`].
    pub fn days(days: f64) -> Result<Self, OutOfRange> {
        Limits::PositiveUpTo(Self::MAX_DAYS).check(days).map(|days| Self { days })
    }

    /// The length in days.
    pub fn in_days(self) -> f64 {
        self.days
    }

    /// The length in years of 365 days.
    pub fn in_years(self) -> f64 {
        self.days / DAYS_PER_YEAR
    }
}

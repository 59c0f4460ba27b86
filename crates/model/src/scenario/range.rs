//! Concentrated liquidity: a position that trades only between two prices.

use std::fmt;

use crate::quantity::Short;

/// The prices of token A in token B between which a position provides liquidity, relative to
/// today's price, which is 1.
///
/// Below its range a position holds only token A, and above it only token B. It earns rewards only
/// inside. Today's price need not be inside.
///
/// ```
/// use hedgewatch_model::{PriceRange, Scenario};
///
/// // The price must double before this position sells any of its token A.
/// let scenario = Scenario::builder().range(PriceRange::new(2.0, 4.0)?).build()?;
/// assert_eq!(scenario.weights(), [1.0, 0.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PriceRange {
    low: f64,
    high: f64,
}

/// Why two numbers make no [`PriceRange`].
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PriceRangeError {
    /// An end is negative, or not a number.
    #[error("an end of a range must be a price of 0 or more, not {}", Short(*.0))]
    NotAPrice(f64),
    /// Both ends are this price.
    #[error("the range is empty, as both its ends are {}", Short(*.0))]
    Empty(f64),
    /// The low end is above the high end.
    #[error("the range is reversed: put {} before {}", Short(*high), Short(*low))]
    Reversed {
        /// What was given as the low end.
        low: f64,
        /// What was given as the high end.
        high: f64,
    },
}

impl PriceRange {
    /// Every price: the constant-product pool.
    pub const FULL: Self = Self { low: 0.0, high: f64::INFINITY };

    /// Accepts `0 <= low < high`. `high` may be infinite.
    pub fn new(low: f64, high: f64) -> Result<Self, PriceRangeError> {
        if let Some(end) = [low, high].into_iter().find(|end| end.is_nan() || *end < 0.0) {
            Err(PriceRangeError::NotAPrice(end))
        } else if low < high {
            // Adding zero turns -0 into 0, which prints without a sign.
            Ok(Self { low: low + 0.0, high })
        } else if low > high {
            Err(PriceRangeError::Reversed { low, high })
        } else {
            Err(PriceRangeError::Empty(low))
        }
    }

    /// The low end.
    pub fn low(self) -> f64 {
        self.low
    }

    /// The high end, which may be infinite.
    pub fn high(self) -> f64 {
        self.high
    }

    /// Whether a price, relative to today's, is inside. Both ends are.
    pub fn contains(self, price: f64) -> bool {
        (self.low..=self.high).contains(&price)
    }

    /// The tokens held at a price above 0 by a position that is worth 1 today, when each token is
    /// worth 1.
    pub(crate) fn amounts(self, price: f64) -> [f64; 2] {
        let value = self.value_of_unit_liquidity();
        self.amounts_of_unit_liquidity(price).map(|amount| amount / value)
    }

    /// 1 / L, where L is the liquidity that is worth 1 today.
    pub(crate) fn value_of_unit_liquidity(self) -> f64 {
        self.amounts_of_unit_liquidity(1.0).iter().sum()
    }

    /// 1/√price − 1/√high of A and √price − √low of B. Prices are subtracted rather than their
    /// roots, so that the narrowest range keeps its digits.
    fn amounts_of_unit_liquidity(self, price: f64) -> [f64; 2] {
        let Self { low, high } = self;
        let price = price.clamp(low, high);
        let root = price.sqrt();
        let headroom = if high.is_finite() { (high - price) / high } else { 1.0 };
        [headroom / (root * (1.0 + root / high.sqrt())), (price - low) / (root + low.sqrt())]
    }
}

/// `0.8× to 1.25×`, or `0.8× and up`.
impl fmt::Display for PriceRange {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.high.is_finite() {
            write!(formatter, "{}× to {}×", Short(self.low), Short(self.high))
        } else {
            write!(formatter, "{}× and up", Short(self.low))
        }
    }
}

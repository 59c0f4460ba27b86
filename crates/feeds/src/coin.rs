//! What identifies a coin, what people call it, and what it costs.

use std::{fmt, str::FromStr, sync::Arc};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use sui_sdk_types::StructTag;

use crate::prices::CoinId;

/// Bounds the type parser's recursion. Real coin types are under 300 bytes.
const MAX_TYPE_BYTES: usize = 1024;
const OFF_SUI: &str = "coingecko:";

/// A coin's Move type, the only thing that identifies it.
///
/// Short, long and bare addresses parse to the same value, which prints with all 64 digits.
/// A coin of another chain has no Move type, and goes by its id, as in `coingecko:arbitrum`.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct CoinType(Arc<str>);

/// Some text that is not a coin type.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{text:?} is not a coin type; one looks like 0x2::sui::SUI")]
pub struct CoinTypeError {
    text: String,
}

impl CoinType {
    /// The coin of another chain that has this id.
    pub fn off_sui(id: &CoinId) -> Self {
        Self(format!("{OFF_SUI}{id}").into())
    }

    /// The type with its address in full.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl FromStr for CoinType {
    type Err = CoinTypeError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim();
        let refusal = || CoinTypeError { text: text.chars().take(120).collect() };
        if text.len() > MAX_TYPE_BYTES {
            return Err(refusal());
        }
        if let Some(id) = text.strip_prefix(OFF_SUI) {
            return id.parse().map(|id| Self::off_sui(&id)).map_err(|_| refusal());
        }
        let digits = text.strip_prefix("0x").unwrap_or(text);
        let tag: StructTag = format!("0x{digits}").parse().map_err(|_| refusal())?;
        Ok(Self(tag.to_string().into()))
    }
}

impl TryFrom<String> for CoinType {
    type Error = CoinTypeError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse()
    }
}

impl From<CoinType> for String {
    fn from(coin_type: CoinType) -> Self {
        coin_type.as_str().to_owned()
    }
}

impl fmt::Display for CoinType {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

/// A coin and its name.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Coin {
    /// What people call it. It may come from a stranger, and never identifies the coin.
    pub symbol: String,
    /// Its identity.
    pub coin_type: CoinType,
}

impl Coin {
    /// Names a coin.
    pub fn new(symbol: &str, coin_type: CoinType) -> Self {
        Self { symbol: symbol.to_owned(), coin_type }
    }
}

/// A positive, finite price in US dollars, and when it was observed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Quote {
    usd: f64,
    at: Timestamp,
}

impl Quote {
    /// Gives `None` for zero, negative and non-finite prices, which are no prices.
    pub fn new(usd: f64, at: Timestamp) -> Option<Self> {
        (usd.is_normal() && usd > 0.0).then_some(Self { usd, at })
    }

    /// Dollars for one whole token.
    pub fn usd(self) -> f64 {
        self.usd
    }

    /// When the source observed it.
    pub fn at(self) -> Timestamp {
        self.at
    }
}

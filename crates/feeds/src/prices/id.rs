//! CoinGecko's name for a coin.

use std::{fmt, str::FromStr, sync::Arc};

use serde::{Deserialize, Serialize};

/// The longest ids, which name pools of several tokens, are about 100 bytes.
const MAX_ID_BYTES: usize = 160;

/// A CoinGecko API id, such as `suins-token`. DefiLlama knows coins by the same ids.
///
/// It holds only lower-case letters, digits, `-` and `_`, so it is safe in any part of a URL.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct CoinId(Arc<str>);

/// Some text that is not a CoinGecko id.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error(
    "{text:?} is not a CoinGecko id; one looks like suins-token, and the coin's page shows it as \
     \"API ID\""
)]
pub struct CoinIdError {
    text: String,
}

impl CoinId {
    /// The id, in lower case.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl FromStr for CoinId {
    type Err = CoinIdError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let id = text.trim();
        let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_');
        if (1..=MAX_ID_BYTES).contains(&id.len()) && id.bytes().all(is_allowed) {
            Ok(Self(id.to_ascii_lowercase().into()))
        } else {
            Err(CoinIdError { text: text.chars().take(60).collect() })
        }
    }
}

impl TryFrom<String> for CoinId {
    type Error = CoinIdError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse()
    }
}

impl From<CoinId> for String {
    fn from(id: CoinId) -> Self {
        id.as_str().to_owned()
    }
}

impl fmt::Display for CoinId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

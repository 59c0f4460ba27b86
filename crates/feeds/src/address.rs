//! The address of a wallet or an object.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

const DIGITS: usize = 64;

/// A Sui address, as a person gives it.
///
/// Sui pads a short address with zeros, so a dropped digit would name another, empty wallet.
/// Parsing therefore asks for all 64 digits. Letter case and surrounding space do not matter.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Address(pub(crate) sui_sdk_types::Address);

/// Why some text is not an address. The text is left out: it may be a key pasted by mistake.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AddressError {
    /// No `0x` in front.
    #[error("a Sui address starts with 0x; copy it from your wallet")]
    NoPrefix,
    /// A character that is not a hex digit.
    #[error("{0:?} cannot be part of a Sui address, which is 0x and 64 hex digits")]
    NotHex(char),
    /// Too few or too many digits.
    #[error("a Sui address has 64 hex digits after 0x, and this has {0}; copy it from your wallet")]
    Length(usize),
}

impl Address {
    /// The first and last four digits, as wallets show them.
    pub fn abbreviated(&self) -> String {
        let whole = self.to_string();
        format!("{}…{}", &whole[..6], &whole[whole.len() - 4..])
    }
}

impl FromStr for Address {
    type Err = AddressError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim().to_ascii_lowercase();
        let digits = text.strip_prefix("0x").ok_or(AddressError::NoPrefix)?;
        if let Some(stray) = digits.chars().find(|digit| !digit.is_ascii_hexdigit()) {
            return Err(AddressError::NotHex(stray));
        }
        match text.parse() {
            Ok(address) if digits.len() == DIGITS => Ok(Self(address)),
            _ => Err(AddressError::Length(digits.len())),
        }
    }
}

impl TryFrom<String> for Address {
    type Error = AddressError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse()
    }
}

impl From<Address> for String {
    fn from(address: Address) -> Self {
        address.to_string()
    }
}

impl From<[u8; 32]> for Address {
    fn from(bytes: [u8; 32]) -> Self {
        Self(sui_sdk_types::Address::new(bytes))
    }
}

impl From<Address> for [u8; 32] {
    fn from(address: Address) -> Self {
        address.0.into_inner()
    }
}

impl fmt::Display for Address {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl fmt::Debug for Address {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn case_and_space_do_not_matter() {
        let address: Address = format!(" 0X{} \n", "AB".repeat(32)).parse().unwrap();
        assert_eq!(address.to_string(), format!("0x{}", "ab".repeat(32)));
        assert_eq!(address.abbreviated(), "0xabab…abab");
    }

    #[test]
    fn a_slip_of_the_hand_is_refused() {
        let parse = |text: String| text.parse::<Address>().unwrap_err();
        assert_eq!(parse(format!("0x{}", "a".repeat(63))), AddressError::Length(63));
        assert_eq!(parse(format!("0x{}", "a".repeat(65))), AddressError::Length(65));
        assert_eq!(parse(format!("0x{}o", "a".repeat(63))), AddressError::NotHex('o'));
        assert_eq!(parse("a".repeat(64)), AddressError::NoPrefix);
    }
}

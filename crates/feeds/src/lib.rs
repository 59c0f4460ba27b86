//! Prices, Sui, pools and lenders, as hedgewatch reads them.

mod address;
pub mod chain;
mod coin;
#[doc(hidden)]
pub mod http;
mod lending;
mod pools;
pub mod prices;
pub mod reading;
mod sui;
pub mod text;

pub use address::{Address, AddressError};
pub use coin::{Coin, CoinType, CoinTypeError, Quote};

#[cfg(test)]
#[path = "../../../tests/support/outside.rs"]
mod outside;

//! Prices, Sui, pools and lenders, as hedgewatch reads them.

mod address;
mod coin;
pub mod prices;
pub mod reading;
pub mod text;

pub use address::{Address, AddressError};
pub use coin::{Coin, CoinType, CoinTypeError, Quote};

//! Prices in US dollars: live and daily from CoinGecko and DefiLlama, and daily from files.

pub mod files;
mod id;
mod known;
mod midnight;
mod web;

pub use id::{CoinId, CoinIdError};
pub use known::{KnownCoin, coin_on_sui, is_stablecoin, known_coin};
pub use web::{ApiKey, CoinGecko, DefiLlama, PriceError};

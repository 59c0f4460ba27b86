//! Prices, Sui, pools and lenders, as hedgewatch reads them.
//!
//! [`chain`] turns a wallet's address into a [`reading`] of its holdings and loans, and [`prices`]
//! reads price services and files. This example reads a simulated node.
//!
//! ```
//! use hedgewatch_feeds::{Address, chain::{ChainReader, Endpoint}};
//! use hedgewatch_sandbox::{Preset, Sandbox, coins::{CETUS, SUI}};
//!
//! # #[tokio::main]
//! # async fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let sandbox = Sandbox::start()?;
//! let wallet: Address = sandbox.world().open(&Preset::new(SUI, CETUS))?.wallet.parse()?;
//!
//! let mut reader = ChainReader::builder(vec![Endpoint::new(&sandbox.node().url())?]).build()?;
//! let reading = reader.read(&[wallet], jiff::Timestamp::now()).await?;
//! let found = &reading.wallets[&wallet];
//! assert_eq!((found.holdings.len(), found.accounts.len()), (1, 1));
//! # Ok(())
//! # }
//! ```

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

// A link to tests/support, since a package holds only what is under its own folder.
#[cfg(test)]
mod outside;

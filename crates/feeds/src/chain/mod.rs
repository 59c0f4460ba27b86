//! Reads wallets from Sui: finds what they hold, and follows it from one cycle to the next.
//!
//! ```no_run
//! # async fn example(wallet: hedgewatch_feeds::Address) -> Result<(), Box<dyn std::error::Error>> {
//! use hedgewatch_feeds::chain::{ChainReader, Endpoint};
//!
//! let node = Endpoint::new("https://fullnode.mainnet.sui.io")?;
//! let mut reader = ChainReader::builder(vec![node]).build()?;
//! let reading = reader.read(&[wallet], jiff::Timestamp::now()).await?;
//! println!("{} holdings", reading.wallets[&wallet].holdings.len());
//! # Ok(())
//! # }
//! ```

mod backoff;
mod builder;
mod discovery;
mod error;
mod node;
mod pass;
mod reader;
mod tracked;

use jiff::{SignedDuration, Timestamp};

pub use self::{
    builder::{BuildError, ChainReaderBuilder},
    error::ChainError,
    reader::ChainReader,
};
pub use crate::sui::{Endpoint, EndpointError};
use crate::{lending::LENDERS, pools::VENUES, sui::Source};

fn sources() -> impl Iterator<Item = &'static Source> {
    VENUES.iter().chain(LENDERS)
}

fn later(time: Timestamp, by: SignedDuration) -> Timestamp {
    time.checked_add(by).unwrap_or(Timestamp::MAX)
}

//! The price services. The clients read no clock and never retry: their caller decides when to ask.

mod coingecko;
mod defillama;
mod endpoint;
mod error;
mod reply;

use std::collections::BTreeSet;

pub use coingecko::{ApiKey, CoinGecko};
pub use defillama::DefiLlama;
pub use error::PriceError;
use jiff::Timestamp;
use serde_json::Value;

use super::CoinId;
use crate::Quote;

/// Keeps a whole URL under the 2 KiB that every proxy passes, with commas percent-encoded.
const MAX_LIST_BYTES: usize = 1800;

/// The distinct ids, in as few batches as fit a URL when each id takes `overhead` bytes more.
fn batches(ids: &[CoinId], overhead: usize) -> Vec<Vec<&CoinId>> {
    let mut batches: Vec<Vec<&CoinId>> = Vec::new();
    let mut bytes = 0;
    for id in ids.iter().collect::<BTreeSet<_>>() {
        let length = id.as_str().len() + overhead;
        bytes += length;
        match batches.last_mut() {
            Some(batch) if bytes <= MAX_LIST_BYTES => batch.push(id),
            _ => {
                batches.push(vec![id]);
                bytes = length;
            }
        }
    }
    batches
}

/// A price with its time in seconds. Without either it is no quote.
fn quote(usd: &Value, seconds: &Value) -> Option<Quote> {
    let seconds = whole(seconds).filter(|&seconds| seconds > 0)?;
    Quote::new(usd.as_f64()?, Timestamp::from_second(seconds).ok()?)
}

/// Neither service promises that a time is written as an integer.
#[expect(clippy::cast_possible_truncation, reason = "saturates far outside any valid time")]
fn whole(number: &Value) -> Option<i64> {
    number.as_f64().map(|number| number as i64)
}

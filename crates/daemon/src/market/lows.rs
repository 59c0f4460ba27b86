//! The last day's prices, thinned to the lowest in each ten minutes.

use std::collections::BTreeMap;

use hedgewatch_feeds::CoinType;
use jiff::Timestamp;

use crate::store::{Batch, Table, Value};

const SLOT_MS: i64 = 10 * 60 * 1000;
const DAY_MS: i64 = 24 * 60 * 60 * 1000;

/// By coin, then by the start of the slot in milliseconds.
#[derive(Debug, Default)]
pub(crate) struct Lows(pub(super) BTreeMap<CoinType, BTreeMap<i64, f64>>);

impl Lows {
    pub(crate) fn record(&mut self, coin: &CoinType, usd: f64, now: Timestamp, batch: &mut Batch) {
        let slot = slot(now);
        let slots = self.0.entry(coin.clone()).or_default();
        let key = |start| [Value::text(coin), Value::Integer(start)];
        if slots.get(&slot).is_none_or(|low| usd < *low) {
            slots.insert(slot, usd);
            batch.put(Table::RecentLows, key(slot), [Value::Real(usd)]);
        }
        while let Some(oldest) = slots.first_entry().filter(|oldest| *oldest.key() < slot - DAY_MS)
        {
            batch.delete(Table::RecentLows, key(oldest.remove_entry().0));
        }
    }

    /// How far prices have lifted the value of these tokens from its lowest in the last day.
    /// Each debt is a coin, an amount and its price now. `None` with no earlier price.
    pub(crate) fn surge(&self, debts: &[(&CoinType, f64, f64)], now: Timestamp) -> Option<f64> {
        let first = slot(now) - DAY_MS;
        let mut gains = BTreeMap::<i64, f64>::new();
        for &(coin, tokens, usd) in debts {
            for (&start, low) in self.0.get(coin).into_iter().flat_map(|slots| slots.range(first..))
            {
                *gains.entry(start).or_default() += tokens * (usd - low);
            }
        }
        let value: f64 = debts.iter().map(|(_, tokens, usd)| tokens * usd).sum();
        let gain = gains.into_values().reduce(f64::max)?.max(0.0);
        Some(gain / (value - gain)).filter(|surge| surge.is_finite())
    }
}

fn slot(time: Timestamp) -> i64 {
    time.as_millisecond().div_euclid(SLOT_MS) * SLOT_MS
}

//! Takes fetched prices into the market and the database. Each function says whether any failed.

use std::sync::Mutex;

use hedgewatch_calibrate::PriceSeries;
use hedgewatch_feeds::{CoinType, prices::CoinId};
use jiff::Timestamp;

use super::{Listing, Market, sources::Quotes};
use crate::store::{Batch, Table, Value};

impl Market {
    pub(super) fn take_lookups(
        &mut self,
        at: Timestamp,
        found: Vec<(CoinType, Result<Option<CoinId>, String>)>,
        batch: &mut Batch,
    ) -> bool {
        let failed = found.iter().any(|(_, id)| id.is_err());
        for (coin, id) in found {
            if let Ok(id) = &id {
                let id = Value::text(id.as_ref().map_or("", CoinId::as_str));
                batch.put(Table::Coins, [Value::text(&coin)], [id, Value::time(at)]);
            }
            let listing = match id {
                Ok(Some(id)) => Listing::Listed(id),
                Err(failure) if self.listing(&coin) != Listing::Unlisted => {
                    Listing::Unsettled(Some(failure))
                }
                _ => Listing::Unlisted,
            };
            self.looked_up.insert(coin, (listing, at));
        }
        failed
    }

    pub(super) fn take_quotes(
        &mut self,
        at: Timestamp,
        asked: Vec<CoinId>,
        quotes: &Quotes,
        failure: Option<&str>,
        batch: &mut Batch,
    ) -> bool {
        let failed = failure.is_some() && asked.iter().any(|id| !quotes.contains_key(id));
        for id in asked {
            let quote = quotes.get(&id).copied();
            let record = self.records.entry(id.clone()).or_default();
            record.quote_attempt =
                Some((at, failure.filter(|_| quote.is_none()).map(str::to_owned)));
            if let Some(quote) = quote {
                record.quote = Some(quote);
                batch.put(
                    Table::LatestPrices,
                    [Value::text(id)],
                    [Value::time(quote.at()), Value::Real(quote.usd())],
                );
            }
        }
        failed
    }

    pub(super) fn take_histories(
        &mut self,
        at: Timestamp,
        histories: Vec<(CoinId, Result<PriceSeries, String>)>,
        batch: &mut Batch,
    ) -> bool {
        let failed = histories.iter().any(|(_, history)| history.is_err());
        for (id, history) in histories {
            let record = self.records.entry(id.clone()).or_default();
            record.history_attempt = Some((at, history.as_ref().err().cloned()));
            let Ok(history) = history else { continue };
            // Services revise recent days, so the newer download wins.
            for (day, usd) in
                history.iter().filter(|&(day, usd)| record.history.get(day) != Some(usd))
            {
                batch.put(
                    Table::DailyPrices,
                    [Value::text(&id), Value::text(day)],
                    [Value::Real(usd)],
                );
            }
            record.history.merge(&history);
        }
        (self.estimates, self.rolling) = (Mutex::default(), Mutex::default());
        failed
    }
}

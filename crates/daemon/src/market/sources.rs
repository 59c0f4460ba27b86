//! The price services, in order of preference. A new one is a line of [`Sources::new`].

use std::{
    collections::BTreeMap,
    fmt::Debug,
    sync::{Mutex, MutexGuard, PoisonError},
};

use futures::future::BoxFuture;
use hedgewatch_calibrate::PriceSeries;
use hedgewatch_feeds::{
    CoinType, Quote,
    prices::{CoinGecko, CoinId, DefiLlama, PriceError},
};
use jiff::{SignedDuration, Timestamp};

use super::is_fresh;
use crate::{Clock, clock::shifted, config::Prices};

pub(crate) type Quotes = BTreeMap<CoinId, Quote>;
type Answer<'a, T> = BoxFuture<'a, Result<T, PriceError>>;

pub(crate) trait Service: Debug + Send + Sync {
    fn quotes<'a>(&'a self, ids: &'a [CoinId]) -> Answer<'a, Quotes>;
    fn history<'a>(&'a self, id: &'a CoinId, days: u16, now: Timestamp) -> Answer<'a, PriceSeries>;
}

macro_rules! services {
    ($($client:ty),*) => {$(
        impl Service for $client {
            fn quotes<'a>(&'a self, ids: &'a [CoinId]) -> Answer<'a, Quotes> {
                Box::pin(self.quotes(ids))
            }

            fn history<'a>(&'a self, id: &'a CoinId, days: u16, now: Timestamp) -> Answer<'a, PriceSeries> {
                Box::pin(self.history(id, days, now))
            }
        }
    )*};
}
services!(CoinGecko, DefiLlama);

#[derive(Debug)]
pub(crate) struct Source {
    pub(crate) name: &'static str,
    pub(crate) service: Box<dyn Service>,
    standing: Mutex<Standing>,
    clock: Clock,
}

#[derive(Debug, Default)]
struct Standing {
    /// The service asked to be left alone until then, for this reason.
    resting: Option<(Timestamp, String)>,
    last_success: Option<Timestamp>,
}

#[derive(Debug)]
pub(crate) struct Sources {
    pub(crate) all: Vec<Source>,
    /// The first source again. No other looks up coin types.
    directory: CoinGecko,
}

impl Source {
    fn new(name: &'static str, service: impl Service + 'static, clock: &Clock) -> Self {
        Self { name, service: Box::new(service), standing: Mutex::default(), clock: clock.clone() }
    }

    pub(crate) fn last_success(&self) -> Option<Timestamp> {
        self.standing().last_success
    }

    /// Makes the call, unless the service has asked for a rest.
    async fn ask<T>(&self, call: impl Future<Output = Result<T, PriceError>>) -> Result<T, String> {
        let now = self.clock.now();
        if let Some((_, reason)) = self.standing().resting.clone().filter(|(until, _)| now < *until)
        {
            return Err(reason);
        }
        let answer = call.await;
        // A rest counts from the answer that asks for it.
        let (now, mut standing) = (self.clock.now(), self.standing());
        answer.inspect(|_| standing.last_success = Some(now)).map_err(|error| {
            let rest = error.retry_after().and_then(|wait| wait.try_into().ok());
            standing.resting = rest.map(|rest| (shifted(now, rest), error.to_string()));
            tracing::warn!("{error}");
            error.to_string()
        })
    }

    fn standing(&self) -> MutexGuard<'_, Standing> {
        self.standing.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Sources {
    pub(crate) fn new(prices: &Prices, clock: &Clock) -> Self {
        let all = [
            Some(Source::new("coingecko", prices.coingecko.clone(), clock)),
            prices.defillama.clone().map(|client| Source::new("defillama", client, clock)),
        ];
        Self { all: all.into_iter().flatten().collect(), directory: prices.coingecko.clone() }
    }

    /// The newest price of each coin, and the first failure. A later source is asked only for the
    /// coins that still have no price younger than `max_age`.
    pub(super) async fn quotes(
        &self,
        mut ids: Vec<CoinId>,
        now: Timestamp,
        max_age: SignedDuration,
    ) -> (Quotes, Option<String>) {
        let (mut quotes, mut failure) = (Quotes::new(), None);
        for source in &self.all {
            if ids.is_empty() {
                break;
            }
            let answer = source.ask(source.service.quotes(&ids)).await;
            for (id, quote) in
                answer.map_err(|error| failure.get_or_insert(error)).unwrap_or_default()
            {
                let newer = quotes.get(&id).is_none_or(|held| held.at() < quote.at());
                if newer && is_fresh(quote, now, SignedDuration::MAX) {
                    quotes.insert(id, quote);
                }
            }
            ids.retain(|id| quotes.get(id).is_none_or(|quote| !is_fresh(*quote, now, max_age)));
        }
        (quotes, failure)
    }

    /// An id that the first source answers without, and that no other source has either.
    pub(super) async fn first_unknown(&self, mut ids: Vec<CoinId>) -> Option<CoinId> {
        // An answer with no price at all counts as a failure, so one id is sure to be known.
        let known = ["sui".parse::<CoinId>().ok()?];
        for (order, source) in self.all.iter().enumerate() {
            ids.first()?;
            match source.ask(source.service.quotes(&[&ids[..], &known].concat())).await {
                Ok(quotes) => ids.retain(|id| !quotes.contains_key(id)),
                Err(_) if order == 0 => return None,
                Err(_) => {}
            }
        }
        ids.into_iter().next()
    }

    pub(super) async fn history(
        &self,
        id: &CoinId,
        days: u16,
        now: Timestamp,
    ) -> Result<PriceSeries, String> {
        let mut failure = None;
        for source in &self.all {
            match source.ask(source.service.history(id, days, now)).await {
                Ok(series) => return Ok(series),
                Err(error) => drop(failure.get_or_insert(error)),
            }
        }
        Err(failure.unwrap_or_default())
    }

    pub(super) async fn find(&self, coin: &CoinType) -> Result<Option<CoinId>, String> {
        self.all[0].ask(self.directory.find(coin)).await
    }
}

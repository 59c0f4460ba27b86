//! The `[sui]`, `[prices]` and `[[coin]]` sections.

use std::collections::{BTreeMap, BTreeSet};

use hedgewatch_feeds::{
    CoinType,
    chain::{ChainReader, Endpoint},
    prices::{ApiKey, CoinGecko, CoinId, DefiLlama, is_stablecoin},
};
use jiff::SignedDuration;

use super::{
    Overrides,
    error::{ConfigError, Source},
    file, or_from_file,
    secret::Given,
};
use crate::alerts::Levels;

const MAINNET_URL: &str = "https://fullnode.mainnet.sui.io";
/// A node further behind than this has failed, and the next one is tried.
const MAX_CLOCK_LAG: SignedDuration = SignedDuration::from_mins(2);
/// CoinGecko's free plan gives 10,000 calls a month. This pace uses 8,928 of them.
const FREE_PLAN_PACE: SignedDuration = SignedDuration::from_mins(5);

#[derive(Debug, Clone)]
pub(crate) struct Sui {
    pub(crate) endpoints: Vec<Endpoint>,
    pub(crate) poll: SignedDuration,
    timeout: SignedDuration,
    discover_every: SignedDuration,
    max_clock_lag: SignedDuration,
    chain_id: Option<String>,
}

impl Sui {
    pub(super) fn read(
        file: &file::Sui,
        overrides: &Overrides,
        levels: &Levels,
        source: Source<'_>,
    ) -> Result<Self, ConfigError> {
        let urls = match &file.urls {
            _ if !overrides.sui_urls.is_empty() => overrides.sui_urls.clone(),
            None => vec![Given::new("the default Sui node", MAINNET_URL)],
            Some(urls) if urls.get_ref().is_empty() => {
                return Err(
                    source.error(&urls.span(), "urls: give at least one, or leave the key out")
                );
            }
            Some(urls) => urls
                .get_ref()
                .iter()
                .map(|url| Given::read(url, source))
                .collect::<Result<_, _>>()?,
        };
        let is_at = |url: &Given, host: &str| {
            let url = url::Url::parse(url.expose());
            url.is_ok_and(|url| url.host_str().is_some_and(|own| own.eq_ignore_ascii_case(host)))
        };
        let unused =
            file.headers.keys().find(|host| !urls.iter().any(|url| is_at(url, host.get_ref())));
        if let Some(host) = unused.filter(|_| overrides.sui_urls.is_empty()) {
            return Err(
                source.error(&host.span(), "these headers are for a host that is not in `urls`")
            );
        }
        let mut endpoints = Vec::new();
        for url in &urls {
            let mut endpoint = url.parse(Endpoint::new)?;
            let own = file.headers.iter().filter(|(host, _)| is_at(url, host.get_ref()));
            for (name, value) in own.flat_map(|(_, headers)| headers) {
                endpoint =
                    Given::read(value, source)?.parse(|value| endpoint.with_header(name, value))?;
            }
            endpoints.push(endpoint);
        }
        Ok(Self {
            endpoints,
            poll: file.poll.map_or(SignedDuration::from_secs(15), |it| it.0),
            timeout: file.timeout.map_or(SignedDuration::from_secs(10), |it| it.0),
            discover_every: file.discover_every.map_or(SignedDuration::from_mins(5), |it| it.0),
            max_clock_lag: MAX_CLOCK_LAG.min(levels.stale_chain_after),
            chain_id: file.chain_id.clone(),
        })
    }

    pub(super) fn reader(
        &self,
        endpoints: &[Endpoint],
        declared_coins: BTreeSet<CoinType>,
    ) -> Result<ChainReader, ConfigError> {
        let builder = ChainReader::builder(endpoints.to_vec())
            .pooled_elsewhere(declared_coins)
            .deadline(self.timeout.unsigned_abs())
            .max_clock_lag(self.max_clock_lag.unsigned_abs())
            .discover_every(self.discover_every.unsigned_abs());
        let builder =
            self.chain_id.iter().fold(builder, |builder, chain_id| builder.chain_id(chain_id));
        builder.build().map_err(|error| ConfigError::new("[sui]", error))
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Prices {
    pub(crate) coingecko: CoinGecko,
    pub(crate) defillama: Option<DefiLlama>,
    pub(crate) poll: SignedDuration,
    /// The poll would use up the free plan's month.
    pub(crate) over_budget: bool,
    pub(crate) coins: BTreeMap<CoinType, NamedCoin>,
}

/// A coin that the user has identified.
#[derive(Debug, Clone)]
pub(crate) struct NamedCoin {
    pub(crate) id: CoinId,
    pub(crate) stable: bool,
}

impl Prices {
    pub(super) fn read(
        file: &file::File,
        overrides: &Overrides,
        levels: &Levels,
        source: Source<'_>,
    ) -> Result<Self, ConfigError> {
        let prices = &file.prices;
        let from_file =
            overrides.coingecko_demo_key.is_none() && overrides.coingecko_pro_key.is_none();
        let [demo, pro] = [
            (&overrides.coingecko_demo_key, &prices.coingecko_demo_key),
            (&overrides.coingecko_pro_key, &prices.coingecko_pro_key),
        ]
        .map(|(given, written)| {
            or_from_file(given.as_ref(), written.as_ref().filter(|_| from_file), source)
        });
        let key = match (demo?, pro?) {
            (Some(_), Some(pro)) => pro.parse(|_| Err("give a Demo key or a Pro key, not both"))?,
            (Some(demo), None) => Some(ApiKey::demo(&demo.parse(plain_key)?)),
            (None, Some(pro)) => Some(ApiKey::pro(&pro.parse(plain_key)?)),
            (None, None) => None,
        };
        let default_url = key.as_ref().map_or(CoinGecko::FREE_URL, ApiKey::base_url);
        let url =
            or_from_file(overrides.coingecko_url.as_ref(), prices.coingecko_url.as_ref(), source)?
                .unwrap_or_else(|| Given::new("CoinGecko's default URL", default_url));
        let stand_in =
            or_from_file(overrides.defillama_url.as_ref(), prices.defillama_url.as_ref(), source)?
                .unwrap_or_else(|| Given::new("DefiLlama's default URL", DefiLlama::URL));

        let poll = prices.poll.as_ref().map_or(SignedDuration::from_mins(10), |it| it.get_ref().0);
        let written = prices.poll.as_ref().or(file.alerts.stale_price_after.as_ref());
        if let Some(written) = written.filter(|_| poll >= levels.stale_price_after) {
            let problem = "prices would go stale between polls; make `poll` in [prices] shorter than `stale_price_after` in [alerts]";
            return Err(source.error(&written.span(), problem));
        }
        let named = |coin: &file::Coin| {
            let id = coin.coingecko_id.0.clone();
            let stable = coin.stable.unwrap_or_else(|| is_stablecoin(&id));
            (coin.coin_type.clone(), NamedCoin { id, stable })
        };
        Ok(Self {
            coingecko: url.parse(|url| CoinGecko::new(url, key))?,
            defillama: (stand_in.expose() != "off")
                .then(|| stand_in.parse(DefiLlama::new))
                .transpose()?,
            poll,
            over_budget: poll < FREE_PLAN_PACE && url.expose().starts_with(CoinGecko::FREE_URL),
            coins: file.coin.iter().map(named).collect(),
        })
    }
}

fn plain_key(text: &str) -> Result<String, &'static str> {
    let is_plain = text.bytes().all(|byte| byte.is_ascii_graphic());
    is_plain.then(|| text.to_owned()).ok_or("a key has no spaces or special letters; copy it again")
}

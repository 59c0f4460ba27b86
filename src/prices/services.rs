//! Fetches a coin's history from CoinGecko, or from DefiLlama when that fails.

use std::{env, fmt};

use anyhow::anyhow;
use hedgewatch_feeds::prices::{ApiKey, CoinGecko, CoinId, DefiLlama};
use jiff::{Timestamp, civil::Date, tz::Offset};

use super::{Prices, Source};
use crate::failure::Failure;

const DEMO_KEY: &str = "HEDGEWATCH_COINGECKO_DEMO_KEY";
const PRO_KEY: &str = "HEDGEWATCH_COINGECKO_PRO_KEY";

/// Days fetched beyond a window's length, to make up for gaps and for today's late price.
const SPARE_DAYS: u16 = 10;

/// Longer than any coin has had a price.
const MAX_DAYS: u16 = 20 * 365;

/// A history that ends more days ago than this belongs to a coin that is no longer priced.
const MAX_AGE_DAYS: i32 = 3;

/// The URLs may hold tokens, so neither help nor `Debug` shows them.
#[derive(clap::Args)]
#[command(next_help_heading = "Price services")]
pub(super) struct ServiceArgs {
    #[arg(long, value_name = "URL", env = "HEDGEWATCH_COINGECKO_URL", hide_env_values = true)]
    #[arg(help = format!("CoinGecko's API. Its key comes from {DEMO_KEY} or {PRO_KEY}"))]
    coingecko_url: Option<String>,
    /// DefiLlama's API, which stands in for CoinGecko. With --coingecko-url, only if this is given
    #[arg(long, value_name = "URL", env = "HEDGEWATCH_DEFILLAMA_URL", hide_env_values = true)]
    defillama_url: Option<String>,
}

impl ServiceArgs {
    /// Fetches enough for `returns` returns up to `end`, and at least `min_days` days.
    pub(super) fn fetch(
        &self,
        id: &CoinId,
        end: Option<Date>,
        returns: usize,
        min_days: u16,
    ) -> Result<Prices, Failure> {
        let (coingecko, defillama) = self.clients()?;
        let now = Timestamp::now();
        let age = |date: Date| (Offset::UTC.to_datetime(now).date() - date).get_days();
        let days = days_to_fetch(end.map_or(0, age), returns).max(min_days);
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;

        let mut warnings = Vec::new();
        let (service, series) = match runtime.block_on(coingecko.history(id, days, now)) {
            Ok(series) => ("CoinGecko", series),
            Err(error) => match defillama.map(|api| runtime.block_on(api.history(id, days, now))) {
                Some(Ok(series)) => {
                    warnings.push(format!("DefiLlama stood in, because {error}"));
                    ("DefiLlama", series)
                }
                stand_in => {
                    let also = stand_in.and_then(Result::err).map(|also| format!(". {also}"));
                    let message =
                        anyhow!("no prices for {id}: {error}{}", also.unwrap_or_default());
                    let is_usage = error.is_misconfiguration();
                    return Err(if is_usage { Failure::usage(message) } else { message.into() });
                }
            },
        };
        if let Some((last, _)) = series.last().filter(|&(last, _)| age(last) > MAX_AGE_DAYS) {
            warnings.push(format!("{service} has no price after {last}"));
        }
        let source = Source::Service(service);
        Ok(Prices { name: id.to_string(), series, source, notes: Vec::new(), warnings })
    }

    /// CoinGecko's URL if it was given, and DefiLlama's if it may stand in.
    fn urls(&self) -> (Option<&str>, Option<&str>) {
        let [coingecko, defillama] = [&self.coingecko_url, &self.defillama_url]
            .map(|url| url.as_deref().filter(|url| !url.is_empty()));
        // Whoever points CoinGecko elsewhere does not expect calls to a public host.
        let defillama = defillama.or(coingecko.is_none().then_some(DefiLlama::URL));
        (coingecko, defillama.filter(|url| *url != "off"))
    }

    fn clients(&self) -> Result<(CoinGecko, Option<DefiLlama>), Failure> {
        let (coingecko_url, defillama_url) = self.urls();
        let key = key()?;
        let coingecko_url = coingecko_url.or(key.as_ref().map(ApiKey::base_url));
        let coingecko = CoinGecko::new(coingecko_url.unwrap_or(CoinGecko::FREE_URL), key);
        let defillama = defillama_url.map(DefiLlama::new).transpose();
        Ok((coingecko.map_err(Failure::usage)?, defillama.map_err(Failure::usage)?))
    }
}

impl fmt::Debug for ServiceArgs {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("ServiceArgs").finish_non_exhaustive()
    }
}

fn key() -> Result<Option<ApiKey>, Failure> {
    match [DEMO_KEY, PRO_KEY].map(|name| env::var(name).ok().filter(|key| !key.is_empty())) {
        [Some(_), Some(_)] => {
            Err(Failure::usage(anyhow!("{DEMO_KEY} and {PRO_KEY} are both set; unset one")))
        }
        [demo, pro] => Ok(demo.as_deref().map(ApiKey::demo).or(pro.as_deref().map(ApiKey::pro))),
    }
}

/// The spare days never take a request past what the free plans allow.
fn days_to_fetch(days_since_end: i32, returns: usize) -> u16 {
    let needed = usize::try_from(days_since_end).unwrap_or(0).saturating_add(returns);
    let needed = u16::try_from(needed).unwrap_or(MAX_DAYS).min(MAX_DAYS);
    let free = CoinGecko::FREE_HISTORY_DAYS;
    (needed + SPARE_DAYS).min(if needed <= free { free } else { MAX_DAYS })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_public_defillama_stands_in_only_for_the_public_coingecko() {
        let stand_in = |coingecko: Option<&str>, defillama: Option<&str>| {
            let [coingecko_url, defillama_url] =
                [coingecko, defillama].map(|url| url.map(Into::into));
            ServiceArgs { coingecko_url, defillama_url }.urls().1.map(str::to_owned)
        };
        assert_eq!(stand_in(None, None).as_deref(), Some(DefiLlama::URL));
        assert_eq!(stand_in(Some("http://127.0.0.1:1"), None), None);
        assert_eq!(stand_in(None, Some("off")), None);
        assert_eq!(stand_in(Some("a"), Some("b")).as_deref(), Some("b"));
    }
}

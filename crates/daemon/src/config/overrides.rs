//! Settings from flags and the environment, which beat the file.

use hedgewatch_feeds::Address;

use super::secret::Given;

/// Settings that take the place of the file's. Errors name each by its flag.
#[derive(Debug, Clone, Default)]
pub struct Overrides {
    pub(super) wallets: Vec<Address>,
    pub(super) sui_urls: Vec<Given>,
    pub(super) coingecko_url: Option<Given>,
    pub(super) coingecko_demo_key: Option<Given>,
    pub(super) coingecko_pro_key: Option<Given>,
    pub(super) defillama_url: Option<Given>,
    pub(super) database_url: Option<Given>,
    pub(super) listen: Option<Given>,
}

impl Overrides {
    /// Watches this wallet, and no wallet that only the file names. May be repeated.
    pub fn wallet(mut self, wallet: Address) -> Self {
        self.wallets.push(wallet);
        self
    }

    /// Reads from this Sui node. May be repeated, and nodes are tried in that order.
    pub fn sui_url(mut self, url: &str) -> Self {
        self.sui_urls.push(Given::new("--sui-url", url));
        self
    }

    /// CoinGecko's base URL.
    pub fn coingecko_url(self, url: &str) -> Self {
        Self { coingecko_url: Some(Given::new("--coingecko-url", url)), ..self }
    }

    /// A key of CoinGecko's free plan.
    pub fn coingecko_demo_key(self, key: &str) -> Self {
        Self { coingecko_demo_key: Some(Given::new("HEDGEWATCH_COINGECKO_DEMO_KEY", key)), ..self }
    }

    /// A key of a paid CoinGecko plan.
    pub fn coingecko_pro_key(self, key: &str) -> Self {
        Self { coingecko_pro_key: Some(Given::new("HEDGEWATCH_COINGECKO_PRO_KEY", key)), ..self }
    }

    /// DefiLlama's base URL, or `off`.
    pub fn defillama_url(self, url: &str) -> Self {
        Self { defillama_url: Some(Given::new("--defillama-url", url)), ..self }
    }

    /// `postgres://…` or `sqlite://path`.
    pub fn database_url(self, url: &str) -> Self {
        Self { database_url: Some(Given::new("--database-url", url)), ..self }
    }

    /// The address and port of the routes.
    pub fn listen(self, address: &str) -> Self {
        Self { listen: Some(Given::new("--listen", address)), ..self }
    }
}

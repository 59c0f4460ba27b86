//! What the watching commands share: their flags, their runtime and their exit statuses.

use std::{env, fmt, io, path::PathBuf};

use hedgewatch_daemon::{Config, Error, Overrides};
use hedgewatch_feeds::Address;

use crate::failure::Failure;

/// URLs may hold secrets, so neither help nor `Debug` shows them.
#[derive(clap::Args)]
#[command(next_help_heading = "Settings (a flag beats the environment, which beats the file)")]
pub(crate) struct ConfigArgs {
    /// The configuration [default: hedgewatch/config.toml in your configuration folder, if there]
    #[arg(long, value_name = "FILE", env = "HEDGEWATCH_CONFIG")]
    config: Option<PathBuf>,
    /// A Sui node's gRPC address; repeat it for nodes to fall back on
    #[arg(
        long,
        value_name = "URL",
        env = "HEDGEWATCH_SUI_URL",
        hide_env_values = true,
        value_delimiter = ','
    )]
    sui_url: Vec<String>,
    /// CoinGecko's API
    #[arg(long, value_name = "URL", env = "HEDGEWATCH_COINGECKO_URL", hide_env_values = true)]
    coingecko_url: Option<String>,
    /// DefiLlama's API, which stands in for CoinGecko, or "off"
    #[arg(long, value_name = "URL", env = "HEDGEWATCH_DEFILLAMA_URL", hide_env_values = true)]
    defillama_url: Option<String>,
    /// A Postgres or SQLite URL [default: a SQLite file in your data folder]
    #[arg(long, value_name = "URL", env = "HEDGEWATCH_DATABASE_URL", hide_env_values = true)]
    database_url: Option<String>,
    /// Where the daemon serves its routes [default: 127.0.0.1:9715]
    #[arg(long, value_name = "ADDRESS", env = "HEDGEWATCH_LISTEN")]
    listen: Option<String>,
}

#[derive(Debug, clap::Args)]
pub(crate) struct WalletArgs {
    /// A wallet to watch, in place of the configuration's; may be repeated
    #[arg(
        long = "wallet",
        value_name = "ADDRESS",
        env = "HEDGEWATCH_WALLET",
        value_delimiter = ','
    )]
    pub(crate) wallets: Vec<Address>,
}

impl ConfigArgs {
    pub(crate) fn load(&self, wallets: &[Address]) -> Result<Config, Failure> {
        type Setter = fn(Overrides, &str) -> Overrides;
        let [demo_key, pro_key] = ["HEDGEWATCH_COINGECKO_DEMO_KEY", "HEDGEWATCH_COINGECKO_PRO_KEY"]
            .map(|name| env::var(name).ok());
        let settings: [(&[String], Setter); 7] = [
            (&self.sui_url, Overrides::sui_url),
            (self.coingecko_url.as_slice(), Overrides::coingecko_url),
            (demo_key.as_slice(), Overrides::coingecko_demo_key),
            (pro_key.as_slice(), Overrides::coingecko_pro_key),
            (self.defillama_url.as_slice(), Overrides::defillama_url),
            (self.database_url.as_slice(), Overrides::database_url),
            (self.listen.as_slice(), Overrides::listen),
        ];
        let mut overrides = wallets.iter().copied().fold(Overrides::default(), Overrides::wallet);
        for (values, set) in settings {
            overrides = values
                .iter()
                .map(|value| value.trim())
                .filter(|value| !value.is_empty())
                .fold(overrides, set);
        }
        Config::load(self.config.as_deref(), &overrides).map_err(Failure::usage)
    }
}

impl fmt::Debug for ConfigArgs {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("ConfigArgs").finish_non_exhaustive()
    }
}

/// Runs `work` on the calling thread, with two more for the network and the database.
pub(crate) fn block_on<T>(work: impl Future<Output = Result<T, Failure>>) -> Result<T, Failure> {
    let runtime =
        tokio::runtime::Builder::new_multi_thread().worker_threads(2).enable_all().build()?;
    let outcome = runtime.block_on(work);
    // A name look-up that hangs must not hold up the exit.
    runtime.shutdown_background();
    outcome
}

/// A fault of the configuration exits with 2, and any other with 1.
pub(crate) fn failure(error: Error) -> Failure {
    if matches!(error, Error::Config(_)) { Failure::usage(error) } else { error.into() }
}

/// Listens from now on for Ctrl-C and SIGTERM, and completes at the first.
#[cfg(unix)]
pub(crate) fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut interrupt, mut terminate) =
        (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

/// Listens from now on for Ctrl-C, and completes at the first.
#[cfg(windows)]
pub(crate) fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move { interrupt.recv().await.unwrap_or_default() })
}

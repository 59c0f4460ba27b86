//! The configuration: strict TOML, checked once and turned into the types that the daemon runs on.

mod declared;
mod entries;
mod error;
mod feeds;
mod file;
mod levels;
mod overrides;
mod secret;
#[cfg(test)]
mod tests;
mod values;
mod wallets;

use std::{
    collections::{BTreeMap, BTreeSet},
    io::Read,
    net::{Ipv4Addr, SocketAddr},
    path::{Path, PathBuf},
};

use declared::Directory;
use entries::Entries;
pub use error::ConfigError;
use error::Source;
use etcetera::BaseStrategy;
pub(crate) use feeds::{NamedCoin, Prices, Sui};
use hedgewatch_calibrate::Window;
use hedgewatch_feeds::{
    Address,
    chain::{ChainReader, Endpoint},
    prices::CoinId,
};
use hedgewatch_model::Horizon;
use jiff::SignedDuration;
pub use overrides::Overrides;
pub(crate) use secret::{Given, Keys};
use toml::Spanned;
pub(crate) use wallets::{Settings, Watched};

use crate::{
    alerts::Levels,
    declared::is_stand_in,
    notify::{Destination, Route},
    report::Schedule,
    store::{Location, Retention},
    web::Access,
};

/// Room for 10,000 positions with every key set.
const MAX_FILE_BYTES: u64 = 8 << 20;
const DEFAULT_PORT: u16 = 9715;
/// The free price histories hold 365 prices.
const MAX_WINDOW: usize = 360;

/// Everything that the watching commands need to know.
#[derive(Debug, Clone)]
pub struct Config {
    pub(crate) file: Option<PathBuf>,
    /// An error here matters only to the commands that need a database.
    pub(crate) database: Result<Location, ConfigError>,
    pub(crate) retention: Retention,
    pub(crate) listen: SocketAddr,
    pub(crate) access: Access,
    pub(crate) heartbeat: Option<Destination>,
    pub(crate) sui: Sui,
    pub(crate) prices: Prices,
    pub(crate) horizon: Horizon,
    pub(crate) window: Window,
    pub(crate) levels: Levels,
    pub(crate) wallets: Vec<Watched>,
    /// The names that the file gives, which no other position may take.
    pub(crate) names: BTreeSet<String>,
    /// The declared CoinGecko ids that only a price service can vouch for, and their places.
    pub(crate) unproven_ids: BTreeMap<CoinId, String>,
    pub(crate) routes: Vec<Route>,
    pub(crate) report: Schedule,
}

impl Config {
    /// Reads `path`, or else the file at [`default_path`](Self::default_path) if there is one.
    pub fn load(path: Option<&Path>, overrides: &Overrides) -> Result<Self, ConfigError> {
        let default = || Self::default_path().filter(|path| path.exists());
        let Some(path) = path.map(Path::to_owned).or_else(default) else {
            return Self::parse("", overrides);
        };
        let config = Self::read(Source { path: &path, text: &read_text(&path)? }, overrides)?;
        Ok(Self { file: Some(path), ..config })
    }

    /// Reads a configuration from text.
    pub fn parse(text: &str, overrides: &Overrides) -> Result<Self, ConfigError> {
        Self::read(Source { path: Path::new("the configuration"), text }, overrides)
    }

    /// `hedgewatch/config.toml` in the user's configuration folder.
    pub fn default_path() -> Option<PathBuf> {
        let folders = etcetera::choose_base_strategy().ok()?;
        Some(folders.config_dir().join("hedgewatch").join("config.toml"))
    }

    /// A commented configuration for these wallets.
    pub fn template(wallets: &[Address]) -> String {
        let (general, position) =
            include_str!("template.toml").split_once("#<position>\n").unwrap_or_default();
        let entry = |wallet: &Address| position.replace("<wallet>", &wallet.to_string());
        general.to_owned() + &wallets.iter().map(entry).collect::<Vec<_>>().join("\n")
    }

    /// The wallets to watch. A declared position need not have one.
    pub fn wallets(&self) -> impl ExactSizeIterator<Item = Address> {
        self.owners().filter(|owner| !is_stand_in(*owner)).collect::<Vec<_>>().into_iter()
    }

    /// What state is kept by: the wallets, and a stand-in for each position that has none.
    pub(crate) fn owners(&self) -> impl Iterator<Item = Address> {
        self.wallets.iter().map(|wallet| wallet.address)
    }

    /// Everything is declared, so no Sui node is asked.
    pub(crate) fn needs_no_node(&self) -> bool {
        !self.wallets.is_empty() && !self.wallets.iter().any(Watched::is_on_chain)
    }

    /// A reader of these nodes.
    pub(crate) fn reader(&self, endpoints: &[Endpoint]) -> Result<ChainReader, ConfigError> {
        let on_chain = self.wallets.iter().filter(|watched| watched.is_on_chain());
        let holdings = on_chain.flat_map(|watched| &watched.declared.holdings);
        let coins = holdings.flat_map(|holding| &holding.coins);
        self.sui.reader(endpoints, coins.map(|it| it.coin.coin_type.clone()).collect())
    }

    /// Settings that are valid, but are unlikely to do what the user hopes.
    pub(crate) fn cautions(&self) -> Vec<&'static str> {
        let cautions = [
            (
                self.routes.is_empty(),
                "alerts go only to the log; add a [[notify]] entry to the configuration",
            ),
            (
                self.prices.over_budget,
                "a price poll under 5 minutes uses up CoinGecko's free monthly budget",
            ),
            (
                self.shares_an_account(),
                "two wallets use one `account`, and each counts all of its debt as its own hedge",
            ),
        ];
        cautions.into_iter().filter_map(|(applies, caution)| applies.then_some(caution)).collect()
    }

    fn shares_an_account(&self) -> bool {
        let mut used = BTreeSet::new();
        let owners = |it: &Watched| it.named_owners().chain([it.address]).collect::<BTreeSet<_>>();
        !self.wallets.iter().flat_map(owners).all(|owner| used.insert(owner))
    }

    fn read(source: Source<'_>, overrides: &Overrides) -> Result<Self, ConfigError> {
        let file: file::File =
            toml::from_str(source.text).map_err(|error| source.parse_error(&error))?;
        let levels = levels::read(&file.alerts, source)?;
        let database =
            or_from_file(overrides.database_url.as_ref(), file.database_url.as_ref(), source)?;
        let listen = match &overrides.listen {
            Some(given) => Some(given.parse(str::parse::<values::Listen>)?.0),
            None => file.listen.as_ref().map(|written| written.0.0),
        };
        let heartbeat = or_from_file(None, file.heartbeat_url.as_ref(), source)?;
        let token = or_from_file(None, file.web.token.as_ref(), source)?;
        let routes = file.notify.iter().map(|table| Keys::read(table, source));
        let mut prices = Prices::read(&file, overrides, &levels, source)?;
        let mut directory = Directory::new(&mut prices.coins, source);
        let entries = Entries::read(&file.position, &mut directory, source)?;
        let unproven_ids = directory.unproven_ids;
        Ok(Self {
            file: None,
            database: database
                .map(|url| url.parse(Location::parse))
                .transpose()?
                .map_or_else(default_database, Ok),
            retention: Retention {
                every_snapshot: file
                    .retention
                    .every_snapshot
                    .map_or(Some(SignedDuration::from_hours(7 * 24)), |it| it.0),
                hourly: file.retention.hourly.and_then(|it| it.0),
            },
            listen: listen.unwrap_or((Ipv4Addr::LOCALHOST, DEFAULT_PORT).into()),
            access: Access::new(token.as_ref(), file.web.behind_proxy)?,
            heartbeat: heartbeat.map(|url| url.parse(Destination::parse)).transpose()?,
            sui: Sui::read(&file.sui, overrides, &levels, source)?,
            prices,
            horizon: horizon(file.model.horizon_days.as_ref(), source)?,
            window: window(file.model.window.as_ref(), source)?,
            names: entries.names.clone(),
            wallets: entries.watched(&overrides.wallets),
            unproven_ids,
            routes: Route::all(routes.collect::<Result<_, _>>()?)?,
            report: Schedule::new(
                file.report.schedule.map(|it| it.0),
                file.report.time_zone.map(|it| it.0),
            ),
            levels,
        })
    }
}

fn or_from_file(
    given: Option<&Given>,
    written: Option<&Spanned<secret::Secret>>,
    source: Source<'_>,
) -> Result<Option<Given>, ConfigError> {
    given.cloned().map(Ok).or_else(|| Some(Given::read(written?, source))).transpose()
}

fn default_database() -> Result<Location, ConfigError> {
    let problem = "there is no home folder for the default database; give one, such as sqlite://hedgewatch.db";
    let folders = etcetera::choose_base_strategy()
        .map_err(|_| ConfigError::new("--database-url", problem))?;
    Ok(Location::Sqlite(folders.data_dir().join("hedgewatch").join("hedgewatch.db")))
}

fn horizon(days: Option<&Spanned<f64>>, source: Source<'_>) -> Result<Horizon, ConfigError> {
    let (days, span) = days.map_or((90.0, 0..0), |days| (*days.get_ref(), days.span()));
    let problem = || format!("horizon_days: {days} is not between 1 and {}", Horizon::MAX_DAYS);
    Horizon::days(days).ok().filter(|_| days >= 1.0).ok_or_else(|| source.error(&span, problem()))
}

fn window(returns: Option<&Spanned<usize>>, source: Source<'_>) -> Result<Window, ConfigError> {
    let Some(returns) = returns else { return Ok(Window::default()) };
    if (Window::MIN_RETURNS..=MAX_WINDOW).contains(returns.get_ref()) {
        return Ok(Window::default().with_returns(*returns.get_ref()));
    }
    let problem =
        format!("window: give from {} to {MAX_WINDOW} daily returns", Window::MIN_RETURNS);
    Err(source.error(&returns.span(), problem))
}

/// A small file's text, however it was saved.
fn read_text(path: &Path) -> Result<String, ConfigError> {
    let error = |problem: String| ConfigError::new(path.display().to_string(), problem);
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes));
    if read.map_err(|cause| error(format!("cannot read it: {cause}")))? as u64 > MAX_FILE_BYTES {
        return Err(error(format!("it is over the limit of {} MiB", MAX_FILE_BYTES >> 20)));
    }
    Ok(hedgewatch_feeds::text::decode(&bytes).text)
}

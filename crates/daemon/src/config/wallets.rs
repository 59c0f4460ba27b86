//! The `[[position]]` entries, by wallet.

use std::collections::{BTreeMap, BTreeSet};

use hedgewatch_feeds::Address;
use toml::Spanned;

use super::{
    error::{ConfigError, Source},
    file,
};
use crate::AlertName;

/// What the user has said about a position. Anything unsaid is found or worked out.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Settings {
    pub(crate) name: Option<String>,
    pub(crate) account: Option<Address>,
    pub(crate) market: Option<String>,
    pub(crate) target_hedge: Option<f64>,
    pub(crate) target_ltv: Option<f64>,
    pub(crate) reward_rate: Option<f64>,
    pub(crate) mute: BTreeSet<AlertName>,
}

/// One watched wallet.
#[derive(Debug, Clone)]
pub(crate) struct Watched {
    pub(crate) address: Address,
    /// Sets this wallet's default names apart from other wallets'. The first wallet needs none.
    pub(crate) suffix: Option<String>,
    /// For the positions that have no entry of their own.
    pub(crate) general: Settings,
    /// By the id of a pool in the position.
    pub(crate) by_pool: BTreeMap<Address, Settings>,
}

impl Watched {
    pub(crate) fn new(address: Address) -> Self {
        Self { address, suffix: None, general: Settings::default(), by_pool: BTreeMap::new() }
    }

    /// The owners of the lending accounts that the settings name.
    pub(crate) fn named_owners(&self) -> impl Iterator<Item = Address> {
        self.by_pool.values().chain([&self.general]).filter_map(|settings| settings.account)
    }
}

/// The wallets to watch, in the order given: those of `chosen`, or else all of the file's.
pub(super) fn read(
    entries: &[Spanned<file::Position>],
    chosen: &[Address],
    source: Source<'_>,
) -> Result<Vec<Watched>, ConfigError> {
    let mut by_address = BTreeMap::new();
    let mut subjects = BTreeSet::new();
    let mut names = BTreeSet::new();
    for entry in entries {
        let position = entry.get_ref();
        if !subjects.insert((position.wallet, position.pool)) {
            let problem = "this wallet already has an entry; give each entry its own `pool`";
            return Err(source.error(&entry.span(), problem));
        }
        if let Some(name) = position.name.as_ref().filter(|name| !names.insert(name.0.clone())) {
            let problem = format!("another position is already named {:?}", name.0);
            return Err(source.error(&entry.span(), problem));
        }
        let wallet =
            by_address.entry(position.wallet).or_insert_with(|| Watched::new(position.wallet));
        match position.pool {
            Some(pool) => drop(wallet.by_pool.insert(pool, settings(position))),
            None => wallet.general = settings(position),
        }
    }

    let written: Vec<_> = entries.iter().map(|entry| entry.get_ref().wallet).collect();
    let order = if chosen.is_empty() { &written } else { chosen };
    let first = written.first().or(chosen.first());
    let mut seen = BTreeSet::new();
    let mut suffixes = BTreeSet::new();
    let watched = order.iter().filter(|address| seen.insert(**address)).map(|address| {
        let whole = address.to_string();
        let mut endings = (6..=64).map(|digits| whole[whole.len() - digits..].to_owned());
        let suffix = endings.find(|ending| suffixes.insert(ending.clone()));
        let wallet = by_address.remove(address).unwrap_or_else(|| Watched::new(*address));
        Watched { suffix: suffix.filter(|_| Some(address) != first), ..wallet }
    });
    Ok(watched.collect())
}

fn settings(position: &file::Position) -> Settings {
    Settings {
        name: position.name.clone().map(|name| name.0),
        account: position.account,
        market: position.market.clone().map(|market| market.0),
        target_hedge: position.target_hedge.map(|it| it.0),
        target_ltv: position.target_ltv.map(|it| it.0),
        reward_rate: position.reward_rate.map(|it| it.0),
        mute: position.mute.iter().copied().collect(),
    }
}

//! The `[[position]]` entries, by wallet.

use std::collections::{BTreeMap, BTreeSet};

use hedgewatch_feeds::{Address, reading::AccountId};
use toml::Spanned;

use super::{
    declared::{self, Directory},
    error::{ConfigError, Source},
    file,
};
use crate::{
    AlertName,
    declared::{Declarations, is_stand_in, stand_in},
};

/// What the user has said about a position. Anything unsaid is found or worked out.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Settings {
    pub(crate) name: Option<String>,
    pub(crate) account: Option<Address>,
    pub(crate) market: Option<String>,
    /// The declared loan that hedges it.
    pub(crate) loan: Option<AccountId>,
    pub(crate) target_hedge: Option<f64>,
    pub(crate) target_ltv: Option<f64>,
    pub(crate) reward_rate: Option<f64>,
    pub(crate) mute: BTreeSet<AlertName>,
}

/// One watched wallet, or one declared position that has none.
#[derive(Debug, Clone)]
pub(crate) struct Watched {
    pub(crate) address: Address,
    /// Sets this wallet's default names apart from other wallets'. The first wallet needs none.
    pub(crate) suffix: Option<String>,
    /// For the positions that have no entry of their own.
    pub(crate) general: Settings,
    /// By the id of a pool in the position.
    pub(crate) by_pool: BTreeMap<Address, Settings>,
    pub(crate) declared: Declarations,
}

impl Watched {
    pub(crate) fn new(address: Address) -> Self {
        Self {
            address,
            suffix: None,
            general: Settings::default(),
            by_pool: BTreeMap::new(),
            declared: Declarations::default(),
        }
    }

    /// Some of it is read from Sui.
    pub(crate) fn is_on_chain(&self) -> bool {
        !is_stand_in(self.address) || self.named_owners().next().is_some()
    }

    /// The owners of the lending accounts that the settings name.
    pub(crate) fn named_owners(&self) -> impl Iterator<Item = Address> {
        self.by_pool.values().chain([&self.general]).filter_map(|settings| settings.account)
    }
}

/// The file's entries, gathered by wallet.
#[derive(Debug, Default)]
pub(super) struct Entries {
    by_address: BTreeMap<Address, Watched>,
    /// In the file's order.
    written: Vec<Address>,
    /// Each entry's wallet and pool.
    subjects: BTreeSet<(Address, Option<Address>)>,
    pub(super) names: BTreeSet<String>,
}

impl Entries {
    pub(super) fn read(
        written: &[Spanned<file::Position>],
        directory: &mut Directory<'_>,
        source: Source<'_>,
    ) -> Result<Self, ConfigError> {
        let mut entries = Self::default();
        for entry in written {
            let refuse = |problem: String| source.error(&entry.span(), problem);
            if let Some(problem) = contradiction(entry.get_ref()) {
                return Err(refuse(problem.to_owned()));
            }
            let declared = declared::read(entry.get_ref(), directory, source)?;
            entries.add(entry.get_ref(), declared).map_err(refuse)?;
        }
        Ok(entries)
    }

    fn add(&mut self, position: &file::Position, declared: declared::Entry) -> Result<(), String> {
        let mut settings = settings(position);
        if position.wallet.is_none() {
            settings.name.get_or_insert_with(|| declared.default_name());
        }
        if let Some(name) = settings.name.as_ref().filter(|it| !self.names.insert((*it).clone())) {
            return Err(format!("another position is already named {name:?}; set another `name`"));
        }
        let address = position
            .wallet
            .unwrap_or_else(|| stand_in(settings.name.as_deref().unwrap_or_default()));
        let declared_pool = declared.holding.as_ref().map(|holding| holding.pool);
        let pool = position.pool.or(declared_pool.filter(|_| position.wallet.is_some()));
        if !self.subjects.insert((address, pool)) {
            return Err(match declared_pool {
                Some(_) => "this wallet already declares such a holding; add up their amounts",
                None => "this wallet already has an entry; give each entry its own `pool`",
            }
            .to_owned());
        }

        self.written.push(address);
        let wallet = self.by_address.entry(address).or_insert_with(|| Watched::new(address));
        wallet.declared.holdings.extend(declared.holding);
        let loan = declared.loan.map(|loan| wallet.declared.add_loan(address, loan));
        // A loan that is declared for a whole wallet is chosen as its other accounts are.
        settings.loan = loan.filter(|_| pool.or(declared_pool).is_some());
        match pool {
            None => wallet.general = settings,
            // An entry that only adds a holding leaves the wallet's settings in force.
            Some(_) if declared_pool.is_some() && settings == Settings::default() => {}
            Some(pool) => drop(wallet.by_pool.insert(pool, settings)),
        }
        Ok(())
    }

    /// What to watch, in the order given: the wallets that are `chosen`, or else all of the file's.
    pub(super) fn watched(mut self, chosen: &[Address]) -> Vec<Watched> {
        let order = if chosen.is_empty() { &self.written } else { chosen };
        let first = self.written.iter().find(|it| !is_stand_in(**it)).or(chosen.first());
        let mut seen = BTreeSet::new();
        let mut suffixes = BTreeSet::new();
        let watched = order.iter().filter(|address| seen.insert(**address)).map(|address| {
            let whole = address.to_string();
            let mut endings = (6..=64).map(|digits| whole[whole.len() - digits..].to_owned());
            let suffix = endings.find(|ending| suffixes.insert(ending.clone()));
            let wallet = self.by_address.remove(address).unwrap_or_else(|| Watched::new(*address));
            Watched { suffix: suffix.filter(|_| Some(address) != first), ..wallet }
        });
        watched.collect()
    }
}

/// Why an entry's keys cannot stand together, if they cannot.
fn contradiction(entry: &file::Position) -> Option<&'static str> {
    let (has_wallet, has_holding) = (entry.wallet.is_some(), entry.holding.is_some());
    let names_account = entry.account.is_some() || entry.market.is_some();
    let faults = [
        (
            !has_wallet && !has_holding && entry.loan.is_none(),
            "missing key `wallet`; give one, or declare a [position.holding] or a [position.loan]",
        ),
        (entry.pool.is_some() && has_holding, "give `pool` or [position.holding], not both"),
        (entry.pool.is_some() && !has_wallet, "`pool` needs the `wallet` that has a share of it"),
        (
            names_account && entry.loan.is_some(),
            "`account` and `market` name a loan on Sui; give them or [position.loan], not both",
        ),
        (
            entry.market.is_some() && entry.account.or(entry.wallet).is_none(),
            "`market` needs a `wallet` or an `account`",
        ),
    ];
    faults.into_iter().find_map(|(applies, problem)| applies.then_some(problem))
}

fn settings(position: &file::Position) -> Settings {
    Settings {
        name: position.name.clone().map(|name| name.0),
        account: position.account,
        market: position.market.clone().map(|market| market.0),
        loan: None,
        target_hedge: position.target_hedge.map(|it| it.0),
        target_ltv: position.target_ltv.map(|it| it.0),
        reward_rate: position.reward_rate.map(|it| it.0),
        mute: position.mute.iter().copied().collect(),
    }
}

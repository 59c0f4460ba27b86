//! The `[[position]]` entries, gathered by wallet.

use std::collections::{BTreeMap, BTreeSet};

use hedgewatch_feeds::Address;
use toml::Spanned;

use super::{
    Settings, Watched,
    declared::{self, Directory},
    error::{ConfigError, Source},
    file::Position,
};
use crate::declared::{is_stand_in, stand_in};

#[derive(Debug, Default)]
pub(super) struct Entries {
    by_address: BTreeMap<Address, Watched>,
    /// In the file's order.
    written: Vec<Address>,
    /// Each entry's wallet and pool.
    subjects: BTreeSet<(Address, Option<Address>)>,
    /// The names of the entries that have no wallet.
    walletless: Vec<(Address, String)>,
    pub(super) names: BTreeSet<String>,
}

impl Entries {
    pub(super) fn read(
        written: &[Spanned<Position>],
        directory: &mut Directory<'_>,
        source: Source<'_>,
    ) -> Result<Self, ConfigError> {
        let (mut entries, sharers) = (Self::default(), sharers(written));
        for entry in written {
            let refuse = |problem: String| source.error(&entry.span(), problem);
            if let Some(problem) = contradiction(entry.get_ref()) {
                return Err(refuse(problem.to_owned()));
            }
            let declared = declared::read(entry.get_ref(), directory, source)?;
            let Position { wallet, account, .. } = entry.get_ref();
            let wallet = wallet.or_else(|| sharers.get(account.as_ref()?).copied());
            entries.add(entry.get_ref(), wallet, declared).map_err(refuse)?;
        }
        entries.by_address.values_mut().for_each(Watched::fill_additions);
        Ok(entries)
    }

    fn add(
        &mut self,
        position: &Position,
        wallet: Option<Address>,
        declared: declared::Entry,
    ) -> Result<(), String> {
        let mut settings = settings(position);
        let name = settings.name.clone().unwrap_or_else(|| declared.default_name());
        if wallet.is_none() {
            settings.name = Some(name.clone());
        }
        if settings.name.is_some() && !self.names.insert(name.clone()) {
            return Err(format!("another position is already named {name:?}; set another `name`"));
        }
        let address = wallet.unwrap_or_else(|| stand_in(&name));
        self.written.push(address);
        self.walletless.extend(position.wallet.is_none().then_some((address, name)));

        let declared::Entry { mut holding, loan } = declared;
        let declared_pool = holding.as_ref().map(|holding| holding.pool);
        let pool = position.pool.or(declared_pool.filter(|_| wallet.is_some()));
        let watched = self.by_address.entry(address).or_insert_with(|| Watched::new(address));
        let loan = loan.map(|loan| watched.declared.add_loan(address, loan));
        let only_adds_a_loan = loan.is_some() && pool.is_none() && settings == Settings::default();
        // A loan that is declared for a whole wallet is chosen as its other accounts are.
        settings.loan = loan.filter(|_| pool.or(declared_pool).is_some());
        if let Some((holding, loan)) = holding.as_mut().zip(settings.loan.as_ref()) {
            holding.apart = wallet.map(|_| watched.declared.key_apart(holding, loan));
        }
        watched.declared.holdings.extend(holding);
        if only_adds_a_loan {
            return Ok(());
        }

        if !self.subjects.insert((address, pool)) {
            return Err(match declared_pool {
                Some(_) => "this wallet already declares such a holding; add up their amounts",
                None if position.loan.is_some() && pool.is_none() => {
                    "this wallet already has an entry; one that adds a loan takes no other keys"
                }
                None => "this wallet already has an entry; give each entry its own `pool`",
            }
            .to_owned());
        }
        match pool {
            None => watched.general = settings,
            Some(_) if declared_pool.is_some() && settings == Settings::default() => {}
            Some(pool) => drop(watched.by_pool.insert(pool, settings)),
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
        let mut watched: Vec<_> = watched.collect();
        if let Some(first) = watched.first_mut() {
            let dropped =
                self.walletless.into_iter().filter(|(address, _)| !seen.contains(address));
            first.left_out = dropped.map(|(_, name)| name).collect();
        }
        watched
    }
}

/// For each account that several entries use, the wallet under which they divide its debts.
fn sharers(written: &[Spanned<Position>]) -> BTreeMap<Address, Address> {
    let mut users = BTreeMap::<_, Vec<_>>::new();
    for Position { wallet, account, .. } in written.iter().map(Spanned::get_ref) {
        for owner in wallet.iter().chain(account).collect::<BTreeSet<_>>() {
            users.entry(*owner).or_default().push(*wallet);
        }
    }
    let shared = users.into_iter().filter(|(_, wallets)| wallets.len() > 1);
    shared
        .map(|(owner, wallets)| (owner, wallets.into_iter().flatten().next().unwrap_or(owner)))
        .collect()
}

/// Why an entry's keys cannot stand together, if they cannot.
fn contradiction(entry: &Position) -> Option<&'static str> {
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

fn settings(position: &Position) -> Settings {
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

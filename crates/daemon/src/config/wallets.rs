//! What is watched, and with which settings.

use std::collections::{BTreeMap, BTreeSet};

use hedgewatch_feeds::{Address, reading::AccountId};

use crate::{
    AlertName,
    declared::{Declarations, is_stand_in},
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
    /// The names of the declared positions that were dropped when this wallet was chosen.
    pub(crate) left_out: Vec<String>,
}

impl Settings {
    /// What these leave unsaid is taken from `general`.
    fn fill_from(&mut self, general: &Self) {
        if self.account.is_none() && self.market.is_none() {
            (self.account, self.market) = (general.account, general.market.clone());
        }
        self.name = self.name.take().or_else(|| general.name.clone());
        self.target_hedge = self.target_hedge.or(general.target_hedge);
        self.target_ltv = self.target_ltv.or(general.target_ltv);
        self.reward_rate = self.reward_rate.or(general.reward_rate);
        self.mute.extend(&general.mute);
    }
}

impl Watched {
    pub(crate) fn new(address: Address) -> Self {
        Self {
            address,
            suffix: None,
            general: Settings::default(),
            by_pool: BTreeMap::new(),
            declared: Declarations::default(),
            left_out: Vec::new(),
        }
    }

    /// Gives each entry that only adds a holding the wallet's other settings.
    pub(super) fn fill_additions(&mut self) {
        for holding in &self.declared.holdings {
            if let Some(own) = self.by_pool.get_mut(&holding.pool).filter(|it| it.loan.is_none()) {
                own.fill_from(&self.general);
            }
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

//! What is remembered of a wallet between cycles and across restarts.
//!
//! It is stored as JSON, so a field that is added must have a default.

use std::{
    borrow::Cow,
    collections::{BTreeMap, BTreeSet},
};

use hedgewatch_feeds::{Address, Coin, reading::AccountId};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::{
    Calibration, StoreError,
    alerts::{FiringAlerts, notices::Terms},
    assess::{FeeMarks, Meters},
    declared::Declarations,
    profit::Tally,
    store::Store,
    target::TargetState,
};

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct WalletState {
    /// It has been read in full. Only from then on is a new position news.
    pub(crate) seen: bool,
    /// By key.
    pub(crate) positions: BTreeMap<String, PositionState>,
    /// The things not watched that the user has been told of.
    pub(crate) told_not_watched: BTreeSet<String>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct PositionState {
    pub(crate) name: String,
    pub(crate) pair: Option<[Coin; 2]>,
    /// The pool of each holding.
    pub(crate) pools: Vec<Address>,
    pub(crate) account: Option<AccountId>,
    pub(crate) target: TargetState,
    pub(crate) alerts: FiringAlerts,
    pub(crate) terms: Terms,
    /// The ids of its ranges that were out of range.
    pub(crate) ranges_out: BTreeSet<Address>,
    pub(crate) fee_marks: FeeMarks,
    pub(crate) meters: Meters,
    pub(crate) profit: Tally,
    /// The time of the last good reading, while there has been none since.
    pub(crate) blind_since: Option<Timestamp>,
    /// The last calibration that was stored.
    pub(crate) calibration: Option<Calibration>,
    /// The hour, counted from 1970, of the last snapshot that was marked to be kept.
    pub(crate) kept_hour: Option<i64>,
}

impl WalletState {
    /// A declared holding keeps its state when it gets a loan of its own, or another lender.
    pub(super) fn following(&self, declared: &Declarations) -> Cow<'_, Self> {
        let mut state = Cow::Borrowed(self);
        for holding in &declared.holdings {
            let key = holding.apart.as_ref().filter(|key| !self.positions.contains_key(*key));
            if let Some(key) = key
                && let Some((old_key, old)) =
                    self.positions.iter().find(|(_, it)| it.pools == [holding.pool])
            {
                state.to_mut().positions.remove(old_key);
                state.to_mut().positions.insert(key.clone(), old.clone());
            }
        }
        state
    }

    /// The states of these wallets. One that was never stored starts empty.
    pub(crate) async fn load(
        store: &mut Store,
        wallets: &BTreeSet<Address>,
    ) -> Result<BTreeMap<Address, Self>, StoreError> {
        let mut states: BTreeMap<_, _> =
            wallets.iter().map(|wallet| (*wallet, Self::default())).collect();
        for (address, body) in
            store.rows::<(String, String)>("SELECT address, body FROM wallets").await?
        {
            if let Some(state) =
                address.parse().ok().and_then(|address: Address| states.get_mut(&address))
            {
                *state = store.decode("wallets", &body)?;
            }
        }
        Ok(states)
    }
}

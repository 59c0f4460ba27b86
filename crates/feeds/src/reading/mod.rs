//! What the chain says about some wallets, in terms common to every venue and lender.
//!
//! Amounts are whole tokens, rates are yearly fractions, and every number is finite.

mod account;
mod holding;
mod range;

use std::{collections::BTreeMap, fmt};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

pub use self::{
    account::{Account, AccountId, Asset, Ledger, Limit, Room},
    holding::{Holding, Reward, Share, Stake},
    range::{Accrual, Income, Range},
};
use crate::Address;

/// One pass over the chain.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// The node's clock, to which interest and rewards are accrued.
    pub at: Timestamp,
    /// An entry for every wallet asked for.
    pub wallets: BTreeMap<Address, Wallet>,
}

impl Reading {
    /// A reading of these wallets at the node's time `at`.
    pub fn new(at: Timestamp, wallets: BTreeMap<Address, Wallet>) -> Self {
        Self { at, wallets }
    }
}

/// Everything found for one wallet.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Wallet {
    /// Its shares of pools.
    pub holdings: Vec<Holding>,
    /// Its accounts that hold something or could not be read. Its own account in the lender's
    /// main market is always here, even when empty, since a first loan would be taken there.
    pub accounts: Vec<Account>,
    /// What it holds that hedgewatch cannot value.
    pub not_watched: Vec<NotWatched>,
    /// Why `holdings` may be incomplete. While this is set, absence proves nothing.
    pub holdings_gap: Option<Unread>,
    /// Why `accounts` may be incomplete.
    pub accounts_gap: Option<Unread>,
    /// Places that this release cannot look into, whether or not the wallet has anything there.
    pub blind_spots: Vec<NotWatched>,
}

/// Why something could not be read. It is unknown, not zero.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Unread(pub String);

impl Unread {
    pub(crate) fn new(reason: impl Into<String>) -> Self {
        Self(reason.into())
    }

    /// Puts what could not be read in front of the reason.
    pub(crate) fn about(&self, what: impl fmt::Display) -> Self {
        Self(format!("{what}: {self}"))
    }
}

/// Something that was found and cannot be watched.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NotWatched {
    /// What it is.
    pub what: String,
    /// Why it is left out.
    pub reason: String,
    /// The venue or lender, if it is one that hedgewatch does not read. It can be declared.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unread_venue: Option<String>,
}

impl NotWatched {
    /// Says what is left out, and why.
    pub fn new(what: impl Into<String>, reason: impl Into<String>) -> Self {
        Self { what: what.into(), reason: reason.into(), unread_venue: None }
    }

    pub(crate) fn at_unread_venue(self, name: &str) -> Self {
        Self { unread_venue: Some(name.to_owned()), ..self }
    }
}

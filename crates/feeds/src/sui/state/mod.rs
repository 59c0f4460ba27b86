//! What has been read, and the window through which venues and lenders see it.

mod coins;
mod inventory;
mod loose;
mod unsupported;
mod view;

use std::{collections::HashMap, sync::Arc};

use jiff::Timestamp;

pub(crate) use self::{
    coins::CoinInfo,
    inventory::{Balance, Inventory, Owned},
    unsupported::{Contents, DECLARE_HOLDING, DECLARE_LOAN, Unsupported, type_text},
    view::{Trace, View},
};
use super::{Id, Kind, Object};
use crate::{
    CoinType,
    reading::{Unread, Wallet},
};

/// An object; or `None` if the node says that there is none; or why it is unknown.
pub(crate) type Fetched = Result<Option<Arc<Object>>, Unread>;

/// A pool venue or a lender.
#[derive(Debug)]
pub(crate) struct Source {
    /// The kinds of object that discovery should look for in a wallet.
    pub(crate) owned: &'static [Kind],
    /// Adds what the wallet has there. It is a pure function of the view.
    pub(crate) read: fn(&View<'_>, &mut Wallet),
}

/// What outlasts a read.
#[derive(Debug, Default)]
pub(crate) struct Memory {
    /// Objects kept for those of their fields that never change.
    pub(crate) facts: HashMap<Id, Arc<Object>>,
    /// Coins' metadata, and when to ask again if it is incomplete.
    pub(crate) coins: HashMap<CoinType, (CoinInfo, Timestamp)>,
    /// Coins that the caller knows to be in a pool, so that lenders give their terms.
    pub(crate) pooled_elsewhere: Vec<CoinType>,
}

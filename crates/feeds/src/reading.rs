//! What the chain says about some wallets, in terms common to every venue and lender.
//!
//! Amounts are whole tokens, rates are yearly fractions, and every number is finite.

use std::collections::BTreeMap;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::{Address, Coin, Quote};

/// One pass over the chain.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// The node's clock, to which interest and rewards are accrued.
    pub at: Timestamp,
    /// An entry for every wallet asked for.
    pub wallets: BTreeMap<Address, Wallet>,
}

/// Everything found for one wallet.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Wallet {
    /// Its shares of constant-product pools.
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
}

/// Why something could not be read. It is unknown, not zero.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Unread(pub String);

/// Something that was found and cannot be watched.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NotWatched {
    /// What it is.
    pub what: String,
    /// Why it is left out.
    pub reason: String,
}

/// A share of one pool, loose or staked in a farm.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Holding {
    /// The exchange, such as `Aftermath`.
    pub venue: &'static str,
    /// The pool's object id.
    pub pool: Address,
    /// The pair, in the pool's order.
    pub coins: [Coin; 2],
    /// What the share amounts to.
    pub share: Result<Share, Unread>,
}

/// The part of a pool that a holding owns.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Share {
    /// LP coins, in their smallest unit.
    pub lp_units: f64,
    /// Tokens in the pool, in the order of [`Holding::coins`].
    pub amounts: [f64; 2],
    /// The farm stake, unless the LP is loose.
    pub stake: Option<Stake>,
}

/// LP that sits in a farm.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Stake {
    /// The end of a lock that forbids withdrawal, if it is still to come.
    pub locked_until: Option<Timestamp>,
    /// When rewards were last claimed, or the stake made.
    pub last_claim: Timestamp,
    /// One entry for each coin that the farm pays.
    pub rewards: Result<Vec<Reward>, Unread>,
}

/// What a stake earns in one coin.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Reward {
    /// The coin paid.
    pub coin: Coin,
    /// Tokens a year at today's pace, lock boost included. Zero outside the emission period.
    pub per_year: f64,
    /// Tokens that a claim would pay now.
    pub pending: f64,
}

/// One account at a lender.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Account {
    /// Which account.
    pub id: AccountId,
    /// What is in it.
    pub ledger: Result<Ledger, Unread>,
}

/// Names an account. Each market keeps its own accounts, with their own health.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AccountId {
    /// The lender, such as `NAVI`.
    pub lender: String,
    /// The market's key, such as `main`.
    pub market: String,
    /// The wallet, or the id of an AccountCap that it holds.
    pub owner: Address,
}

/// An account's balances and the terms that apply to them.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Ledger {
    /// The market accepts no deposits, withdrawals, loans or repayments.
    pub paused: bool,
    /// Every asset with a balance. Then, where the market lists them, the coins of the wallet's
    /// holdings and native USDC, so that advice knows their terms.
    pub assets: Vec<Asset>,
    /// The health factor at the lender's stored prices, however old, in the contract's own
    /// arithmetic. `None` without debt, or when a stored price is missing.
    pub health_factor: Option<f64>,
}

/// One asset in one account. The terms are the account's own, with e-mode applied.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Asset {
    /// The coin.
    pub coin: Coin,
    /// Collateral, with interest to date.
    pub supplied: f64,
    /// Debt, with interest to date.
    pub borrowed: f64,
    /// Interest earned on collateral.
    pub supply_rate: f64,
    /// Interest charged on debt.
    pub borrow_rate: f64,
    /// The share of this collateral's value that may be borrowed against.
    pub max_ltv: f64,
    /// The share of this collateral's value that supports debt before liquidation.
    pub liquidation_threshold: f64,
    /// What this debt's value is multiplied by in the health factor; 1 or more.
    pub borrow_weight: f64,
    /// How much more the market would lend, whatever the account's collateral.
    pub borrow_room: Room,
    /// How much more the market would accept as collateral.
    pub supply_room: Room,
    /// The lender's stored oracle price, which may be hours old.
    pub oracle_price: Option<Quote>,
}

/// How many more tokens a market lends or accepts, and what stops it there.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Room {
    /// Tokens.
    pub amount: f64,
    /// The limit that is reached first.
    pub limit: Limit,
}

/// A limit that a lender puts on an asset.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Limit {
    /// The borrow cap, as the highest share of deposits that may be lent.
    BorrowCap(f64),
    /// The market has no more to lend.
    Liquidity,
    /// The supply cap.
    SupplyCap,
    /// The account's e-mode does not allow the asset on this side.
    EMode,
}

//! What a wallet has at a lender.

use serde::{Deserialize, Serialize};

use super::Unread;
use crate::{Address, Coin, Quote};

/// One account at a lender.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Account {
    /// Which account.
    pub id: AccountId,
    /// What is in it.
    pub ledger: Result<Ledger, Unread>,
}

impl Account {
    /// The account `id`, and what is in it.
    pub fn new(id: AccountId, ledger: Result<Ledger, Unread>) -> Self {
        Self { id, ledger }
    }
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

impl AccountId {
    /// The account of `owner` in one market of a lender.
    pub fn new(lender: impl Into<String>, market: impl Into<String>, owner: Address) -> Self {
        Self { lender: lender.into(), market: market.into(), owner }
    }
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
    /// Why a stored price, or an asset without a balance, may be missing. Balances never are.
    pub terms_gap: Option<Unread>,
}

impl Ledger {
    /// A ledger in an open market, with no health factor.
    pub fn new(assets: Vec<Asset>) -> Self {
        Self { paused: false, assets, health_factor: None, terms_gap: None }
    }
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

impl Asset {
    /// An asset with no balance, rates, price or room, and a borrow weight of 1.
    pub fn new(coin: Coin) -> Self {
        Self {
            coin,
            supplied: 0.0,
            borrowed: 0.0,
            supply_rate: 0.0,
            borrow_rate: 0.0,
            max_ltv: 0.0,
            liquidation_threshold: 0.0,
            borrow_weight: 1.0,
            borrow_room: Room::new(0.0, Limit::Liquidity),
            supply_room: Room::new(0.0, Limit::SupplyCap),
            oracle_price: None,
        }
    }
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

impl Room {
    /// Room for `amount` tokens before `limit`.
    pub fn new(amount: f64, limit: Limit) -> Self {
        Self { amount, limit }
    }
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

//! From a wallet's holdings and accounts to its positions.

mod declared;
mod found;
mod hedger;
mod in_use;
mod naming;
mod pair;
mod pairing;

pub(crate) use found::Found;
use hedgewatch_feeds::{
    CoinType,
    reading::{AccountId, Asset, Ledger, Unread},
};
pub(crate) use pair::{Held, Pair, Unknown};
pub(crate) use pairing::pair_up;

use crate::config::Settings;

/// The key of the stand-in for a wallet that could not be read and has no known position.
pub(crate) const UNREAD_WALLET: &str = "wallet";

/// An account, and the positions that it hedges. Their liquidation risk is one and the same.
#[derive(Debug, Clone)]
pub(crate) struct Book<'a> {
    /// `None` if there is no account, or none is known.
    pub(crate) account: Option<AccountId>,
    pub(crate) ledger: Result<Ledger, Unread>,
    pub(crate) positions: Vec<Position<'a>>,
}

/// A wallet's holdings in one token pair, or a loan that hedges nothing.
#[derive(Debug, Clone)]
pub(crate) struct Position<'a> {
    /// Identifies it within its wallet, for as long as it exists.
    pub(crate) key: String,
    pub(crate) name: String,
    pub(crate) settings: &'a Settings,
    pub(crate) pair: Option<Pair>,
}

impl Book<'_> {
    pub(crate) fn pairs(&self) -> impl Iterator<Item = &Pair> {
        self.positions.iter().flat_map(|position| &position.pair)
    }

    pub(crate) fn asset(&self, coin: &CoinType) -> Option<&Asset> {
        self.ledger.as_ref().ok()?.assets.iter().find(|asset| asset.coin.coin_type == *coin)
    }

    /// The coin is one of a pair, even if a range holds none of it at present.
    pub(crate) fn pools(&self, coin: &CoinType) -> bool {
        self.pairs().any(|pair| pair.side_of(coin).is_some())
    }

    /// A pair's part of the account's balance in one of its coins. Pairs divide it by their
    /// amounts, and equally when all have run out.
    pub(crate) fn part_of(&self, pair: &Pair, coin: &CoinType) -> Option<f64> {
        let sharing = || self.pairs().filter(|pair| pair.side_of(coin).is_some());
        let pairs = sharing().count();
        if pairs <= 1 {
            return Some(1.0);
        }
        let all: f64 = sharing().map(|pair| pair.amount_of(coin)).sum::<Option<_>>()?;
        Some(if all > 0.0 { pair.amount_of(coin)? / all } else { 1.0 / pairs as f64 })
    }
}

//! From a wallet's holdings and accounts to its positions.

mod hedger;
mod naming;
mod pairing;

use hedgewatch_feeds::{
    Address, Coin, CoinType,
    reading::{AccountId, Asset, Holding, Ledger, Share, Unread},
};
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

#[derive(Debug, Clone)]
pub(crate) struct Pair {
    /// In the order of their types, but with a stablecoin last.
    pub(crate) coins: [Coin; 2],
    /// The pool of each holding, as last known.
    pub(crate) pools: Vec<Address>,
    /// All of them or nothing, since a part would understate the amounts.
    pub(crate) holdings: Result<Vec<Held>, Unread>,
}

/// A holding that was read, with its amounts in the pair's order.
#[derive(Debug, Clone)]
pub(crate) struct Held {
    pub(crate) venue: &'static str,
    pub(crate) pool: Address,
    pub(crate) share: Share,
}

impl Book<'_> {
    pub(crate) fn pairs(&self) -> impl Iterator<Item = &Pair> {
        self.positions.iter().flat_map(|position| &position.pair)
    }

    pub(crate) fn asset(&self, coin: &CoinType) -> Option<&Asset> {
        self.ledger.as_ref().ok()?.assets.iter().find(|asset| asset.coin.coin_type == *coin)
    }

    /// The amount of a coin in the pools of all the book's positions.
    pub(crate) fn pooled(&self, coin: &CoinType) -> Option<f64> {
        self.pairs().map(|pair| pair.amount_of(coin)).sum()
    }
}

impl Pair {
    pub(crate) fn amounts(&self) -> Option<[f64; 2]> {
        let holdings = self.holdings.as_ref().ok()?;
        Some([0, 1].map(|side| holdings.iter().map(|held| held.share.amounts[side]).sum()))
    }

    /// 0 for a coin that is not in the pair.
    pub(crate) fn amount_of(&self, coin: &CoinType) -> Option<f64> {
        match self.coins.iter().position(|own| own.coin_type == *coin) {
            Some(side) => Some(self.amounts()?[side]),
            None => Some(0.0),
        }
    }

    pub(crate) fn lp_units(&self) -> Option<f64> {
        Some(self.holdings.as_ref().ok()?.iter().map(|held| held.share.lp_units).sum())
    }

    fn held(coins: &[Coin; 2], holding: &Holding) -> Result<Held, Unread> {
        let mut share = holding.share.clone()?;
        if holding.coins[0].coin_type != coins[0].coin_type {
            share.amounts.reverse();
        }
        Ok(Held { venue: holding.venue, pool: holding.pool, share })
    }
}

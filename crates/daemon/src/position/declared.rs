//! A wallet's declarations as of now, in the form of what is read from the chain.

use hedgewatch_feeds::{
    Coin,
    reading::{Account, NotWatched, Wallet},
};

use super::{
    in_use::InUse,
    pair::{Part, Unknown},
};
use crate::{
    assess::Context,
    config::Watched,
    declared::{DeclaredCoin, DeclaredHolding},
    watch::WalletState,
};

#[derive(Debug, Default)]
pub(super) struct Today {
    pub(super) parts: Vec<Part>,
    pub(super) accounts: Vec<Account>,
    pub(super) not_watched: Vec<NotWatched>,
}

/// `on_chain` are the wallet and the owners of the accounts that its settings name.
pub(super) fn today(
    watched: &Watched,
    on_chain: &[&Wallet],
    before: &WalletState,
    Context { market, now, .. }: &Context<'_>,
) -> Today {
    let (declared, in_use) = (&watched.declared, InUse { on_chain, before });
    let usd = |coin: &Coin| {
        let listings = in_use.assets().filter(|asset| asset.coin.coin_type == coin.coin_type);
        let oracle = listings.filter_map(|asset| asset.oracle_price).max_by_key(|it| it.at());
        market.price(coin, oracle, *now).map(|price| price.quote.usd()).map_err(Unknown::Unpriced)
    };
    let part = |holding: &DeclaredHolding| {
        let candidates = in_use.for_holding(holding, market);
        let coins = holding.coins.each_ref().map(|coin| coin.among(&candidates, market));
        Part {
            venue: holding.venue.clone(),
            pool: holding.pool,
            share: usd(&coins[0]).and_then(|a| Ok(holding.share_at(a / usd(&coins[1])?))),
            coins,
            declared_at: Some(holding.at),
            apart: holding.apart.clone(),
        }
    };
    let (empty, held): (Vec<_>, Vec<_>) = declared.holdings.iter().partition(|it| it.is_empty());
    let parts: Vec<_> = held.into_iter().map(part).collect();
    let accounts = declared.loans.iter().map(|(id, loan)| {
        let candidates = in_use.for_loan(id, &parts, watched);
        let identify = |coin: &DeclaredCoin| coin.among(&candidates, market);
        let pooled = parts.iter().flat_map(|part| &part.coins).chain(in_use.pooled());
        Account::new(id.clone(), Ok(loan.ledger(*now, identify, pooled)))
    });
    let left_out = |DeclaredHolding { coins: [a, b], .. }: &DeclaredHolding| {
        let what = format!("the declared {}/{} holding", a.coin.symbol, b.coin.symbol);
        NotWatched::new(what, "both its amounts are 0")
    };
    Today {
        accounts: accounts.collect(),
        not_watched: empty.into_iter().map(left_out).collect(),
        parts,
    }
}

//! A wallet's declarations as of now, in the form of what is read from the chain.

use hedgewatch_feeds::{
    Coin,
    reading::{Account, Asset, NotWatched, Wallet},
};

use super::pair::{Part, Unknown};
use crate::{
    assess::Context,
    config::Watched,
    declared::{DeclaredCoin, DeclaredHolding},
    watch::{PositionState, WalletState},
};

#[derive(Debug, Default)]
pub(super) struct Today {
    pub(super) parts: Vec<Part>,
    pub(super) accounts: Vec<Account>,
    pub(super) not_watched: Vec<NotWatched>,
}

/// `on_chain` are the wallet and the owners of the accounts that its settings name.
pub(super) fn today(
    Watched { declared, by_pool, .. }: &Watched,
    on_chain: &[&Wallet],
    before: &WalletState,
    Context { market, now, .. }: &Context<'_>,
) -> Today {
    let ledgers = on_chain.iter().flat_map(|it| &it.accounts).flat_map(|account| &account.ledger);
    let assets: Vec<&Asset> = ledgers.flat_map(|ledger| &ledger.assets).collect();
    let borrowed: Vec<_> =
        assets.iter().filter(|asset| asset.borrowed > 0.0).map(|asset| &asset.coin).collect();
    let pooled = || on_chain.iter().flat_map(|it| &it.holdings).flat_map(|holding| &holding.coins);
    let remembered = |is_own: &dyn Fn(&PositionState) -> bool| -> Vec<&Coin> {
        let states = before.positions.values().filter(|state| is_own(state));
        states.flat_map(|state| state.pair.iter().flatten()).collect()
    };

    let usd = |coin: &Coin| {
        let listings = assets.iter().filter(|asset| asset.coin.coin_type == coin.coin_type);
        let oracle = listings.filter_map(|asset| asset.oracle_price).max_by_key(|it| it.at());
        market.price(coin, oracle, *now).map(|price| price.quote.usd()).map_err(Unknown::Unpriced)
    };
    let part = |holding: &DeclaredHolding| {
        // It follows the debt that hedges it, and otherwise stays what it was.
        let own = remembered(&|state| state.pools.contains(&holding.pool));
        let hedges = |coin: &&Coin| holding.apart.is_none() && !market.is_stable(&coin.coin_type);
        let owed = borrowed.iter().copied().filter(hedges);
        let still_owed =
            owed.clone().filter(|it| own.iter().any(|own| own.coin_type == it.coin_type));
        let in_use: Vec<_> =
            still_owed.chain(owed).chain(own.iter().copied()).chain(pooled()).collect();
        let coins = holding.coins.each_ref().map(|coin| coin.among(&in_use, market));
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
        let declared = || parts.iter().flat_map(|part| &part.coins);
        let own = remembered(&|state| state.account.as_ref() == Some(id));
        // Its coins are first those of the pool that it is declared for.
        let is_tied = |pool| by_pool.get(pool).is_some_and(|it| it.loan.as_ref() == Some(id));
        let holdings = on_chain.iter().flat_map(|it| &it.holdings).map(|it| (&it.pool, &it.coins));
        let pools = parts.iter().map(|it| (&it.pool, &it.coins)).chain(holdings);
        let tied = pools.filter(|(pool, _)| is_tied(*pool)).flat_map(|(_, coins)| coins);
        let others = declared().chain(own).chain(pooled()).chain(borrowed.iter().copied());
        let in_use: Vec<_> = tied.chain(others).collect();
        let identify = |coin: &DeclaredCoin| coin.among(&in_use, market);
        Account::new(id.clone(), Ok(loan.ledger(*now, identify, declared().chain(pooled()))))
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

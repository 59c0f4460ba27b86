//! The coins that a declared id may stand for, best first.

use hedgewatch_feeds::{
    Address, Coin,
    reading::{AccountId, Asset, Wallet},
};

use super::pair::Part;
use crate::{
    config::Watched,
    declared::DeclaredHolding,
    market::Market,
    watch::{PositionState, WalletState},
};

#[derive(Debug)]
pub(super) struct InUse<'a> {
    /// The wallet, and the owners of the accounts that its settings name.
    pub(super) on_chain: &'a [&'a Wallet],
    pub(super) before: &'a WalletState,
}

impl<'a> InUse<'a> {
    /// A holding follows the debt that hedges it, and otherwise stays what it was.
    pub(super) fn for_holding(&self, holding: &DeclaredHolding, market: &Market) -> Vec<&'a Coin> {
        let own = || self.remembered(|state| state.pools.contains(&holding.pool));
        let hedges = |coin: &&Coin| holding.apart.is_none() && !market.is_stable(&coin.coin_type);
        let owed = || self.borrowed().filter(hedges);
        let still_owed = owed().filter(|it| own().any(|own| own.coin_type == it.coin_type));
        still_owed.chain(owed()).chain(own()).chain(self.pooled()).collect()
    }

    /// A loan's coins are first those of the pool that it is declared for.
    pub(super) fn for_loan(
        &self,
        id: &AccountId,
        parts: &'a [Part],
        watched: &Watched,
    ) -> Vec<&'a Coin> {
        let is_tied =
            |pool| watched.by_pool.get(pool).is_some_and(|it| it.loan.as_ref() == Some(id));
        let pools = parts.iter().map(|it| (&it.pool, &it.coins)).chain(self.pools());
        let tied = pools.filter(|(pool, _)| is_tied(*pool)).flat_map(|(_, coins)| coins);
        let declared = parts.iter().flat_map(|part| &part.coins);
        let own = self.remembered(|state| state.account.as_ref() == Some(id));
        tied.chain(declared).chain(own).chain(self.pooled()).chain(self.borrowed()).collect()
    }

    pub(super) fn assets(&self) -> impl Iterator<Item = &'a Asset> {
        let accounts = self.on_chain.iter().flat_map(|wallet| &wallet.accounts);
        accounts.flat_map(|account| &account.ledger).flat_map(|ledger| &ledger.assets)
    }

    pub(super) fn pooled(&self) -> impl Iterator<Item = &'a Coin> {
        self.pools().flat_map(|(_, coins)| coins)
    }

    fn pools(&self) -> impl Iterator<Item = (&'a Address, &'a [Coin; 2])> {
        self.on_chain.iter().flat_map(|wallet| &wallet.holdings).map(|it| (&it.pool, &it.coins))
    }

    fn borrowed(&self) -> impl Iterator<Item = &'a Coin> {
        self.assets().filter(|asset| asset.borrowed > 0.0).map(|asset| &asset.coin)
    }

    fn remembered(
        &self,
        is_own: impl Fn(&PositionState) -> bool,
    ) -> impl Iterator<Item = &'a Coin> {
        let states = self.before.positions.values().filter(move |state| is_own(state));
        states.flat_map(|state| state.pair.iter().flatten())
    }
}

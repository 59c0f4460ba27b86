//! Chooses the account that hedges a pair.

use hedgewatch_feeds::{
    Address,
    reading::{Account, AccountId, Asset, Ledger, Unread, Wallet},
};

use super::Pair;
use crate::{
    config::{Settings, Watched},
    declared::is_declared,
    market::Market,
};

pub(super) type Choice = (Option<AccountId>, Result<Ledger, Unread>);

pub(super) fn chosen(account: &Account) -> Choice {
    (Some(account.id.clone()), account.ledger.clone())
}

/// The best of the accounts that the settings allow.
pub(super) fn named(
    owner: Address,
    settings: &Settings,
    pair: &Pair,
    previous: Option<&AccountId>,
    wallet: &Wallet,
    market: &Market,
) -> Choice {
    let allowed = |account: &&Account| {
        let id = &account.id;
        settings.account.is_none_or(|owner| id.owner == owner)
            && settings.market.as_ref().is_none_or(|market| id.market.eq_ignore_ascii_case(market))
    };
    let accounts: Vec<_> = wallet.accounts.iter().filter(allowed).collect();
    let market_name = settings.market.as_deref().unwrap_or("any");
    let absent = || {
        Unread(format!(
            "the configured account {} was not found in market `{market_name}`",
            owner.abbreviated()
        ))
    };
    let gap = wallet.accounts_gap.clone().or_else(|| accounts.is_empty().then(absent));
    hedging(pair, previous, &accounts, gap.as_ref(), market)
}

/// A loan that is declared for another position is open to a pair only if it borrows the pair's
/// tokens, and no free account does.
pub(super) fn open_to<'a>(
    pair: &Pair,
    accounts: &'a [Account],
    watched: &Watched,
    market: &Market,
) -> Vec<&'a Account> {
    let is_tied = |id| watched.by_pool.values().any(|settings| settings.loan.as_ref() == Some(id));
    let hedges = |asset: &Asset| {
        let coin = &asset.coin.coin_type;
        asset.borrowed > 0.0 && pair.side_of(coin).is_some() && !market.is_stable(coin)
    };
    let borrows = |it: &Account| it.ledger.iter().flat_map(|ledger| &ledger.assets).any(hedges);
    let (tied, free): (Vec<_>, Vec<_>) = accounts.iter().partition(|it| is_tied(&it.id));
    let is_hedged = free.iter().any(|it| borrows(it) || it.ledger.is_err());
    let shared = tied.into_iter().filter(|it| !is_hedged && borrows(it));
    free.into_iter().chain(shared).collect()
}

/// The account that borrows most of the pair's tokens; with none, the one to borrow from.
pub(super) fn hedging(
    pair: &Pair,
    previous: Option<&AccountId>,
    accounts: &[&Account],
    gap: Option<&Unread>,
    market: &Market,
) -> Choice {
    let accounts = || accounts.iter().copied();
    let previous = accounts().find(|account| Some(&account.id) == previous);
    if let Some(previous) = previous.filter(|it| it.ledger.is_err() || pair.holdings.is_err()) {
        return chosen(previous);
    }
    let most = |score: &dyn Fn(&Ledger) -> f64| {
        let scored =
            accounts().filter_map(|account| Some((score(account.ledger.as_ref().ok()?), account)));
        scored
            .filter(|(score, _)| *score > 0.0)
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, account)| account)
    };
    // Debts as shares of half the liquidity compare without prices, even where a range has run out.
    let half_value = pair.half_value().unwrap_or([1.0; 2]);
    let share_borrowed = |ledger: &Ledger| {
        let volatile =
            ledger.assets.iter().filter(|asset| !market.is_stable(&asset.coin.coin_type));
        let in_pool = volatile.filter_map(|asset| {
            Some((asset.borrowed, half_value[pair.side_of(&asset.coin.coin_type)?]))
        });
        in_pool
            .filter(|(_, amount)| *amount > 0.0)
            .map(|(borrowed, amount)| borrowed / amount)
            .sum()
    };
    if let Some(borrower) = most(&share_borrowed) {
        return chosen(borrower);
    }
    if let Some(unread) = accounts().find_map(|account| account.ledger.as_ref().err()).or(gap) {
        return (None, Err(unread.clone()));
    }
    let collateral_usd = |ledger: &Ledger| {
        let value = ledger
            .assets
            .iter()
            .filter_map(|asset| Some(asset.supplied * asset.oracle_price?.usd()));
        value.sum()
    };
    let main = || accounts().find(|account| account.id.market == "main");
    let declared = || accounts().find(|account| is_declared(&account.id));
    most(&collateral_usd)
        .or_else(declared)
        .or_else(main)
        .map_or((None, Ok(Ledger::new(Vec::new()))), chosen)
}

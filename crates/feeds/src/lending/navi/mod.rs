//! NAVI: the accounts of a wallet and of its AccountCaps, in every known market.

mod arithmetic;
mod layouts;
mod ledger;
mod market;
mod reserve;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;

use self::{
    layouts::AccountCap,
    market::{MAIN, MARKETS, Market},
};
use crate::{
    Address, CoinType,
    reading::{Account, AccountId, Ledger, NotWatched, Unread, Wallet},
    sui::{Id, Layout, Source, View},
};

pub(super) const SOURCE: Source = Source { owned: &[AccountCap::KIND], read };

const LENDER: &str = "NAVI";

static NATIVE_USDC: LazyLock<Option<CoinType>> = LazyLock::new(|| {
    "0xdba34672e30cb065b1f93e3ab55318768fd6fef66c15942c9f7cb846e2f900e7::usdc::USDC".parse().ok()
});

fn read(view: &View<'_>, wallet: &mut Wallet) {
    let owners = owners(view, wallet);
    let wanted = wanted_coins(view, wallet);
    for (key, storage) in MARKETS {
        let Some(market) = Market::open(view, storage).transpose() else { continue };
        for &owner in &owners {
            let even_if_empty = key == MAIN && owner == view.wallet;
            let ledger = market.as_ref().map_err(Unread::clone);
            let ledger =
                ledger.and_then(|market| read_ledger(market, owner, &wanted, even_if_empty));
            if let Some(ledger) = ledger.transpose() {
                wallet
                    .accounts
                    .push(Account::new(AccountId::new(LENDER, key, Address(owner)), ledger));
            }
        }
        if key == MAIN
            && let Ok(count) = market.and_then(|market| market.count())
            && count > MARKETS.len()
        {
            wallet.blind_spots.push(NotWatched::new(
                format!("{} of NAVI's {count} markets", count - MARKETS.len()),
                "this release does not know their ids, and would not see a loan there",
            ));
        }
    }
}

/// The wallet, then its caps.
fn owners(view: &View<'_>, wallet: &mut Wallet) -> Vec<Id> {
    let mut owners = vec![view.wallet];
    for cap in view.owned::<AccountCap>() {
        // A cap's account is kept under its id, so an unreadable cap is still watched.
        owners.push(view.own::<AccountCap>("NAVI's AccountCap", cap.id).map_or_else(
            |why| {
                wallet.accounts_gap = Some(why);
                cap.id
            },
            |cap| cap.owner,
        ));
    }
    owners
}

/// What advice may tell the user to borrow or supply.
fn wanted_coins(view: &View<'_>, wallet: &Wallet) -> Vec<CoinType> {
    let pooled =
        wallet.holdings.iter().flat_map(|holding| &holding.coins).map(|coin| &coin.coin_type);
    let mut wanted = Vec::new();
    for coin in pooled.chain(&view.memory.pooled_elsewhere).chain(&*NATIVE_USDC) {
        if !wanted.contains(coin) {
            wanted.push(coin.clone());
        }
    }
    wanted
}

fn read_ledger(
    market: &Market<'_>,
    owner: Id,
    wanted: &[CoinType],
    even_if_empty: bool,
) -> Result<Option<Ledger>, Unread> {
    let account = ledger::Account { market, owner, info: market.user_info(owner)? };
    if account.held().is_empty() && !even_if_empty {
        return Ok(None);
    }
    account.ledger(wanted).map(Some)
}

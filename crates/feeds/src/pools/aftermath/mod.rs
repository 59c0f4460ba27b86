//! Aftermath: LP coins, loose or staked in either version of its farms.

mod farm;
mod layouts;
mod pool;
#[cfg(test)]
mod tests;

use sui_sdk_types::StructTag;

use self::{
    layouts::{PositionV1, PositionV2, StakedPosition},
    pool::Pool,
};
use crate::{
    Address,
    reading::{Holding, NotWatched, Stake, Unread, Wallet},
    sui::{DECLARE_HOLDING, Field, Id, Int, Key, Layout, Source, View, move_name},
};

pub(super) const SOURCE: Source = Source { owned: &[PositionV1::KIND, PositionV2::KIND], read };

const VENUE: &str = "Aftermath";
/// Maps every LP coin's type to its pool.
const LP_COIN_TABLE: Id =
    Id::from_static("0x7f3bb65251feccacc7f48461239be1008233b85594114f7bf304e5e5b340bf59");

/// LP coins in one place.
struct Lp {
    units: Int,
    stake: Option<Stake>,
}

fn read(view: &View<'_>, wallet: &mut Wallet) {
    for (coin, balance) in view.balances() {
        match pool_of(view, coin) {
            Ok(Some(pool)) => {
                let lp = view.loose(coin, balance).map(|units| Lp { units, stake: None });
                add_holding(view, pool, lp, wallet);
            }
            Ok(None) => {}
            Err(why) => wallet.holdings_gap = Some(why),
        }
    }
    read_stakes::<PositionV1>(view, wallet);
    read_stakes::<PositionV2>(view, wallet);
}

fn read_stakes<P: StakedPosition>(view: &View<'_>, wallet: &mut Wallet) {
    for owned in view.owned::<P>() {
        let position = view.own::<P>("the Aftermath stake", owned.id);
        if let Ok(position) = position {
            view.mark(owned.id, position.shared().balance);
            if position.shared().balance.is_zero() {
                continue;
            }
        }
        match owned.coin().map_or(Ok(None), |coin| pool_of(view, coin)) {
            Ok(Some(pool)) => {
                let lp = position.and_then(|position| {
                    let stake = farm::stake(view, position).map_err(|why| {
                        why.about(format_args!("the Aftermath stake {}", owned.id))
                    })?;
                    Ok(Lp { units: position.shared().balance, stake: Some(stake) })
                });
                add_holding(view, pool, lp, wallet);
            }
            Ok(None) => wallet.not_watched.push(NotWatched::new(
                format!("Aftermath farm stake {}", owned.id),
                format!(
                    "Aftermath's table of LP coins has no pool for the coin that it stakes; \
                     if that is another venue's LP, {DECLARE_HOLDING}"
                ),
            )),
            Err(why) => wallet.holdings_gap = Some(why),
        }
    }
}

/// Only the table makes a coin an LP coin; its name proves nothing.
fn pool_of(view: &View<'_>, coin: &StructTag) -> Result<Option<Id>, Unread> {
    let entry = Key::Ascii(&move_name(&coin.to_string())).under(LP_COIN_TABLE);
    Ok(view.fact::<Field<Id>>("Aftermath's LP coin entry", entry)?.map(|entry| entry.value))
}

fn add_holding(view: &View<'_>, id: Id, lp: Result<Lp, Unread>, wallet: &mut Wallet) {
    const WHAT: &str = "the Aftermath pool";
    if lp.as_ref().is_ok_and(|lp| lp.units.is_zero()) {
        return;
    }
    // A pool that was read before still tells which pair it is that has become unknown.
    let earlier = view.fact::<Pool>(WHAT, id).ok().flatten();
    let current = view.object::<Pool>(WHAT, id);
    let pool = match current.clone().or_else(|why| earlier.ok_or(why)) {
        Ok(pool) => pool,
        Err(why) => return wallet.holdings_gap = Some(why),
    };
    match pool.constant_product_pair() {
        Ok(pair) => {
            let share = lp.and_then(|lp| {
                let mut share = current?
                    .share(lp.units, |coin| view.decimals(coin))
                    .map_err(|why| why.about(format_args!("{WHAT} {id}")))?;
                share.stake = lp.stake;
                Ok(share)
            });
            let coins = pair.map(|coin| view.coin(coin));
            wallet.holdings.push(Holding::new(VENUE, Address(id), coins, share));
        }
        Err(reason) => {
            let symbols: Vec<_> = pool.coins().map(|coin| view.coin(coin).symbol).collect();
            let entry =
                NotWatched::new(format!("Aftermath {} pool {id}", symbols.join("/")), reason);
            if !wallet.not_watched.contains(&entry) {
                wallet.not_watched.push(entry);
            }
        }
    }
}

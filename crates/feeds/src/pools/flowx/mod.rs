//! FlowX v2: LP coins, loose or staked in a farm.

mod farm;
mod pair;
#[cfg(test)]
mod tests;

use self::{farm::Position, pair::Pair};
use crate::{
    reading::Wallet,
    sui::{Layout, Source, View},
};

pub(super) const SOURCE: Source = Source { owned: &[Position::KIND], read };

fn read(view: &View<'_>, wallet: &mut Wallet) {
    for (coin, balance) in view.balances() {
        let Some(pair) = Pair::of_lp_coin(coin) else { continue };
        let units = view.loose(coin, balance);
        if !units.as_ref().is_ok_and(|units| units.is_zero()) {
            let share = units.and_then(|units| pair.share(view, units));
            wallet.holdings.push(pair.holding(view, share));
        }
    }
    for owned in view.owned::<Position>() {
        match farm::holding(view, owned.id) {
            Ok(holding) => wallet.holdings.extend(holding),
            Err(why) => wallet.holdings_gap = Some(why),
        }
    }
}

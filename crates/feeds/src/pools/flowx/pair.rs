//! A FlowX pair, and the tokens that its LP coins stand for.

use serde::Deserialize;
use sui_sdk_types::StructTag;

use crate::{
    Address, CoinType,
    reading::{Holding, Share, Unread},
    sui::{Id, Int, Key, Kind, Layout, Supply, View, coin_arguments, move_name},
};

const VENUE: &str = "FlowX";
const AMM: &str = "0xba153169476e8c3114962261d1edc70de5ad9781b83cc617ecc8c1923191cae0";
const LP_COIN: Kind = Kind::new(AMM, "pair", "LP");
const CONTAINER: Id =
    Id::from_static("0xb65dcbf63fd3ad5d0ebfbf334780dc9f785eff38a4459e37ab08fa79576ee511");
/// The container's bag of pairs.
const PAIRS: Id =
    Id::from_static("0xd15e209f5a250d6055c264975fee57ec09bf9d6acdda3b5f866f76023d1563e6");

#[derive(Debug, Deserialize)]
struct Container {
    treasury: Treasury,
}

impl Layout for Container {
    const KIND: Kind = Kind::new(AMM, "factory", "Container");
}

#[derive(Debug, Deserialize)]
struct Treasury {
    treasurer: Id,
}

#[derive(Debug, Deserialize)]
struct Metadata {
    reserve_x: Reserve,
    reserve_y: Reserve,
    /// x·y after the last deposit or withdrawal.
    k_last: Int,
    lp_supply: Supply,
}

#[derive(Debug, Deserialize)]
struct Reserve {
    balance: Int,
}

pub(super) struct Pair {
    coins: [CoinType; 2],
    /// The bag's field that holds the pair. The pair's own id is of no object that can be read.
    field: Id,
}

impl Pair {
    /// The coins are in FlowX's order, as every type that names a pair has them.
    pub(super) fn new(coins: [CoinType; 2]) -> Self {
        let [x, y] = coins.each_ref().map(|coin| move_name(coin.as_str()));
        Self { coins, field: Key::Utf8(&format!("LP-{x}-{y}")).under(PAIRS) }
    }

    pub(super) fn of_lp_coin(coin: &StructTag) -> Option<Self> {
        LP_COIN.matches(coin).then(|| coin_arguments(coin)).flatten().map(Self::new)
    }

    pub(super) fn holding(&self, view: &View<'_>, share: Result<Share, Unread>) -> Holding {
        let coins = self.coins.each_ref().map(|coin| view.coin(coin));
        Holding::new(VENUE, Address(self.field), coins, share)
    }

    /// What withdrawing `lp_units` would pay.
    pub(super) fn share(&self, view: &View<'_>, lp_units: Int) -> Result<Share, Unread> {
        const WHAT: &str = "the FlowX pair";
        let container = view.object::<Container>("FlowX's container", CONTAINER);
        let pair = view.field::<Metadata>(WHAT, self.field)?;
        let takes_fee = container?.treasury.treasurer != Id::ZERO;
        let in_pair = |why: Unread| why.about(format_args!("{WHAT} {}", self.field));
        let [x, y] = pair.amounts(lp_units, takes_fee).map_err(in_pair)?;
        let [decimals_x, decimals_y] =
            view.pair_decimals(self.coins.each_ref()).map_err(in_pair)?;
        Ok(Share::new(lp_units.scaled(0), [x.scaled(decimals_x), y.scaled(decimals_y)]))
    }
}

impl Metadata {
    fn amounts(&self, lp_units: Int, takes_fee: bool) -> Result<[Int; 2], Unread> {
        if lp_units > self.lp_supply.value {
            return Err(Unread::new("the holding is larger than its LP supply"));
        }
        let supply =
            self.lp_supply.value + if takes_fee { self.unminted_fee()? } else { Int::ZERO };
        let amount = |reserve: &Reserve| (lp_units * reserve.balance / supply).get();
        Ok([amount(&self.reserve_x)?, amount(&self.reserve_y)?])
    }

    /// The LP that the next deposit or withdrawal first mints for the protocol: a sixth of the
    /// growth of √(x·y).
    fn unminted_fee(&self) -> Result<Int, Unread> {
        let now = (self.reserve_x.balance * self.reserve_y.balance).get()?.sqrt();
        let then = self.k_last.sqrt();
        if then.is_zero() {
            return Ok(Int::ZERO);
        }
        (self.lp_supply.value * now.above(then) / (now * Int::new(5) + then)).get()
    }
}

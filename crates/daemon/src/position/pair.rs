//! A wallet's holdings in one pair of tokens, on whichever venues.

use std::collections::BTreeMap;

use hedgewatch_feeds::{
    Address, Coin, CoinType,
    reading::{Holding, Range, Share, Unread},
};
use jiff::Timestamp;

use crate::market::{Market, Missing};

#[derive(Debug, Clone)]
pub(crate) struct Pair {
    /// As declared, or else in the order of their types; but with a stablecoin last.
    pub(crate) coins: [Coin; 2],
    /// The pool of each holding, as last known.
    pub(crate) pools: Vec<Address>,
    /// All of them or nothing, since a part would understate the amounts.
    pub(crate) holdings: Result<Vec<Held>, Unknown>,
    /// The date of the oldest holding that was declared.
    pub(crate) declared_at: Option<Timestamp>,
}

/// Why a pair's amounts are not known.
#[derive(Debug, Clone)]
pub(crate) enum Unknown {
    Unread(Unread),
    /// Declared amounts follow prices.
    Unpriced(Missing),
}

/// A holding whose amounts are known. They and its prices are in the pair's order.
#[derive(Debug, Clone)]
pub(crate) struct Held {
    pub(crate) venue: String,
    pub(crate) pool: Address,
    pub(crate) share: Share,
    pub(crate) declared_at: Option<Timestamp>,
}

/// A holding as it was read or declared, in its own order of coins.
#[derive(Debug, Clone)]
pub(super) struct Part {
    pub(super) venue: String,
    pub(super) pool: Address,
    pub(super) coins: [Coin; 2],
    pub(super) share: Result<Share, Unknown>,
    pub(super) declared_at: Option<Timestamp>,
    /// The key of its position, if it does not join the wallet's others in its pair.
    pub(super) apart: Option<String>,
}

impl Pair {
    /// By the key that a position keeps for as long as it exists.
    pub(super) fn gather(parts: Vec<Part>, market: &Market) -> BTreeMap<String, Self> {
        let mut grouped = BTreeMap::<String, Vec<Part>>::new();
        for part in parts {
            let mut types = part.coins.each_ref().map(|coin| &coin.coin_type);
            types.sort();
            let key =
                part.apart.clone().unwrap_or_else(|| format!("pair {} {}", types[0], types[1]));
            grouped.entry(key).or_default().push(part);
        }
        grouped.into_iter().map(|(key, parts)| (key, Self::of(parts, market))).collect()
    }

    fn of(parts: Vec<Part>, market: &Market) -> Self {
        let declared = parts.iter().find(|part| part.declared_at.is_some());
        let mut coins = declared.unwrap_or(&parts[0]).coins.clone();
        if declared.is_none() {
            coins.sort_by(|a, b| a.coin_type.cmp(&b.coin_type));
        }
        coins.sort_by_key(|coin| market.is_stable(&coin.coin_type));
        if coins[0].symbol == coins[1].symbol {
            coins[1].symbol.push_str("#2");
        }
        Self {
            pools: parts.iter().map(|part| part.pool).collect(),
            declared_at: parts.iter().filter_map(|part| part.declared_at).min(),
            holdings: parts.into_iter().map(|part| part.starting_with(&coins[0])).collect(),
            coins,
        }
    }

    pub(crate) fn amounts(&self) -> Option<[f64; 2]> {
        let holdings = self.holdings.as_ref().ok()?;
        Some([0, 1].map(|side| holdings.iter().map(|held| held.share.amounts[side]).sum()))
    }

    pub(crate) fn side_of(&self, coin: &CoinType) -> Option<usize> {
        self.coins.iter().position(|own| own.coin_type == *coin)
    }

    /// 0 for a coin that is not in the pair.
    pub(crate) fn amount_of(&self, coin: &CoinType) -> Option<f64> {
        self.side_of(coin).map_or(Some(0.0), |side| Some(self.amounts()?[side]))
    }

    /// Half the holdings' value in each token, at their pools' own prices.
    pub(crate) fn half_value(&self) -> Option<[f64; 2]> {
        let holdings = self.holdings.as_ref().ok()?;
        Some([0, 1].map(|side| holdings.iter().map(|held| held.half_value()[side]).sum()))
    }

    /// Each holding with its share of their value.
    pub(crate) fn weighted(&self) -> impl Iterator<Item = (&Held, f64)> {
        let total = self.half_value().map(|[a, _]| a).filter(|total| *total > 0.0);
        let weight = move |held: &Held| total.map_or(0.0, |total| held.half_value()[0] / total);
        self.holdings.iter().flatten().map(move |held| (held, weight(held)))
    }
}

impl Held {
    /// What it keeps through deposits and withdrawals. A pool's LP coins are all alike; ranges are not.
    pub(crate) fn id(&self) -> Address {
        self.share.range.as_ref().map_or(self.pool, |range| range.id)
    }

    /// Tokens B for one A, in its pool.
    pub(crate) fn price(&self) -> Option<f64> {
        let Share { amounts: [a, b], range, .. } = &self.share;
        Some(range.as_ref().map_or(b / a, |range| range.price)).filter(|price| price.is_normal())
    }

    /// The pool trades in it now, so it earns.
    pub(crate) fn is_active(&self) -> bool {
        self.share.range.as_ref().is_none_or(|range| range.in_range)
    }

    /// The two sides of a constant-product share are worth the same.
    fn half_value(&self) -> [f64; 2] {
        let [a, b] = self.share.amounts;
        let halves =
            |Range { price, .. }: &Range| [a + b / price, a * price + b].map(|it| it / 2.0);
        self.share.range.as_ref().map_or([a, b], halves)
    }
}

impl Part {
    pub(super) fn read(holding: &Holding) -> Self {
        Self {
            venue: holding.venue.to_owned(),
            pool: holding.pool,
            coins: holding.coins.clone(),
            share: holding.share.clone().map_err(Unknown::Unread),
            declared_at: None,
            apart: None,
        }
    }

    fn starting_with(self, first: &Coin) -> Result<Held, Unknown> {
        let Self { venue, pool, coins, share, declared_at, .. } = self;
        let mut share = share?;
        if coins[0].coin_type != first.coin_type {
            share.amounts.reverse();
            if let Some(Range { bounds, price, .. }) = &mut share.range {
                (*bounds, *price) = ([bounds[1].recip(), bounds[0].recip()], price.recip());
            }
        }
        Ok(Held { venue, pool, share, declared_at })
    }
}

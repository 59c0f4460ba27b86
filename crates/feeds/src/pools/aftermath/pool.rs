//! An Aftermath pool, and the tokens that its LP coins stand for.

use serde::Deserialize;

use crate::{
    CoinType,
    reading::{Share, Unread},
    sui::{Bytes, Int, Kind, Layout, Supply, TypeName},
};

/// A weight of 50%. Weights have 18 decimals.
const HALF: Int = Int::new(5 * 10_u128.pow(17));

#[derive(Debug, Deserialize)]
pub(super) struct Pool {
    type_names: Vec<TypeName>,
    weights: Vec<Int>,
    flatness: Int,
    lp_supply: Supply,
    /// Each reserve, multiplied by its scalar.
    normalized_balances: Vec<Int>,
    decimal_scalars: Vec<Int>,
    coin_decimals: Option<Bytes>,
}

impl Layout for Pool {
    const KIND: Kind = Kind::new(
        "0xefe170ec0be4d762196bedecd7a065816576198a6527c99282a2551aaa7da38c",
        "pool",
        "Pool",
    );
}

impl Pool {
    pub(super) fn coins(&self) -> impl Iterator<Item = &CoinType> {
        self.type_names.iter().map(TypeName::coin_type)
    }

    /// The two coins, or why the pool does not follow x·y = k.
    pub(super) fn constant_product_pair(&self) -> Result<[&CoinType; 2], String> {
        let refuse =
            |it| Err(format!("it is {it}, and only 50/50 constant-product pools are watched"));
        let [a, b] = self.type_names.as_slice() else {
            return refuse(format!("a pool of {} coins", self.type_names.len()));
        };
        if !self.flatness.is_zero() {
            return refuse("a stable pool".to_owned());
        }
        if self.weights != [HALF, HALF] {
            let percents: Vec<_> =
                self.weights.iter().take(2).map(|weight| weight.scaled(16).to_string()).collect();
            return refuse(format!("a weighted pool ({})", percents.join("/")));
        }
        Ok([a.coin_type(), b.coin_type()])
    }

    /// What `lp_units` own. A coin's own decimals come before those that the pool's creator gave.
    pub(super) fn share(
        &self,
        lp_units: Int,
        decimals_of: impl Fn(&CoinType) -> Option<u8>,
    ) -> Result<Share, Unread> {
        if lp_units > self.lp_supply.value {
            return Err(Unread::new("the holding is larger than its LP supply"));
        }
        let amount = |index: usize| {
            let (Some(coin), Some(&balance), Some(&scalar)) = (
                self.coins().nth(index),
                self.normalized_balances.get(index),
                self.decimal_scalars.get(index),
            ) else {
                return Err(Unread::new("it lacks a reserve"));
            };
            let decimals = decimals_of(coin)
                .or_else(|| self.coin_decimals.as_ref()?.0.get(index).copied())
                .ok_or_else(|| Unread::new(format!("the decimals of {coin} are unknown")))?;
            Ok((balance / scalar * lp_units / self.lp_supply.value).get()?.scaled(decimals))
        };
        Ok(Share::new(lp_units.scaled(0), [amount(0)?, amount(1)?]))
    }
}

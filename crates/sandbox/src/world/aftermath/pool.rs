use base64::{Engine, prelude::BASE64_STANDARD};
use serde_json::json;
use sui_sdk_types::Address;

use super::{LP_DECIMALS, ONE};
use crate::{
    Coin, Error, Key, Result, World,
    chain::{
        Holder, json,
        names::{self, FRAMEWORK},
        number::{fixed, float, mul_add_div, positive, units},
    },
};

const POOL: &str = "0xefe170ec0be4d762196bedecd7a065816576198a6527c99282a2551aaa7da38c::pool::Pool";
/// From an LP coin's type to its pool.
const LP_COIN_TABLE: Address =
    Address::from_static("0x7f3bb65251feccacc7f48461239be1008233b85594114f7bf304e5e5b340bf59");
/// Of a normalised balance: the recorded pool scales its 9-decimal coins by 10^18.
const BALANCE_DECIMALS: u8 = 27;
/// 0.25%.
const SWAP_FEE: u128 = ONE / 400;

/// An Aftermath pool to [add](World::add_pool).
#[derive(Clone, Debug)]
pub struct Pool {
    weights: Vec<(String, f64)>,
    flatness: f64,
    usd: f64,
}

impl Pool {
    /// A 50/50 constant-product pool worth $1,000,000.
    pub fn new(a: &str, b: &str) -> Self {
        Self::weighted(&[(a, 0.5), (b, 0.5)])
    }

    /// A pool of any coins, with weights that sum to 1.
    pub fn weighted(weights: &[(&str, f64)]) -> Self {
        let weights = weights.iter().map(|&(coin, weight)| (coin.to_owned(), weight)).collect();
        Self { weights, flatness: 0.0, usd: 1e6 }
    }

    /// 0 for a product of powers, 1 for a stable pool. Only a pool with 0 follows prices.
    pub fn flatness(self, flatness: f64) -> Self {
        Self { flatness, ..self }
    }

    /// What others have put in.
    pub fn worth(self, usd: f64) -> Self {
        Self { usd, ..self }
    }
}

/// One coin of a pool.
struct Leg {
    coin: Coin,
    tokens: f64,
    weight: f64,
    scalar: u128,
}

/// Aftermath pools, named by object id.
impl World {
    /// Adds a pool at the present prices, with an LP coin worth $1, and returns its id.
    pub fn add_pool(&mut self, pool: &Pool) -> Result<String> {
        let (mut coins, mut weights, mut scalars, mut balances) = (vec![], vec![], vec![], vec![]);
        for (coin, weight) in &pool.weights {
            let coin = self.coin(coin)?.clone();
            let scalar = fixed(1.0, BALANCE_DECIMALS.saturating_sub(coin.decimals))?;
            balances.push(normalised(pool.usd * weight / coin.usd, coin.decimals, scalar)?);
            weights.push(fixed(positive(*weight)?, 18)?);
            scalars.push(scalar);
            coins.push(coin);
        }
        let (id, lp_package) = (self.store.new_id(), self.store.new_id());
        let for_each_coin = |fee: u128| json::integers(coins.iter().map(|_| fee));
        let decimals: Vec<u8> = coins.iter().map(|coin| coin.decimals).collect();
        let json = json!({
            "id": id,
            "name": coins.iter().map(|coin| coin.symbol.as_str()).collect::<Vec<_>>().join("_"),
            "creator": names::made_up("pool creator"),
            "lp_supply": {"value": units(positive(pool.usd)?, LP_DECIMALS)?.to_string()},
            "illiquid_lp_supply": "1000",
            "type_names": coins.iter().map(|c| names::type_name(&c.move_type)).collect::<Vec<_>>(),
            "normalized_balances": json::integers(balances),
            "weights": json::integers(weights),
            "flatness": fixed(pool.flatness, 18)?.to_string(),
            "fees_swap_in": for_each_coin(SWAP_FEE),
            "fees_swap_out": for_each_coin(0),
            "fees_deposit": for_each_coin(0),
            "fees_withdraw": for_each_coin(0),
            "coin_decimals": BASE64_STANDARD.encode(decimals),
            "decimal_scalars": json::integers(scalars),
            "lp_decimals": LP_DECIMALS,
            "lp_decimal_scalar": ONE.to_string(),
        });
        self.store.put(id, format!("{POOL}<{lp_package}::af_lp::AF_LP>"), Holder::Shared, json);
        self.register_pool(id)?;
        if pool.flatness == 0.0 {
            for coin in coins {
                self.aftermath.pools_of.entry(coin.move_type).or_default().push(id);
            }
        }
        Ok(id.to_string())
    }

    /// The type of a pool's LP coin.
    pub fn lp_coin(&self, pool: &str) -> Result<String> {
        let object = self.store.get(names::address(pool)?);
        let lp_coin = object.and_then(|object| names::argument(&object.move_type, POOL));
        lp_coin.map(str::to_owned).ok_or_else(|| Error::unknown("pool", pool))
    }

    /// Deposits this much at the present prices, and returns the new LP tokens. Hand them to a
    /// wallet with [`give_coin`](Self::give_coin),
    /// [`set_address_balance`](Self::set_address_balance) or [`stake`](Self::stake).
    pub fn mint_lp(&mut self, pool: &str, usd: f64) -> Result<f64> {
        let id = names::address(pool)?;
        let supply = self.lp_supply(id)?;
        let new_supply = units(float(supply, LP_DECIMALS) + usd / self.lp_price(id)?, LP_DECIMALS)?;
        let minted = u128::from(new_supply).checked_sub(supply).ok_or(Error::Number(usd))?;
        self.scale_balances(id, new_supply.into(), supply)?;
        json::set_integer(self.store.json_mut(id)?, "/lp_supply/value", new_supply.into())?;
        Ok(float(minted, LP_DECIMALS))
    }

    /// The tokens that `lp` LP tokens stand for, in the pool's order.
    pub fn pooled(&self, pool: &str, lp: f64) -> Result<Vec<f64>> {
        let id = names::address(pool)?;
        let share = lp / float(self.lp_supply(id)?, LP_DECIMALS);
        Ok(self.legs(id)?.iter().map(|leg| leg.tokens * share).collect())
    }

    /// Pays in fees: every balance, and so √(x·y) per LP token, grows by this fraction.
    pub fn earn_fees(&mut self, pool: &str, growth: f64) -> Result<()> {
        self.scale_balances(names::address(pool)?, fixed(1.0 + growth, 18)?, ONE)
    }

    /// Trades one pool alone, keeping its invariant, until it prices `coin` at `usd`.
    pub fn set_pool_price(&mut self, pool: &str, coin: &str, usd: f64) -> Result<()> {
        let (id, coin) = (names::address(pool)?, self.coin(coin)?);
        let mut legs = self.legs(id)?;
        let leg = legs.iter_mut().find(|leg| leg.coin.move_type == coin.move_type);
        leg.ok_or_else(|| Error::unknown("pooled coin", &coin.move_type))?.coin.usd =
            positive(usd)?;
        self.arbitrage(id, &legs)
    }

    pub(in crate::world) fn arbitrage_pools_of(&mut self, coin: &str) -> Result<()> {
        for id in self.aftermath.pools_of.get(coin).cloned().unwrap_or_default() {
            if self.store.get(id).is_some() {
                self.arbitrage(id, &self.legs(id)?)?;
            }
        }
        Ok(())
    }

    /// After arbitrage each coin's share of the value is its weight.
    fn arbitrage(&mut self, id: Address, legs: &[Leg]) -> Result<()> {
        let factor = |leg: &Leg| (leg.tokens * leg.coin.usd / leg.weight).powf(leg.weight);
        let usd: f64 = legs.iter().map(factor).product();
        let balance =
            |leg: &Leg| normalised(usd * leg.weight / leg.coin.usd, leg.coin.decimals, leg.scalar);
        let balances = legs.iter().map(balance).collect::<Result<Vec<_>>>()?;
        json::set(self.store.json_mut(id)?, "/normalized_balances", json::integers(balances))
    }

    fn scale_balances(&mut self, id: Address, times: u128, over: u128) -> Result<()> {
        let pool = self.store.json_mut(id)?;
        let scaled = json::list(pool, "/normalized_balances")?
            .iter()
            .map(|balance| mul_add_div(json::integer(balance, "")?, times, 0, over))
            .collect::<Result<Vec<_>>>()?;
        json::set(pool, "/normalized_balances", json::integers(scaled))
    }

    pub(in crate::world) fn register_pool(&mut self, id: Address) -> Result<()> {
        let lp_coin = self.lp_coin(&id.to_string())?;
        let key = Key::ascii(&names::type_name(&lp_coin))?;
        self.store.put_field(LP_COIN_TABLE, key, format!("{FRAMEWORK}::object::ID"), json!(id));
        let decimals = json::byte(self.store.json(id)?, "/lp_decimals")?;
        self.add_coin(Coin::new(&lp_coin, "AF_LP", decimals, 1.0))
    }

    pub(super) fn lp_supply(&self, id: Address) -> Result<u128> {
        json::integer(self.store.json(id)?, "/lp_supply/value")
    }

    pub(super) fn lp_price(&self, id: Address) -> Result<f64> {
        let usd: f64 = self.legs(id)?.iter().map(|leg| leg.tokens * leg.coin.usd).sum();
        Ok(usd / float(self.lp_supply(id)?, LP_DECIMALS))
    }

    fn legs(&self, id: Address) -> Result<Vec<Leg>> {
        let pool = self.store.json(id)?;
        let leg = |(i, name)| {
            let coin = self.coin(&format!("0x{}", json::text(name, "")?))?.clone();
            let item = |field: &str| json::integer(pool, &format!("/{field}/{i}"));
            let scalar = item("decimal_scalars")?;
            let tokens = float(item("normalized_balances")?, coin.decimals) / scalar as f64;
            Ok(Leg { coin, tokens, weight: float(item("weights")?, 18), scalar })
        };
        json::list(pool, "/type_names")?.iter().enumerate().map(leg).collect()
    }
}

fn normalised(tokens: f64, decimals: u8, scalar: u128) -> Result<u128> {
    u128::from(units(tokens, decimals)?).checked_mul(scalar).ok_or(Error::Number(tokens))
}

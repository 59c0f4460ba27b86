use serde_json::json;
use sui_sdk_types::Address;

use super::{AMM, LP_DECIMALS, PAIRS};
use crate::{
    Coin, Error, Key, Result, World,
    chain::{
        names,
        number::{float, mul_add_div, positive, units},
    },
};

/// 0.3%, of 10,000.
const FEE_RATE: &str = "30";

/// Its coins and reserves are in the caller's order.
#[derive(Clone, Debug)]
pub(super) struct Pair {
    coins: [Coin; 2],
    reserves: [u64; 2],
    /// The product of the reserves after the last deposit.
    k_last: u128,
    pub(super) supply: u64,
}

impl Pair {
    /// The sides of X and Y, which the contract sorts by the bytes of their types.
    fn sorted(&self) -> [usize; 2] {
        let [a, b] = self.coins.each_ref().map(|coin| names::type_name(&coin.move_type));
        if a < b { [0, 1] } else { [1, 0] }
    }

    /// `X,Y`.
    pub(super) fn type_arguments(&self) -> String {
        self.sorted().map(|side| self.coins[side].move_type.as_str()).join(",")
    }

    fn lp_coin(&self) -> String {
        format!("{AMM}::pair::LP<{}>", self.type_arguments())
    }

    fn key(&self) -> Result<Key> {
        let [x, y] = self.sorted().map(|side| names::type_name(&self.coins[side].move_type));
        Key::string(&format!("LP-{x}-{y}"))
    }

    fn k(&self) -> u128 {
        u128::from(self.reserves[0]) * u128::from(self.reserves[1])
    }

    fn tokens(&self) -> [f64; 2] {
        [0, 1].map(|side| float(self.reserves[side].into(), self.coins[side].decimals))
    }

    fn set_tokens(&mut self, [a, b]: [f64; 2]) -> Result<()> {
        self.reserves = [units(a, self.coins[0].decimals)?, units(b, self.coins[1].decimals)?];
        if self.k() == 0 { Err(Error::Invalid("a pair needs some of each coin")) } else { Ok(()) }
    }

    fn swap_to(&mut self, a_in_b: f64) -> Result<()> {
        let ([a, b], price) = (self.tokens(), positive(a_in_b)?);
        self.set_tokens([(a * b / price).sqrt(), (a * b * price).sqrt()])
    }

    /// The LP that the contract mints for a treasurer before a deposit.
    fn protocol_fee(&self) -> Result<u128> {
        let (root, last) = (self.k().isqrt(), self.k_last.isqrt());
        mul_add_div(self.supply.into(), root.saturating_sub(last), 0, 5 * root + last)
    }
}

/// FlowX pairs, named by the id of their dynamic field. A and B are the coins in the order that
/// they were given, whichever order the chain has.
impl World {
    /// Adds a pair at the present prices, which it then follows, and returns its id. Others have
    /// put `usd` into it.
    pub fn add_flowx_pair(&mut self, a: &str, b: &str, usd: f64) -> Result<String> {
        let coins = [self.coin(a)?.clone(), self.coin(b)?.clone()];
        let mut pair = Pair { coins, reserves: [0; 2], k_last: 0, supply: 0 };
        let id = pair.key()?.id_under(PAIRS);
        if pair.coins[0].move_type == pair.coins[1].move_type || self.flowx_pair(id).is_ok() {
            return Err(Error::Invalid("give two different coins that have no FlowX pair yet"));
        }
        pair.set_tokens(pair.coins.each_ref().map(|coin| usd / 2.0 / coin.usd))?;
        pair.k_last = pair.k();
        pair.supply = pair.k().isqrt().try_into().map_err(|_| Error::Number(usd))?;
        // Its supply is made without a currency, so a node has no record of the coin.
        let lp_coin = Coin::new(&pair.lp_coin(), "LP", LP_DECIMALS, 1.0);
        self.add_coin(Coin { is_registered: false, ..lp_coin })?;
        self.write_flowx_pair(pair)?;
        Ok(id.to_string())
    }

    /// The type of a pair's LP coin. A token of it is 10^9 of the chain's units.
    pub fn flowx_lp_coin(&self, pair: &str) -> Result<String> {
        Ok(self.flowx_pair(names::address(pair)?)?.lp_coin())
    }

    /// Deposits this much at the present prices, and returns the new LP tokens. Hand them to a
    /// wallet with [`give_coin`](Self::give_coin),
    /// [`set_address_balance`](Self::set_address_balance) or [`stake_flowx`](Self::stake_flowx).
    ///
    /// As on the chain, this mints the protocol's fee and brings `k_last` up to date.
    pub fn mint_flowx_lp(&mut self, pair: &str, usd: f64) -> Result<f64> {
        let mut pair = self.flowx_pair(names::address(pair)?)?.clone();
        let fee = if self.flowx.treasurer.is_some() { pair.protocol_fee()? } else { 0 };
        let (supply, tokens) = (u128::from(pair.supply) + fee, pair.tokens());
        let [a, b] = self.flowx_prices(&pair)?;
        let growth = positive(usd)? / (tokens[0] * a + tokens[1] * b);
        let minted = u128::from(units(supply as f64 * growth, 0)?);
        pair.set_tokens(tokens.map(|tokens| tokens * (1.0 + growth)))?;
        pair.supply = (supply + minted).try_into().map_err(|_| Error::Number(usd))?;
        pair.k_last = pair.k();
        self.write_flowx_pair(pair)?;
        Ok(float(minted, LP_DECIMALS))
    }

    /// The tokens of A and B that `lp` LP tokens stand for, once the protocol has had its sixth.
    pub fn flowx_pooled(&self, pair: &str, lp: f64) -> Result<[f64; 2]> {
        let pair = self.flowx_pair(names::address(pair)?)?;
        let earned = (1.0 - (pair.k_last as f64 / pair.k() as f64).sqrt()).max(0.0);
        let kept = if self.flowx.treasurer.is_some() { 1.0 - earned / 6.0 } else { 1.0 };
        let share = kept * lp / float(pair.supply.into(), LP_DECIMALS);
        Ok(pair.tokens().map(|tokens| tokens * share))
    }

    /// Pays in swap fees: both reserves grow by this fraction, and `k_last` stays behind.
    pub fn earn_flowx_fees(&mut self, pair: &str, growth: f64) -> Result<()> {
        let mut pair = self.flowx_pair(names::address(pair)?)?.clone();
        pair.set_tokens(pair.tokens().map(|tokens| tokens * (1.0 + growth)))?;
        self.write_flowx_pair(pair)
    }

    /// Trades one pair alone to this price of A in B, keeping its product.
    pub fn set_flowx_price(&mut self, pair: &str, a_in_b: f64) -> Result<()> {
        let mut pair = self.flowx_pair(names::address(pair)?)?.clone();
        pair.swap_to(a_in_b)?;
        self.write_flowx_pair(pair)
    }

    pub(in crate::world) fn arbitrage_flowx_pairs_of(&mut self, coin: &str) -> Result<()> {
        let pairs = self.flowx.pairs.iter().filter(|&(&id, pair)| {
            self.store.get(id).is_some() && pair.coins.iter().any(|own| own.move_type == coin)
        });
        for mut pair in pairs.map(|(_, pair)| pair.clone()).collect::<Vec<_>>() {
            let [a, b] = self.flowx_prices(&pair)?;
            pair.swap_to(a / b)?;
            self.write_flowx_pair(pair)?;
        }
        Ok(())
    }

    fn flowx_prices(&self, pair: &Pair) -> Result<[f64; 2]> {
        Ok([self.price(&pair.coins[0].move_type)?, self.price(&pair.coins[1].move_type)?])
    }

    pub(super) fn flowx_pair(&self, id: Address) -> Result<&Pair> {
        self.flowx.pairs.get(&id).ok_or_else(|| Error::unknown("FlowX pair", id))
    }

    fn write_flowx_pair(&mut self, pair: Pair) -> Result<()> {
        let arguments = pair.type_arguments();
        let wrapped = |part: &str| names::made_up(&format!("{part} of FlowX's {arguments}"));
        let [x, y] = pair.sorted().map(|side| pair.reserves[side].to_string());
        let value = json!({
            "id": wrapped("pair"),
            "reserve_x": {"id": wrapped("x"), "balance": x},
            "reserve_y": {"id": wrapped("y"), "balance": y},
            "k_last": pair.k_last.to_string(),
            "lp_supply": {"value": pair.supply.to_string()},
            "fee_rate": FEE_RATE,
        });
        let value_type = format!("{AMM}::pair::PairMetadata<{arguments}>");
        let id = self.store.put_field(PAIRS, pair.key()?, value_type, value);
        self.flowx.pairs.insert(id, pair);
        self.write_flowx_container();
        Ok(())
    }
}

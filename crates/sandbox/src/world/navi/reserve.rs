use serde_json::Value;

use super::{
    BALANCE_DECIMALS, RAY_DECIMALS, Reserve, STORAGE,
    interest::{self, Side},
    mainnet::Parameters,
    market::Extension,
};
use crate::{
    Error, Key, Result, World,
    chain::{json, names, number::fixed},
};

/// A parameter of a NAVI reserve. Rates stay as set: they do not follow utilisation.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Setting {
    /// The yearly rate on debt.
    BorrowRate(f64),
    /// The yearly rate on deposits.
    SupplyRate(f64),
    /// How much may be borrowed against this collateral.
    Ltv(f64),
    /// The LTV at which this collateral is liquidated.
    Threshold(f64),
    /// What a liquidator gains on this collateral.
    Bonus(f64),
    /// The highest utilisation that a borrow may leave; 0 shuts borrowing.
    BorrowCap(f64),
    /// The most tokens that may be supplied.
    SupplyCap(f64),
    /// The tokens supplied and not lent, set by changing what others have supplied.
    Liquidity(f64),
    /// What debt in this coin is multiplied by; 1 until set.
    BorrowWeight(f64),
}

/// NAVI reserves, named by market and coin.
impl World {
    /// Gives a market a reserve of `coin` unless it has one, and returns its asset id.
    ///
    /// SUI, USDC, USDT and NS get mainnet's parameters of November 2026, when NS could not be
    /// borrowed. Others get an LTV of 50%, a threshold of 60% and a borrow rate of 15%.
    pub fn add_reserve(&mut self, market: &str, coin: &str) -> Result<u8> {
        if let Ok(reserve) = self.reserve(market, coin) {
            return Ok(reserve.asset);
        }
        let (id, coin) = (names::address(market)?, self.coin(coin)?.move_type.clone());
        let asset = json::byte(self.store.json(id)?, "/reserves_count")?;
        let count = asset.checked_add(1).ok_or(Error::Invalid("a market holds 255 assets"))?;
        let ids = [asset, self.add_feed(&coin)?];
        let tables = [self.store.new_id(), self.store.new_id()];
        let data = Parameters::of(&coin).render(&coin, ids, tables, self.now_ms())?;
        let value_type = format!("{STORAGE}::ReserveData");
        let field = self.store.put_entry((id, "/reserves"), Key::u8(asset), value_type, data)?;
        json::set(self.store.json_mut(id)?, "/reserves_count", count)?;
        self.navi.reserves.entry(id).or_default().insert(coin, Reserve { asset, field });
        Ok(asset)
    }

    /// The object id of a reserve, to aim a fault at or to change by hand.
    pub fn reserve_id(&self, market: &str, coin: &str) -> Result<String> {
        Ok(self.reserve(market, coin)?.field.to_string())
    }

    /// Accrues a reserve's interest, and then changes one of its parameters.
    pub fn set_reserve(&mut self, market: &str, coin: &str, setting: Setting) -> Result<()> {
        let (Reserve { asset, field }, now_ms) = (self.reserve(market, coin)?, self.now_ms());
        let reserve = self.store.json_mut(field)?;
        interest::accrue(reserve, now_ms)?;
        let (path, ratio) = match setting {
            Setting::BorrowRate(rate) => ("/value/current_borrow_rate", rate),
            Setting::SupplyRate(rate) => ("/value/current_supply_rate", rate),
            Setting::Ltv(ratio) => ("/value/ltv", ratio),
            Setting::Threshold(ratio) => ("/value/liquidation_factors/threshold", ratio),
            Setting::Bonus(ratio) => ("/value/liquidation_factors/bonus", ratio),
            Setting::BorrowCap(ratio) => ("/value/borrow_cap_ceiling", ratio),
            Setting::SupplyCap(tokens) => {
                return json::set(reserve, "/value/supply_cap_ceiling", supply_cap(tokens)?);
            }
            Setting::Liquidity(tokens) => return set_liquidity(reserve, tokens),
            Setting::BorrowWeight(weight) => {
                let table = (Extension::BorrowWeight.id_in(market)?, "/value");
                let weight = fixed(weight, 4)?.to_string().into();
                return self.store.put_entry(table, Key::u8(asset), "u64".into(), weight).map(drop);
            }
        };
        json::set_integer(reserve, path, fixed(ratio, RAY_DECIMALS)?)
    }
}

/// A stored balance times a ray, which outgrows 128 bits.
pub(super) fn supply_cap(tokens: f64) -> Result<String> {
    Ok(match fixed(tokens, BALANCE_DECIMALS)? {
        0 => "0".to_owned(),
        amount => format!("{amount}{}", "0".repeat(RAY_DECIMALS.into())),
    })
}

fn set_liquidity(reserve: &mut Value, tokens: f64) -> Result<()> {
    let read = |side: Side, pattern| json::integer(reserve, &side.path(pattern));
    let (total, index) = ("{}_balance/total_supply", "current_{}_index");
    let lent = interest::mul(read(Side::Borrow, total)?, read(Side::Borrow, index)?)?;
    let supplied = lent.saturating_add(fixed(tokens, BALANCE_DECIMALS)?);
    let scaled = interest::div(supplied, read(Side::Supply, index)?)?;
    json::set_integer(reserve, &Side::Supply.path(total), scaled)
}

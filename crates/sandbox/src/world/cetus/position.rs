use sui_sdk_types::Address;

use super::{
    contract::{FIRST_REWARD, POINTS, Pool, Position},
    price::{self, Q64},
};
use crate::{
    Error, Result, World,
    chain::{
        names,
        number::{fixed, float},
    },
};

/// The truth about a Cetus position, in whole tokens, A then B.
///
/// Fees and rewards are its share of each payment as it was made, unrounded. They do not come from
/// the growth that the objects store, by which the contract pays a few smallest units less.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CetusHolding {
    /// The ends of its range.
    pub ticks: [i32; 2],
    /// The prices of A in B at those ticks.
    pub range: [f64; 2],
    /// Whether it earns: the pool's tick is at or above the first, and below the second.
    pub is_in_range: bool,
    /// In the contract's units.
    pub liquidity: u128,
    /// What it holds, without fees.
    pub amounts: [f64; 2],
    /// Unclaimed fees.
    pub fees: [f64; 2],
    /// The type and unclaimed amount of each of the pool's reward coins, up to the clock's time.
    pub rewards: Vec<(String, f64)>,
}

/// Cetus positions, named by object id.
impl World {
    /// Gives a wallet a position worth `usd` between two prices of A in B, and returns its id.
    /// Each end moves to the nearest tick that the pool's spacing allows.
    pub fn open_cetus_range(
        &mut self,
        wallet: &str,
        pool: &str,
        [low, high]: [f64; 2],
        usd: f64,
    ) -> Result<String> {
        let state = self.cetus_pool(names::address(pool)?)?;
        let (spacing, last) = (i32::from(state.spacing), state.last_tick());
        let nearest = |price| -> Result<i32> {
            let half_a_space = 1.0001f64.powf(f64::from(spacing) / 2.0);
            let tick = price::tick_at(state.root_of(price * half_a_space)?);
            Ok((tick.div_euclid(spacing) * spacing).max(-last).min(last))
        };
        let ticks = [nearest(low)?, nearest(high)?];
        if ticks[0] >= ticks[1] {
            return Err(Error::Invalid("give a range that rises by at least the tick spacing"));
        }
        let liquidity = self.liquidity_worth(state, ticks, usd)?;
        self.open_cetus_ticks(wallet, pool, ticks, liquidity)
    }

    /// Gives a wallet a position with this liquidity, which may be 0, and returns its id.
    pub fn open_cetus_ticks(
        &mut self,
        wallet: &str,
        pool: &str,
        ticks: [i32; 2],
        liquidity: u128,
    ) -> Result<String> {
        let (owner, pool) = (names::address(wallet)?, names::address(pool)?);
        let id = self.store.new_id();
        self.change_cetus_pool(pool, |pool| {
            pool.open(id, owner, ticks)?;
            if liquidity == 0 { Ok(()) } else { pool.set_liquidity(id, liquidity) }
        })?;
        self.cetus.pool_of.insert(id, pool);
        Ok(id.to_string())
    }

    /// What a position holds and is owed now.
    pub fn cetus_holding(&self, position: &str) -> Result<CetusHolding> {
        let (id, pool) = self.find_cetus_position(position)?;
        let pool = self.settled_cetus_pool(pool)?;
        let Position { info, tally, .. } = pool.position(id)?;
        let earned = |stream, decimals| tally.get(&stream).unwrap_or(&0.0) * float(1, decimals);
        let rewards = (FIRST_REWARD..).zip(&pool.rewarders).map(|(stream, rewarder)| {
            (rewarder.coin.move_type.clone(), earned(stream, rewarder.coin.decimals))
        });
        let price_at = |tick| (price::root_at(tick) as f64 / Q64).powi(2) * pool.unit_price();
        Ok(CetusHolding {
            ticks: info.ticks,
            range: info.ticks.map(price_at),
            is_in_range: info.covers(pool.tick),
            liquidity: info.liquidity,
            amounts: tokens(&pool, info.ticks, info.liquidity),
            fees: [0, 1].map(|side| earned(side, pool.coins[side].decimals)),
            rewards: rewards.collect(),
        })
    }

    /// Adds or removes liquidity. What the position has earned stays owed to it, even at 0.
    pub fn set_cetus_liquidity(&mut self, position: &str, liquidity: u128) -> Result<()> {
        let (id, pool) = self.find_cetus_position(position)?;
        self.change_cetus_pool(pool, |pool| pool.set_liquidity(id, liquidity))
    }

    /// Claims a position's fees and rewards: none are owed afterwards. No coins reach the wallet.
    pub fn claim_cetus(&mut self, position: &str) -> Result<()> {
        let (id, pool) = self.find_cetus_position(position)?;
        self.change_cetus_pool(pool, |pool| {
            pool.set_liquidity(id, pool.position(id)?.info.liquidity)?;
            let Position { info, tally, .. } = pool.position_mut(id)?;
            tally.clear();
            let owed = info.owed.0.iter_mut().enumerate();
            owed.filter(|&(stream, _)| stream != POINTS).for_each(|(_, owed)| *owed = 0);
            Ok(())
        })
    }

    /// Empties and deletes a position.
    pub fn close_cetus_position(&mut self, position: &str) -> Result<()> {
        let (id, pool) = self.find_cetus_position(position)?;
        self.change_cetus_pool(pool, |pool| {
            pool.set_liquidity(id, 0)?;
            pool.positions.retain(|position| position.id != id);
            Ok(())
        })?;
        self.cetus.pool_of.remove(&id);
        Ok(())
    }

    /// Its id and its pool's.
    fn find_cetus_position(&self, position: &str) -> Result<(Address, Address)> {
        let id = names::address(position)?;
        let pool = self.cetus.pool_of.get(&id);
        Ok((id, *pool.ok_or_else(|| Error::unknown("Cetus position", id))?))
    }

    pub(super) fn liquidity_worth(&self, pool: &Pool, ticks: [i32; 2], usd: f64) -> Result<u128> {
        let mut unit_usd = 0.0;
        for (coin, tokens) in pool.coins.iter().zip(tokens(pool, ticks, 1)) {
            unit_usd += tokens * self.price(&coin.move_type)?;
        }
        fixed(usd / unit_usd, 0).map_err(|_| Error::Number(usd))
    }
}

fn tokens(pool: &Pool, ticks: [i32; 2], liquidity: u128) -> [f64; 2] {
    let amounts = price::amounts_per_liquidity(ticks, pool.root);
    [0, 1].map(|side| amounts[side] * float(liquidity, pool.coins[side].decimals))
}

use std::collections::BTreeMap;

use sui_sdk_types::Address;

use super::{
    contract::{FIRST_REWARD, Pool, Rewarder, Streams},
    price::{self, TICK_BOUND},
};
use crate::{
    Error, Result, World,
    chain::{names, number::units},
};

const SECONDS_A_DAY: u128 = 86_400;

/// A Cetus pool to [add](World::add_cetus_pool).
#[derive(Clone, Debug)]
pub struct CetusPool {
    coins: [String; 2],
    spacing: u16,
    usd: f64,
}

impl CetusPool {
    /// A pool of A and B in this order, with a tick spacing of 60, worth $1,000,000.
    pub fn new(a: &str, b: &str) -> Self {
        Self { coins: [a.to_owned(), b.to_owned()], spacing: 60, usd: 1e6 }
    }

    /// A range's ends are multiples of this.
    pub fn tick_spacing(self, spacing: u16) -> Self {
        Self { spacing, ..self }
    }

    /// What others have put in, over the full range. It may be 0.
    pub fn worth(self, usd: f64) -> Self {
        Self { usd, ..self }
    }
}

/// Cetus pools, named by object id. A pool's price is that of one A in B, in whole tokens.
///
/// Moving a price pays no fees. Rewards follow the clock, but the objects show them only as of the
/// pool's last change, as on the chain.
impl World {
    /// Adds a pool at the present prices, which it then follows, and returns its id.
    pub fn add_cetus_pool(&mut self, pool: &CetusPool) -> Result<String> {
        let coins = [self.coin(&pool.coins[0])?.clone(), self.coin(&pool.coins[1])?.clone()];
        if pool.spacing == 0 || coins[0].move_type == coins[1].move_type {
            return Err(Error::Invalid("a pool needs two different coins and a spacing above 0"));
        }
        let id = self.store.new_id();
        let mut state = Pool {
            id,
            index: self.cetus.pools.len(),
            coins,
            spacing: pool.spacing,
            root: price::root_at(0),
            tick: 0,
            liquidity: 0,
            growth: Streams::zeros(FIRST_REWARD),
            rewarders: Vec::new(),
            points_released: 0,
            settled_at: 0,
            ticks: BTreeMap::new(),
            positions: Vec::new(),
            positions_opened: 0,
            is_paused: false,
        };
        state.swap_to(self.market_root(&state)?);
        let full_range = [-state.last_tick(), state.last_tick()];
        let liquidity = self.liquidity_worth(&state, full_range, pool.usd)?;
        self.cetus.pools.insert(id, state);
        self.change_cetus_pool(id, |_| Ok(()))?;
        if liquidity > 0 {
            let others = names::made_up("other providers").to_string();
            self.open_cetus_ticks(&others, &id.to_string(), full_range, liquidity)?;
        }
        Ok(id.to_string())
    }

    /// Trades one pool alone to this price, or to the nearest that a pool can have.
    pub fn set_cetus_price(&mut self, pool: &str, a_in_b: f64) -> Result<()> {
        let id = names::address(pool)?;
        self.swap_cetus_pool(id, self.cetus_pool(id)?.root_of(a_in_b)?)
    }

    /// Trades one pool alone to exactly a tick's price. If it falls onto the end of a range, the
    /// contract crosses that tick, and the pool's `current_tick_index` is one lower.
    pub fn set_cetus_tick(&mut self, pool: &str, tick: i32) -> Result<()> {
        if !(-TICK_BOUND..=TICK_BOUND).contains(&tick) {
            return Err(Error::Number(tick.into()));
        }
        self.swap_cetus_pool(names::address(pool)?, price::root_at(tick))
    }

    /// Pays these tokens of A and B as fees to the liquidity that is in range.
    pub fn earn_cetus_fees(&mut self, pool: &str, tokens: [f64; 2]) -> Result<()> {
        self.change_cetus_pool(names::address(pool)?, |pool| {
            for (side, tokens) in tokens.into_iter().enumerate() {
                let fee = units(tokens, pool.coins[side].decimals)?;
                pool.pay(side, u128::from(fee) << 64, 1)?;
            }
            Ok(())
        })
    }

    /// From now on, the pool pays this many tokens of `coin` a day to the liquidity in range.
    pub fn set_cetus_emission(&mut self, pool: &str, coin: &str, tokens_a_day: f64) -> Result<()> {
        let coin = self.coin(coin)?.clone();
        let per_second = (u128::from(units(tokens_a_day, coin.decimals)?) << 64) / SECONDS_A_DAY;
        self.change_cetus_pool(names::address(pool)?, |pool| {
            let known = pool.rewarders.iter_mut().find(|r| r.coin.move_type == coin.move_type);
            if let Some(rewarder) = known {
                rewarder.per_second = per_second;
            } else {
                pool.rewarders.push(Rewarder { coin, per_second });
                pool.growth.0.push(0);
            }
            Ok(())
        })
    }

    /// Pauses or reopens a pool. While paused, it does not follow [`set_price`](Self::set_price).
    pub fn set_cetus_paused(&mut self, pool: &str, is_paused: bool) -> Result<()> {
        self.change_cetus_pool(names::address(pool)?, |pool| {
            pool.is_paused = is_paused;
            Ok(())
        })
    }

    pub(in crate::world) fn arbitrage_cetus_pools_of(&mut self, coin: &str) -> Result<()> {
        let follows = |pool: &&Pool| {
            let is_open = !pool.is_paused && self.store.get(pool.id).is_some();
            is_open && pool.coins.iter().any(|own| own.move_type == coin)
        };
        let pools = self.cetus.pools.values().filter(follows);
        let moves = pools.map(|pool| Ok((pool.id, self.market_root(pool)?)));
        let moves = moves.collect::<Result<Vec<_>>>()?;
        moves.into_iter().try_for_each(|(id, root)| self.swap_cetus_pool(id, root))
    }

    fn market_root(&self, pool: &Pool) -> Result<u128> {
        pool.root_of(self.price(&pool.coins[0].move_type)? / self.price(&pool.coins[1].move_type)?)
    }

    fn swap_cetus_pool(&mut self, id: Address, root: u128) -> Result<()> {
        self.change_cetus_pool(id, |pool| {
            pool.swap_to(root);
            Ok(())
        })
    }

    pub(super) fn cetus_pool(&self, id: Address) -> Result<&Pool> {
        self.cetus.pools.get(&id).ok_or_else(|| Error::unknown("Cetus pool", id))
    }

    /// A copy of a pool, with its emissions brought up to now.
    pub(super) fn settled_cetus_pool(&self, id: Address) -> Result<Pool> {
        let mut pool = self.cetus_pool(id)?.clone();
        pool.settle(self.now_ms() / 1000)?;
        Ok(pool)
    }

    /// A change that fails leaves the pool as it was.
    pub(super) fn change_cetus_pool(
        &mut self,
        id: Address,
        change: impl FnOnce(&mut Pool) -> Result<()>,
    ) -> Result<()> {
        let mut pool = self.settled_cetus_pool(id)?;
        change(&mut pool)?;
        if let Some(stored) = self.cetus.pools.get_mut(&id) {
            pool.write(stored, &mut self.store)?;
            *stored = pool;
        }
        Ok(())
    }
}

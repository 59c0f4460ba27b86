//! The usual case in one call.

use crate::{Account, Farm, Lock, Pool, Result, World, coins::USDC, markets, wallet};

/// Of tokens A and B in the baseline of Hane 2026 (arXiv:2603.19716).
pub(super) const VOLATILITIES: [f64; 2] = [0.922, 1.084];
pub(super) const CORRELATION: f64 = 0.72;
const REWARD_RATE: f64 = 0.54;

/// A hedged position to [open](World::open). It starts as the paper's baseline.
#[derive(Clone, Debug)]
pub struct Preset {
    pair: [String; 2],
    wallet: String,
    lp_usd: f64,
    collateral_usd: f64,
    hedge: f64,
    reward_rate: f64,
    farm: Farm,
    lock: Lock,
}

impl Preset {
    /// [`wallet(1)`](wallet) has $10,000 in a 50/50 pool of `a` and `b`, staked without a lock in
    /// a V2 vault that pays 54% a year in `a`. In NAVI's main market it has supplied $20,000 of
    /// USDC, and borrowed 0.6 of its pooled amount of each coin that is not stable.
    pub fn new(a: &str, b: &str) -> Self {
        Self {
            pair: [a.to_owned(), b.to_owned()],
            wallet: wallet(1),
            lp_usd: 10_000.0,
            collateral_usd: 20_000.0,
            hedge: 0.6,
            reward_rate: REWARD_RATE,
            farm: Farm::V2,
            lock: Lock::NONE,
        }
    }

    /// Whose position it is.
    pub fn wallet(self, wallet: &str) -> Self {
        Self { wallet: wallet.to_owned(), ..self }
    }

    /// The value of the holding.
    pub fn lp_usd(self, lp_usd: f64) -> Self {
        Self { lp_usd, ..self }
    }

    /// The value of the USDC collateral.
    pub fn collateral_usd(self, collateral_usd: f64) -> Self {
        Self { collateral_usd, ..self }
    }

    /// The hedge ratio.
    pub fn hedge(self, hedge: f64) -> Self {
        Self { hedge, ..self }
    }

    /// What the vault pays on every unlocked stake, earlier presets' too.
    pub fn reward_rate(self, reward_rate: f64) -> Self {
        Self { reward_rate, ..self }
    }

    /// The version of the vault.
    pub fn farm(self, farm: Farm) -> Self {
        Self { farm, ..self }
    }

    /// The stake's lock.
    pub fn lock(self, lock: Lock) -> Self {
        Self { lock, ..self }
    }
}

/// The ids of an opened [`Preset`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Position {
    /// The wallet's address.
    pub wallet: String,
    /// The pool's id.
    pub pool: String,
    /// The vault's id.
    pub vault: String,
    /// The stake's id.
    pub stake: String,
    /// The wallet's account in the main market.
    pub account: Account,
}

/// Presets.
impl World {
    /// Opens a position at the present prices. Presets of one pair and farm share a pool and vault.
    ///
    /// The first of them [makes up](Self::make_up_history) the pair's history, with volatilities of
    /// 0.922 and 1.084 (0 for a stablecoin) and a correlation of 0.72. Reserves keep their
    /// parameters, so NS is owed here though no more can be borrowed.
    pub fn open(&mut self, preset: &Preset) -> Result<Position> {
        let (pool, vault) = self.venue(preset)?;
        let lp = self.mint_lp(&pool, preset.lp_usd)?;
        let stake = self.stake(&preset.wallet, &vault, lp, preset.lock)?;
        // The new stake has diluted the emission.
        self.set_reward_rate(&vault, &preset.pair[0], preset.reward_rate)?;

        let account = Account::main(&preset.wallet);
        self.supply(&account, USDC, preset.collateral_usd / self.price(USDC)?)?;
        for (coin, pooled) in preset.pair.iter().zip(self.pooled(&pool, lp)?) {
            if !self.coin(coin)?.is_stable {
                self.add_reserve(markets::MAIN, coin)?;
                self.borrow(&account, coin, preset.hedge * pooled)?;
            }
        }
        Ok(Position { wallet: preset.wallet.clone(), pool, vault, stake, account })
    }

    /// The tokens that a position's stake now stands for, A then B.
    pub fn in_pool(&self, position: &Position) -> Result<Vec<f64>> {
        self.pooled(&position.pool, self.staked(&position.stake)?)
    }

    fn venue(&mut self, preset: &Preset) -> Result<(String, String)> {
        let key = (preset.pair.clone(), preset.farm);
        if let Some(venue) = self.preset_venues.get(&key) {
            return Ok(venue.clone());
        }
        let mut listed = Vec::new();
        for (name, volatility) in preset.pair.iter().zip(VOLATILITIES) {
            let coin = self.coin(name)?;
            if coin.listing.as_ref().is_some_and(|id| self.listings.contains_key(id)) {
                listed.push((name.as_str(), if coin.is_stable { 0.0 } else { volatility }));
            }
        }
        self.make_up_history(0, &listed, if listed.len() == 2 { &[CORRELATION] } else { &[] })?;
        let pool = self.add_pool(&Pool::new(&preset.pair[0], &preset.pair[1]))?;
        let vault = self.add_vault(&pool, preset.farm)?;
        self.set_reward_rate(&vault, &preset.pair[0], preset.reward_rate)?;
        self.preset_venues.insert(key, (pool.clone(), vault.clone()));
        Ok((pool, vault))
    }
}

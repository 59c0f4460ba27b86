use std::time::Duration;

use serde_json::json;
use sui_sdk_types::Address;

use super::{Farm, LP_DECIMALS, ONE};
use crate::{
    Error, Result, World,
    chain::{
        Holder, json, names,
        number::{fixed, float, mul_add_div, units},
    },
};

/// How long a stake is locked, and what that multiplies its rewards by.
#[derive(Clone, Copy, Debug)]
pub struct Lock {
    duration: Duration,
    multiplier: f64,
    is_strict: bool,
}

impl Lock {
    /// No lock and no boost.
    pub const NONE: Self = Self::strict(Duration::ZERO, 1.0);

    /// A lock that blocks withdrawal until it ends.
    pub const fn strict(duration: Duration, multiplier: f64) -> Self {
        Self { duration, multiplier, is_strict: true }
    }

    /// A lock that may be broken. Only V2 stakes can show it.
    pub const fn relaxed(duration: Duration, multiplier: f64) -> Self {
        Self { duration, multiplier, is_strict: false }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Stake {
    owner: Address,
    vault: Address,
    lock: Lock,
    locked_at_ms: u64,
    balance: u128,
    boost: u128,
}

/// Farm stakes, named by object id.
impl World {
    /// Gives a wallet a new stake of `lp` LP tokens, and returns its id.
    pub fn stake(&mut self, wallet: &str, vault: &str, lp: f64, lock: Lock) -> Result<String> {
        let (owner, vault) = (names::address(wallet)?, names::address(vault)?);
        let stake = Stake { owner, vault, lock, locked_at_ms: self.now_ms(), balance: 0, boost: 0 };
        let id = self.store.new_id();
        self.write_stake(id, stake, units(lp, LP_DECIMALS)?.into())?;
        Ok(id.to_string())
    }

    /// The LP tokens in a stake.
    pub fn staked(&self, stake: &str) -> Result<f64> {
        Ok(float(self.find_stake(stake)?.1.balance, LP_DECIMALS))
    }

    /// Claims a stake's rewards and changes its size.
    pub fn set_staked(&mut self, stake: &str, lp: f64) -> Result<()> {
        let (id, stake) = self.find_stake(stake)?;
        self.write_stake(id, stake, units(lp, LP_DECIMALS)?.into())
    }

    /// Claims a stake's rewards: none are pending afterwards. No coins reach the wallet.
    pub fn claim(&mut self, stake: &str) -> Result<()> {
        let (id, stake) = self.find_stake(stake)?;
        self.write_stake(id, stake, stake.balance)
    }

    /// Deletes a stake, and returns the LP tokens that were in it.
    pub fn unstake(&mut self, stake: &str) -> Result<f64> {
        let lp = self.staked(stake)?;
        let (id, stake) = self.find_stake(stake)?;
        self.write_stake(id, stake, 0)?;
        self.aftermath.stakes.remove(&id);
        self.store.remove(id);
        Ok(lp)
    }

    fn find_stake(&self, stake: &str) -> Result<(Address, Stake)> {
        let id = names::address(stake)?;
        let stake = self.aftermath.stakes.get(&id).ok_or_else(|| Error::unknown("stake", id))?;
        Ok((id, *stake))
    }

    /// Writes a stake with a new balance and nothing pending.
    fn write_stake(&mut self, id: Address, stake: Stake, balance: u128) -> Result<()> {
        let Stake { owner, lock, locked_at_ms, .. } = stake;
        let multiplier = fixed(lock.multiplier, 18)?;
        let extra = multiplier.checked_sub(ONE).ok_or(Error::Number(lock.multiplier))?;
        let boost = mul_add_div(balance, extra, 0, ONE)?;
        u64::try_from(boost).map_err(|_| Error::Number(lock.multiplier))?;
        self.change_vault(stake.vault, |vault| {
            vault.staked = vault.staked + balance - stake.balance;
            vault.boost = vault.boost + boost - stake.boost;
        })?;

        let vault = self.vault(stake.vault)?;
        let debts = |amount| {
            let debts = vault.rewards.iter().map(|r| mul_add_div(amount, r.per_share, 0, ONE));
            debts.collect::<Result<Vec<_>>>().map(json::integers)
        };
        let common = json!({
            "id": id,
            "balance": balance.to_string(),
            "multiplier_staked_amount": boost.to_string(),
            "lock_start_timestamp_ms": locked_at_ms.to_string(),
            "lock_duration_ms": lock.duration.as_millis().to_string(),
            "lock_multiplier": multiplier.to_string(),
            "last_reward_timestamp_ms": self.now_ms().to_string(),
            "base_rewards_accumulated": debts(0)?,
            "multiplier_rewards_accumulated": debts(0)?,
            "base_rewards_debt": debts(balance)?,
            "multiplier_rewards_debt": debts(boost)?,
        });
        let enforcement = if lock.is_strict { "STRICT" } else { "RELAXED" };
        let own = match vault.farm {
            Farm::V1 => json!({"afterburner_vault_id": stake.vault}),
            Farm::V2 => {
                json!({"vault_id": stake.vault, "lock_enforcement": {"@variant": enforcement}})
            }
        };
        let move_type =
            format!("{}::staked_position::StakedPosition<{}>", vault.farm.package(), vault.lp_coin);
        self.store.put(id, move_type, Holder::Address(owner), json::merged(common, own));
        self.aftermath.stakes.insert(id, Stake { balance, boost, ..stake });
        Ok(())
    }
}

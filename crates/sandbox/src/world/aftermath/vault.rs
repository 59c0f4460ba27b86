use std::time::Duration;

use jiff::Timestamp;
use serde_json::{Value, json};
use sui_sdk_types::Address;

use super::{LP_DECIMALS, ONE};
use crate::{
    Error, Result, World,
    chain::{
        Holder, json, names,
        number::{float, mul_add_div, units},
    },
    clock::{later, millis},
};

/// Rewards are emitted once a minute.
const PERIOD_MS: u64 = 60_000;
const PERIODS_A_DAY: f64 = 1440.0;
const TEN_YEARS: Duration = Duration::from_hours(10 * 365 * 24);
const MAX_LOCK_MS: u64 = 365 * 86_400_000;

/// The version of Aftermath's farm contract.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub enum Farm {
    /// `AfterburnerVault`, whose locks here are all strict.
    V1,
    /// `Vault`.
    V2,
}

impl Farm {
    pub(super) fn package(self) -> &'static str {
        match self {
            Self::V1 => "0x4f0a1a923dd063757fd37e04a9c2cee8980008e94433c9075c390065f98e9e4b",
            Self::V2 => "0x79ee374b9e3c60c00a19fdbeaea25731bbea8f2cab9bb61bb712543e0ba55b7a",
        }
    }
}

#[derive(Debug)]
pub(super) struct Vault {
    pub(super) farm: Farm,
    pub(super) pool: Address,
    pub(super) lp_coin: String,
    pub(super) staked: u128,
    /// The extra weight that locks give.
    pub(super) boost: u128,
    pub(super) rewards: Vec<Reward>,
}

#[derive(Debug, Default)]
pub(super) struct Reward {
    coin: String,
    /// Smallest units in each period.
    rate: u64,
    start_ms: u64,
    end_ms: u64,
    last_ms: u64,
    emitted: u64,
    pub(super) per_share: u128,
}

impl Reward {
    fn periods_until(&self, time_ms: u64) -> u64 {
        time_ms.min(self.end_ms).saturating_sub(self.last_ms) / PERIOD_MS
    }

    fn remaining(&self) -> u64 {
        self.periods_until(self.end_ms).saturating_mul(self.rate)
    }
}

impl Vault {
    /// Emits what is due, as the contract does before any change.
    pub(super) fn emit(&mut self, now_ms: u64) -> Result<()> {
        let weight = (self.staked + self.boost).max(1);
        for reward in &mut self.rewards {
            let periods = reward.periods_until(now_ms);
            let amount = periods.saturating_mul(reward.rate);
            let gain = mul_add_div(amount.into(), ONE, 0, weight)?;
            reward.per_share = reward.per_share.saturating_add(gain);
            reward.emitted = reward.emitted.saturating_add(amount);
            reward.last_ms += periods * PERIOD_MS;
        }
        Ok(())
    }

    fn column<T: ToString>(&self, field: impl Fn(&Reward) -> T) -> Value {
        json::integers(self.rewards.iter().map(|reward| field(reward).to_string()))
    }

    fn render(&self, id: Address) -> (String, Value) {
        let common = json!({
            "id": id,
            "type_names": self.column(|reward| names::type_name(&reward.coin)),
            "total_staked_amount": self.staked.to_string(),
            "emission_rates": self.column(|reward| reward.rate),
            "emission_start_timestamps_ms": self.column(|reward| reward.start_ms),
            "last_reward_timestamps_ms": self.column(|reward| reward.last_ms),
            "min_lock_duration_ms": "0",
            "max_lock_duration_ms": MAX_LOCK_MS.to_string(),
            "max_lock_multiplier": (5 * ONE).to_string(),
            "min_stake_amount": "1",
        });
        let end_ms = self.rewards.iter().map(|reward| reward.end_ms).max().unwrap_or(0);
        let (name, own) = match self.farm {
            Farm::V1 => (
                "afterburner_vault::AfterburnerVault",
                json!({
                    "rewards": self.column(|r| r.emitted.saturating_add(r.remaining())),
                    "rewards_accumulated_per_share": self.column(|reward| reward.per_share),
                    "total_staked_amount_with_multiplier": (self.staked + self.boost).to_string(),
                    "emission_schedules_ms": self.column(|_| PERIOD_MS),
                    "emission_end_timestamp_ms": end_ms.to_string(),
                    "lock_enforcement": "0",
                }),
            ),
            Farm::V2 => (
                "vault::Vault",
                json!({
                    "total_multiplier_staked_amount": self.boost.to_string(),
                    "total_rewards_emitted": self.column(|reward| reward.emitted),
                    "total_rewards_remaining": self.column(Reward::remaining),
                    "total_rewards_accumulated_per_share": self.column(|reward| reward.per_share),
                    "emission_frequencies_ms": self.column(|_| PERIOD_MS),
                    "emission_end_timestamps_ms": self.column(|reward| reward.end_ms),
                    "supported_lock_enforcements": [{"@variant": "STRICT"}, {"@variant": "RELAXED"}],
                }),
            ),
        };
        (format!("{}::{name}<{}>", self.farm.package(), self.lp_coin), json::merged(common, own))
    }
}

/// Aftermath farm vaults, named by object id.
impl World {
    /// Adds a vault for a pool's LP coin, paying nothing yet, and returns its id.
    ///
    /// Others have staked half of the pool's LP in it, and their locks add half as much again.
    pub fn add_vault(&mut self, pool: &str, farm: Farm) -> Result<String> {
        let (lp_coin, pool) = (self.lp_coin(pool)?, names::address(pool)?);
        let staked = self.lp_supply(pool)? / 2;
        let vault = Vault { farm, pool, lp_coin, staked, boost: staked / 2, rewards: Vec::new() };
        let id = self.store.new_id();
        self.aftermath.vaults.insert(id, vault);
        self.change_vault(id, |_| ())?;
        Ok(id.to_string())
    }

    /// From now `until` then, the vault pays this many tokens of `coin` a day, minute by minute.
    /// A V1 vault has one end for all its coins.
    pub fn set_emission(
        &mut self,
        vault: &str,
        coin: &str,
        tokens_a_day: f64,
        until: Timestamp,
    ) -> Result<()> {
        let (coin, now_ms) = (self.coin(coin)?, self.now_ms());
        let rate = units(tokens_a_day / PERIODS_A_DAY, coin.decimals)?;
        let coin = coin.move_type.clone();
        self.change_vault(names::address(vault)?, |vault| {
            if vault.rewards.iter().all(|reward| reward.coin != coin) {
                let coin = coin.clone();
                vault.rewards.push(Reward { coin, start_ms: now_ms, ..Reward::default() });
            }
            for reward in &mut vault.rewards {
                if reward.coin == coin || vault.farm == Farm::V1 {
                    if reward.end_ms < now_ms {
                        reward.last_ms = now_ms;
                    }
                    reward.end_ms = millis(until);
                }
                if reward.coin == coin {
                    reward.rate = rate;
                }
            }
        })
    }

    /// Sets the emission of `coin` for ten years, so that an unlocked stake earns this yearly rate
    /// at the present prices and stakes.
    pub fn set_reward_rate(&mut self, vault: &str, coin: &str, rate: f64) -> Result<()> {
        let state = self.vault(names::address(vault)?)?;
        let usd = float(state.staked + state.boost, LP_DECIMALS) * self.lp_price(state.pool)?;
        let tokens_a_day = usd * rate / 365.0 / self.price(coin)?;
        self.set_emission(vault, coin, tokens_a_day, later(self.clock.now(), TEN_YEARS))
    }

    /// Ends all emissions now. Their rates stay in the object.
    pub fn end_emissions(&mut self, vault: &str) -> Result<()> {
        let now_ms = self.now_ms();
        self.change_vault(names::address(vault)?, |vault| {
            vault.rewards.iter_mut().for_each(|reward| reward.end_ms = reward.end_ms.min(now_ms));
        })
    }

    pub(super) fn vault(&self, id: Address) -> Result<&Vault> {
        self.aftermath.vaults.get(&id).ok_or_else(|| Error::unknown("vault", id))
    }

    pub(super) fn change_vault(
        &mut self,
        id: Address,
        change: impl FnOnce(&mut Vault),
    ) -> Result<()> {
        let now_ms = self.now_ms();
        let vault =
            self.aftermath.vaults.get_mut(&id).ok_or_else(|| Error::unknown("vault", id))?;
        vault.emit(now_ms)?;
        change(vault);
        let (move_type, json) = vault.render(id);
        self.store.put(id, move_type, Holder::Shared, json);
        Ok(())
    }
}

use std::collections::HashMap;

use jiff::Timestamp;
use serde_json::json;
use sui_sdk_types::Address;

use super::{FARMING, stake::Stake};
use crate::{
    Error, Key, Result, World,
    chain::{
        names,
        number::{mul_add_div, units},
    },
    clock::millis,
    coins::FLX,
};

/// The parent of the farms. It is wrapped, and no object of its own.
const REGISTRY: Address =
    Address::from_static("0x5c38d069b2f208b0894078465a31b5beb425104894f3237195c90666a82753a2");
/// Rewards per share have 6 decimals.
pub(super) const PER_SHARE: u128 = 1_000_000;
const SECONDS_A_DAY: f64 = 86_400.0;

#[derive(Clone, Debug)]
pub(super) struct Farm {
    pub(super) index: u64,
    move_type: String,
    /// The farm's own coin, then FLX.
    pub(super) rewards: [Reward; 2],
    /// The LP that is in no [`Stake`].
    staked_by_others: u64,
    pub(super) stakes: HashMap<Address, Stake>,
    started_ms: u64,
    ended_ms: u64,
    last_ms: u64,
}

/// In the coin's smallest units.
#[derive(Clone, Debug)]
pub(super) struct Reward {
    pub(super) decimals: u8,
    per_second: u64,
    pub(super) in_custody: u64,
    pub(super) per_share: u128,
}

impl Farm {
    fn staked(&self) -> u128 {
        let stakes = self.stakes.values().map(|stake| stake.amount);
        stakes.chain([self.staked_by_others]).map(u128::from).sum()
    }

    /// Emits what is due, in whole seconds, as the contract does before any change.
    fn emit(&mut self, now_ms: u64) -> Result<()> {
        let seconds = (now_ms.min(self.ended_ms) / 1000).saturating_sub(self.last_ms / 1000);
        self.last_ms = self.last_ms.max(now_ms / 1000 * 1000);
        let staked = self.staked().max(1);
        for (i, reward) in self.rewards.iter_mut().enumerate() {
            let emitted = u128::from(seconds) * u128::from(reward.per_second);
            reward.per_share += mul_add_div(emitted, PER_SHARE, 0, staked)?;
            for stake in self.stakes.values_mut() {
                stake.tally[i] += emitted as f64 * stake.amount as f64 / staked as f64;
            }
        }
        Ok(())
    }
}

/// FlowX farms, named by the id of their dynamic field.
impl World {
    /// Adds a farm for a pair's LP, and returns its id. Others have staked half of that LP in it.
    ///
    /// From now `until` then, it pays this many tokens a day of `coin` and of [FLX], each rounded
    /// to a whole number of smallest units a second.
    pub fn add_flowx_farm(
        &mut self,
        pair: &str,
        coin: &str,
        tokens_a_day: [f64; 2],
        until: Timestamp,
    ) -> Result<String> {
        let (pair, coin) = (self.flowx_pair(names::address(pair)?)?, self.coin(coin)?);
        let [started_ms, ended_ms] = [self.now_ms(), millis(until)].map(|ms| ms / 1000 * 1000);
        if ended_ms <= started_ms {
            return Err(Error::Invalid("a farm must end after the clock's time"));
        }
        let reward = |decimals, tokens: f64| -> Result<Reward> {
            let per_second = units(tokens / SECONDS_A_DAY, decimals)?;
            let in_custody = per_second.checked_mul((ended_ms - started_ms) / 1000);
            let in_custody = in_custody.ok_or(Error::Number(tokens))?;
            Ok(Reward { decimals, per_second, in_custody, per_share: 0 })
        };
        let arguments = format!("{},{}", pair.type_arguments(), coin.move_type);
        let farm = Farm {
            index: self.flowx.farms.len() as u64,
            move_type: format!("{FARMING}::pool::Pool<{arguments}>"),
            rewards: [
                reward(coin.decimals, tokens_a_day[0])?,
                reward(self.coin(FLX)?.decimals, tokens_a_day[1])?,
            ],
            staked_by_others: pair.supply / 2,
            stakes: HashMap::new(),
            started_ms,
            ended_ms,
            last_ms: started_ms,
        };
        Ok(self.write_flowx_farm(farm)?.to_string())
    }

    /// Ends a farm now. Its rates stay in the object, and what it owes can still be claimed.
    pub fn end_flowx_farm(&mut self, farm: &str) -> Result<()> {
        let mut farm = self.flowx_farm(names::address(farm)?)?.clone();
        farm.ended_ms = farm.ended_ms.min(self.now_ms());
        self.write_flowx_farm(farm).map(drop)
    }

    fn flowx_farm(&self, id: Address) -> Result<&Farm> {
        self.flowx.farms.get(&id).ok_or_else(|| Error::unknown("FlowX farm", id))
    }

    /// A copy of a farm, with its emissions brought up to now.
    pub(super) fn settled_flowx_farm(&self, id: Address) -> Result<Farm> {
        let mut farm = self.flowx_farm(id)?.clone();
        farm.emit(self.now_ms())?;
        Ok(farm)
    }

    pub(super) fn write_flowx_farm(&mut self, farm: Farm) -> Result<Address> {
        let staked = u64::try_from(farm.staked());
        let staked = staked.map_err(|_| Error::Number(farm.staked() as f64))?;
        let [token, flx] = &farm.rewards;
        let custodian = |reserve: u64| json!({"reserve": reserve.to_string()});
        let value = json!({
            "id": names::made_up(&format!("FlowX farm {}", farm.index)),
            "lp_custodian": custodian(staked),
            "reward_token_custodian": custodian(token.in_custody),
            "flx_custodian": custodian(flx.in_custody),
            "token_per_seconds": token.per_second.to_string(),
            "flx_per_seconds": flx.per_second.to_string(),
            "acc_token_per_share": token.per_share.to_string(),
            "acc_flx_per_share": flx.per_share.to_string(),
            "last_reward_at_ms": farm.last_ms.to_string(),
            "started_at_ms": farm.started_ms.to_string(),
            "ended_at_ms": farm.ended_ms.to_string(),
            "creator": names::made_up("farm creator"),
            "is_emergency": false,
        });
        let id =
            self.store.put_field(REGISTRY, Key::u64(farm.index), farm.move_type.clone(), value);
        self.flowx.farms.insert(id, farm);
        Ok(id)
    }
}

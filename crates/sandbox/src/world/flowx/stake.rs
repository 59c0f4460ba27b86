use serde_json::json;
use sui_sdk_types::Address;

use super::{
    FARMING, LP_DECIMALS,
    farm::{Farm, PER_SHARE},
};
use crate::{
    Error, Result, World,
    chain::{
        Holder, names,
        number::{float, mul_add_div, units},
    },
};

#[derive(Clone, Copy, Debug)]
pub(super) struct Stake {
    owner: Address,
    pub(super) amount: u64,
    /// Its unclaimed share of each emission so far, in smallest units.
    pub(super) tally: [f64; 2],
}

/// FlowX's staked positions, named by object id.
impl World {
    /// Gives a wallet a new stake of `lp` LP tokens, and returns its id.
    pub fn stake_flowx(&mut self, wallet: &str, farm: &str, lp: f64) -> Result<String> {
        let stake = Stake { owner: names::address(wallet)?, amount: 0, tally: [0.0; 2] };
        let (id, farm) = (self.store.new_id(), self.settled_flowx_farm(names::address(farm)?)?);
        self.write_flowx_stake(id, stake, farm, units(lp, LP_DECIMALS)?)?;
        Ok(id.to_string())
    }

    /// A stake's unclaimed tokens of the farm's coin and of FLX, up to the clock's time.
    ///
    /// They are its share of each emission, unrounded. The contract pays less: each time that it
    /// updates the farm, up to 1000 smallest units for each LP token in the stake.
    pub fn flowx_rewards(&self, stake: &str) -> Result<[f64; 2]> {
        let (_, stake, farm) = self.find_flowx_stake(stake)?;
        Ok([0, 1].map(|i| stake.tally[i] * float(1, farm.rewards[i].decimals)))
    }

    /// Claims a stake's rewards and changes its size. At 0, the wallet keeps the empty object.
    pub fn set_flowx_staked(&mut self, stake: &str, lp: f64) -> Result<()> {
        let (id, stake, farm) = self.find_flowx_stake(stake)?;
        self.write_flowx_stake(id, stake, farm, units(lp, LP_DECIMALS)?)
    }

    /// Claims a stake's rewards: none are pending afterwards. No coins reach the wallet.
    pub fn claim_flowx(&mut self, stake: &str) -> Result<()> {
        let (id, stake, farm) = self.find_flowx_stake(stake)?;
        self.write_flowx_stake(id, stake, farm, stake.amount)
    }

    /// Its id, and it and its farm as of now.
    fn find_flowx_stake(&self, stake: &str) -> Result<(Address, Stake, Farm)> {
        let id = names::address(stake)?;
        let unknown = || Error::unknown("FlowX stake", id);
        let farm = self.settled_flowx_farm(*self.flowx.farm_of.get(&id).ok_or_else(unknown)?)?;
        Ok((id, *farm.stakes.get(&id).ok_or_else(unknown)?, farm))
    }

    /// Writes a stake with a new amount and nothing pending.
    fn write_flowx_stake(
        &mut self,
        id: Address,
        stake: Stake,
        mut farm: Farm,
        amount: u64,
    ) -> Result<()> {
        for (reward, claimed) in farm.rewards.iter_mut().zip(stake.tally) {
            reward.in_custody = reward.in_custody.saturating_sub(units(claimed, 0)?);
        }
        let debt = |i: usize| mul_add_div(amount.into(), farm.rewards[i].per_share, 0, PER_SHARE);
        let json = json!({
            "id": id,
            "pool_idx": farm.index.to_string(),
            "amount": amount.to_string(),
            "token_reward_debt": debt(0)?.to_string(),
            "flx_reward_debt": debt(1)?.to_string(),
        });
        farm.stakes.insert(id, Stake { amount, tally: [0.0; 2], ..stake });
        let farm = self.write_flowx_farm(farm)?;
        self.flowx.farm_of.insert(id, farm);
        let move_type = format!("{FARMING}::position::Position");
        self.store.put(id, move_type, Holder::Address(stake.owner), json);
        Ok(())
    }
}

//! The two versions of Aftermath's farms, each brought to the terms of [`Farm`].

use serde::Deserialize;

use super::farm::{Emission, Farm};
use crate::{
    reading::Unread,
    sui::{Checked, Id, Int, Kind, Layout, TypeName},
};

const V1: &str = "0x4f0a1a923dd063757fd37e04a9c2cee8980008e94433c9075c390065f98e9e4b";
const V2: &str = "0x79ee374b9e3c60c00a19fdbeaea25731bbea8f2cab9bb61bb712543e0ba55b7a";

/// A stake of either version.
pub(super) trait StakedPosition: Layout {
    type Vault: Layout;

    fn shared(&self) -> &Position;
    fn vault_id(&self) -> Id;
    /// Whether its lock forbids withdrawal, and does not merely forfeit the boost.
    fn is_strict(&self) -> bool;
    fn farm<'a>(&self, vault: &'a Self::Vault, now: Int) -> Result<Farm<'a>, Unread>;
}

/// The fields that both versions have.
#[derive(Debug, Deserialize)]
pub(super) struct Position {
    pub(super) balance: Int,
    /// The boost, as so much extra stake.
    pub(super) multiplier_staked_amount: Int,
    lock_start_timestamp_ms: Int,
    lock_duration_ms: Int,
    pub(super) last_reward_timestamp_ms: Int,
    pub(super) base_rewards_accumulated: Vec<Int>,
    pub(super) multiplier_rewards_accumulated: Vec<Int>,
    pub(super) base_rewards_debt: Vec<Int>,
    pub(super) multiplier_rewards_debt: Vec<Int>,
}

impl Position {
    pub(super) fn lock_end(&self) -> Result<Int, Unread> {
        (self.lock_start_timestamp_ms + self.lock_duration_ms).get()
    }
}

#[derive(Debug, Deserialize)]
pub(super) struct PositionV1 {
    afterburner_vault_id: Id,
    #[serde(flatten)]
    shared: Position,
}

#[derive(Debug, Deserialize)]
pub(super) struct VaultV1 {
    type_names: Vec<TypeName>,
    /// All that was ever put in to be paid out.
    rewards: Vec<Int>,
    rewards_accumulated_per_share: Vec<Int>,
    /// Includes the plain stake, unlike its namesake in V2.
    total_staked_amount_with_multiplier: Int,
    emission_schedules_ms: Vec<Int>,
    emission_rates: Vec<Int>,
    emission_start_timestamps_ms: Vec<Int>,
    emission_end_timestamp_ms: Int,
    last_reward_timestamps_ms: Vec<Int>,
}

impl Layout for PositionV1 {
    const KIND: Kind = Kind::new(V1, "staked_position", "StakedPosition");
}

impl Layout for VaultV1 {
    const KIND: Kind = Kind::new(V1, "afterburner_vault", "AfterburnerVault");
}

impl StakedPosition for PositionV1 {
    type Vault = VaultV1;

    fn shared(&self) -> &Position {
        &self.shared
    }

    fn vault_id(&self) -> Id {
        self.afterburner_vault_id
    }

    fn is_strict(&self) -> bool {
        true
    }

    fn farm<'a>(&self, vault: &'a VaultV1, now: Int) -> Result<Farm<'a>, Unread> {
        let emissions = vault.type_names.iter().enumerate().map(|(index, name)| {
            let rate = entry(&vault.emission_rates, index)?;
            let period = entry(&vault.emission_schedules_ms, index)?;
            let start = entry(&vault.emission_start_timestamps_ms, index)?;
            // The vault stores only the last of the ends. Each coin stops when it is used up.
            let periods = if rate.is_zero() {
                Checked::from(rate)
            } else {
                entry(&vault.rewards, index)? / rate
            };
            Ok(Emission {
                coin: name.coin_type(),
                rate,
                period,
                start,
                end: (start + periods * period).get()?.min(vault.emission_end_timestamp_ms),
                last_paid: entry(&vault.last_reward_timestamps_ms, index)?,
                per_share: entry(&vault.rewards_accumulated_per_share, index)?,
            })
        });
        let lock_end = self.shared.lock_end()?;
        Ok(Farm {
            emissions: emissions.collect::<Result<_, Unread>>()?,
            total_weight: vault.total_staked_amount_with_multiplier,
            is_boosted: now <= lock_end || vault.emission_end_timestamp_ms <= lock_end,
            frees_locks_at: None,
        })
    }
}

#[derive(Debug, Deserialize)]
pub(super) struct PositionV2 {
    vault_id: Id,
    lock_enforcement: LockEnforcement,
    #[serde(flatten)]
    shared: Position,
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(tag = "@variant", rename_all = "UPPERCASE")]
enum LockEnforcement {
    Strict,
    Relaxed,
}

#[derive(Debug, Deserialize)]
pub(super) struct VaultV2 {
    type_names: Vec<TypeName>,
    total_staked_amount: Int,
    total_multiplier_staked_amount: Int,
    total_rewards_accumulated_per_share: Vec<Int>,
    emission_rates: Vec<Int>,
    emission_frequencies_ms: Vec<Int>,
    emission_start_timestamps_ms: Vec<Int>,
    emission_end_timestamps_ms: Vec<Int>,
    last_reward_timestamps_ms: Vec<Int>,
}

impl Layout for PositionV2 {
    const KIND: Kind = Kind::new(V2, "staked_position", "StakedPosition");
}

impl Layout for VaultV2 {
    const KIND: Kind = Kind::new(V2, "vault", "Vault");
}

impl StakedPosition for PositionV2 {
    type Vault = VaultV2;

    fn shared(&self) -> &Position {
        &self.shared
    }

    fn vault_id(&self) -> Id {
        self.vault_id
    }

    fn is_strict(&self) -> bool {
        self.lock_enforcement == LockEnforcement::Strict
    }

    fn farm<'a>(&self, vault: &'a VaultV2, _now: Int) -> Result<Farm<'a>, Unread> {
        let emissions = vault.type_names.iter().enumerate().map(|(index, name)| {
            Ok(Emission {
                coin: name.coin_type(),
                rate: entry(&vault.emission_rates, index)?,
                period: entry(&vault.emission_frequencies_ms, index)?,
                start: entry(&vault.emission_start_timestamps_ms, index)?,
                end: entry(&vault.emission_end_timestamps_ms, index)?,
                last_paid: entry(&vault.last_reward_timestamps_ms, index)?,
                per_share: entry(&vault.total_rewards_accumulated_per_share, index)?,
            })
        });
        let last_end = vault.emission_end_timestamps_ms.iter().copied().max().unwrap_or_default();
        Ok(Farm {
            emissions: emissions.collect::<Result<_, Unread>>()?,
            total_weight: (vault.total_staked_amount + vault.total_multiplier_staked_amount)
                .get()?,
            // The boost outlives the lock, until the stake is next touched.
            is_boosted: self.shared.last_reward_timestamp_ms
                <= self.shared.lock_end()?.min(last_end),
            frees_locks_at: Some(last_end),
        })
    }
}

fn entry(list: &[Int], index: usize) -> Result<Int, Unread> {
    list.get(index).copied().ok_or_else(|| Unread::new("its lists differ in length"))
}

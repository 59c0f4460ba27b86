//! The fields of Cetus's objects that hedgewatch needs.

use std::num::Wrapping;

use serde::Deserialize;

use super::tick::{SqrtPrice, Tick};
use crate::{
    CoinType,
    reading::Unread,
    sui::{Id, Int, Kind, Layout, Part, Table, TypeName},
};

const CLMM: &str = "0x1eabed72c53feb3805120a081dc15963c204dc8d091542592abaf7a35689b2fb";
const FARMS: &str = "0x11ea791d82b5742cc8cab0bf7946035c97d9001d7c3803a93f119753da66f526";

/// Of these fields, only the liquidity ever changes.
#[derive(Debug, Deserialize)]
pub(super) struct Position {
    pub(super) id: Id,
    pub(super) pool: Id,
    coin_type_a: TypeName,
    coin_type_b: TypeName,
    pub(super) tick_lower_index: Tick,
    pub(super) tick_upper_index: Tick,
    pub(super) liquidity: Int,
}

impl Layout for Position {
    const KIND: Kind = Kind::new(CLMM, "position", "Position");
}

impl Position {
    pub(super) fn coins(&self) -> [&CoinType; 2] {
        [self.coin_type_a.coin_type(), self.coin_type_b.coin_type()]
    }
}

#[derive(Debug, Deserialize)]
pub(super) struct FarmedPosition {
    /// The contract spells it so.
    #[serde(rename = "clmm_postion")]
    pub(super) position: Position,
}

impl Layout for FarmedPosition {
    const KIND: Kind = Kind::new(FARMS, "pool", "WrappedPositionNFT");
}

#[derive(Debug, Deserialize)]
pub(super) struct Pool {
    pub(super) current_sqrt_price: SqrtPrice,
    pub(super) current_tick_index: Tick,
    pub(super) position_manager: PositionManager,
    pub(super) is_pause: bool,
    #[serde(flatten)]
    pub(super) earnings: Part<PoolEarnings>,
}

impl Layout for Pool {
    const KIND: Kind = Kind::new(CLMM, "pool", "Pool");
}

#[derive(Debug, Deserialize)]
pub(super) struct PositionManager {
    pub(super) positions: Table,
}

#[derive(Debug, Deserialize)]
pub(super) struct PoolEarnings {
    /// All that is in range.
    pub(super) liquidity: Int,
    pub(super) fee_growth_global_a: Growth,
    pub(super) fee_growth_global_b: Growth,
    pub(super) tick_manager: TickManager,
    pub(super) rewarder_manager: RewarderManager,
}

#[derive(Debug, Deserialize)]
pub(super) struct TickManager {
    pub(super) ticks: Table,
}

#[derive(Debug, Deserialize)]
pub(super) struct RewarderManager {
    pub(super) rewarders: Vec<Rewarder>,
    /// In seconds.
    pub(super) last_updated_time: Int,
}

#[derive(Debug, Deserialize)]
pub(super) struct Rewarder {
    pub(super) reward_coin: TypeName,
    /// In the coin's smallest unit, times 2^64.
    pub(super) emissions_per_second: Int,
    pub(super) growth_global: Growth,
}

/// An entry of the linked table of positions, or of the skip list of ticks.
#[derive(Debug, Deserialize)]
pub(super) struct Node<T> {
    pub(super) value: T,
}

/// A position as it stood when it was last touched.
#[derive(Debug, Deserialize)]
pub(super) struct PositionInfo {
    pub(super) liquidity: Int,
    pub(super) fee_growth_inside_a: Growth,
    pub(super) fee_growth_inside_b: Growth,
    pub(super) fee_owned_a: Int,
    pub(super) fee_owned_b: Int,
    pub(super) rewards: Vec<Settled>,
}

impl PositionInfo {
    pub(super) fn is_owed_anything(&self) -> bool {
        let rewards = self.rewards.iter().map(|reward| reward.amount_owned);
        rewards.chain([self.fee_owned_a, self.fee_owned_b]).any(|owed| !owed.is_zero())
    }
}

/// What a position was owed of one coin when the growth inside its range stood at some level.
#[derive(Debug, Clone, Copy, Default, Deserialize)]
pub(super) struct Settled {
    pub(super) growth_inside: Growth,
    pub(super) amount_owned: Int,
}

/// The growth on the side of a tick that the price is not on.
#[derive(Debug, Deserialize)]
pub(super) struct Outside {
    #[serde(rename = "fee_growth_outside_a")]
    pub(super) fees_a: Growth,
    #[serde(rename = "fee_growth_outside_b")]
    pub(super) fees_b: Growth,
    #[serde(rename = "rewards_growth_outside")]
    pub(super) rewards: Vec<Growth>,
}

/// A running total of what one unit of liquidity has earned, in a coin's smallest unit times 2^64.
#[derive(Debug, Clone, Copy, Default, Deserialize)]
#[serde(try_from = "Int")]
pub(super) struct Growth(pub(super) Wrapping<u128>);

impl TryFrom<Int> for Growth {
    type Error = Unread;

    fn try_from(stored: Int) -> Result<Self, Unread> {
        stored.narrow().map(|growth| Self(Wrapping(growth)))
    }
}

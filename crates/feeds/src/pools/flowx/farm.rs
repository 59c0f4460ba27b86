//! A stake in a FlowX farm, and what it earns. The contract counts in whole seconds.

use serde::Deserialize;
use sui_sdk_types::{StructTag, TypeTag};

use super::pair::Pair;
use crate::{
    CoinType,
    reading::{Holding, Reward, Stake, Unread},
    sui::{Field, Id, Int, Key, Kind, Layout, View, coin_arguments},
};

const PACKAGE: &str = "0x943535499ac300765aa930072470e0b515cfd7eebcaa5c43762665eaad9cc6f2";
const FARM: Kind = Kind::new(PACKAGE, "pool", "Pool");
/// The farms are its fields, by number.
const REGISTRY: Id =
    Id::from_static("0x5c38d069b2f208b0894078465a31b5beb425104894f3237195c90666a82753a2");
const FLX: &str = "0x6dae8ca14311574fdfe555524ea48558e3d1360d1607d1c7f98af867e3b7976c::flx::FLX";

const WHAT: &str = "the FlowX farm";
const PER_SHARE_SCALE: Int = Int::new(1_000_000);
const SECOND_MS: Int = Int::new(1000);
const YEAR_SECONDS: Int = Int::new(365 * 86_400);

#[derive(Debug, Deserialize)]
pub(super) struct Position {
    pool_idx: Int,
    amount: Int,
    token_reward_debt: Int,
    flx_reward_debt: Int,
}

impl Layout for Position {
    const KIND: Kind = Kind::new(PACKAGE, "position", "Position");
}

#[derive(Debug, Deserialize)]
struct Farm {
    lp_custodian: Custodian,
    reward_token_custodian: Custodian,
    flx_custodian: Custodian,
    token_per_seconds: Int,
    flx_per_seconds: Int,
    acc_token_per_share: Int,
    acc_flx_per_share: Int,
    last_reward_at_ms: Int,
    started_at_ms: Int,
    ended_at_ms: Int,
    /// For good: the LP can be taken out, and no reward can be claimed.
    is_emergency: bool,
}

#[derive(Debug, Deserialize)]
struct Custodian {
    reserve: Int,
}

/// One of a farm's two coins as it stands towards one stake, in the coin's smallest unit.
#[derive(Clone, Copy, Default)]
struct Earned {
    /// At the farm's stated rate.
    promised_per_year: Int,
    /// The same, or 0 once the farm has no more than it owes this stake.
    per_year: Int,
    pending: Int,
}

/// `None` for an empty stake, and an error if not even its pair is known.
pub(super) fn holding(view: &View<'_>, id: Id) -> Result<Option<Holding>, Unread> {
    let (known, position) = view.own_with_fact::<Position>("the FlowX stake", id)?;
    if let Ok(position) = position {
        view.mark(id, position.amount);
        if position.amount.is_zero() {
            return Ok(None);
        }
    }
    let farm = Key::U64(known.pool_idx.narrow()?).under(REGISTRY);
    let in_farm = |why: Unread| why.about(format_args!("{WHAT} {farm}"));
    let [x, y, paid] = coins(view.fact_type::<Field<Farm>>(WHAT, farm)?)
        .ok_or_else(|| in_farm(Unread::new("its type names no pair")))?;
    let pair = Pair::new([x, y]);
    let share = position.and_then(|position| {
        // An unreadable farm takes away the rewards, and nothing else.
        let stake = view
            .field::<Farm>(WHAT, farm)
            .and_then(|farm| farm.stake(view, position, &paid).map_err(in_farm))
            .unwrap_or_else(|why| Stake::new(view.at, Err(why)));
        let mut share = pair.share(view, position.amount)?;
        share.stake = Some(stake);
        Ok(share)
    });
    Ok(Some(pair.holding(view, share)))
}

/// The pair and the coin paid, which show only in the type of the farm's field.
fn coins(field: &StructTag) -> Option<[CoinType; 3]> {
    match field.type_params() {
        [_, TypeTag::Struct(farm)] if FARM.matches(farm) => coin_arguments(farm),
        _ => None,
    }
}

impl Farm {
    fn stake(
        &self,
        view: &View<'_>,
        position: &Position,
        paid: &CoinType,
    ) -> Result<Stake, Unread> {
        if position.amount > self.lp_custodian.reserve {
            return Err(Unread::new("the stake is larger than all that is staked"));
        }
        let now = Int::from(view.at);
        let [token, flx] = self.earned(position, now)?;
        let flx_type = FLX.parse().unwrap_or_else(|_| unreachable!("it is a coin type"));
        let earnings = if *paid == flx_type {
            let per_year = (token.per_year + flx.per_year).get()?;
            vec![(
                paid,
                Earned { per_year, pending: (token.pending + flx.pending).get()?, ..token },
            )]
        } else {
            vec![(paid, token), (&flx_type, flx)]
        };
        let is_running = (self.started_at_ms..self.ended_at_ms).contains(&now);
        let mut rewards = Vec::new();
        for (coin, Earned { per_year, pending, .. }) in &earnings {
            if !(per_year.is_zero() && pending.is_zero()) {
                let per_year = view.tokens(coin, if is_running { *per_year } else { Int::ZERO })?;
                rewards.push(Reward::new(view.coin(coin), per_year, view.tokens(coin, *pending)?));
            }
        }
        Ok(Stake::new(self.last_claim([token, flx], now)?.time()?, Ok(rewards)))
    }

    /// The farm's own coin, then FLX. The pace is that of the emission period.
    fn earned(&self, position: &Position, now: Int) -> Result<[Earned; 2], Unread> {
        if self.is_emergency {
            return Ok([Earned::default(); 2]);
        }
        let staked = self.lp_custodian.reserve;
        let until = (now.min(self.ended_at_ms) / SECOND_MS).get()?;
        let seconds = until.above((self.last_reward_at_ms / SECOND_MS).get()?);
        let earned = |rate: Int, per_share: Int, debt: Int, left: &Custodian| {
            let per_share = per_share + seconds * rate * PER_SHARE_SCALE / staked;
            let all = (position.amount * per_share / PER_SHARE_SCALE).get()?;
            let promised_per_year = (rate * YEAR_SECONDS * position.amount / staked).get()?;
            let pending = all.above(debt).min(left.reserve);
            let per_year = if pending < left.reserve { promised_per_year } else { Int::ZERO };
            Ok::<_, Unread>(Earned { promised_per_year, per_year, pending })
        };
        let Position { token_reward_debt, flx_reward_debt, .. } = *position;
        Ok([
            earned(
                self.token_per_seconds,
                self.acc_token_per_share,
                token_reward_debt,
                &self.reward_token_custodian,
            )?,
            earned(
                self.flx_per_seconds,
                self.acc_flx_per_share,
                flx_reward_debt,
                &self.flx_custodian,
            )?,
        ])
    }

    /// The chain keeps no such time. This is when the stake would have begun to earn what is
    /// pending, had its share of the farm always been today's.
    fn last_claim(&self, [token, flx]: [Earned; 2], now: Int) -> Result<Int, Unread> {
        // The coin paid in more units loses less to rounding.
        let Earned { promised_per_year: per_year, pending, .. } =
            if token.promised_per_year > flx.promised_per_year { token } else { flx };
        if per_year.is_zero() {
            return Ok(now);
        }
        let earning_for = (pending * YEAR_SECONDS / per_year * SECOND_MS).get()?;
        Ok(now.min(self.ended_at_ms).above(earning_for).max(self.started_at_ms).min(now))
    }
}

//! What a stake earns, and until when it is locked. Times are in milliseconds.

use jiff::Timestamp;

use super::layouts::{Position, StakedPosition};
use crate::{
    CoinType,
    reading::{Reward, Stake, Unread},
    sui::{Int, View},
};

const PER_SHARE_SCALE: Int = Int::new(10_u128.pow(18));
const YEAR: Int = Int::new(365 * 86_400_000);

/// A vault as it stands towards one stake.
pub(super) struct Farm<'a> {
    pub(super) emissions: Vec<Emission<'a>>,
    /// All stakes, with their boosts.
    pub(super) total_weight: Int,
    pub(super) is_boosted: bool,
    /// When every lock ends, whatever its term.
    pub(super) frees_locks_at: Option<Int>,
}

/// One coin that a vault pays: `rate` of its smallest unit for each whole `period`.
pub(super) struct Emission<'a> {
    pub(super) coin: &'a CoinType,
    pub(super) rate: Int,
    pub(super) period: Int,
    pub(super) start: Int,
    pub(super) end: Int,
    pub(super) last_paid: Int,
    /// What one unit of weight had earned by `last_paid`.
    pub(super) per_share: Int,
}

/// An unreadable vault takes away the rewards, and nothing else.
pub(super) fn stake<P: StakedPosition>(view: &View<'_>, staked: &P) -> Result<Stake, Unread> {
    const WHAT: &str = "the Aftermath farm";
    let (position, id, now) = (staked.shared(), staked.vault_id(), Int::from(view.at));
    let in_farm = |why: Unread| why.about(format_args!("{WHAT} {id}"));
    let farm = view
        .object::<P::Vault>(WHAT, id)
        .and_then(|vault| staked.farm(vault, now).map_err(in_farm));

    let lock_end = position.lock_end()?;
    let freed = farm.as_ref().ok().and_then(|farm| farm.frees_locks_at);
    let lock_end = freed.map_or(lock_end, |freed| freed.min(lock_end));

    let rewards = farm.and_then(|farm| farm.rewards(view, position).map_err(in_farm));
    let mut stake = Stake::new(position.last_reward_timestamp_ms.time()?, rewards);
    if staked.is_strict() && lock_end > now {
        stake.locked_until = Some(lock_end.time().unwrap_or(Timestamp::MAX));
    }
    Ok(stake)
}

impl Farm<'_> {
    fn rewards(&self, view: &View<'_>, position: &Position) -> Result<Vec<Reward>, Unread> {
        let now = Int::from(view.at);
        let rewards = self.emissions.iter().enumerate().map(|(index, paid)| {
            let coin = view.coin(paid.coin);
            let per_year = view.tokens(paid.coin, self.per_year(paid, position, now)?)?;
            let pending = view.tokens(paid.coin, self.pending(paid, index, position, now)?)?;
            Ok(Reward::new(coin, per_year, pending))
        });
        // Going on past a failure asks for all the coins' metadata in one round.
        rewards.collect::<Vec<_>>().into_iter().collect()
    }

    fn per_year(&self, paid: &Emission<'_>, position: &Position, now: Int) -> Result<Int, Unread> {
        if !(paid.start..paid.end).contains(&now) || self.total_weight.is_zero() {
            return Ok(Int::ZERO);
        }
        let boost = if self.is_boosted { position.multiplier_staked_amount } else { Int::ZERO };
        (paid.rate * YEAR * (position.balance + boost) / (paid.period * self.total_weight)).get()
    }

    fn pending(
        &self,
        paid: &Emission<'_>,
        index: usize,
        position: &Position,
        now: Int,
    ) -> Result<Int, Unread> {
        let unpaid_for = now.min(paid.end).above(paid.last_paid);
        let per_share = if unpaid_for.is_zero() || self.total_weight.is_zero() {
            paid.per_share
        } else {
            let emitted = unpaid_for / paid.period * paid.rate;
            (paid.per_share + emitted * PER_SHARE_SCALE / self.total_weight).get()?
        };
        // A stake has no entries for coins that the vault took on after it was last touched.
        let entry = |list: &[Int]| list.get(index).copied().unwrap_or_default();
        let earned = |weight: Int, debt: &[Int]| {
            (weight * per_share / PER_SHARE_SCALE).get().map(|all| all.above(entry(debt)))
        };
        let boost = if self.is_boosted { position.multiplier_staked_amount } else { Int::ZERO };
        (entry(&position.base_rewards_accumulated)
            + entry(&position.multiplier_rewards_accumulated)
            + earned(position.balance, &position.base_rewards_debt)?
            + earned(boost, &position.multiplier_rewards_debt)?)
        .get()
    }
}

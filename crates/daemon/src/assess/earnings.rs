//! What a position earns: farm rewards, and fees measured from the pool's growth.

use std::collections::BTreeMap;

use hedgewatch_feeds::{Address, reading::Reward};
use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

use super::{Context, Priced, priced::gap};
use crate::{
    Gap, Input, PendingReward, Rewards,
    market::Listing,
    position::{Held, Pair},
};

const DAY: SignedDuration = SignedDuration::from_hours(24);
const YEAR: SignedDuration = SignedDuration::from_hours(365 * 24);
/// Fees are measured over about this many days.
const MARKS_KEPT: usize = 8;

/// √(x·y) for one LP unit of each pool, once a day. Swaps raise it by their fees and by nothing else.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct FeeMarks(BTreeMap<Address, Vec<(Timestamp, f64)>>);

impl FeeMarks {
    pub(crate) fn record(&mut self, pair: &Pair, now: Timestamp) {
        self.0.retain(|pool, _| pair.pools.contains(pool));
        for held in pair.holdings.iter().flatten() {
            let marks = self.0.entry(held.pool).or_default();
            if marks.last().is_none_or(|(then, _)| now.duration_since(*then) >= DAY) {
                marks.extend(depth(held).map(|depth| (now, depth)));
                marks.drain(..marks.len().saturating_sub(MARKS_KEPT));
            }
        }
    }

    /// The holdings' yearly growth, weighted by their amounts.
    fn rate(&self, holdings: &[Held], now: Timestamp) -> Option<f64> {
        let growth = |held: &Held| {
            let (then, depth_then) = *self.0.get(&held.pool)?.first()?;
            let elapsed = Some(now.duration_since(then)).filter(|elapsed| *elapsed >= DAY)?;
            let rate = (depth(held)? / depth_then).ln().max(0.0) * YEAR.div_duration_f64(elapsed);
            Some(rate * held.share.amounts[0])
        };
        let total: f64 = holdings.iter().map(|held| held.share.amounts[0]).sum();
        Some(holdings.iter().map(growth).sum::<Option<f64>>()? / total)
            .filter(|rate| rate.is_finite())
    }
}

fn depth(held: &Held) -> Option<f64> {
    let [a, b] = held.share.amounts;
    Some((a * b).sqrt() / held.share.lp_units).filter(|depth| depth.is_normal())
}

#[derive(Debug, Default)]
pub(crate) struct Earnings {
    /// Farm rewards plus fees, or the configured rate.
    pub(crate) rate: Option<f64>,
    pub(super) rewards: Rewards,
    pub(super) gaps: Vec<Gap>,
    pub(super) notes: Vec<String>,
}

impl Earnings {
    pub(crate) fn of(
        pair: &Pair,
        configured: Option<f64>,
        marks: &FeeMarks,
        priced: &Priced<'_>,
        context: &Context<'_>,
    ) -> Self {
        let mut earnings = Self { rate: configured, ..Self::default() };
        let Ok(holdings) = &pair.holdings else { return earnings };
        earnings.rewards.fee_rate = marks.rate(holdings, context.now);
        let stakes = holdings.iter().flat_map(|held| &held.share.stake);
        let farms =
            stakes.map(|stake| stake.rewards.as_ref().map(|rewards| (stake.last_claim, rewards)));
        let farms: Vec<_> = match farms.collect() {
            Ok(farms) => farms,
            Err(unread) => {
                earnings.gaps.push(Gap {
                    input: Input::Terms,
                    reason: unread.to_string(),
                    overdue: false,
                });
                return earnings;
            }
        };
        let rewards = || farms.iter().flat_map(|(_, rewards)| *rewards);
        let unclaimed =
            farms.iter().filter(|(_, rewards)| rewards.iter().any(|reward| reward.pending > 0.0));
        earnings.rewards.unclaimed_since = unclaimed.map(|(last_claim, _)| *last_claim).min();
        earnings.rewards.pending = Some(pending(rewards()));

        let mut yearly_usd = Some(0.0);
        for Reward { coin, per_year, .. } in rewards().filter(|reward| reward.per_year > 0.0) {
            let price = priced
                .price(&coin.coin_type)
                .map_or_else(|| context.market.price(coin, None, context.now), Ok);
            yearly_usd = yearly_usd
                .zip(price.as_ref().ok())
                .map(|(sum, price)| sum + per_year * price.quote.usd());
            match price {
                Err(missing)
                    if configured.is_none()
                        && context.market.listing(&coin.coin_type) == Listing::Unlisted =>
                {
                    earnings.notes.push(format!(
                        "The reward rate is unknown; set `reward_rate`. {}.",
                        missing.reason
                    ));
                }
                Err(missing) if configured.is_none() => {
                    earnings.gaps.push(gap(Input::Price, missing));
                }
                _ => {}
            }
        }
        let farm_rate =
            yearly_usd.zip(priced.lp_value_usd(pair)).map(|(yearly, value)| yearly / value);
        earnings.rewards.farm_rate = farm_rate.filter(|rate| rate.is_finite());
        if let Some(farm_rate) = earnings.rewards.farm_rate.filter(|_| configured.is_none()) {
            earnings.rate = Some(farm_rate + earnings.rewards.fee_rate.unwrap_or(0.0));
            if earnings.rewards.fee_rate.is_none() {
                earnings.notes.push(
                    "Fees are not counted until `hedgewatch run` has watched the pool for a day."
                        .to_owned(),
                );
            }
        }
        earnings
    }
}

/// Summed by coin.
fn pending<'a>(rewards: impl Iterator<Item = &'a Reward>) -> Vec<PendingReward> {
    let mut sums = BTreeMap::new();
    for reward in rewards.filter(|reward| reward.pending > 0.0) {
        let none_yet = || PendingReward { coin: reward.coin.clone(), amount: 0.0 };
        sums.entry(&reward.coin.coin_type).or_insert_with(none_yet).amount += reward.pending;
    }
    sums.into_values().collect()
}

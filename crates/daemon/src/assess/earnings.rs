//! What a position earns now: farm rewards, fees, and what its ranges are paid.

use std::collections::BTreeMap;

use hedgewatch_feeds::{
    Coin,
    reading::{Income, Unread},
};
use jiff::Timestamp;

use super::{Context, Meters, Priced, priced::gap};
use crate::{
    Gap, Input, PendingReward, Rewards,
    market::Listing,
    position::{Held, Pair},
    watch::PositionState,
};

#[derive(Debug, Default)]
pub(super) struct Earnings {
    /// Rewards plus fees, or the configured rate.
    pub(super) rate: Option<f64>,
    pub(super) rewards: Rewards,
    pub(super) gaps: Vec<Gap>,
    pub(super) notes: Vec<String>,
}

/// What one holding is paid in one coin.
struct Stream<'a> {
    coin: &'a Coin,
    income: Income,
    /// Tokens a year. `None` until it has been measured.
    per_year: Option<f64>,
    pending: f64,
    claimed_at: Option<Timestamp>,
}

impl Earnings {
    pub(super) fn of(
        pair: &Pair,
        configured: Option<f64>,
        state: &PositionState,
        priced: &Priced<'_>,
        context: &Context<'_>,
    ) -> Self {
        let mut earnings = Self { rate: configured, ..Self::default() };
        let Ok(holdings) = &pair.holdings else { return earnings };
        let streams = holdings.iter().map(|held| streams(held, &state.meters));
        let streams: Vec<_> = match streams.collect::<Result<Vec<_>, _>>() {
            Ok(streams) => streams.into_iter().flatten().collect(),
            Err(unread) => {
                earnings.gaps.push(Gap {
                    input: Input::Terms,
                    reason: unread.to_string(),
                    overdue: false,
                });
                return earnings;
            }
        };
        if holdings.iter().any(|held| held.declared_at.is_none()) {
            let unclaimed = streams.iter().filter(|stream| stream.pending > 0.0);
            earnings.rewards.unclaimed_since =
                unclaimed.clone().filter_map(|it| it.claimed_at).min();
            earnings.rewards.pending = Some(by_coin(unclaimed));
        }

        // Its `rate` is for now the configured one, which makes up for whatever is missing here.
        let explain = configured.is_none();
        if pair.declared_at.is_some() {
            let note = "What a declared holding earns is unknown; set `reward_rate`.";
            earnings.notes.extend(explain.then(|| note.to_owned()));
            return earnings;
        }
        let mut rate_of = |income: Income| {
            let streams = streams.iter().filter(|stream| stream.income == income);
            let yearly: Vec<_> =
                streams.map(|it| earnings.yearly_usd(it, priced, context)).collect();
            let yearly = yearly.into_iter().try_fold(0.0, |sum, usd| Some(sum + usd?));
            Some(yearly? / priced.lp_value_usd(pair)?).filter(|rate| rate.is_finite())
        };
        let (farm_rate, range_fees) = (rate_of(Income::Rewards), rate_of(Income::Fees));
        let pool_fees = state.fee_marks.rate(pair, context.now);
        earnings.rewards.farm_rate = farm_rate;
        earnings.rewards.fee_rate = range_fees.zip(pool_fees).map(|(ranges, pools)| ranges + pools);
        let measured =
            farm_rate.zip(range_fees).map(|(farm, fees)| farm + fees + pool_fees.unwrap_or(0.0));
        earnings.rate = configured.or(measured);

        let note = if streams.iter().any(|stream| stream.per_year.is_none()) {
            Some(
                "The reward rate is unknown until `hedgewatch run` has watched each range earn for a day; you can set `reward_rate`.",
            )
        } else {
            (measured.is_some() && pool_fees.is_none()).then_some(
                "Fees are not counted until `hedgewatch run` has watched the pool for a day.",
            )
        };
        earnings.notes.extend(note.filter(|_| explain).map(str::to_owned));
        earnings
    }

    /// Says why a price is missing, unless a configured rate makes up for it.
    fn yearly_usd(
        &mut self,
        stream: &Stream<'_>,
        priced: &Priced<'_>,
        context: &Context<'_>,
    ) -> Option<f64> {
        let (coin, per_year) = (stream.coin, stream.per_year?);
        if per_year <= 0.0 {
            return Some(0.0);
        }
        let on_market = || context.market.price(coin, None, context.now);
        match priced.price(&coin.coin_type).map_or_else(on_market, Ok) {
            Ok(price) => return Some(per_year * price.quote.usd()),
            Err(_) if self.rate.is_some() => {}
            Err(missing) if context.market.listing(&coin.coin_type) == Listing::Unlisted => {
                let note =
                    format!("The reward rate is unknown; set `reward_rate`. {}.", missing.reason);
                self.notes.extend(Some(note).filter(|note| !self.notes.contains(note)));
            }
            Err(missing) => self.gaps.push(gap(Input::Price, missing)),
        }
        None
    }
}

fn streams<'a>(held: &'a Held, meters: &Meters) -> Result<Vec<Stream<'a>>, &'a Unread> {
    let mut streams = Vec::new();
    if let Some(stake) = &held.share.stake {
        streams.extend(stake.rewards.as_ref()?.iter().map(|reward| Stream {
            coin: &reward.coin,
            income: Income::Rewards,
            per_year: Some(reward.per_year),
            pending: reward.pending,
            claimed_at: Some(stake.last_claim),
        }));
    }
    if let Some(range) = &held.share.range {
        let meter = meters.of(held);
        streams.extend(range.accruals.as_ref()?.iter().map(|accrual| {
            let is_paid = range.in_range && !accrual.has_ended;
            let pace = if is_paid { meter.and_then(|it| it.pace(accrual)) } else { Some(0.0) };
            Stream {
                coin: &accrual.coin,
                income: accrual.income,
                per_year: pace.map(|pace| pace * held.share.lp_units),
                pending: accrual.owed,
                claimed_at: meter.map(|meter| meter.claimed_at),
            }
        }));
    }
    Ok(streams)
}

fn by_coin<'a>(streams: impl Iterator<Item = &'a Stream<'a>>) -> Vec<PendingReward> {
    let mut sums = BTreeMap::new();
    for Stream { coin, pending, .. } in streams {
        let none_yet = || PendingReward { coin: (*coin).clone(), amount: 0.0 };
        sums.entry(&coin.coin_type).or_insert_with(none_yet).amount += pending;
    }
    sums.into_values().collect()
}

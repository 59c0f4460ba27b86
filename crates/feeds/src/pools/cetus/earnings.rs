//! The fees and rewards that a position is owed.
//!
//! The pool counts what a unit of liquidity has earned in all, and each tick what was earned on
//! its far side. From the three follows the growth inside a range.

use std::num::Wrapping;

use super::{
    layouts::{
        Growth, Node, Outside, Pool, PoolEarnings, Position, PositionInfo, Rewarder, Settled,
    },
    span::Span,
    tick::{Q64, Tick},
};
use crate::{
    CoinType,
    reading::{Accrual, Income, Unread},
    sui::{Int, Key, View},
};

/// All the counts of one coin's fees, or of one reward.
struct Meter<'a> {
    income: Income,
    coin: &'a CoinType,
    global: Growth,
    /// At the lower tick and the upper.
    outside: [Growth; 2],
    settled: Settled,
    /// It is a reward that is no longer emitted.
    has_ended: bool,
}

pub(super) fn accruals(
    view: &View<'_>,
    position: &Position,
    span: Span,
    pool: &Pool,
    info: &PositionInfo,
) -> Result<Vec<Accrual>, Unread> {
    let totals = pool.earnings.get()?;
    let [lower, upper] = span.edges().map(|edge| {
        let entry = Key::U64(edge.score()).under(totals.tick_manager.ticks.id);
        view.field::<Node<Outside>>("the tick", entry)
    });
    let ticks = [&lower?.value, &upper?.value];

    let mut meters = Vec::from(fee_meters(position, totals, ticks, info));
    for (index, rewarder) in totals.rewarder_manager.rewarders.iter().enumerate() {
        // Ticks and positions have no entry for a reward that began after they were last touched.
        meters.push(Meter {
            income: Income::Rewards,
            coin: rewarder.reward_coin.coin_type(),
            global: reward_growth(rewarder, totals, view.at.into())?,
            outside: ticks.map(|tick| tick.rewards.get(index).copied().unwrap_or_default()),
            settled: info.rewards.get(index).copied().unwrap_or_default(),
            has_ended: rewarder.emissions_per_second.is_zero(),
        });
    }

    let decimals: Vec<_> = meters.iter().map(|meter| view.known_decimals(meter.coin)).collect();
    let mut accruals = Vec::new();
    for (meter, decimals) in meters.iter().zip(decimals) {
        let inside = meter.inside(span, pool.current_tick_index);
        let owed = meter.owed(inside, info.liquidity)?;
        // A coin that is neither paid nor owed needs no metadata.
        if decimals.is_err() && meter.has_ended && owed.is_zero() {
            continue;
        }
        let decimals = decimals?;
        // The count starts anywhere, often just below zero. Read as signed, it rises through there.
        let growth = inside.0.cast_signed() as f64 / 2_f64.powi(64) / 10_f64.powi(decimals.into());
        let accrual =
            Accrual::new(meter.income, view.coin(meter.coin), owed.scaled(decimals), growth);
        accruals.push(Accrual { has_ended: meter.has_ended, ..accrual });
    }
    Ok(accruals)
}

fn fee_meters<'a>(
    position: &'a Position,
    totals: &PoolEarnings,
    ticks: [&Outside; 2],
    info: &PositionInfo,
) -> [Meter<'a>; 2] {
    let meter = |coin, global, outside, growth_inside, amount_owned| Meter {
        income: Income::Fees,
        coin,
        global,
        outside,
        settled: Settled { growth_inside, amount_owned },
        has_ended: false,
    };
    let [a, b] = position.coins();
    let [outside_a, outside_b] = [ticks.map(|tick| tick.fees_a), ticks.map(|tick| tick.fees_b)];
    [
        meter(a, totals.fee_growth_global_a, outside_a, info.fee_growth_inside_a, info.fee_owned_a),
        meter(b, totals.fee_growth_global_b, outside_b, info.fee_growth_inside_b, info.fee_owned_b),
    ]
}

/// The pool brings this up to date only when it is used.
fn reward_growth(
    rewarder: &Rewarder,
    totals: &PoolEarnings,
    now_ms: Int,
) -> Result<Growth, Unread> {
    if totals.liquidity.is_zero() {
        return Ok(rewarder.growth_global);
    }
    let seconds = (now_ms / Int::new(1000)).get()?.above(totals.rewarder_manager.last_updated_time);
    let since = (seconds * rewarder.emissions_per_second / totals.liquidity).get()?;
    Ok(Growth(rewarder.growth_global.0 + Growth::try_from(since)?.0))
}

impl Meter<'_> {
    fn inside(&self, span: Span, current: Tick) -> Wrapping<u128> {
        let below = |edge: Tick, outside: Growth| {
            if current < edge { self.global.0 - outside.0 } else { outside.0 }
        };
        let [lower, upper] = span.edges();
        below(upper, self.outside[1]) - below(lower, self.outside[0])
    }

    fn owed(&self, inside: Wrapping<u128>, liquidity: Int) -> Result<Int, Unread> {
        let growth = Int::new((inside - self.settled.growth_inside.0).0);
        let owed = (self.settled.amount_owned + liquidity * growth / Q64).get()?;
        // Growth that seems to have run backwards wraps round to more than any coin's supply.
        owed.narrow::<u64>().map(Int::from).map_err(|_| {
            Unread::new("the pool, its ticks and its record disagree, as when read during a trade")
        })
    }
}

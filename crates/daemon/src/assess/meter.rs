//! Measures what each range earns, from the growth of its fees and rewards between readings.
//!
//! Only time in range counts, since a range earns nothing outside. It is stored as JSON, so a field
//! that is added must have a default.

use std::collections::BTreeMap;

use hedgewatch_feeds::{
    Address, CoinType,
    reading::{Accrual, Income},
};
use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

use super::fees::DAYS_KEPT;
use crate::{
    clock::years,
    position::{Held, Pair},
};

const DAY_IN_YEARS: f64 = 1.0 / 365.0;
/// What is owed only grows between claims, but nodes differ by a moment. A fall this far is a claim.
const LEFT_BY_A_CLAIM: f64 = 0.5;

/// Over a longer time, being out of range at either end says nothing of the time in between.
const LONGEST_GUESS: SignedDuration = SignedDuration::from_hours(1);

/// By the range's id.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Meters(BTreeMap<Address, Meter>);

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Meter {
    last: Sample,
    /// Each has about a day in range, but the last, which is filling.
    days: Vec<Day>,
    /// When it was last seen to be claimed, or else first seen.
    pub(super) claimed_at: Timestamp,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Sample {
    at: Timestamp,
    in_range: bool,
    units: f64,
    growth: Tokens,
    owed: Tokens,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
struct Day {
    years_in_range: f64,
    /// By one unit of liquidity.
    earned: Tokens,
}

/// Fees and rewards in each coin.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
struct Tokens(BTreeMap<CoinType, [f64; 2]>);

impl Meters {
    /// A range that could not be read keeps its meter.
    pub(crate) fn record(&mut self, pair: &Pair, now: Timestamp) {
        let Ok(holdings) = &pair.holdings else { return };
        self.0.retain(|id, _| holdings.iter().any(|held| held.id() == *id));
        for held in holdings {
            let Some(sample) = Sample::of(held, now) else { continue };
            let new = || Meter { last: sample.clone(), days: Vec::new(), claimed_at: now };
            self.0.entry(held.id()).or_insert_with(new).advance(sample);
        }
    }

    pub(super) fn of(&self, held: &Held) -> Option<&Meter> {
        self.0.get(&held.id())
    }
}

impl Meter {
    /// Tokens that one unit of liquidity earns in a year in range. `None` before a day of it.
    pub(super) fn pace(&self, accrual: &Accrual) -> Option<f64> {
        let in_range: f64 = self.days.iter().map(|day| day.years_in_range).sum();
        let earned = self.days.iter().filter_map(|day| day.earned.0.get(&accrual.coin.coin_type));
        let earned = earned.fold(0.0, |sum, earned| sum + earned[column(accrual.income)]);
        (in_range >= DAY_IN_YEARS * (1.0 - 1e-9)).then(|| earned / in_range)
    }

    fn advance(&mut self, now: Sample) {
        let last = &self.last;
        if last.owed.beside(&now.owed).any(|(.., then, now)| now < then * LEFT_BY_A_CLAIM) {
            self.claimed_at = now.at;
        }
        let is_timed =
            last.in_range && now.in_range || now.at.duration_since(last.at) <= LONGEST_GUESS;
        // Emptying a range and filling it again may move the zero that its growth counts from.
        if now.units.total_cmp(&last.units).is_eq() && now.at > last.at && is_timed {
            if self.days.last().is_none_or(|day| day.years_in_range >= DAY_IN_YEARS) {
                self.days.push(Day::default());
                self.days.drain(..self.days.len().saturating_sub(DAYS_KEPT));
            }
            let newest = self.days.len() - 1;
            let day = &mut self.days[newest];
            let share_in_range = f64::from(u8::from(last.in_range) + u8::from(now.in_range)) / 2.0;
            day.years_in_range += share_in_range * years(now.at.duration_since(last.at));
            for (coin, column, then, now) in last.growth.beside(&now.growth) {
                day.earned.0.entry(coin.clone()).or_default()[column] += now - then;
            }
        }
        self.last = now;
    }
}

impl Sample {
    fn of(held: &Held, at: Timestamp) -> Option<Self> {
        let range = held.share.range.as_ref().filter(|_| held.declared_at.is_none())?;
        let accruals = range.accruals.as_ref().ok()?;
        Some(Self {
            at,
            in_range: range.in_range,
            units: held.share.lp_units,
            growth: Tokens::of(accruals, |accrual| accrual.growth),
            owed: Tokens::of(accruals, |accrual| accrual.owed),
        })
    }
}

impl Tokens {
    fn of(accruals: &[Accrual], figure: fn(&Accrual) -> f64) -> Self {
        let mut tokens = Self::default();
        for accrual in accruals {
            let row = tokens.0.entry(accrual.coin.coin_type.clone()).or_default();
            row[column(accrual.income)] += figure(accrual);
        }
        tokens
    }

    /// Each figure that both have: its coin, its column, this one's value and the later one's.
    fn beside<'a>(
        &'a self,
        later: &'a Self,
    ) -> impl Iterator<Item = (&'a CoinType, usize, f64, f64)> {
        let rows = self.0.iter().filter_map(|(coin, then)| Some((coin, then, later.0.get(coin)?)));
        rows.flat_map(|(coin, then, now)| {
            [0, 1].map(|column| (coin, column, then[column], now[column]))
        })
    }
}

fn column(income: Income) -> usize {
    usize::from(income != Income::Fees)
}

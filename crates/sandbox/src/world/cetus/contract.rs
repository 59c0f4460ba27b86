//! A pool's state, kept as the contract keeps it, beside a plain tally of what each position earns.

use std::collections::BTreeMap;

use sui_sdk_types::Address;

use super::price::{self, Q64, TICK_BOUND};
use crate::{
    Coin, Error, Result,
    chain::number::{fixed, mul_add_div, positive},
};

/// A pool pays out several streams: the fees in A and in B, points, and then each reward.
pub(super) const POINTS: usize = 2;
pub(super) const FIRST_REWARD: usize = 3;
/// With 64 binary places.
const POINTS_A_SECOND: u128 = 1_000_000 << 64;

/// A number for each stream. One that was written before a rewarder was added is too short, and
/// counts as 0 there. Growth is per unit of liquidity, has 64 binary places and wraps round.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Streams(pub(super) Vec<u128>);

impl Streams {
    pub(super) fn zeros(count: usize) -> Self {
        Self(vec![0; count])
    }

    pub(super) fn get(&self, stream: usize) -> u128 {
        self.0.get(stream).copied().unwrap_or(0)
    }

    fn minus(&self, other: &Self) -> Self {
        Self(self.0.iter().enumerate().map(|(i, own)| own.wrapping_sub(other.get(i))).collect())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Tick {
    pub(super) net: i128,
    pub(super) gross: u128,
    pub(super) outside: Streams,
}

/// What the pool stores of a position.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Info {
    pub(super) ticks: [i32; 2],
    pub(super) liquidity: u128,
    pub(super) inside: Streams,
    pub(super) owed: Streams,
}

impl Info {
    pub(super) fn covers(&self, tick: i32) -> bool {
        (self.ticks[0]..self.ticks[1]).contains(&tick)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Position {
    pub(super) id: Address,
    pub(super) owner: Address,
    pub(super) index: u64,
    pub(super) info: Info,
    /// Its unclaimed share of each payment so far, by stream, in smallest units.
    pub(super) tally: BTreeMap<usize, f64>,
}

#[derive(Clone, Debug)]
pub(super) struct Rewarder {
    pub(super) coin: Coin,
    /// Smallest units, with 64 binary places.
    pub(super) per_second: u128,
}

#[derive(Clone, Debug)]
pub(super) struct Pool {
    pub(super) id: Address,
    pub(super) index: usize,
    pub(super) coins: [Coin; 2],
    pub(super) spacing: u16,
    pub(super) root: u128,
    pub(super) tick: i32,
    pub(super) liquidity: u128,
    pub(super) growth: Streams,
    pub(super) rewarders: Vec<Rewarder>,
    pub(super) points_released: u128,
    /// In seconds.
    pub(super) settled_at: u64,
    pub(super) ticks: BTreeMap<i32, Tick>,
    /// Oldest first.
    pub(super) positions: Vec<Position>,
    pub(super) positions_opened: u64,
    pub(super) is_paused: bool,
}

impl Pool {
    /// The price of A in B at which their smallest units trade one for one.
    pub(super) fn unit_price(&self) -> f64 {
        10f64.powi(i32::from(self.coins[0].decimals) - i32::from(self.coins[1].decimals))
    }

    /// The root that stands for this price of A in B, or the nearest that a pool can have.
    pub(super) fn root_of(&self, price: f64) -> Result<u128> {
        let root = (positive(price)? / self.unit_price()).sqrt() * Q64;
        let [lowest, highest] = [-TICK_BOUND, TICK_BOUND].map(price::root_at);
        Ok(fixed(root, 0).unwrap_or(highest).max(lowest).min(highest))
    }

    /// The highest tick at which a range may end.
    pub(super) fn last_tick(&self) -> i32 {
        TICK_BOUND - TICK_BOUND % i32::from(self.spacing)
    }

    pub(super) fn position(&self, id: Address) -> Result<&Position> {
        let position = self.positions.iter().find(|position| position.id == id);
        position.ok_or_else(|| Error::unknown("Cetus position", id))
    }

    pub(super) fn position_mut(&mut self, id: Address) -> Result<&mut Position> {
        let position = self.positions.iter_mut().find(|position| position.id == id);
        position.ok_or_else(|| Error::unknown("Cetus position", id))
    }

    /// Emits what is due, as the contract does before a change. With no liquidity in range, it is
    /// never paid.
    pub(super) fn settle(&mut self, now: u64) -> Result<()> {
        let seconds = u128::from(now.saturating_sub(self.settled_at));
        self.settled_at = self.settled_at.max(now);
        if self.liquidity == 0 || seconds == 0 {
            return Ok(());
        }
        let points = seconds.saturating_mul(POINTS_A_SECOND);
        self.points_released = self.points_released.saturating_add(points);
        let rewards = self.rewarders.iter().map(|rewarder| rewarder.per_second);
        let rates: Vec<_> = [POINTS_A_SECOND].into_iter().chain(rewards).collect();
        (POINTS..).zip(rates).try_for_each(|(stream, rate)| self.pay(stream, rate, seconds))
    }

    /// Pays `times` × `amount` (smallest units, with 64 binary places) to the liquidity in range.
    pub(super) fn pay(&mut self, stream: usize, amount: u128, times: u128) -> Result<()> {
        if self.liquidity == 0 {
            return Err(Error::Invalid("the pool has no liquidity in range to pay"));
        }
        if let Some(growth) = self.growth.0.get_mut(stream) {
            *growth = growth.wrapping_add(mul_add_div(amount, times, 0, self.liquidity)?);
        }
        let tick = self.tick;
        let earners: Vec<_> = self.positions.iter_mut().filter(|p| p.info.covers(tick)).collect();
        let total: f64 = earners.iter().map(|position| position.info.liquidity as f64).sum();
        for position in earners {
            let share = position.info.liquidity as f64 / total;
            *position.tally.entry(stream).or_default() +=
                share * amount as f64 / Q64 * times as f64;
        }
        Ok(())
    }

    /// Swaps until the price has this root. A tick that is reached is crossed, so a fall that ends
    /// exactly on one leaves the pool at the tick below.
    pub(super) fn swap_to(&mut self, root: u128) {
        if root == self.root {
            return;
        }
        let (falls, mut end) = (root < self.root, price::tick_at(root));
        if falls && self.ticks.contains_key(&end) && price::root_at(end) == root {
            end -= 1;
        }
        let crossed = end.min(self.tick) + 1..=end.max(self.tick);
        for (_, tick) in self.ticks.iter_mut().filter(|(index, _)| crossed.contains(index)) {
            tick.outside = self.growth.minus(&tick.outside);
            let change = if falls { tick.net.wrapping_neg() } else { tick.net };
            self.liquidity = self.liquidity.wrapping_add_signed(change);
        }
        (self.root, self.tick) = (root, end);
    }

    /// Adds a position that has no liquidity yet.
    pub(super) fn open(&mut self, id: Address, owner: Address, ticks: [i32; 2]) -> Result<()> {
        let usable = |tick: i32| {
            (-TICK_BOUND..=TICK_BOUND).contains(&tick) && tick % i32::from(self.spacing) == 0
        };
        if ticks[0] >= ticks[1] || !ticks.into_iter().all(usable) {
            return Err(Error::Invalid(
                "give two rising ticks within ±443636 that are multiples of the pool's spacing",
            ));
        }
        self.positions_opened += 1;
        let zeros = Streams::zeros(FIRST_REWARD);
        let info = Info { ticks, liquidity: 0, inside: zeros.clone(), owed: zeros };
        let index = self.positions_opened;
        self.positions.push(Position { id, owner, index, info, tally: BTreeMap::new() });
        Ok(())
    }

    /// Books what a position has earned as owed, and changes its liquidity.
    pub(super) fn set_liquidity(&mut self, id: Address, liquidity: u128) -> Result<()> {
        let old = self.position(id)?.info.clone();
        let too_much = || Error::Number(liquidity as f64);
        let change = liquidity.checked_signed_diff(old.liquidity).ok_or_else(too_much)?;
        let [lower, upper] = old.ticks.map(|index| self.tick_or_new(index));
        let inside = self.growth_inside(old.ticks, [&lower, &upper]);
        let gains = inside.minus(&old.inside).0.into_iter().enumerate();
        let owed = gains.map(|(stream, gain)| {
            let earned = mul_add_div(gain, old.liquidity, 0, 1 << 64)?;
            Ok(earned.saturating_add(old.owed.get(stream)))
        });
        let owed = Streams(owed.collect::<Result<_>>()?);

        for (index, mut tick, sign) in [(old.ticks[0], lower, 1), (old.ticks[1], upper, -1)] {
            let net = change.checked_mul(sign).and_then(|change| tick.net.checked_add(change));
            tick.net = net.ok_or_else(too_much)?;
            tick.gross = tick.gross.checked_add_signed(change).ok_or_else(too_much)?;
            if tick.gross == 0 {
                self.ticks.remove(&index);
            } else {
                self.ticks.insert(index, tick);
            }
        }
        if old.covers(self.tick) {
            self.liquidity = self.liquidity.checked_add_signed(change).ok_or_else(too_much)?;
        }
        self.position_mut(id)?.info = Info { ticks: old.ticks, liquidity, inside, owed };
        Ok(())
    }

    /// A new tick takes all growth so far to have happened below it.
    fn tick_or_new(&self, index: i32) -> Tick {
        self.ticks.get(&index).cloned().unwrap_or_else(|| {
            let zeros = Streams::zeros(self.growth.0.len());
            let outside = if index <= self.tick { self.growth.clone() } else { zeros };
            Tick { net: 0, gross: 0, outside }
        })
    }

    fn growth_inside(&self, indices: [i32; 2], [lower, upper]: [&Tick; 2]) -> Streams {
        let above = |index: i32, tick: &Tick| {
            let rest = self.growth.minus(&tick.outside);
            if index <= self.tick { rest } else { self.growth.minus(&rest) }
        };
        above(indices[0], lower).minus(&above(indices[1], upper))
    }
}

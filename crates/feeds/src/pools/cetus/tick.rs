//! Ticks and prices, to the last bit of the contract's. A tick's price is 1.0001^tick.

use std::{array, sync::LazyLock};

use ruint::aliases::U512;
use serde::Deserialize;

use crate::{reading::Unread, sui::Int};

/// One, in the contract's fixed point.
pub(super) const Q64: Int = Int::new(1 << 64);

const MAX_TICK: i32 = 443_636;
const TICK_BITS: usize = MAX_TICK.ilog2() as usize + 1;
/// Fractional bits of [`POWERS`]: so many that repeated squaring spoils none of those used.
const PRECISION: usize = 192;

/// √1.0001 to the power of 1, 2, 4, 8 and so on.
static POWERS: LazyLock<[U512; TICK_BITS]> = LazyLock::new(|| {
    let mut next = ((U512::from(10_001) << (2 * PRECISION)) / U512::from(10_000)).root(2);
    array::from_fn(|_| {
        let power = next;
        next = (power * power) >> PRECISION;
        power
    })
});

/// The index of a tick, within the contract's bounds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "TwosComplement")]
pub(super) struct Tick(i32);

#[derive(Deserialize)]
struct TwosComplement {
    bits: Int,
}

impl TryFrom<TwosComplement> for Tick {
    type Error = Unread;

    fn try_from(stored: TwosComplement) -> Result<Self, Unread> {
        let index = stored.bits.narrow::<u32>()?.cast_signed();
        let is_tick = (-MAX_TICK..=MAX_TICK).contains(&index);
        is_tick.then_some(Self(index)).ok_or_else(|| Unread::new(format!("{index} is not a tick")))
    }
}

impl Tick {
    /// Its key in the pool's list of ticks, which counts from the lowest.
    pub(super) fn score(self) -> u64 {
        self.0.abs_diff(-MAX_TICK).into()
    }

    /// One factor for each bit of the index, rounded down after every step. Like the contract,
    /// it works to 96 fractional bits above tick zero and to 64 below.
    pub(super) fn sqrt_price(self) -> SqrtPrice {
        let is_negative = self.0 < 0;
        let fraction = if is_negative { 64 } else { 96 };
        let factor = |power: U512| {
            if is_negative {
                (U512::ONE << (PRECISION + fraction)) / power
            } else {
                power >> (PRECISION - fraction)
            }
        };
        let powers = POWERS.iter().zip(0..).filter(|(_, bit)| self.0.abs() >> bit & 1 == 1);
        let product = powers.fold(U512::ONE << fraction, |product, (&power, _)| {
            (product * factor(power)) >> fraction
        });
        SqrtPrice((product >> (fraction - 64)).saturating_to())
    }
}

/// 2^64 times the root of a price, in smallest units of the second coin for one of the first.
/// It is never zero.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "Int")]
pub(super) struct SqrtPrice(u128);

impl TryFrom<Int> for SqrtPrice {
    type Error = Unread;

    fn try_from(stored: Int) -> Result<Self, Unread> {
        let price = Self(stored.narrow()?);
        let is_price =
            (Tick(-MAX_TICK).sqrt_price()..=Tick(MAX_TICK).sqrt_price()).contains(&price);
        is_price
            .then_some(price)
            .ok_or_else(|| Unread::new(format!("{stored} is beyond all ticks")))
    }
}

impl SqrtPrice {
    pub(super) fn get(self) -> Int {
        Int::new(self.0)
    }

    /// Whole tokens of the second coin for one of the first.
    pub(super) fn in_tokens(self, [decimals_a, decimals_b]: [u8; 2]) -> f64 {
        let root = self.0 as f64 / 2_f64.powi(64);
        root * root * 10_f64.powi(i32::from(decimals_a) - i32::from(decimals_b))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The vectors of the contract's own tests.
    #[test]
    fn a_ticks_price_is_the_contracts() {
        for (tick, sqrt_price) in [
            (-MAX_TICK, 4_295_048_016),
            (-435_444, 6_469_134_034),
            (0, 1 << 64),
            (408_332, 13_561_044_167_458_152_057_771_544_136),
            (MAX_TICK, 79_226_673_515_401_279_992_447_579_055),
        ] {
            assert_eq!(Tick(tick).sqrt_price(), SqrtPrice(sqrt_price), "{tick}");
        }
    }

    /// The sum was taken in Python, with the contract's own table of factors.
    #[test]
    fn every_97th_tick_has_the_contracts_last_bit() {
        let prices = (-MAX_TICK..=MAX_TICK).step_by(97).map(|tick| Tick(tick).sqrt_price().0);
        assert_eq!(prices.sum::<u128>(), 16_365_218_395_577_589_858_653_648_864_199);
    }
}

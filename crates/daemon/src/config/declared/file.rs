//! The tables `[position.holding]` and `[position.loan]`, key for key.

use std::str::FromStr;

use hedgewatch_feeds::{CoinType, prices::CoinId};
use hedgewatch_model::Ratio;
use jiff::{Timestamp, civil, tz::TimeZone};
use serde::Deserialize;
use toml::{Spanned, Value};

use crate::{
    config::values::{Name, Parsed, UpTo},
    declared::MAX_AMOUNT,
    wording::percent,
};

/// No price that a pool can hold lies outside these.
const PRICES: std::ops::RangeInclusive<f64> = 1e-40..=1e40;
/// The narrowest range of any venue spans one tick, which is 1e-4.
const NARROWEST: f64 = 1e-6;
/// No pool or lender is older. An earlier date is a slip, and would add decades of interest.
const FIRST_YEAR: i16 = 2017;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(in crate::config) struct Holding {
    pub(super) date: Past,
    pub(super) venue: Option<Name>,
    pub(super) a: Spanned<Tokens>,
    pub(super) b: Spanned<Tokens>,
    pub(super) range: Option<Bounds>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(in crate::config) struct Loan {
    pub(super) date: Past,
    pub(super) lender: Option<Name>,
    pub(super) liquidation_ltv: Spanned<UpTo<1>>,
    pub(super) collateral: Vec<Spanned<Tokens>>,
    pub(super) debts: Vec<Spanned<Tokens>>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = r#"a table such as { coin = "ethereum", amount = 1.5 }"#)]
pub(super) struct Tokens {
    pub(super) coin: Parsed<CoinName>,
    pub(super) amount: Amount,
    pub(super) rate: Option<Rate>,
    pub(super) symbol: Option<Name>,
    pub(super) stable: Option<bool>,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum CoinName {
    Id(CoinId),
    Type(CoinType),
}

impl FromStr for CoinName {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.contains("::") {
            text.parse().map(Self::Type).map_err(|error| error.to_string())
        } else {
            let id = text.strip_prefix("coingecko:").unwrap_or(text);
            id.parse().map(Self::Id).map_err(|error| error.to_string())
        }
    }
}

/// Whole tokens.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(try_from = "f64")]
pub(super) struct Amount(pub(super) f64);

impl TryFrom<f64> for Amount {
    type Error = String;

    fn try_from(tokens: f64) -> Result<Self, Self::Error> {
        match tokens {
            ..0.0 => Err(format!(
                "the amount {tokens} is negative; a debt too is written as a positive number"
            )),
            0.0..=MAX_AMOUNT => Ok(Self(tokens.abs())),
            _ => Err(format!("an amount is whole tokens, from 0 to {MAX_AMOUNT:e}")),
        }
    }
}

/// Yearly interest. A bare 4 would be 400%, and is far more likely to mean 4%.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(try_from = "Value")]
pub(super) struct Rate(pub(super) f64);

impl TryFrom<Value> for Rate {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, Self::Error> {
        let has_sign = value.as_str().is_some_and(|text| text.contains('%'));
        let ratio = Ratio::deserialize(value).map_err(|_| r#"write a rate as "5%" or 0.05"#)?;
        match ratio.get() {
            rate @ 1.0.. if !has_sign => {
                Err(format!(r#"a rate of {rate} would be {}; write "{rate}%""#, percent(rate)))
            }
            _ => UpTo::<5>::try_from(ratio).map(|rate| Self(rate.0)),
        }
    }
}

/// The lowest price and the highest.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(try_from = "Vec<f64>")]
pub(super) struct Bounds(pub(super) [f64; 2]);

impl TryFrom<Vec<f64>> for Bounds {
    type Error = String;

    fn try_from(prices: Vec<f64>) -> Result<Self, Self::Error> {
        match prices[..] {
            [low, high] if !PRICES.contains(&low) || !PRICES.contains(&high) => {
                Err("give two positive prices of `a` in `b`; for a full range, leave the key out"
                    .to_owned())
            }
            [low, high] if low > high => Err(format!("it is reversed; write [{high}, {low}]")),
            [low, high] if high / low < 1.0 + NARROWEST => {
                Err("it is empty; the second price must be above the first".to_owned())
            }
            [low, high] => Ok(Self([low, high])),
            _ => Err("give the lowest price and the highest, such as [8000, 12000]".to_owned()),
        }
    }
}

/// A date, which means 00:00 UTC, or a time, which is in UTC unless it has an offset.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(try_from = "Value")]
pub(super) struct Past(pub(super) Timestamp);

impl TryFrom<Value> for Past {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, Self::Error> {
        let text = match value {
            Value::Datetime(written) => written.to_string(),
            other => other.as_str().unwrap_or_default().trim().to_owned(),
        };
        Self::read(&text, Timestamp::now(), &TimeZone::try_system().unwrap_or(TimeZone::UTC))
    }
}

impl Past {
    pub(super) fn read(text: &str, now: Timestamp, here: &TimeZone) -> Result<Self, String> {
        let malformed = |_| "write a date such as 2026-12-01".to_owned();
        let (at, has_begun_here) = if let Ok(instant) = text.parse::<Timestamp>() {
            (instant, false)
        } else {
            let written: civil::DateTime = text.parse().map_err(malformed)?;
            // East of Greenwich, today begins before it does in UTC.
            (
                TimeZone::UTC.to_timestamp(written).map_err(malformed)?,
                written <= here.to_datetime(now),
            )
        };
        if at > now && !has_begun_here {
            Err(format!("{text} is in the future; give the day on which the amounts were right"))
        } else if TimeZone::UTC.to_datetime(at).year() < FIRST_YEAR {
            Err(format!("{text} is before {FIRST_YEAR}; check the year"))
        } else {
            Ok(Self(at))
        }
    }
}

//! Single values, checked as they are read so that an error has its line.

use std::{
    fmt::Display,
    net::{Ipv4Addr, SocketAddr},
    str::FromStr,
};

use hedgewatch_model::Ratio;
use jiff::{SignedDuration, Span, SpanRelativeTo};
use serde::Deserialize;

use crate::wording;

const SHORTEST: SignedDuration = SignedDuration::from_secs(1);
const LONGEST: SignedDuration = SignedDuration::from_hours(100 * 365 * 24);

/// A length of time such as `15s` or `7d`, from a second to a century.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(try_from = "String", expecting = r#"a duration such as "15s""#)]
pub(super) struct Interval(pub(super) SignedDuration);

impl TryFrom<String> for Interval {
    type Error = String;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let span = text.trim().to_ascii_lowercase().parse::<Span>();
        match span.and_then(|span| span.to_duration(SpanRelativeTo::days_are_24_hours())) {
            Ok(length) if (SHORTEST..=LONGEST).contains(&length) => Ok(Self(length)),
            Ok(_) => Err(format!("{text:?} is not between a second and 100 years")),
            Err(_) => {
                Err(format!(r#"{text:?} is not a duration; write "15s", "10m", "2h" or "7d""#))
            }
        }
    }
}

/// A length of time, or `forever`.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(try_from = "String")]
pub(super) struct Period(pub(super) Option<SignedDuration>);

impl TryFrom<String> for Period {
    type Error = String;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        if text.trim().eq_ignore_ascii_case("forever") {
            return Ok(Self(None));
        }
        Interval::try_from(text).map(|interval| Self(Some(interval.0)))
    }
}

/// A ratio from 0 to `MOST`, written `0.6` or `"60%"`.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(try_from = "Ratio")]
pub(super) struct UpTo<const MOST: u8>(pub(super) f64);

impl<const MOST: u8> TryFrom<Ratio> for UpTo<MOST> {
    type Error = String;

    fn try_from(ratio: Ratio) -> Result<Self, Self::Error> {
        let value = ratio.get();
        if (0.0..=f64::from(MOST)).contains(&value) {
            Ok(Self(value))
        } else {
            Err(format!(r#"{value} is not between 0 and {MOST}; write a ratio as 0.6 or "60%""#))
        }
    }
}

/// A name, made harmless.
#[derive(Debug, Clone, Deserialize)]
#[serde(try_from = "String")]
pub(super) struct Name(pub(super) String);

impl TryFrom<String> for Name {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let name = wording::name(&text);
        if name.is_empty() { Err("a name cannot be empty") } else { Ok(Self(name)) }
    }
}

/// Any value that parses from text.
#[derive(Debug, Clone, Deserialize)]
#[serde(try_from = "String", bound = "T: FromStr, T::Err: Display")]
pub(super) struct Parsed<T>(pub(super) T);

impl<T: FromStr> TryFrom<String> for Parsed<T> {
    type Error = T::Err;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.trim().parse().map(Self)
    }
}

/// Where to listen: an IP address or `localhost`, and a port.
#[derive(Debug, Clone, Copy)]
pub(super) struct Listen(pub(super) SocketAddr);

impl FromStr for Listen {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let port = text.strip_prefix("localhost:").and_then(|port| port.parse().ok());
        let address = port.map(|port| (Ipv4Addr::LOCALHOST, port).into()).or(text.parse().ok());
        let problem = || format!("{text:?} is not an address and port, such as 127.0.0.1:9715");
        address.map(Self).ok_or_else(problem)
    }
}

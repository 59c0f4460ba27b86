//! What a request may ask for after its `?`.

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Deserializer, Serialize, de::Error};

use crate::clock::shifted;

/// A position's name may be any text, so it is never part of a path.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default)]
pub(super) struct Asked {
    #[serde(deserialize_with = "name")]
    pub(super) position: Option<String>,
    pub(super) range: Range,
    /// Part of a name or of a wallet's address.
    pub(super) search: String,
    /// Of the list, from 1.
    pub(super) page: usize,
}

/// How far back history goes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Range {
    Day,
    Week,
    #[default]
    Month,
    Year,
}

impl Range {
    pub(super) const ALL: [Self; 4] = [Self::Day, Self::Week, Self::Month, Self::Year];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Day => "day",
            Self::Week => "week",
            Self::Month => "month",
            Self::Year => "year",
        }
    }

    pub(super) fn ending(self, now: Timestamp) -> [Timestamp; 2] {
        let days = match self {
            Self::Day => 1,
            Self::Week => 7,
            Self::Month => 30,
            Self::Year => 365,
        };
        [shifted(now, SignedDuration::from_hours(-24 * days)), now]
    }
}

/// Postgres would fail on a NUL, which no name has.
fn name<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    let name = String::deserialize(deserializer)?;
    if name.contains('\0') { Err(D::Error::custom("a name has no NUL")) } else { Ok(Some(name)) }
}

/// A link to the page. It is relative, so that a proxy may serve the page under any path.
pub(super) fn link(pairs: &[(&str, &str)]) -> String {
    format!(
        "?{}",
        url::form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish()
    )
}

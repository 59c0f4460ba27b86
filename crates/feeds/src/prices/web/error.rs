//! Why a price service gave no prices.

use std::{fmt, time::Duration};

/// Rate limits are counted by the minute.
const THROTTLED_WAIT: Duration = Duration::from_mins(1);
const BLOCKED_WAIT: Duration = Duration::from_mins(30);
const BUDGET_WAIT: Duration = Duration::from_hours(6);

/// A call to a price service that failed, or a client that could not be set up.
///
/// It holds no key, no more of a URL than its host, and no text from the reply.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct PriceError {
    pub(super) service: &'static str,
    pub(super) host: Option<String>,
    pub(super) cause: Cause,
    /// The reply's `Retry-After`.
    pub(super) asked_wait: Option<Duration>,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub(super) enum Cause {
    #[error("has a URL that is not valid; write it like {example}")]
    BadUrl { example: &'static str },
    #[error("has a key that is empty or holds more than plain ASCII; copy it again")]
    MalformedKey,
    #[error("cannot be reached ({0}); check the network and the URL")]
    Unreachable(String),
    #[error("did not answer within {0:?}; try again later")]
    TimedOut(Duration),
    #[error("sent a reply that is cut short; try again later")]
    Truncated,
    #[error("sent more than {0} MiB, which no price reply needs; check the URL")]
    TooLarge(usize),
    #[error("sent a reply that is not JSON; check the URL, and any proxy on the way")]
    NotJson,
    #[error("redirects elsewhere (HTTP {0}), which is not followed; give the URL it points to")]
    Redirected(u16),
    #[error("is limiting the rate of calls; wait a minute or two")]
    Throttled,
    #[error("says that this month's calls are used up; poll less often, or use a paid key")]
    BudgetSpent,
    #[error("blocks these calls (HTTP {0}); try later, from another network, or with a key")]
    Blocked(u16),
    #[error("keeps history older than 365 days for paid plans; ask for less, or use a file")]
    HistoryTooOld,
    #[error("wants a valid key; check the key, or get a free Demo one")]
    KeyRefused,
    #[error("does not offer this call on the key's plan; check the plan")]
    NotInPlan,
    #[error("says that the key is a Pro key; give it as one, with the Pro URL")]
    ProKeyOnFreeHost,
    #[error("says that the key is a Demo key; give it as one, with the free URL")]
    DemoKeyOnProHost,
    #[error("does not know this coin; use the \"API ID\" on its CoinGecko page")]
    UnknownCoin,
    #[error("refused the request (HTTP {0}); check the URL")]
    Refused(u16),
    #[error("has a fault (HTTP {0}); try again later")]
    Fault(u16),
    #[error("sent no usable {0}; check the coin's id, or try again later")]
    NothingUsable(String),
}

impl PriceError {
    /// `CoinGecko` or `DefiLlama`.
    pub fn service(&self) -> &'static str {
        self.service
    }

    /// How long to leave the service alone: what it asked for, up to a day, or else a sensible
    /// wait after throttling, blocking or a used-up budget. `None` calls for the usual back-off.
    pub fn retry_after(&self) -> Option<Duration> {
        match self.cause {
            Cause::Throttled => self.asked_wait.or(Some(THROTTLED_WAIT)),
            Cause::Blocked(_) => self.asked_wait.or(Some(BLOCKED_WAIT)),
            // The header then speaks of the minute's limit, not the month's.
            Cause::BudgetSpent => self.asked_wait.max(Some(BUDGET_WAIT)),
            _ => self.asked_wait,
        }
    }

    /// Whether the URL or the key is at fault, so that asking again cannot help.
    pub fn is_misconfiguration(&self) -> bool {
        matches!(
            self.cause,
            Cause::BadUrl { .. }
                | Cause::MalformedKey
                | Cause::KeyRefused
                | Cause::NotInPlan
                | Cause::ProKeyOnFreeHost
                | Cause::DemoKeyOnProHost
        )
    }
}

impl fmt::Display for PriceError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.host {
            Some(host) => write!(formatter, "{} at {host} {}", self.service, self.cause),
            None => write!(formatter, "{} {}", self.service, self.cause),
        }
    }
}

impl std::error::Error for PriceError {}

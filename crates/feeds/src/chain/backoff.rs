//! How long a node rests after failing, by the caller's clock.

use jiff::{SignedDuration, Timestamp};

use crate::sui::Fault;

const MAX_REST: SignedDuration = SignedDuration::from_mins(1);
/// A throttled node is never probed early, so its rest is kept within one default poll.
const MAX_THROTTLED_REST: SignedDuration = SignedDuration::from_secs(14);

/// A run of failures.
#[derive(Debug)]
pub(super) struct Backoff {
    pub(super) fault: Fault,
    pub(super) since: Timestamp,
    rest: SignedDuration,
}

impl Backoff {
    /// Rests for 2 seconds, and twice as long after each further failure.
    pub(super) fn after(earlier: Option<&Self>, fault: Fault, now: Timestamp) -> Self {
        let longest = if fault == Fault::Throttled { MAX_THROTTLED_REST } else { MAX_REST };
        let rest = earlier.map_or(SignedDuration::from_secs(1), |earlier| earlier.rest) * 2;
        Self { fault, since: now, rest: rest.min(longest) }
    }

    /// A clock that was set back ends the rest, rather than stretching it.
    pub(super) fn is_resting(&self, now: Timestamp) -> bool {
        (SignedDuration::ZERO..self.rest).contains(&now.duration_since(self.since))
    }

    /// Whether it must be left alone even when there is no other.
    pub(super) fn is_throttled(&self, now: Timestamp) -> bool {
        self.fault == Fault::Throttled && self.is_resting(now)
    }
}

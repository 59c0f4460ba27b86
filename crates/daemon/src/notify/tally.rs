//! How a channel is doing.

use jiff::Timestamp;

use super::Undelivered;

/// A run of failed attempts.
#[derive(Debug, Clone)]
pub(crate) struct Trouble {
    pub(crate) since: Timestamp,
    pub(crate) latest: Undelivered,
}

/// A channel's counts, for the metrics.
#[derive(Debug, Clone, Default)]
pub(crate) struct Tally {
    pub(crate) attempts: u64,
    pub(crate) failures: u64,
    pub(crate) dropped: u64,
    pub(crate) trouble: Option<Trouble>,
}

impl Tally {
    /// Counts an attempt. A failure begins or continues the trouble.
    pub(super) fn count(&mut self, failure: Option<&Undelivered>, now: Timestamp) {
        self.attempts += 1;
        if let Some(failure) = failure {
            self.failures += 1;
            let since = self.trouble.as_ref().map_or(now, |trouble| trouble.since);
            self.trouble = Some(Trouble { since, latest: failure.clone() });
        }
    }
}

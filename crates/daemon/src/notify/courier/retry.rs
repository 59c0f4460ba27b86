//! How long a channel is left alone after a failure.

use std::time::Duration;

use crate::notify::Undelivered;

const LONGEST_BACKOFF: Duration = Duration::from_mins(1);
/// A channel that needs mending is tried this rarely at most; services ban those who insist.
const LONGEST_BACKOFF_WHEN_BROKEN: Duration = Duration::from_mins(15);
/// Whatever a service asks for.
pub(super) const LONGEST_WAIT: Duration = Duration::from_hours(1);
/// A message that is refused this many times is given up, so that the next can go.
pub(super) const MAX_REFUSALS: u32 = 3;

/// `failures` is how many have come in a row, this one included.
pub(super) fn wait(failure: &Undelivered, failures: u32) -> Duration {
    let backoff = Duration::from_secs(1 << failures.saturating_sub(1).min(16));
    match failure {
        Undelivered::Later { wait, .. } => {
            wait.unwrap_or_default().clamp(backoff.min(LONGEST_BACKOFF), LONGEST_WAIT)
        }
        Undelivered::Refused(_) => Duration::from_secs(1),
        Undelivered::Broken(_) => backoff.min(LONGEST_BACKOFF_WHEN_BROKEN),
    }
}

//! The daemon's time: the system's, or one that a caller moves.

use std::time::Duration;

use jiff::{SignedDuration, Timestamp};
use tokio::sync::watch;

/// Where the daemon gets the time. Clones share it.
#[derive(Debug, Clone, Default)]
pub struct Clock {
    manual: Option<watch::Sender<Timestamp>>,
}

impl Clock {
    /// The system's clock.
    pub fn system() -> Self {
        Self::default()
    }

    /// A clock that stands still until it is [`set`](Self::set). No time passes during a cycle on
    /// such a clock, so each cycle waits for its prices and its simulations.
    pub fn manual(start: Timestamp) -> Self {
        Self { manual: Some(watch::Sender::new(start)) }
    }

    /// Moves a manual clock. The system's is left alone.
    pub fn set(&self, now: Timestamp) {
        if let Some(manual) = &self.manual {
            manual.send_replace(now);
        }
    }

    /// The time, to the millisecond.
    pub fn now(&self) -> Timestamp {
        let now = self.manual.as_ref().map_or_else(Timestamp::now, |manual| *manual.borrow());
        Timestamp::from_millisecond(now.as_millisecond()).unwrap_or(now)
    }

    pub(crate) fn is_manual(&self) -> bool {
        self.manual.is_some()
    }

    /// Returns once `interval` has passed since `start`.
    pub(crate) async fn wait(&self, start: Timestamp, interval: SignedDuration) {
        if let Some(manual) = &self.manual {
            // The sender is `self`, so this cannot fail.
            let _ = manual.subscribe().wait_for(|now| now.duration_since(start) >= interval).await;
        } else {
            // A clock that was set back must not lengthen the wait.
            let passed = self.now().duration_since(start).max(SignedDuration::ZERO);
            tokio::time::sleep(Duration::try_from(interval - passed).unwrap_or_default()).await;
        }
    }
}

/// `time + offset`, stopping at the ends of time.
pub(crate) fn shifted(time: Timestamp, offset: SignedDuration) -> Timestamp {
    time.saturating_add(offset).unwrap_or(time)
}

/// In years of 365 days.
pub(crate) fn years(length: SignedDuration) -> f64 {
    length.as_secs_f64() / (365.0 * 86_400.0)
}

use std::time::Duration;

use jiff::{SignedDuration, Timestamp};

use crate::shared::Shared;

/// The time of the chain and of the price APIs. Clones show the same time.
///
/// It follows the system's clock until it is [set](Self::set).
#[derive(Clone, Debug)]
pub struct Clock(Shared<Mode>);

#[derive(Clone, Copy, Debug)]
enum Mode {
    Running { ahead: Duration },
    Stopped(Timestamp),
}

impl Clock {
    pub(crate) fn system() -> Self {
        Self(Shared::new(Mode::Running { ahead: Duration::ZERO }))
    }

    /// The present.
    pub fn now(&self) -> Timestamp {
        match *self.0.lock() {
            Mode::Running { ahead } => later(Timestamp::now(), ahead),
            Mode::Stopped(time) => time,
        }
    }

    /// Stops the clock at `time`.
    pub fn set(&self, time: Timestamp) {
        *self.0.lock() = Mode::Stopped(time);
    }

    /// Jumps forward. A running clock runs on from there, and a stopped one stays stopped.
    pub fn advance(&self, by: Duration) {
        match &mut *self.0.lock() {
            Mode::Running { ahead } => *ahead = ahead.saturating_add(by),
            Mode::Stopped(time) => *time = later(*time, by),
        }
    }

    /// Goes back to the system's time.
    pub fn follow_system(&self) {
        *self.0.lock() = Mode::Running { ahead: Duration::ZERO };
    }
}

pub(crate) fn later(time: Timestamp, by: Duration) -> Timestamp {
    let by = SignedDuration::try_from(by).unwrap_or(SignedDuration::MAX);
    time.checked_add(by).unwrap_or(Timestamp::MAX)
}

pub(crate) fn earlier(time: Timestamp, by: Duration) -> Timestamp {
    let by = SignedDuration::try_from(by).unwrap_or(SignedDuration::MAX);
    time.checked_sub(by).unwrap_or(Timestamp::UNIX_EPOCH)
}

/// A time as the chain keeps it: milliseconds since 1970.
pub(crate) fn millis(time: Timestamp) -> u64 {
    u64::try_from(time.as_millisecond()).unwrap_or(0)
}

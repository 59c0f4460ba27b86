//! The verdict on a position, and the sign that goes with it.

use serde::Serialize;

use crate::{Severity, Snapshot, notify::State};

/// Worst first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Standing {
    Critical,
    Warning,
    Unknown,
    Info,
    Fine,
}

impl Standing {
    /// Nothing is fine on the strength of figures that are `outdated`.
    pub(crate) fn of(snapshot: &Snapshot, outdated: bool) -> Self {
        match snapshot.severity() {
            Some(severity @ (Severity::Critical | Severity::Warning)) => severity.into(),
            _ if outdated || !snapshot.gaps.is_empty() => Self::Unknown,
            _ => Self::Fine,
        }
    }

    pub(crate) fn of_event(state: State, severity: Severity) -> Self {
        if state == State::Resolved { Self::Fine } else { severity.into() }
    }

    /// Its class in the stylesheet, and the id of its sign. Each sign has a shape of its own.
    pub(crate) fn class(self) -> &'static str {
        match self {
            Self::Critical => "critical",
            Self::Warning => "warning",
            Self::Unknown => "unknown",
            Self::Info => "info",
            Self::Fine => "fine",
        }
    }

    /// What is said of one position, and of several.
    pub(crate) fn predicate(self, count: usize) -> &'static str {
        let [one, several] = match self {
            Self::Critical => ["is in danger: act now", "are in danger: act now"],
            Self::Warning => ["needs attention", "need attention"],
            Self::Unknown => ["is not fully known", "are not fully known"],
            Self::Info | Self::Fine => ["is fine", "are fine"],
        };
        if count == 1 { one } else { several }
    }

    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Critical => "In danger",
            Self::Warning => "Needs attention",
            Self::Unknown => "Not fully known",
            Self::Info | Self::Fine => "Fine",
        }
    }
}

impl From<Severity> for Standing {
    fn from(severity: Severity) -> Self {
        match severity {
            Severity::Critical => Self::Critical,
            Severity::Warning => Self::Warning,
            Severity::Info => Self::Info,
        }
    }
}

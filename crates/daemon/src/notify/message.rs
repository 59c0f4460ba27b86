//! What the user is told.

use std::fmt;

use hedgewatch_feeds::Address;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::{
    Advice, Severity,
    store::{Batch, Table, Value},
};

/// An alert's change, a reminder of it, or a notice.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Event {
    /// The alert's or the notice's name.
    pub(crate) alert: String,
    pub(crate) state: State,
    pub(crate) severity: Severity,
    /// `None` when it is about a whole wallet, or the daemon itself.
    pub(crate) position: Option<String>,
    /// What happened, and how much room is left.
    pub(crate) summary: String,
    pub(crate) advice: Vec<Advice>,
    pub(crate) at: Timestamp,
    /// `None` when it is about the daemon itself.
    pub(crate) wallet: Option<Address>,
    /// The alert was already firing, and the user was told before.
    pub(crate) reminder: bool,
    /// The alert was already firing, at this milder severity.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) escalated_from: Option<Severity>,
    /// The channel that it is about, which is not sent it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) channel: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum State {
    Firing,
    Resolved,
    Notice,
}

/// An event with the id that it keeps through every retry. This is the webhook's body.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Message {
    pub(crate) id: String,
    #[serde(flatten)]
    pub(crate) event: Event,
}

impl Event {
    /// An event about the daemon itself, with no advice.
    pub(crate) fn new(
        alert: &str,
        state: State,
        severity: Severity,
        summary: String,
        at: Timestamp,
    ) -> Self {
        let alert = alert.to_owned();
        Self {
            alert,
            state,
            severity,
            position: None,
            summary,
            advice: Vec::new(),
            at,
            wallet: None,
            reminder: false,
            escalated_from: None,
            channel: None,
        }
    }
}

impl Message {
    pub(crate) fn new(event: Event) -> Self {
        Self { id: format!("{:032x}", rand::random::<u128>()), event }
    }

    /// Writes it to the log, which is the channel that every daemon has.
    pub(crate) fn log(&self) {
        let Event { alert, state, severity, position, summary, advice, .. } = &self.event;
        let subject = position.as_deref().unwrap_or("hedgewatch");
        let steps: Vec<_> = advice.iter().map(ToString::to_string).collect();
        let steps =
            if steps.is_empty() { String::new() } else { format!(" To do: {}.", steps.join("; ")) };
        let line = format!("{subject}: {alert} {state}: {summary}{steps}");
        match severity {
            Severity::Critical if *state != State::Resolved => tracing::error!("{line}"),
            Severity::Warning if *state != State::Resolved => tracing::warn!("{line}"),
            _ => tracing::info!("{line}"),
        }
    }

    /// Adds it to the history of alerts. A reminder is no change, so it is left out.
    pub(crate) fn record(&self, batch: &mut Batch) {
        if !self.event.reminder {
            batch.put(
                Table::Alerts,
                [Value::time(self.event.at), Value::text(&self.id)],
                [
                    Value::text(self.event.position.as_deref().unwrap_or_default()),
                    Value::json(self),
                ],
            );
        }
    }
}

impl fmt::Display for State {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Firing => "firing",
            Self::Resolved => "resolved",
            Self::Notice => "notice",
        })
    }
}

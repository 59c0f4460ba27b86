//! From a snapshot and what was firing to what fires now, and what the user must be told. Pure.

mod conditions;
mod levels;
mod liquidity;
mod name;
pub(crate) mod notices;

use std::collections::{BTreeMap, BTreeSet};

use jiff::{SignedDuration, Timestamp};
pub(crate) use levels::{Band, Levels};
pub use name::{AlertName, Severity, SeverityError};
use serde::{Deserialize, Serialize};

use crate::{
    Alert, Snapshot,
    notify::{Event, State},
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verdict {
    Fire,
    /// Between the fire and clear levels: the alert stays as it is.
    Between,
    Clear,
}

/// What is known of an alert's condition.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Condition {
    pub(crate) verdict: Verdict,
    pub(crate) summary: String,
}

/// An alert that is firing.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Firing {
    pub(crate) severity: Severity,
    /// From the last time that its condition was known.
    pub(crate) summary: String,
    pub(crate) since: Timestamp,
    told_at: Timestamp,
}

pub(crate) type FiringAlerts = BTreeMap<AlertName, Firing>;

#[derive(Debug, Default)]
pub(crate) struct Judgement {
    pub(crate) events: Vec<(AlertName, Event)>,
    /// The alerts that are known not to be firing.
    pub(crate) quiet: Vec<AlertName>,
}

/// Updates `firing` from the snapshot, and lists it in the snapshot.
/// `blind_for` is how long the position has gone without a good reading of the chain.
pub(crate) fn judge(
    snapshot: &mut Snapshot,
    firing: &mut FiringAlerts,
    muted: &BTreeSet<AlertName>,
    blind_for: SignedDuration,
    levels: &Levels,
) -> Judgement {
    let (mut judgement, now) = (Judgement::default(), snapshot.observed_at);
    for &(name, rule) in conditions::RULES {
        let mut state = firing.remove(&name);
        let condition = if muted.contains(&name) {
            Some(Condition { verdict: Verdict::Clear, summary: "It has been muted.".to_owned() })
        } else {
            rule(snapshot, levels)
        };
        let lasted = state
            .as_ref()
            .map_or(blind_for, |state| blind_for.max(now.duration_since(state.since)));
        let escalated = name == AlertName::StaleData && lasted >= levels.stale_critical_after;
        let severity = if escalated { Severity::Critical } else { name.severity() };
        let known = condition.is_some();
        let event = advance(&name.to_string(), &mut state, condition, severity, levels, now);
        judgement.events.extend(event.map(|event| (name, about(snapshot, event))));
        if let Some(state) = state {
            let Firing { severity, summary, since, .. } = state.clone();
            snapshot.alerts.push(Alert {
                name,
                severity,
                summary: qualified(summary, known),
                since,
            });
            firing.insert(name, state);
        } else if known {
            judgement.quiet.push(name);
        }
    }
    snapshot.alerts.sort_by_key(|alert| std::cmp::Reverse(alert.severity));
    judgement
}

/// One alert's next state, and the message that goes with it.
pub(crate) fn advance(
    name: &str,
    state: &mut Option<Firing>,
    condition: Option<Condition>,
    severity: Severity,
    levels: &Levels,
    now: Timestamp,
) -> Option<Event> {
    let Some(firing) = state else {
        let summary = condition.filter(|it| it.verdict == Verdict::Fire)?.summary;
        *state = Some(Firing { severity, summary: summary.clone(), since: now, told_at: now });
        return Some(Event::new(name, State::Firing, severity, summary, now));
    };
    let known = condition.is_some();
    match condition {
        Some(Condition { verdict: Verdict::Clear, summary }) => {
            return Some(Event::new(name, State::Resolved, state.take()?.severity, summary, now));
        }
        Some(condition) => firing.summary = condition.summary,
        None => {}
    }
    let escalated_from = Some(firing.severity).filter(|before| *before < severity);
    let worse = escalated_from.is_some();
    firing.severity = firing.severity.max(severity);
    let repeat_after = match firing.severity {
        Severity::Critical => levels.repeat_critical,
        Severity::Warning => levels.repeat_warning,
        Severity::Info => SignedDuration::MAX,
    };
    (worse || now.duration_since(firing.told_at) >= repeat_after).then(|| {
        firing.told_at = now;
        let summary = qualified(firing.summary.clone(), known);
        Event {
            reminder: !worse,
            escalated_from,
            ..Event::new(name, State::Firing, firing.severity, summary, now)
        }
    })
}

/// Addresses an event to a snapshot's position, and marks it if its figures are declared.
pub(crate) fn about(snapshot: &Snapshot, event: Event) -> Event {
    let caveat = snapshot.declared.map(|declared| format!(" {}", declared.caveat()));
    let summary = event.summary + &caveat.unwrap_or_default();
    Event { position: Some(snapshot.name.clone()), wallet: Some(snapshot.wallet), summary, ..event }
}

fn qualified(summary: String, known: bool) -> String {
    if known { summary } else { format!("When last known: {summary}") }
}

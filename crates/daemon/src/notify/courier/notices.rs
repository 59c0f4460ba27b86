//! What a courier says of its own, on its channel alone.

use std::cmp::Reverse;

use jiff::{SignedDuration, Timestamp};

use crate::{
    Severity,
    notify::{Event, Route, State},
    watch::View,
    wording,
};

const MAX_ALERTS_LISTED: usize = 5;

/// The present state, to go before `waiting` messages of which the oldest is `delay` old.
pub(super) fn catching_up(
    view: &View,
    route: &Route,
    waiting: usize,
    delay: SignedDuration,
    now: Timestamp,
) -> Event {
    let mut firing = route.firing(view);
    firing.sort_by_key(|event| Reverse(event.severity));
    let describe = |event: &Event| {
        format!("{}: {}", event.position.as_deref().unwrap_or("hedgewatch"), event.summary)
    };
    let mut parts = vec!["Right now,".to_owned()];
    parts.extend(firing.iter().take(MAX_ALERTS_LISTED).map(describe));
    if firing.is_empty() {
        parts.push(match route.min_severity {
            Severity::Info => "no alert is firing.".to_owned(),
            Severity::Warning => "no warning or critical alert is firing.".to_owned(),
            Severity::Critical => "no critical alert is firing.".to_owned(),
        });
    } else if firing.len() > MAX_ALERTS_LISTED {
        parts.push(format!("Also firing: {} more.", firing.len() - MAX_ALERTS_LISTED));
    }
    if view.staleness().is_some() {
        parts.push("Some data is missing or old, so this may not be all.".to_owned());
    }
    let follow = if waiting == 1 { "message follows" } else { "messages follow" };
    parts.push(format!("{waiting} older {follow}, up to {} late.", wording::duration(delay)));

    let severity = firing.first().map_or(route.min_severity, |worst| worst.severity);
    // Steps name no position, so they are given only where there is no doubt whose they are.
    let advised = firing.iter().find(|event| !event.advice.is_empty()).filter(|advised| {
        firing.iter().all(|event| event.position.is_none() || event.position == advised.position)
    });
    Event {
        advice: advised.map(|event| event.advice.clone()).unwrap_or_default(),
        ..Event::new("catching_up", State::Notice, severity, parts.join(" "), now)
    }
}

/// Stands in for a message that the service will not take, with no name or figure in it.
pub(super) fn refused(lost: &Event, now: Timestamp) -> Event {
    let summary = format!(
        "This channel refused a message: {} {}. Run hedgewatch status, or read the log.",
        lost.alert, lost.state
    );
    Event::new("message_refused", State::Notice, lost.severity, summary, now)
}

//! Alertmanager's API v2. It keeps a state for each set of labels, and forgets it unless told again.

use std::{
    collections::BTreeMap,
    sync::{Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use jiff::{SignedDuration, Timestamp};
use serde::Serialize;

use super::{Attempt, Channel, Delivery, Opened};
use crate::{
    Severity,
    clock::shifted,
    config::Keys,
    notify::{Destination, Event, Message, State, text::Text},
};

/// How long an alert fires unless it is told again. It outlasts a reboot, which must not read as
/// "resolved"; and a notice outlasts the default `group_interval`, so that it is passed on.
const LEASE: SignedDuration = SignedDuration::from_mins(15);
/// Alertmanager asks for resolved alerts to be repeated this long, in case it has restarted.
const RESOLVED_REPEATED: SignedDuration = SignedDuration::from_mins(5);
const DEFAULT_RESEND: Duration = Duration::from_mins(1);
const LONGEST_RESEND: Duration = Duration::from_mins(3);
const ALERTS_IN_A_REQUEST: usize = 256;
const MAX_DESCRIPTION_BYTES: usize = 4000;

type Labels = BTreeMap<&'static str, String>;

#[derive(Debug)]
struct Alertmanager {
    url: Destination,
    resend_every: Duration,
    /// Each with the time when it was last handed over as news.
    resolved: Mutex<BTreeMap<Labels, (Timestamp, Alert)>>,
}

#[derive(Debug, Clone, Serialize)]
#[serde(rename_all = "camelCase")]
struct Alert {
    labels: Labels,
    annotations: Labels,
    starts_at: Timestamp,
    ends_at: Timestamp,
}

pub(super) fn open(keys: &mut Keys) -> Opened {
    let mut url = keys.required("url")?.parse(Destination::parse)?.with_bearer(keys)?;
    if !url.url.path().ends_with("/api/v2/alerts") {
        url = url.below(&["api", "v2", "alerts"]);
    }
    let resend_every = keys.optional("resend_every").map(|it| it.parse(interval)).transpose()?;
    let resend_every = resend_every.unwrap_or(DEFAULT_RESEND);
    Ok(Box::new(Alertmanager { url, resend_every, resolved: Mutex::default() }))
}

fn interval(text: &str) -> Result<Duration, &'static str> {
    let interval = text.parse::<SignedDuration>().ok().and_then(|it| it.try_into().ok());
    interval
        .filter(|it| (Duration::from_secs(1)..=LONGEST_RESEND).contains(it))
        .ok_or("`resend_every` is a duration from 1s to 3m")
}

impl Channel for Alertmanager {
    fn send<'a>(&'a self, message: &'a Message) -> Delivery<'a> {
        let (event, now) = (&message.event, Timestamp::now());
        let mut alert = Alert::new(event, Text::of(event, now), now);
        match event.state {
            State::Firing => {}
            State::Resolved => alert.ends_at = alert.starts_at,
            // Two notices of one kind are not one alert.
            State::Notice => drop(alert.labels.insert("notice", message.id.clone())),
        }
        let replaced = event.escalated_from.map(|milder| alert.ended_at(milder));
        let alerts: Vec<_> = [alert].into_iter().chain(replaced).collect();
        let mut resolved = self.resolved();
        for alert in &alerts {
            resolved.remove(&alert.labels);
            if alert.ends_at <= now {
                resolved.insert(alert.labels.clone(), (now, alert.clone()));
            }
        }
        Box::pin(self.post(alerts))
    }

    fn restate_every(&self) -> Option<Duration> {
        Some(self.resend_every)
    }

    fn restate<'a>(&'a self, firing: &'a [Event], probe: bool) -> Option<Delivery<'a>> {
        let now = Timestamp::now();
        // An alert that began long ago is not late.
        let current = |event| Alert::new(event, Text::of(event, event.at), now);
        let mut alerts: Vec<_> = firing.iter().map(current).collect();
        let mut resolved = self.resolved();
        for alert in &alerts {
            resolved.remove(&alert.labels);
        }
        resolved.retain(|_, (told, _)| now.duration_since(*told) < RESOLVED_REPEATED);
        alerts.extend(resolved.values().map(|(_, alert)| alert.clone()));
        (probe || !alerts.is_empty()).then(|| Box::pin(self.post(alerts)) as _)
    }
}

impl Alertmanager {
    async fn post(&self, alerts: Vec<Alert>) -> Attempt {
        let probe = alerts.is_empty().then_some(&alerts[..]);
        for part in alerts.chunks(ALERTS_IN_A_REQUEST).chain(probe) {
            let reply = self.url.post(&part).await?;
            if matches!(reply.status.as_u16(), 404 | 410) {
                return Err(reply.broken("`url` must be where Alertmanager's own page is"));
            }
            reply.accepted_by_api()?;
        }
        Ok(Duration::ZERO)
    }

    fn resolved(&self) -> MutexGuard<'_, BTreeMap<Labels, (Timestamp, Alert)>> {
        self.resolved.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Alert {
    /// The labels are the alert's identity, so figures go in the annotations.
    fn new(event: &Event, text: Text, now: Timestamp) -> Self {
        let labels = [
            ("alertname", Some(event.alert.clone())),
            ("job", Some("hedgewatch".to_owned())),
            ("severity", Some(event.severity.to_string())),
            ("position", event.position.clone()),
            ("wallet", event.wallet.map(String::from)),
            ("channel", event.channel.clone()),
        ];
        let description = text.body(|body| body.len() <= MAX_DESCRIPTION_BYTES);
        Self {
            labels: labels.into_iter().filter_map(|(name, value)| Some((name, value?))).collect(),
            annotations: [("summary", text.title), ("description", description)].into(),
            starts_at: event.at.min(now),
            ends_at: shifted(now, LEASE),
        }
    }

    /// The same alert at another severity, ended when this one began.
    fn ended_at(&self, severity: Severity) -> Self {
        let mut ended = Self { ends_at: self.starts_at, ..self.clone() };
        ended.labels.insert("severity", severity.to_string());
        ended
    }
}

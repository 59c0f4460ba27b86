//! Alerts about the daemon itself: its database and its channels.

use std::collections::BTreeMap;

use jiff::{SignedDuration, Timestamp};

use crate::{
    Severity, StoreError,
    alerts::{Condition, Firing, Levels, Verdict, advance},
    notify::{Event, Message, Outbox, State, Tally, Undelivered},
    store::{Journal, Store},
};

const DATABASE_DOWN: &str = "database_down";
const DELIVERY_FAILING: &str = "delivery_failing";
/// A passing fault that lasts this long is no longer passing.
const LONGEST_PASSING_FAULT: SignedDuration = SignedDuration::from_mins(5);

/// By name, and by the channel that it is about.
#[derive(Debug, Default)]
pub(super) struct OwnAlerts(BTreeMap<(&'static str, Option<String>), Option<Firing>>);

impl OwnAlerts {
    /// Takes up what the history of alerts shows as firing, so that it can be resolved.
    ///
    /// The history does not say whose an alert is, so it is left to any daemon that still runs.
    pub(super) async fn recall(store: &mut Store, levels: &Levels) -> Result<Self, StoreError> {
        let mut alerts = Self::default();
        if store.has_living_daemon().await? {
            return Ok(alerts);
        }
        for name in [DATABASE_DOWN, DELIVERY_FAILING] {
            for Message { event, .. } in store.changes_of(name).await? {
                let verdict =
                    if event.state == State::Firing { Verdict::Fire } else { Verdict::Clear };
                let condition = Some(Condition { verdict, summary: event.summary });
                let state = alerts.0.entry((name, event.channel)).or_default();
                advance(name, state, condition, event.severity, levels, event.at);
            }
        }
        Ok(alerts)
    }

    pub(super) fn judge(
        &mut self,
        journal: &Journal,
        outbox: &Outbox,
        levels: &Levels,
        now: Timestamp,
    ) -> Vec<Event> {
        // Each is taken for gone, unless the outbox has it.
        let known = self.0.keys().filter_map(|(_, channel)| channel.clone());
        let mut channels: BTreeMap<_, _> =
            known.map(|name| (name.clone(), Some(gone(&name)))).collect();
        for (name, waiting, tally) in outbox.tallies() {
            channels.insert(name.to_owned(), delivery(name, waiting, tally));
        }
        let channels = channels
            .into_iter()
            .map(|(name, condition)| (DELIVERY_FAILING, Some(name), Severity::Critical, condition));
        let database = (DATABASE_DOWN, None, Severity::Warning, Some(database(journal)));
        let judge = |(name, channel, severity, condition): (_, Option<String>, _, _)| {
            let state = self.0.entry((name, channel.clone())).or_default();
            Some(Event { channel, ..advance(name, state, condition, severity, levels, now)? })
        };
        channels.chain([database]).filter_map(judge).collect()
    }

    pub(super) fn firing(&self) -> Vec<Event> {
        let event = |((name, channel), state): (&(&str, Option<String>), &Option<Firing>)| {
            let Firing { severity, summary, since, .. } = state.clone()?;
            Some(Event {
                channel: channel.clone(),
                ..Event::new(name, State::Firing, severity, summary, since)
            })
        };
        self.0.iter().filter_map(event).collect()
    }
}

/// Unknown while messages wait for the first attempt since the start.
fn delivery(name: &str, waiting: usize, tally: Tally) -> Option<Condition> {
    let (verdict, summary) = match tally.trouble {
        Some(trouble) => {
            let passing = matches!(trouble.latest, Undelivered::Later { .. })
                && Timestamp::now().duration_since(trouble.since) < LONGEST_PASSING_FAULT;
            let summary = format!(
                "The {name} channel is failing: {}. Messages waiting for it: {waiting}.",
                trouble.latest
            );
            (if passing { Verdict::Between } else { Verdict::Fire }, summary)
        }
        None if tally.attempts > 0 => {
            (Verdict::Clear, format!("The {name} channel delivers again."))
        }
        None if waiting > 0 => return None,
        None => (
            Verdict::Clear,
            format!("No message waits for the {name} channel. It is untried since the restart."),
        ),
    };
    Some(Condition { verdict, summary })
}

fn gone(channel: &str) -> Condition {
    let summary = format!("The {channel} channel is no longer configured.");
    Condition { verdict: Verdict::Clear, summary }
}

fn database(journal: &Journal) -> Condition {
    let (verdict, summary) = match (journal.health().failure, journal.backlog().1) {
        (Some(failure), _) => {
            let failure = crate::wording::sentence(&failure.to_string());
            (
                Verdict::Fire,
                format!(
                    "{failure} Watching and alerts go on from memory; do not restart until it is back."
                ),
            )
        }
        (None, 0) => {
            (Verdict::Clear, "The database is back, and what was held has been written.".to_owned())
        }
        (None, dropped) => (
            Verdict::Clear,
            format!("The database is back. Rows of history dropped for want of memory: {dropped}."),
        ),
    };
    Condition { verdict, summary }
}

//! Alerts about the daemon itself: its database and its channels. They are kept in memory.

use std::collections::BTreeMap;

use jiff::{SignedDuration, Timestamp};

use crate::{
    Severity,
    alerts::{Condition, Firing, Levels, Verdict, advance},
    notify::{Event, Outbox, State, Undelivered},
    store::Journal,
};

/// A passing fault that lasts this long is no longer passing.
const LONGEST_PASSING_FAULT: SignedDuration = SignedDuration::from_mins(5);

/// By name, and by the channel that it is about.
#[derive(Debug, Default)]
pub(super) struct OwnAlerts(BTreeMap<(&'static str, Option<String>), Option<Firing>>);

impl OwnAlerts {
    pub(super) fn judge(
        &mut self,
        journal: &Journal,
        outbox: &Outbox,
        levels: &Levels,
        now: Timestamp,
    ) -> Vec<Event> {
        let database = ("database_down", None, Severity::Warning, database(journal));
        let channels = outbox.tallies().map(|(name, waiting, tally)| {
            let (verdict, summary) = match tally.trouble {
                None => (Verdict::Clear, format!("The {name} channel delivers again.")),
                Some(trouble) => {
                    let passing = matches!(trouble.latest, Undelivered::Later { .. })
                        && Timestamp::now().duration_since(trouble.since) < LONGEST_PASSING_FAULT;
                    let summary = format!(
                        "The {name} channel is failing: {}. Messages waiting for it: {waiting}.",
                        trouble.latest
                    );
                    (if passing { Verdict::Between } else { Verdict::Fire }, summary)
                }
            };
            (
                "delivery_failing",
                Some(name.to_owned()),
                Severity::Critical,
                Condition { verdict, summary },
            )
        });
        let judge = |(name, channel, severity, condition): (_, Option<String>, _, _)| {
            let state = self.0.entry((name, channel.clone())).or_default();
            Some(Event { channel, ..advance(name, state, Some(condition), severity, levels, now)? })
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

//! What surrounds every view: the age of the data, the daemon's own troubles, what is not watched.

use hedgewatch_feeds::reading::NotWatched;
use jiff::{SignedDuration, Timestamp};

use super::{Past, standing::Standing};
use crate::{
    Snapshot,
    notify::{Event, State},
    watch::View,
    web::{Site, archive::Unavailable},
    wording::{self, sentence},
};

const LONGEST_REFRESH: SignedDuration = SignedDuration::from_secs(5);

pub(super) struct Frame {
    pub(super) now: Timestamp,
    /// When the oldest of the figures was read.
    pub(super) read_at: Option<Timestamp>,
    /// The daemon has stopped reading, whatever its last figures say.
    pub(super) outdated: bool,
    /// Why some figures are old or missing, if any are.
    pub(super) doubts: Option<String>,
    /// No cycle has ended for too long.
    stuck: bool,
    pub(super) own_alerts: Vec<Entry>,
    pub(super) not_watched: Vec<NotWatched>,
    pub(super) blind_spots: Vec<NotWatched>,
    pub(super) has_list: bool,
    pub(super) refresh_ms: i128,
}

/// An alert that is firing, or a line of the history of alerts.
pub(super) struct Entry {
    pub(super) id: String,
    pub(super) standing: Standing,
    pub(super) name: String,
    /// Such as "warning" or "resolved".
    pub(super) state: String,
    pub(super) position: Option<String>,
    pub(super) summary: String,
    pub(super) at: Timestamp,
}

impl Frame {
    /// For the view of one position, or of all.
    pub(super) fn new(site: &Site, view: &View, only: Option<&Snapshot>) -> Self {
        let off_chain = only.map_or_else(
            || !view.reports.is_empty() && view.snapshots().all(Snapshot::is_off_chain),
            Snapshot::is_off_chain,
        );
        let stuck = site.stuck(view);
        let halted = stuck.clone().or_else(|| view.blind.clone().filter(|_| !off_chain));
        let doubts: Vec<_> = match (&halted, only) {
            (Some(reason), _) => vec![reason.clone()],
            (None, Some(only)) => only.gaps.iter().map(|gap| gap.reason.clone()).collect(),
            (None, None) => view.cycle_at.and(view.staleness()).into_iter().collect(),
        };
        let oldest = || view.snapshots().map(|it| it.observed_at).min().or(view.cycle_at);
        // While the chain cannot be read, snapshots are still made, but say nothing of it.
        let last_reading = view.last_success.get("sui").copied();
        let observed_at = only.map(|only| only.observed_at).or_else(oldest);
        Self {
            now: site.clock.now(),
            read_at: if off_chain { observed_at } else { observed_at.min(last_reading) },
            stuck: stuck.is_some(),
            outdated: halted.is_some(),
            doubts: (!doubts.is_empty()).then(|| untold(&doubts, only)),
            own_alerts: view.own_alerts.iter().map(|event| Entry::of("", event)).collect(),
            not_watched: view.not_watched.clone(),
            blind_spots: view.blind_spots.clone(),
            has_list: only.is_some() && view.reports.len() > 1,
            refresh_ms: site.poll.min(LONGEST_REFRESH).as_millis(),
        }
    }

    pub(super) fn standing(&self, snapshot: &Snapshot) -> Standing {
        Standing::of(snapshot, self.stuck || self.outdated && !snapshot.is_off_chain())
    }

    pub(super) fn ago(&self, time: &Timestamp) -> String {
        match self.now.duration_since(*time) {
            age if age.as_secs() < 1 => "just now".to_owned(),
            age => format!("{} ago", wording::duration(age)),
        }
    }
}

/// Leaves out the reasons that the position's alerts give.
fn untold(reasons: &[String], position: Option<&Snapshot>) -> String {
    let alerts = position.iter().flat_map(|position| &position.alerts);
    let told: String = alerts.map(|alert| alert.summary.to_lowercase()).collect();
    let untold = reasons.iter().filter(|reason| !told.contains(&reason.to_lowercase()));
    let sentences: Vec<_> = untold.map(|reason| sentence(reason)).collect();
    if sentences.is_empty() { "The alert below says why.".to_owned() } else { sentences.join(" ") }
}

impl Entry {
    fn of(id: &str, event: &Event) -> Self {
        let state = match event.state {
            State::Firing => event.severity.to_string(),
            state => state.to_string(),
        };
        Self {
            id: id.to_owned(),
            standing: Standing::of_event(event.state, event.severity),
            name: event.alert.clone(),
            state,
            position: event.position.clone(),
            summary: event.summary.clone(),
            at: event.at,
        }
    }

    /// The history of alerts, or why there is none to show.
    pub(super) fn log(past: Result<Past, Unavailable>) -> Result<Vec<Self>, String> {
        let messages = past.map_err(|cause| sentence(&cause.to_string()))?.messages;
        Ok(messages.iter().map(|message| Self::of(&message.id, &message.event)).collect())
    }
}

//! A message in words, for a phone's lock screen. It is plain: each service escapes it.

mod headline;
#[cfg(test)]
mod tests;
pub(super) mod words;

use jiff::{SignedDuration, Timestamp};

use super::Event;
use crate::wording::{self, printable};

/// A message this old says so in its first line.
const LATE: SignedDuration = SignedDuration::from_mins(2);
/// In characters. The first line always fits, in every service's unit.
const LONGEST_SUBJECT: usize = 80;
/// In characters. The summary is cut to this before any step is left out.
const SHORT_SUMMARY: usize = 300;

/// The parts, in the order in which they are read.
#[derive(Debug)]
pub(super) struct Text {
    pub(super) title: String,
    summary: String,
    steps: Vec<String>,
    footer: String,
}

/// How much of a text is shown.
#[derive(Debug, Clone, Copy)]
struct Extent {
    summary_chars: usize,
    steps: usize,
    footer: bool,
}

impl Text {
    pub(super) fn of(event: &Event, now: Timestamp) -> Self {
        let subject = match (&event.position, event.wallet) {
            (Some(position), _) => shortened(&printable(position), LONGEST_SUBJECT),
            (None, Some(wallet)) => format!("wallet {}", shortened(&wallet.to_string(), 13)),
            (None, None) => "hedgewatch".to_owned(),
        };
        let delay = now.duration_since(event.at);
        let late = (delay >= LATE).then(|| format!(" ({} late)", wording::duration(delay)));
        let (sign, headline) = (headline::sign(event), headline::of(event));
        let time = event.at.strftime("%F %R UTC");
        Self {
            title: format!("{sign} {subject}: {headline}{}", late.unwrap_or_default()),
            summary: printable(&event.summary),
            steps: event.advice.iter().map(|step| printable(&step.to_string())).collect(),
            footer: format!("{} · {} · {time}", event.alert, event.severity),
        }
    }

    /// The title, and as much of the rest as `fits`.
    pub(super) fn whole(&self, fits: impl Fn(&str) -> bool) -> String {
        let titled = |body: &str| format!("{}\n{body}", self.title);
        titled(&self.body(|body| fits(&titled(body))))
    }

    /// As much as `fits` of what follows the title. It is cut before it is escaped, so no cut
    /// falls inside an escape; and a step is shown whole or not at all.
    pub(super) fn body(&self, fits: impl Fn(&str) -> bool) -> String {
        let summary_chars = self.summary.chars().count();
        let all = Extent { summary_chars, steps: self.steps.len(), footer: true };
        let extents = std::iter::successors(Some(all), |extent| extent.less());
        extents.map(|extent| self.show(extent)).find(|body| fits(body)).unwrap_or_default()
    }

    fn show(&self, extent: Extent) -> String {
        let mut lines = vec![shortened(&self.summary, extent.summary_chars)];
        match &self.steps[..extent.steps] {
            [] => {}
            [step] if self.steps.len() == 1 => lines.push(format!("To do: {step}")),
            steps => {
                lines.push("To do, in order:".to_owned());
                lines.extend(steps.iter().zip(1..).map(|(step, n)| format!("{n}. {step}")));
            }
        }
        if extent.steps < self.steps.len() {
            lines
                .push("Not every step fits here. Run hedgewatch status before you act.".to_owned());
        }
        lines.extend(extent.footer.then(|| self.footer.clone()));
        lines.join("\n")
    }
}

impl Extent {
    /// Without the least important part that is left.
    fn less(self) -> Option<Self> {
        let shorter = self.summary_chars * 3 / 4;
        Some(if self.footer {
            Self { footer: false, ..self }
        } else if self.summary_chars > SHORT_SUMMARY {
            Self { summary_chars: shorter.max(SHORT_SUMMARY), ..self }
        } else if self.steps > 0 {
            Self { steps: self.steps - 1, ..self }
        } else if shorter > 0 {
            Self { summary_chars: shorter, ..self }
        } else {
            return None;
        })
    }
}

/// At most `most` characters. The middle goes, since a summary ends with the room that is left.
/// Cuts fall between words where they can, so that no number loses a digit.
fn shortened(text: &str, most: usize) -> String {
    let characters: Vec<char> = text.chars().collect();
    if characters.len() <= most {
        return text.to_owned();
    }
    let half = most.saturating_sub(1) / 2;
    let (head, tail) = (&characters[..half], &characters[characters.len() - half..]);
    let is_space = |character: &char| *character == ' ';
    let head = head.iter().rposition(is_space).map_or(head, |space| &head[..=space]);
    let tail = tail.iter().position(is_space).map_or(tail, |space| &tail[space..]);
    head.iter().chain(&['…']).chain(tail).collect()
}

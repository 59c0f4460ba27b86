//! Delivery: at least once, in order, and on each channel apart from the others.

mod channels;
mod courier;
mod http;
mod message;
mod outbox;
mod queue;
#[cfg(test)]
mod samples;
mod tally;
mod text;

use std::sync::Arc;

use channels::Channel;
pub(crate) use channels::Undelivered;
pub(crate) use http::Destination;
pub(crate) use message::{Event, Message, State};
pub(crate) use outbox::Outbox;
pub(crate) use tally::Tally;

use crate::{ConfigError, Severity, config::Keys, watch::View, wording};

/// One `[[notify]]` entry.
#[derive(Debug, Clone)]
pub(crate) struct Route {
    /// Identifies the channel in the outbox and the metrics.
    pub(crate) name: String,
    pub(crate) min_severity: Severity,
    pub(crate) channel: Arc<dyn Channel>,
}

impl Route {
    /// An entry with no `name` is called by its kind: `webhook`, `webhook-2`, and so on.
    pub(crate) fn all(entries: Vec<Keys>) -> Result<Vec<Self>, ConfigError> {
        let mut routes: Vec<Self> = Vec::new();
        for mut keys in entries {
            let &(kind, open) = keys.required("kind")?.parse(|kind| {
                let known =
                    channels::KINDS.iter().find(|(name, _)| name.eq_ignore_ascii_case(kind));
                let names: Vec<_> = channels::KINDS.iter().map(|(name, _)| *name).collect();
                known.ok_or_else(|| format!("`kind` is one of {}", names.join(", ")))
            })?;
            let taken = |name: &String| routes.iter().any(|route| route.name == *name);
            let name = match keys.optional("name").map(|name| wording::name(name.expose())) {
                Some(name) if taken(&name) => {
                    return Err(keys.error(format!("another channel is already named {name:?}")));
                }
                Some(name) => name,
                None => {
                    let numbered = (2..=routes.len() + 1).map(|number| format!("{kind}-{number}"));
                    [kind.to_owned()]
                        .into_iter()
                        .chain(numbered)
                        .find(|name| !taken(name))
                        .unwrap_or_default()
                }
            };
            let min_severity =
                keys.optional("min_severity").map(|given| given.parse(str::parse)).transpose()?;
            let channel = open(&mut keys)?.into();
            keys.finish()?;
            routes.push(Self {
                name,
                min_severity: min_severity.unwrap_or(Severity::Info),
                channel,
            });
        }
        Ok(routes)
    }

    /// A channel is not told of its own failure.
    fn wants(&self, event: &Event) -> bool {
        event.severity >= self.min_severity && event.channel.as_ref() != Some(&self.name)
    }

    fn firing(&self, view: &View) -> Vec<Event> {
        view.firing().into_iter().filter(|event| self.wants(event)).collect()
    }
}

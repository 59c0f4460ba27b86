//! The services that carry messages. A new one is a module and a line of [`KINDS`].

mod alertmanager;
mod discord;
mod ntfy;
mod slack;
mod telegram;
#[cfg(test)]
mod tests;
mod webhook;

use std::{fmt::Debug, time::Duration};

use futures::future::BoxFuture;

use super::{Event, Message};
use crate::{ConfigError, config::Keys};

/// Each `kind` in the configuration, and how to open it from its keys.
pub(super) const KINDS: &[(&str, Open)] = &[
    ("webhook", webhook::open),
    ("telegram", telegram::open),
    ("discord", discord::open),
    ("slack", slack::open),
    ("ntfy", ntfy::open),
    ("alertmanager", alertmanager::open),
];

type Open = fn(&mut Keys) -> Opened;
type Opened = Result<Box<dyn Channel>, ConfigError>;
/// On success, the pause that the service wants before the next message.
pub(super) type Attempt = Result<Duration, Undelivered>;
pub(super) type Delivery<'a> = BoxFuture<'a, Attempt>;

pub(crate) trait Channel: Debug + Send + Sync {
    /// Makes one attempt. The courier retries.
    fn send<'a>(&'a self, message: &'a Message) -> Delivery<'a>;

    /// For a service that keeps a state and forgets it: how often to [`restate`](Self::restate).
    fn restate_every(&self) -> Option<Duration> {
        None
    }

    /// Tells such a service that these alerts still fire. With nothing to tell it makes no
    /// request, unless it is to `probe` a service that was failing.
    fn restate<'a>(&'a self, _firing: &'a [Event], _probe: bool) -> Option<Delivery<'a>> {
        None
    }
}

/// Why a message did not arrive. The text holds no secret.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Undelivered {
    /// A passing fault. `wait` is how long the service asked for.
    #[error("{cause}")]
    Later { cause: String, wait: Option<Duration> },
    /// The service will never take this message, but may take the next.
    #[error("{0}")]
    Refused(String),
    /// The service will take nothing until the user mends something.
    #[error("{0}")]
    Broken(String),
}

/// A length as JavaScript counts it, which is never less than the number of characters.
fn utf16_len(text: &str) -> usize {
    text.encode_utf16().count()
}

//! The services that carry messages. A new one is a module and a line of [`KINDS`].

mod webhook;

use std::{fmt::Debug, time::Duration};

use futures::future::BoxFuture;

use super::{Event, Message};
use crate::{ConfigError, config::Keys};

/// Each `kind` in the configuration, and how to open it from its keys.
pub(super) const KINDS: &[(&str, Open)] = &[("webhook", webhook::open)];

type Open = fn(&mut Keys) -> Opened;
type Opened = Result<Box<dyn Channel>, ConfigError>;
pub(super) type Delivery<'a> = BoxFuture<'a, Result<(), Undelivered>>;

pub(crate) trait Channel: Debug + Send + Sync {
    /// Makes one attempt. The outbox retries.
    fn send<'a>(&'a self, message: &'a Message) -> Delivery<'a>;

    /// The least time that the service wants between two messages.
    fn pace(&self) -> Duration {
        Duration::ZERO
    }

    /// For a service that forgets: how often to [`restate`](Self::restate) what is firing.
    fn restate_every(&self) -> Option<Duration> {
        None
    }

    /// Tells such a service that these alerts still fire.
    fn restate<'a>(&'a self, _firing: &'a [Event]) -> Delivery<'a> {
        Box::pin(async { Ok(()) })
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

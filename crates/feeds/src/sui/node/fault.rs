//! The ways in which a node fails, in our own words.
//!
//! What a server says is never repeated, since a proxy may echo a key back.

use std::{error::Error, iter, time::Duration};

use jiff::SignedDuration;
use sui_sdk_types::Digest;
use tonic::{Code, Status};

use crate::sui::text;

/// Each message follows the node's URL, and ends with what to try.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Fault {
    #[error("cannot be reached ({0}); check the URL and the network, or use another node")]
    Unreachable(String),
    #[error("did not answer within {0:?}; use another node")]
    Timeout(Duration),
    #[error("limits our rate (429); poll less often, or use a provider with a key")]
    Throttled,
    #[error("refuses access; check the provider's key, which belongs in a header, not the URL")]
    Denied,
    #[error("does not serve Sui's gRPC API; give the provider's gRPC address, not JSON-RPC")]
    Unimplemented,
    #[error("answered with HTTP status {0}; check that it is a gRPC address, or use another node")]
    Http(u16),
    #[error("failed with gRPC status {0:?}; try again, or use another node")]
    Failed(Code),
    #[error("sent an answer of over 4 MiB; use another node")]
    TooLarge,
    #[error("{0}; use another node")]
    Malformed(&'static str),
    #[error(
        "lists over {0} pages of the wallet's belongings; move the position to an emptier wallet"
    )]
    TooManyPages(usize),
    #[error("is on the wrong chain ({found}, not {expected}); use a node of the right network")]
    WrongChain { found: Digest, expected: Digest },
    #[error("serves stale data, {0:#} old; use another node, or check this computer's clock")]
    Behind(SignedDuration),
    #[error("has a clock {0:#} ahead of ours; check this computer's clock")]
    Ahead(SignedDuration),
    #[error("has a clock that went backwards by {0:#}; use another node")]
    Backwards(SignedDuration),
}

impl From<Status> for Fault {
    fn from(status: Status) -> Self {
        match (status.code(), http_status(status.message())) {
            (Code::ResourceExhausted, _) | (_, Some(429)) => Self::Throttled,
            (Code::Unauthenticated | Code::PermissionDenied, _) | (_, Some(401 | 403)) => {
                Self::Denied
            }
            (Code::Unimplemented, _) | (_, Some(404)) => Self::Unimplemented,
            (_, Some(http)) => Self::Http(http),
            (Code::OutOfRange, None) if status.message().contains("too large") => Self::TooLarge,
            (code, None) => local_cause(&status).map_or(Self::Failed(code), Self::Unreachable),
        }
    }
}

/// Tonic tells a proxy's HTTP status only in its message, in one of two phrases.
fn http_status(message: &str) -> Option<u16> {
    let phrases = ["HTTP status code ", "response with status: "];
    let (_, rest) = phrases.iter().find_map(|phrase| message.split_once(phrase))?;
    rest.get(..3)?.parse().ok()
}

/// Only an error made on this side has a source: a refused connection, DNS or TLS.
fn local_cause(status: &Status) -> Option<String> {
    let root = iter::successors(status.source(), |&error| error.source()).last()?;
    Some(text::clean(&root.to_string(), 120))
}

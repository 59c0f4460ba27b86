use std::{io, time::Duration};

/// The result of anything that the sandbox may refuse.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why the sandbox could not do what it was asked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text is not a Sui address.
    #[error("{0:?} is not a Sui address")]
    Address(String),
    /// The text is not a Move type.
    #[error("{0:?} is not a Move type")]
    Type(String),
    /// A number is negative, not finite or too large for its place on the chain.
    #[error("{0} is out of range for an amount, price or rate")]
    Number(f64),
    /// Something was named that has not been added.
    #[error("the sandbox has no {kind} {name}; add it first")]
    Unknown {
        /// What was looked for, such as `pool`.
        kind: &'static str,
        /// The id or type that it was looked for by.
        name: String,
    },
    /// An object or document lacks a field that the sandbox needs.
    #[error("{0} is missing or has the wrong form")]
    Layout(String),
    /// The arguments contradict each other.
    #[error("{0}")]
    Invalid(&'static str),
    /// The awaited request did not come.
    #[error("no such request came within {waited:?}; received: {received:#?}")]
    Timeout {
        /// How long it was awaited.
        waited: Duration,
        /// The path and body of each request that did come.
        received: Vec<String>,
    },
    /// A server could not start.
    #[error("cannot serve on a loopback port: {0}")]
    Serve(#[from] io::Error),
}

impl Error {
    pub(crate) fn unknown(kind: &'static str, name: impl Into<String>) -> Self {
        Self::Unknown { kind, name: name.into() }
    }
}

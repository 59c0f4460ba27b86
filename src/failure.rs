//! How a command fails, and the exit status that says so.

use std::{io, process::ExitCode};

use crate::terminal::style::{BAD, Paint};

/// A command that did not finish. `?` makes a [`Failure::Failed`] of any error.
#[derive(Debug)]
pub(crate) enum Failure {
    /// Exit status 1.
    Failed(anyhow::Error),
    /// Exit status 2: wrong usage or configuration.
    Usage(anyhow::Error),
}

impl Failure {
    pub(crate) fn usage(error: impl Into<anyhow::Error>) -> Self {
        Self::Usage(error.into())
    }

    /// Tells the user, and gives the exit status.
    pub(crate) fn report(&self) -> ExitCode {
        let (error, status) = match self {
            Self::Failed(error) => (error, 1),
            Self::Usage(error) => (error, 2),
        };
        // A reader such as `head` has all it wants.
        let kind = error.downcast_ref::<io::Error>().map(io::Error::kind);
        if kind == Some(io::ErrorKind::BrokenPipe) {
            return ExitCode::SUCCESS;
        }
        anstream::eprintln!("{} {error:#}", "error:".paint(BAD));
        ExitCode::from(status)
    }
}

impl<E: Into<anyhow::Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}

//! Where the database is.

use std::{
    fmt,
    path::{self, PathBuf},
};

use url::Url;

/// A database's address. It prints without the user, password or options.
#[derive(Clone)]
pub(crate) enum Location {
    Postgres(Url),
    Sqlite(PathBuf),
}

impl Location {
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        if let Some(rest) = text.strip_prefix("sqlite:") {
            let rest = rest.strip_prefix("//").unwrap_or(rest);
            let path = rest.split_once('?').map_or(rest, |(path, _options)| path);
            if path.is_empty() || path == ":memory:" {
                return Err("SQLite needs a file, such as sqlite://hedgewatch.db".to_owned());
            }
            let path = match (path.strip_prefix("~/"), etcetera::home_dir()) {
                (Some(below), Ok(home)) => home.join(below),
                _ => path.into(),
            };
            return path::absolute(path).map(Self::Sqlite).map_err(|error| error.to_string());
        }
        match Url::parse(text) {
            // An `@` past the host means that part of the password was taken for the host.
            Ok(url)
                if matches!(url.scheme(), "postgres" | "postgresql")
                    && !url[url::Position::BeforePath..].contains('@') =>
            {
                Ok(Self::Postgres(url))
            }
            _ => Err("a database URL is sqlite://path or postgres://user:password@host/name, \
                      with any / ? # or @ in the password percent-encoded"
                .to_owned()),
        }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Postgres(url) => {
                write!(
                    formatter,
                    "postgres://{}",
                    &url[url::Position::BeforeHost..url::Position::AfterPath]
                )
            }
            Self::Sqlite(path) => write!(formatter, "sqlite://{}", path.display()),
        }
    }
}

impl fmt::Debug for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

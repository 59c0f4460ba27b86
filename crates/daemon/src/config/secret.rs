//! Values that may be secrets: written in place, or taken from the environment or a file.

use std::{collections::BTreeMap, env, fmt, path::Path};

use secrecy::{ExposeSecret, SecretString};
use serde::Deserialize;
use toml::Spanned;

use super::{
    error::{ConfigError, Source},
    read_text,
};

/// A secret as the file gives it.
#[derive(Clone, Deserialize)]
#[serde(untagged, deny_unknown_fields)]
#[serde(expecting = r#"expected text, { env = "NAME" } or { file = "path" }"#)]
pub(crate) enum Secret {
    Text(String),
    Number(i64),
    Environment { env: String },
    File { file: String },
}

impl fmt::Debug for Secret {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Secret")
    }
}

/// A secret's value, and where it was given.
#[derive(Debug, Clone)]
pub(crate) struct Given {
    value: SecretString,
    place: String,
}

impl Given {
    pub(crate) fn new(place: impl Into<String>, value: &str) -> Self {
        Self { value: value.trim().into(), place: place.into() }
    }

    pub(crate) fn read(secret: &Spanned<Secret>, source: Source<'_>) -> Result<Self, ConfigError> {
        let place = source.place(&secret.span());
        let value = match secret.get_ref() {
            Secret::Text(text) => Ok(text.clone()),
            Secret::Number(number) => Ok(number.to_string()),
            Secret::Environment { env } => {
                env::var(env).map_err(|_| format!("the environment variable {env} is not set"))
            }
            Secret::File { file } => {
                let path = source.path.parent().unwrap_or(Path::new("")).join(file);
                read_text(&path).map_err(|error| error.to_string())
            }
        };
        match value {
            Ok(value) if value.trim().is_empty() => {
                Err(ConfigError::new(place, "the value is empty"))
            }
            Ok(value) => Ok(Self::new(place, &value)),
            Err(problem) => Err(ConfigError::new(place, problem)),
        }
    }

    pub(crate) fn expose(&self) -> &str {
        self.value.expose_secret()
    }

    /// Converts the value. The error that `convert` gives must not repeat it.
    pub(crate) fn parse<T, E: fmt::Display>(
        &self,
        convert: impl FnOnce(&str) -> Result<T, E>,
    ) -> Result<T, ConfigError> {
        convert(self.expose()).map_err(|problem| ConfigError::new(&self.place, problem))
    }
}

/// The keys of a table whose meaning depends on its kind. Each is taken once.
#[derive(Debug)]
pub(crate) struct Keys {
    place: String,
    values: BTreeMap<String, Given>,
    asked: Vec<&'static str>,
}

/// Such a table as the file gives it.
pub(super) type Table = Spanned<BTreeMap<String, Spanned<Secret>>>;

impl Keys {
    pub(super) fn read(table: &Table, source: Source<'_>) -> Result<Self, ConfigError> {
        let read = |(key, secret): (&String, _)| Ok((key.clone(), Given::read(secret, source)?));
        let values = table.get_ref().iter().map(read).collect::<Result<_, ConfigError>>()?;
        Ok(Self { place: source.place(&table.span()), values, asked: Vec::new() })
    }

    pub(crate) fn optional(&mut self, key: &'static str) -> Option<Given> {
        self.asked.push(key);
        self.values.remove(key)
    }

    pub(crate) fn required(&mut self, key: &'static str) -> Result<Given, ConfigError> {
        self.optional(key).ok_or_else(|| self.error(format!("missing key `{key}`")))
    }

    pub(crate) fn error(&self, problem: impl fmt::Display) -> ConfigError {
        ConfigError::new(&self.place, problem)
    }

    /// Refuses any key that was not taken.
    pub(crate) fn finish(self) -> Result<(), ConfigError> {
        let Some((key, given)) = self.values.first_key_value() else { return Ok(()) };
        let problem = format!("unknown key `{key}`, expected one of `{}`", self.asked.join("`, `"));
        Err(ConfigError::new(&given.place, problem))
    }
}

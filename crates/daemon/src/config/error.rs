//! What is wrong with a configuration, and where.

use std::{fmt, ops::Range};

/// A configuration that cannot be used. It never quotes the file, which may hold secrets.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{place}: {problem}")]
pub struct ConfigError {
    place: String,
    problem: String,
}

impl ConfigError {
    pub(crate) fn new(place: impl Into<String>, problem: impl fmt::Display) -> Self {
        let problem = crate::wording::printable(&problem.to_string());
        Self { place: place.into(), problem }
    }
}

/// Turns spans of a file's text into places.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Source<'a> {
    pub(crate) path: &'a std::path::Path,
    pub(crate) text: &'a str,
}

impl Source<'_> {
    pub(crate) fn place(&self, span: &Range<usize>) -> String {
        let before = self.text.get(..span.start).unwrap_or(self.text);
        format!("{}, line {}", self.path.display(), before.matches('\n').count() + 1)
    }

    pub(crate) fn error(&self, span: &Range<usize>, problem: impl fmt::Display) -> ConfigError {
        ConfigError::new(self.place(span), problem)
    }

    /// Names the key too, where the fault is in a value.
    pub(crate) fn parse_error(&self, error: &toml::de::Error) -> ConfigError {
        let Some(span) = error.span() else {
            return ConfigError::new(self.path.display().to_string(), error.message());
        };
        let line = self.text.get(..span.start).and_then(|before| before.rsplit('\n').next());
        let key = line.and_then(|line| line.split_once('=')).map(|(key, _)| key.trim());
        let is_key = |key: &&str| key.chars().all(|c| c.is_ascii_lowercase() || "_.".contains(c));
        let start = span.start - line.map_or(0, str::len);
        let whole_line = self.text.get(start..).and_then(|rest| rest.lines().next());
        let problem = match error.message().rsplit_once(", expected") {
            // Text in the wrong place may be a secret.
            Some((found, expected)) if found.starts_with("invalid type: string") => {
                format!(
                    "found text, expected{}",
                    expected.replace("f64", "a number without quotes")
                )
            }
            _ if error.message().starts_with("string values must be quoted") => {
                r#"put the value in quotes, as in "60%" or "15s""#.to_owned()
            }
            _ => error
                .message()
                .replace("unknown field", "unknown key")
                .replace("missing field", "missing key"),
        };
        let problem = problem + hint(error.message(), whole_line.unwrap_or_default());
        match key.filter(is_key) {
            Some(key) => self.error(&span, format!("{key}: {problem}")),
            None => self.error(&span, problem),
        }
    }
}

/// The likely cause of a fault that the parser describes in its own terms.
fn hint(message: &str, line: &str) -> &'static str {
    let has_thousands = |(before, after): (&str, &str)| {
        before.ends_with(|c: char| c.is_ascii_digit())
            && after.chars().take_while(char::is_ascii_digit).count() == 3
    };
    let is_grouped = line.split(',').zip(line.split(',').skip(1)).any(has_thousands);
    if line.contains(['\u{a0}', '\u{202f}', '“', '”', '‘', '’']) {
        "; this line has a non-breaking space or a curly quote, which a word processor may have put in"
    } else if is_grouped {
        "; write thousands as 48000 or 48_000, with no comma"
    } else if message.contains("map, expected a sequence") {
        "; each entry starts with a header in double brackets, such as [[position]]"
    } else {
        ""
    }
}

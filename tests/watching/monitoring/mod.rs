//! The files under `config/`, against the real daemon, Prometheus and Alertmanager.

mod dashboard;
mod examples;
mod metrics;
mod rules;
mod stack;

use std::{
    fs,
    path::{Path, PathBuf},
};

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A file of the repository with these replacements, each of which must apply.
#[track_caller]
fn shipped(path: &str, replacements: &[(&str, &str)]) -> String {
    let mut text = fs::read_to_string(in_repository(path)).unwrap();
    for (old, new) in replacements {
        assert!(text.contains(old), "{old:?} is not in {path}");
        text = text.replace(old, new);
    }
    text
}

/// The words of a text that are metrics' names.
fn metric_names(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|it: char| !(it.is_ascii_alphanumeric() || "_:".contains(it)));
    words.filter(|word| word.starts_with("hedgewatch_"))
}

/// The names of the metrics in the text of `/metrics`.
fn exported(metrics: &str) -> impl Iterator<Item = &str> {
    metrics.lines().filter_map(|line| line.strip_prefix("# TYPE ")?.split(' ').next())
}

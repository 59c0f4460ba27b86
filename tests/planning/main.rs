//! `optimize`, `simulate`, `sweep` and `backtest`, through the real binary.

#![cfg(test)]

mod backtest;
mod optimize;
#[path = "../support/outside.rs"]
mod outside;
mod plots;
mod range;
mod refusals;
mod simulate;
mod sweep;

use std::process::{Command, Output};

use serde_json::Value;

fn hedgewatch<'a>(arguments: impl IntoIterator<Item = &'a str>) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hedgewatch"));
    command.args(arguments).env_remove("CLICOLOR_FORCE").output().unwrap()
}

/// What a command prints. It must succeed, and say nothing else.
#[track_caller]
fn text(command: &str) -> String {
    let output = hedgewatch(command.split(' '));
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && complaint.is_empty(), "{command}: {complaint}");
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn json(command: &str) -> Value {
    serde_json::from_str(&text(&format!("{command} --json"))).unwrap()
}

#[track_caller]
fn assert_near(actual: &Value, expected: f64, tolerance: f64) {
    let near = actual.as_f64().is_some_and(|actual| (actual - expected).abs() <= tolerance);
    assert!(near, "{actual} is not {expected} ± {tolerance}");
}

/// The first cell of the one row that is marked as the best.
#[track_caller]
fn best_row(text: &str) -> &str {
    let marked: Vec<_> = text.lines().filter(|line| line.ends_with("< best")).collect();
    assert_eq!(marked.len(), 1, "{text}");
    marked[0].split_whitespace().next().unwrap()
}

fn last_line(text: &str) -> &str {
    text.lines().last().unwrap()
}

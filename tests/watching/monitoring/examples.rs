//! The example configurations, and the script that makes Compose's passwords.

use std::{fs, process::Command};

use hedgewatch_sandbox::wallet;

use super::{in_repository, shipped};
use crate::harness::{Outcome, Rig, assert_says};

/// Runs `check`, which sends nothing to the channels, with the variables that the examples name.
fn check(rig: &Rig) -> Outcome {
    let mut command = rig.command(&["check", "--wallet", &wallet(1)]);
    for name in ["HEARTBEAT_URL", "NOTIFY_URL", "PROVIDER_URL"] {
        command.env(name, rig.sandbox.receiver().url("/long-and-random"));
    }
    command.envs([("TELEGRAM_TOKEN", "42:planted"), ("COINGECKO_KEY", "CG-planted")]);
    Outcome::of(&mut command).exits(0)
}

fn passwords(rig: &Rig, arguments: &[&str]) -> String {
    let mut script = Command::new("sh");
    script.arg(in_repository("config/compose/passwords")).args(arguments).current_dir(rig.home());
    Outcome::of(&mut script).exits(0).stdout
}

#[test]
fn the_example_watches_its_wallet() {
    let rig = Rig::new();
    rig.open_baseline();
    let placeholder = format!("0x{}", "a".repeat(64));
    let own = (&*placeholder, &*wallet(1));
    rig.configure_exactly(&shipped("config/hedgewatch.example.toml", &[own]));
    assert_says(&check(&rig).stdout, &["main read in full", "telegram", "ntfy"]);
}

#[test]
fn the_options_in_composes_configuration_are_valid_once_uncommented() {
    let rig = Rig::new();
    rig.open_baseline();
    passwords(&rig, &[]);
    // A comment has a space after its `#`, and an option has none.
    let edits = [("/run/passwords", rig.home().to_str().unwrap()), ("# ", "## "), ("\n#", "\n")];
    rig.configure_exactly(&shipped("config/compose/hedgewatch.toml", &edits));
    assert_says(&check(&rig).stdout, &["telegram", "ntfy"]);
}

#[test]
fn passwords_are_random_kept_and_shown_only_on_request() {
    let (rig, other) = (Rig::new(), Rig::new());
    assert_eq!(passwords(&rig, &[]), "");
    let [page, grafana] =
        ["hedgewatch", "grafana"].map(|name| fs::read_to_string(rig.home().join(name)).unwrap());
    assert_eq!((page.len(), grafana.len()), (32, 32));
    assert_ne!(page, grafana);
    assert_says(&passwords(&rig, &["show"]), &[&page, &grafana]);
    assert!(!passwords(&other, &["show"]).contains(&page));
}

//! `--pair` on the planning commands.

use serde_json::Value;

use crate::support::{FIGURES, Folder, assert_figures, assert_says, day};

const QUICK: &str = "--paths 2000 --reward-rate 1.5 --json";

fn flags(figures: &Value) -> String {
    let [a, b, correlation] = ["vol_a", "vol_b", "correlation"].map(|key| &figures[key]);
    format!("--vol-a {a} --vol-b {b} --correlation {correlation}")
}

#[test]
fn a_pair_gives_what_its_figures_would() {
    let folder = Folder::new();
    let typed = flags(&folder.run("calibrate a.csv b.csv --json --window 60").json());
    for command in ["optimize", "simulate", "sweep --vary collateral-ratio=2,3"] {
        let paired = folder.run(&format!("{command} {QUICK} --pair a.csv b.csv --window 60"));
        let expected = folder.run(&format!("{command} {QUICK} {typed}")).json();
        assert!(expected["rows"].is_array());
        assert_eq!(paired.json()["rows"], expected["rows"], "{command}");
        assert_says(&paired.stderr, &["a.csv", "Calibrated on 60 daily returns"]);
    }
}

#[test]
fn optimize_repeats_its_advice_at_the_ends_of_the_intervals() {
    let folder = Folder::new();
    let intervals = &folder.run("calibrate a.csv b.csv --json").json()["intervals"];
    let document = folder.run(&format!("optimize {QUICK} --pair a.csv b.csv")).json();
    assert_figures(&document["calibration"], FIGURES);

    let cases = document["uncertainty"].as_array().unwrap();
    let [calm, wild, apart, _] = &cases[..] else { panic!("{cases:?}") };
    assert_eq!((&calm["vol_a"], &wild["vol_b"]), (&intervals["vol_a"][0], &intervals["vol_b"][1]));
    assert_eq!(apart["correlation"], intervals["correlation"][0]);
    for case in cases {
        let typed = folder.run(&format!("optimize {QUICK} {}", flags(case))).json();
        assert_eq!(case["recommended"], typed["recommended"]);
    }
    let hedge = |holder: &Value| holder["recommended"]["hedge_ratio"].as_f64().unwrap();
    assert!(hedge(calm) > hedge(&document) && hedge(&document) > hedge(wild));

    let text = folder.run("optimize --paths 2000 --pair a.csv b.csv").stdout;
    assert_says(&text, &["Ends of the 95% intervals", "high volatility"]);
}

#[test]
fn a_flag_or_a_sweep_overrides_the_pair() {
    let folder = Folder::new();
    let fixed =
        folder.run(&format!("optimize {QUICK} --pair a.csv b.csv --correlation 0.9")).json();
    let cases = fixed["uncertainty"].as_array().unwrap();
    assert_eq!(cases.iter().map(|case| &case["correlation"]).collect::<Vec<_>>(), [0.9, 0.9]);

    let swept = folder.run(&format!("sweep {QUICK} --pair a.csv b.csv --vary correlation=0.9"));
    assert_eq!(swept.json()["rows"][0]["recommended"], fixed["recommended"]);
}

#[test]
fn a_stablecoin_leg_is_pointed_out() {
    let folder = Folder::new();
    folder.write("usd.csv", "snapped_at,price", |t| format!("{},1", day(t)));
    let run = |flags| folder.run(&format!("optimize {QUICK} --pair a.csv usd.csv{flags}"));
    assert_says(&run("").stderr, &["usd.csv moves like a stablecoin; try --hedge-legs a"]);
    let unhedged = run(" --hedge-legs a");
    assert!(unhedged.json()["calibration"]["correlation"].is_null());
    assert!(!unhedged.stderr.contains("stablecoin"));
}

#[test]
fn flags_for_prices_need_a_pair() {
    for flags in ["--window 60", "--column close", "--pair a.csv"] {
        Folder::new().run(&format!("simulate {flags}")).assert_fails(2, &["--pair"]);
    }
}

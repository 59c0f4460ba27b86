use std::{
    fs,
    path::Path,
    process::{Command, Output},
};

use hedgewatch_sandbox::Sandbox;
use jiff::{Timestamp, ToSpan, civil::date, tz::Offset};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::{assert_near, outside};

/// Thirty returns and ten days, so that 80 days of prices give 40 windows, from 2025-01-31.
const BRIEF: &str = "a.csv b.csv --window 30 --horizon-days 10 --reward-rate 150% --paths 500";

/// A wobbling price of coin 0 or 1.
fn wobble(coin: usize, day: i32) -> f64 {
    let a = 1.0 + f64::from(day * 37 % 101) / 500.0;
    if coin == 0 { a } else { a * (2.0 + f64::from(day * day * 7 % 53) / 200.0) }
}

/// a.csv and b.csv, for the 80 days from 2025-01-01.
fn folder(price: impl Fn(usize, i32) -> Option<f64>) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (coin, name) in ["a.csv", "b.csv"].into_iter().enumerate() {
        let row =
            |day: i32| Some(format!("{},{}\n", date(2025, 1, 1) + day.days(), price(coin, day)?));
        let rows: String = (0..80).filter_map(row).collect();
        fs::write(folder.path().join(name), format!("snapped_at,price\n{rows}")).unwrap();
    }
    folder
}

fn wobbling() -> TempDir {
    folder(|coin, day| Some(wobble(coin, day)))
}

fn run(folder: impl AsRef<Path>, command: &str) -> Output {
    let mut binary = Command::new(env!("CARGO_BIN_EXE_hedgewatch"));
    // Borrowed, so that a temporary folder outlives the run.
    binary.current_dir(&folder).args(command.split(' ')).env_clear();
    // Nothing listens here.
    binary.env("HEDGEWATCH_COINGECKO_URL", "http://127.0.0.1:1").output().unwrap()
}

#[track_caller]
fn text(folder: impl AsRef<Path>, command: &str) -> String {
    let output = run(folder, command);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn backtest(folder: impl AsRef<Path>, arguments: &str) -> Value {
    serde_json::from_str(&text(folder, &format!("backtest {arguments} --json"))).unwrap()
}

fn column(entries: &Value, key: &str) -> Value {
    entries.as_array().unwrap().iter().map(|entry| entry[key].clone()).collect()
}

#[test]
fn lists_the_fixed_hedges_then_none_then_the_recommended_one() {
    let found = backtest(wobbling(), &format!("{BRIEF} --hedge 0.7,40%"));
    assert_eq!(column(&found["rows"], "kind"), json!(["fixed", "fixed", "fixed", "recommended"]));
    assert_eq!((&found["windows"], &found["independent_windows"]), (&json!(40), &json!(4)));
    assert_eq!((&found["start"], &found["end"]), (&json!("2025-01-31"), &json!("2025-03-21")));

    let fixed = backtest(wobbling(), &format!("{BRIEF} --hedge 0.7,40% --fixed-only --threads 3"));
    assert_eq!(column(&fixed["rows"], "hedge_ratio"), json!([0.7, 0.4, 0.0]));
    assert_eq!(fixed["rows"].as_array().unwrap()[..], found["rows"].as_array().unwrap()[..3]);
}

#[test]
fn fixed_hedges_alone_take_fewer_paths() {
    let folder = wobbling();
    let paths = |flags| backtest(&folder, &format!("a.csv b.csv {flags}"))["paths"].clone();
    assert_eq!(paths("--horizon-days 10"), 10_000);
    assert_eq!(paths("--horizon-days 10 --fixed-only"), 2000);
    assert_eq!(paths("--horizon-days 10 --paths 7 --fixed-only"), 7);
}

#[test]
fn changing_later_prices_moves_no_earlier_decision() {
    for weighting in ["", " --half-life 10"] {
        let decisions = |from: i32| {
            let jolt = |day| if day >= from && day % 2 == 0 { 1.6 } else { 1.0 };
            let folder = folder(|coin, day| Some(wobble(coin, day) * jolt(day)));
            backtest(folder, &format!("{BRIEF}{weighting}"))["decisions"]
                .as_array()
                .unwrap()
                .clone()
        };
        // The first decision is on day 30, so the one at 20 is the first to see day 50.
        let (before, after) = (decisions(80), decisions(50));
        assert!(before[..20].iter().all(|decision| decision["recommended"].is_object()));
        assert_eq!(before[..20], after[..20]);
        assert_ne!(before[20]["recommended"], after[20]["recommended"]);
    }
}

#[test]
fn a_days_decision_rests_on_what_calibrate_gives_for_that_day() {
    let (folder, weighted) = (wobbling(), format!("{BRIEF} --half-life 10"));
    let one = backtest(&folder, &format!("{weighted} --start 2025-02-10 --end 2025-02-20"));
    assert_eq!(one["decisions"], json!([backtest(&folder, &weighted)["decisions"][10]]));
    let command = "calibrate a.csv b.csv --window 30 --half-life 10 --end 2025-02-10 --json";
    let estimate: Value = serde_json::from_str(&text(&folder, command)).unwrap();
    for key in ["vol_a", "vol_b", "correlation"] {
        assert_near(&one["decisions"][0][key], estimate[key].as_f64().unwrap(), 0.0);
    }
}

#[test]
fn a_glob_of_monthly_files_gives_what_the_whole_file_does() {
    let folder = wobbling();
    let whole = fs::read_to_string(folder.path().join("a.csv")).unwrap();
    // The names do not sort as the months do.
    for (name, month) in [("jan", "2025-01"), ("feb", "2025-02"), ("mar", "2025-03")] {
        let rows: Vec<_> = whole.lines().filter(|row| row.starts_with(month)).collect();
        let part = format!("snapped_at,price\n{}\n", rows.join("\n"));
        fs::write(folder.path().join(format!("a-{name}.csv")), part).unwrap();
    }
    assert_eq!(backtest(&folder, &BRIEF.replace("a.csv", "a-*.csv")), backtest(&folder, BRIEF));
}

#[test]
fn ids_give_what_files_of_the_same_prices_do() {
    let (sandbox, folder) = (Sandbox::start().unwrap(), tempfile::tempdir().unwrap());
    let today = Offset::UTC.to_datetime(Timestamp::now()).date();
    // A hundred days, of which the last is yesterday.
    let date = |day: i32| today - (100 - day).days();
    for (coin, (id, file)) in [("aaa", "a.csv"), ("bbb", "b.csv")].into_iter().enumerate() {
        let point = |day| (Offset::UTC.to_timestamp(date(day).into()).unwrap(), wobble(coin, day));
        sandbox.world().set_market_price(id, 1.0).unwrap();
        sandbox.world().set_history(id, (0..100).map(point)).unwrap();
        let rows: Vec<_> =
            (0..100).map(|day| format!("{},{}\n", date(day), wobble(coin, day))).collect();
        fs::write(folder.path().join(file), format!("snapped_at,price\n{}", rows.concat()))
            .unwrap();
    }
    let service = format!("--coingecko-url {} --defillama-url off", sandbox.coingecko().url());
    // With a start, only the days that it needs are fetched.
    for (start, windows) in [(String::new(), 60), (format!(" --start {}", date(70)), 20)] {
        let flags = format!("{BRIEF} --fixed-only {service} --end {}{start}", date(99));
        let from_files = backtest(&folder, &flags);
        assert_eq!(from_files["windows"], windows);
        for coins in ["aaa bbb", "a.csv coingecko:bbb"] {
            assert_eq!(
                backtest(&folder, &flags.replace("a.csv b.csv", coins)),
                from_files,
                "{coins}"
            );
        }
    }
}

#[test]
fn a_gap_is_counted_and_named() {
    let folder = folder(|coin, day| ((coin, day) != (1, 50)).then(|| wobble(coin, day)));
    let found = backtest(&folder, BRIEF);
    assert_eq!((&found["windows"], &found["windows_with_gaps"]), (&json!(29), &json!(11)));
    assert!(found["warnings"].to_string().contains("b.csv has no price for 2025-02-20"));
    assert!(text(&folder, &format!("backtest {BRIEF}")).contains("gap in the prices: 11 windows"));
}

#[test]
fn with_no_earlier_prices_nothing_is_predicted() {
    let found = backtest(wobbling(), "a.csv b.csv --horizon-days 10 --hedge 0.6");
    assert_eq!(found["windows"], 70);
    assert_eq!(column(&found["rows"], "predicted_liquidation_probability"), json!([null, null]));
    assert!(found["warnings"].to_string().contains("try --start 2025-01-31"));
}

#[test]
fn says_when_the_risk_was_understated_and_when_nothing_was_viable() {
    // Calm, and then a climb of 8% a day that no estimate of volatility foresees.
    let climb = |day: i32| 1.08_f64.powi((day - 35).max(0));
    let folder = folder(|coin, day| Some(wobble(coin, day).powf(0.1) * climb(day)));
    let report = text(&folder, &format!("backtest {BRIEF} --hedge 1"));
    assert!(report.contains("rest on 4 independent windows"), "{report}");
    assert!(report.contains("probably understated the risk"), "{report}");
    let report = text(wobbling(), &format!("backtest {BRIEF} --entry-cost 50%"));
    assert!(report.contains("No hedge was viable on any day"), "{report}");
    assert!(!report.contains("understated"), "{report}");
}

#[test]
fn extreme_prices_print_only_finite_numbers() {
    let prices: [fn(i32) -> f64; 2] = [|_| 1.0, |day| if day < 79 { 1e-15 } else { 1e15 }];
    for price in prices {
        let report = text(folder(|_, day| Some(price(day))), &format!("backtest {BRIEF}"));
        assert!(!report.contains("NaN") && !report.contains("inf"), "{report}");
    }
}

#[test]
fn refuses_what_makes_no_sense_for_a_backtest() {
    let cases = [
        ("--vol-a 0.9", 2, "--vol-a does not apply"),
        ("--correlation 0.5", 2, "--correlation does not apply"),
        ("--jump-rate 4", 2, "--jump-rate does not apply"),
        ("--jump-variance added", 2, "--jump-variance does not apply"),
        ("--pair a.csv b.csv", 2, "--pair"),
        ("--window 10", 2, "--window"),
        ("--start soon", 2, "2026-03-19"),
        ("--start 2025-02-01 --end 2025-03-01", 2, "is not closed by --end 2025-03-01"),
        ("--hedge 0.9 --collateral-ratio 1", 2, "--hedge 90%"),
        ("--horizon-days 80", 1, "81 days running, and the longest run is 80"),
        ("--horizon-days 5 --start 2026-01-01", 1, "from 2025-01-01 to 2025-03-21"),
        ("--end 2024-01-01", 1, "no days in common"),
    ];
    let folder = wobbling();
    for (flags, status, mention) in cases {
        let output = run(&folder, &format!("backtest a.csv b.csv {flags}"));
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!((output.status.code(), output.stdout.len()), (Some(status), 0), "{message}");
        assert!(message.contains(mention), "{flags}: {message}");
    }
    let help = text(&folder, "backtest --help");
    assert!(
        help.contains("--reward-rate") && !help.contains("--vol-a") && !help.contains("--jump")
    );
}

#[test]
fn real_files_match_a_separate_calculation_in_python() {
    let Some(folder) = outside::data("prices/bybit") else { return };
    let arguments = "SUIUSDT.csv CETUSUSDT.csv --end 2025-11-13 --hedge 0.6,1 --paths 200";
    let found = backtest(folder, arguments);
    assert_eq!((&found["windows"], &found["start"]), (&json!(467), &json!("2024-05-06")));
    let expected = [
        (93.0, -0.007_752_192_011, 0.064_390_912_719),
        (194.0, -0.060_407_539_556, 0.335_994_096_238),
    ];
    for (index, (liquidated, mean, closed_form)) in expected.into_iter().enumerate() {
        let row = &found["rows"][index];
        assert_near(&row["liquidated_share"], liquidated / 467.0, 1e-12);
        assert_near(&row["net"]["mean"], mean, 1e-9);
        assert_near(&row["closed_form_liquidation_probability"], closed_form, 1e-9);
    }
}

#[test]
fn a_range_is_relative_to_each_windows_first_day() {
    // A doubles on 2025-02-20. The ten windows that open before that and close on or after it are
    // out of range for 1 to 10 of their days: 55 of all 40 windows' 400.
    let folder =
        folder(|coin, day| Some(wobble(0, day) * if coin == 0 && day >= 50 { 2.0 } else { 1.0 }));
    let found = backtest(&folder, &format!("{BRIEF} --range 0.8,1.25"));
    assert_near(&found["in_range_share"], 1.0 - 55.0 / 400.0, 1e-12);
    assert!(found["predicted_in_range_share"].as_f64().is_some_and(|share| share < 1.0));
    assert!(
        text(&folder, &format!("backtest {BRIEF} --range 0.8,1.25")).contains("on 86.2% of days")
    );

    let outside = backtest(&folder, &format!("{BRIEF} --range 1.5,3 --fixed-only"));
    assert_near(&outside["in_range_share"], 55.0 / 400.0, 1e-12);
    assert!(outside["warnings"].to_string().contains("relative to each window's first price"));
}

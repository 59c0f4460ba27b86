use std::fs;

use serde_json::{Value, json};

use crate::support::{FIGURES, Folder, assert_figures, assert_says, day, price};

#[test]
fn it_says_what_it_read_and_what_it_found() {
    let folder = Folder::new();
    let document = folder.run("calibrate a.csv b.csv --json").json();
    assert_figures(&document, FIGURES);
    let [returns, start, end, warnings] =
        ["returns", "start", "end", "warnings"].map(|k| &document[k]);
    assert_eq!(json!([returns, start, end, warnings]), json!([90, "2025-01-30", "2025-04-30", []]));
    let layout = json!([{"format": "table", "column": "close", "time": "close"}]);
    assert_eq!(document["sources"][1]["layouts"], layout);

    let run = folder.run("calibrate a.csv b.csv");
    let parts = [
        "a.csv: 120 days from 2025-01-01 to 2025-04-30",
        "CoinGecko export (snapped_at), column \"price\"; each price is at its own time stamp",
        "90 daily returns from 2025-01-30 to 2025-04-30",
        "170.4%  147.1% to 197.4%",
        "0.80 to 0.91",
    ];
    assert_says(&run.stdout, &parts);
    assert_eq!(run.stderr, "");
}

#[test]
fn the_window_can_be_moved_and_weighted() {
    let run = |flags| Folder::new().run(&format!("calibrate a.csv b.csv --json {flags}")).json();
    let (ended, weighted) = (run("--window 30 --end 2025-03-01"), run("--half-life 20"));
    assert_figures(&ended, [1.720_461_261_954, 1.922_574_470_205, 0.838_930_851_016]);
    assert_figures(&weighted, [1.709_591_945_477, 2.215_134_146_464, 0.878_427_716_622]);
}

#[test]
fn each_flag_settles_its_own_file() {
    let folder = Folder::new();
    folder.write("odd.csv", "sent;day;x;y", |t| {
        let price = price(1, t).to_string().replace('.', ",");
        format!("2026-01-01;{} 09:00;7;{price}", day(t - 1).strftime("%d.%m.%y"))
    });
    folder.run("calibrate a.csv odd.csv").assert_fails(2, &["odd.csv, line 1", "--column"]);
    let flags = "--column auto,y --date-column ,2 --date-order dmy --decimal-mark point,comma \
                 --time auto,close --time-zone +09:00";
    assert_figures(&folder.run(&format!("calibrate a.csv odd.csv --json {flags}")).json(), FIGURES);
}

#[test]
fn rolling_estimates_come_as_a_table_csv_json_or_plot() {
    let folder = Folder::new();
    let run = |flags| folder.run(&format!("calibrate a.csv b.csv --rolling{flags}"));
    let document = run(" --json --plot rolling.svg").json();
    let rows = document["rolling"].as_array().unwrap();
    assert_eq!((rows.len(), &rows[0]["end"]), (30, &json!("2025-04-01")));
    assert_figures(&rows[29], FIGURES);

    let csv = run(" --csv").stdout;
    let cells = |line: Option<&str>| line.unwrap().split(',').map(String::from).collect::<Vec<_>>();
    let numbers = cells(csv.lines().last()).into_iter().map(|cell| cell.parse::<f64>().ok());
    let last: Value = cells(csv.lines().next()).into_iter().zip(numbers).collect();
    assert_figures(&last, FIGURES);
    assert_eq!(last["correlation_high"], document["intervals"]["correlation"][1]);
    assert_eq!(csv.lines().count(), 31);

    let text = run("").stdout;
    assert_eq!(text.lines().filter(|line| line.starts_with("  2025-04-")).count(), 30);
    let plot = fs::read_to_string(folder.0.path().join("rolling.svg")).unwrap();
    assert_eq!(plot.matches("<polyline").count(), 9);
    assert_says(&plot, &["A is a.csv, B is b.csv", ">2025-04-"]);
}

#[test]
fn rolling_warns_of_a_gap_before_the_last_window() {
    let folder = Folder::new();
    let row = |t| if t == 5 { String::new() } else { format!("{},{}", day(t), price(0, t)) };
    folder.write("a.csv", "snapped_at,price", row);
    assert_eq!(folder.run("calibrate a.csv b.csv").stderr, "");
    let stderr = folder.run("calibrate a.csv b.csv --rolling").stderr;
    assert_says(&stderr, &["warning: a.csv has no price for 2025-01-06"]);
}

#[test]
fn a_flat_price_has_a_null_correlation() {
    let folder = Folder::new();
    folder.write("flat.csv", "snapped_at,price", |t| format!("{},1", day(t)));
    let document = folder.run("calibrate a.csv flat.csv --json").json();
    assert_eq!((&document["vol_b"], &document["correlation"]), (&json!(0.0), &Value::Null));
    assert_says(&document["warnings"].to_string(), &["flat.csv is flat"]);
}

#[test]
fn bad_input_gets_one_message_and_its_exit_status() {
    let folder = Folder::new();
    folder.write("later.csv", "date,close", |t| format!("{},1", day(t + 365)));
    folder.write("negative.csv", "date,close", |t| format!("{},{}", day(t), 3 - t));
    fs::write(folder.0.path().join("empty.csv"), "").unwrap();
    for (arguments, status, parts) in [
        ("empty.csv", 1, &["empty.csv: the file is empty"][..]),
        ("negative.csv", 1, &["negative.csv, line 6", "negative"]),
        ("later.csv", 1, &["no days in common", "a.csv has", "later.csv has 120 days from 2026"]),
        ("b.csv --end 2025-01-20", 1, &["only 19 daily returns", "--end"]),
        ("b.csv --window 200 --rolling", 1, &["only 119 daily returns", "200 are needed"]),
        ("c.csv", 2, &["c.csv: there is no such file"]),
        ("b.csv --window 29", 2, &["--window", "at least 30"]),
        ("b.csv --half-life NaN", 2, &["--half-life"]),
        ("b.csv --end 01/02/2025", 2, &["--end", "2026-03-19"]),
        ("b.csv --time noon", 2, &["--time", "instant, close"]),
        ("b.csv --plot a.svg", 2, &["--rolling"]),
    ] {
        folder.run(&format!("calibrate a.csv {arguments}")).assert_fails(status, parts);
    }
}

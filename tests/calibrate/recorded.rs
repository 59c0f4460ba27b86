//! Real vendors' files, against figures from pandas.

use std::fs;

use serde_json::{Value, json};

use crate::{
    outside,
    support::{assert_figures, assert_says, run},
};

#[test]
fn every_recorded_window_matches() {
    let Some(folder) = outside::data("prices") else { return };
    let expected = fs::read(folder.join("expected.json")).unwrap();
    let expected: Value = serde_json::from_slice(&expected).unwrap();
    let mut count = 0;
    for pair in expected["pairs"].as_array().unwrap().iter().chain([&expected["short_windows"]]) {
        let [a, b] = ["file_a", "file_b"].map(|key| pair[key].as_str().unwrap());
        for window in pair["windows"].as_array().unwrap() {
            let (end, returns) = (window["end"].as_str().unwrap(), window["n_returns"].to_string());
            let arguments = ["calibrate", a, b, "--json", "--end", end, "--window", &returns];
            let found = run(&folder, arguments, &[]).json();
            assert_figures(&found, ["vol_a", "vol_b", "corr"].map(|k| window[k].as_f64().unwrap()));
            assert_eq!((&found["start"], &found["end"]), (&window["start"], &window["end"]));
            assert_eq!((&found["returns"], &found["warnings"]), (&window["n_returns"], &json!([])));
            count += 1;
        }
    }
    assert_eq!(count, 65 + 2);
}

#[test]
fn zipped_archives_read_as_their_contents_do() {
    let Some(folder) = outside::data("prices/binance-archive") else { return };
    let found = run(&folder, ["calibrate", "*.zip", "*.csv", "--json"], &[]).json();
    assert_eq!((&found["vol_a"], &found["correlation"]), (&found["vol_b"], &json!(1.0)));
    assert_eq!(found["sources"][0]["days"], 120);
}

#[test]
fn joining_two_vendors_on_their_labels_draws_a_warning() {
    let Some(folder) = outside::data("prices") else { return };
    let (sui, btc) = ("coingecko-csv-snapped/sui-usd-max.csv", "coingecko-csv-eventdate/a/*.csv");
    let found = run(&folder, ["calibrate", sui, btc, "--time", "instant"], &[]);
    assert_says(&found.stderr, &["one day later", "from -0.11 to 0.8", "--time"]);
}

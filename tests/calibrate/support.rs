use std::{fs, path::Path, process::Command};

use jiff::{
    ToSpan,
    civil::{Date, date},
};
use serde_json::Value;
use tempfile::TempDir;

/// Nothing listens here.
const NOWHERE: &str = "http://127.0.0.1:1";

/// The figures of [`price`] over its last 90 returns, from pandas.
pub(crate) const FIGURES: [f64; 3] = [1.704_131_815_249, 2.148_914_400_480, 0.865_964_197_523];

/// Coin 0 or 1 on day 0 to 119.
pub(crate) fn price(coin: usize, t: i32) -> f64 {
    let a = 1.0 + f64::from(t * 37 % 101) / 500.0;
    if coin == 0 { a } else { a * (2.0 + f64::from(t * t * 7 % 53) / 200.0) }
}

pub(crate) fn day(t: i32) -> Date {
    date(2025, 1, 1) + t.days()
}

/// A folder to run in. `a.csv` labels its prices as CoinGecko does, and `b.csv` as candles are.
pub(crate) struct Folder(pub(crate) TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("a.csv", "snapped_at,price", |t| format!("{},{}", day(t), price(0, t)));
        folder.write("b.csv", "date,close", |t| format!("{},{}", day(t - 1), price(1, t)));
        folder
    }

    pub(crate) fn write(&self, name: &str, header: &str, row: impl Fn(i32) -> String) {
        let rows: Vec<_> = (0..120).map(row).collect();
        fs::write(self.0.path().join(name), format!("{header}\n{}\n", rows.join("\n"))).unwrap();
    }

    pub(crate) fn run(&self, arguments: &str) -> Run {
        self.run_with(arguments, &[])
    }

    pub(crate) fn run_with(&self, arguments: &str, variables: &[(&str, &str)]) -> Run {
        run(self.0.path(), arguments.split(' '), variables)
    }
}

pub(crate) fn run<'a>(
    folder: &Path,
    arguments: impl IntoIterator<Item = &'a str>,
    variables: &[(&str, &str)],
) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hedgewatch"));
    command.current_dir(folder).args(arguments).env_clear();
    command.env("HEDGEWATCH_COINGECKO_URL", NOWHERE).env("HEDGEWATCH_DEFILLAMA_URL", NOWHERE);
    let output = command.envs(variables.iter().copied()).output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|s| String::from_utf8(s).unwrap());
    Run { status: output.status.code(), stdout, stderr }
}

#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) status: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Run {
    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        serde_json::from_str(&self.stdout).unwrap()
    }

    #[track_caller]
    pub(crate) fn assert_fails(&self, status: i32, parts: &[&str]) {
        assert_eq!((self.status, self.stdout.as_str()), (Some(status), ""), "{}", self.stderr);
        assert_says(&self.stderr, parts);
    }
}

#[track_caller]
pub(crate) fn assert_says(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}

#[track_caller]
pub(crate) fn assert_figures(document: &Value, expected: [f64; 3]) {
    for (key, expected) in ["vol_a", "vol_b", "correlation"].into_iter().zip(expected) {
        let error = document[key].as_f64().unwrap() - expected;
        assert!(error.abs() < 1e-9, "{key} is not {expected} in {document}");
    }
}

use std::{
    fs,
    path::{Path, PathBuf},
};

use hedgewatch_calibrate::PriceSeries;
use hedgewatch_feeds::prices::{
    CoinId,
    files::{self, FileError, PriceFile, ReadOptions},
};

/// What every fixture holds.
pub(crate) const PRICES: [(&str, f64); 3] =
    [("2026-01-13", 1234.5), ("2026-01-14", 998.25), ("2026-01-15", 1010.125)];

pub(crate) fn series(prices: &[(&str, f64)]) -> PriceSeries {
    let mut series = PriceSeries::default();
    for (date, price) in prices {
        series.insert(date.parse().unwrap(), *price).unwrap();
    }
    series
}

pub(crate) fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/prices/fixtures").join(name)
}

/// Reads these bytes as a file called `prices.csv`.
pub(crate) fn read(bytes: impl AsRef<[u8]>) -> Result<PriceFile, FileError> {
    read_with(bytes, |_| {})
}

pub(crate) fn read_with(
    bytes: impl AsRef<[u8]>,
    set: impl FnOnce(&mut ReadOptions),
) -> Result<PriceFile, FileError> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("prices.csv");
    fs::write(&path, bytes).unwrap();
    let mut options = ReadOptions::default();
    set(&mut options);
    files::read_with(path, &options)
}

pub(crate) fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

pub(crate) fn id(text: &str) -> CoinId {
    text.parse().unwrap()
}

#[track_caller]
pub(crate) fn assert_says(message: &impl ToString, parts: &[&str]) {
    let message = message.to_string();
    for part in parts {
        assert!(message.contains(part), "{message:?} does not say {part:?}");
    }
}

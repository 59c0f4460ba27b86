//! Tells vendors' layouts apart, and what instant each one's dates stand for.

use super::{
    super::{Convention, date, number},
    columns::Columns,
    sample::Sample,
    titles::{self, Role},
};

pub(super) const BINANCE_CLOSE: usize = 4;
const BINANCE_CLOSE_TIME: usize = 6;

/// 2018-02-01, from which CoinGecko's newer export labels a price with the day that it closes.
const COINGECKO_SHIFT: i64 = 1_517_443_200;

/// A format's name, and titles that only it has all of.
const FORMATS: &[(&str, &[&str])] = &[
    (COINGECKO_OLDER, &["snappedat", "price"]),
    (COINGECKO_NEWER, &["eventdate", "closepriceusd"]),
    (COINMARKETCAP, &["timeopen", "timeclose", "close"]),
    ("Yahoo Finance export", &["date", "close", "adjclose"]),
    ("yfinance download", &["price", "close", "high", "low", "open"]),
    ("Investing.com export", &["date", "price", "open", "high", "low", "change"]),
    ("CryptoDataDownload file", &["unix", "date", "symbol", "close"]),
    (COIN_METRICS, &["time", "priceusd"]),
    ("Binance candles", &["close", "closetime"]),
    ("candles", &["open", "high", "low", "close"]),
];
const COINGECKO_OLDER: &str = "CoinGecko export (snapped_at)";
const COINGECKO_NEWER: &str = "CoinGecko export (event_date)";
const COINMARKETCAP: &str = "CoinMarketCap export";
const COIN_METRICS: &str = "Coin Metrics file";

#[derive(Debug, Clone, Copy)]
pub(super) struct Vendor {
    pub(super) name: &'static str,
    /// `None` where nothing in the header says.
    pub(super) convention: Option<Convention>,
    /// Stamps before this second are instants, whatever the convention.
    pub(super) instants_before: i64,
    /// Whether the vendor includes the day of the download, with nothing to mark it.
    pub(super) may_end_unfinished: bool,
}

impl Vendor {
    pub(super) fn recognise(sample: &Sample<'_>, columns: Columns) -> Self {
        let keys: Vec<_> = (0..sample.width()).map(|c| titles::key(sample.title(c))).collect();
        let has_all = |wanted: &[&str]| wanted.iter().all(|key| keys.iter().any(|k| k == key));
        let name = match FORMATS.iter().find(|(_, wanted)| has_all(wanted)) {
            _ if is_binance_archive(sample) => "Binance archive",
            // Other services use the same two titles, with Unix times.
            Some((COIN_METRICS, _)) if number::is_number(sample.first.cell(columns.date)) => {
                "table"
            }
            Some((name, _)) => name,
            None => "table",
        };

        let role = |column| titles::loose_role(sample.title(column));
        let is_candles = (0..sample.width()).any(|column| role(column) == Some(Role::Open));
        let convention = match (role(columns.date), role(columns.price)) {
            (Some(Role::CloseTime), _) | (_, Some(Role::Open)) => Some(Convention::Instant),
            _ if name == COINGECKO_OLDER => Some(Convention::Instant),
            (_, Some(Role::Close | Role::AdjustedClose)) => Some(Convention::Close),
            _ if is_candles || name != "table" => Some(Convention::Close),
            _ => None,
        };
        let instants_before = if name == COINGECKO_NEWER { COINGECKO_SHIFT } else { i64::MIN };
        let may_end_unfinished = is_candles && name != COINMARKETCAP;
        Self { name, convention, instants_before, may_end_unfinished }
    }
}

/// It has no header: just a candle's first and last instant, with its prices in between.
pub(super) fn is_binance_archive(sample: &Sample<'_>) -> bool {
    let is_time = |column| date::is_date(sample.first.cell(column));
    !(0..sample.width()).any(|column| titles::is_known(sample.title(column)))
        && sample.first.cells.len() >= 11
        && is_time(0)
        && is_time(BINANCE_CLOSE_TIME)
}

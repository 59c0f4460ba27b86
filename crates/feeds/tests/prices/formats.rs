//! Each vendor's layout, told by its content.

use std::fs;

use hedgewatch_feeds::prices::files::Convention::{Close, Instant};

use crate::support::{PRICES, fixture, read, series};

#[test]
fn every_vendor_gives_the_same_prices_at_the_same_instants() {
    for (name, format, column, convention) in [
        ("coingecko-snapped.csv", "CoinGecko export (snapped_at)", "price", Instant),
        ("coingecko-event-date.csv", "CoinGecko export (event_date)", "close_price_usd", Close),
        ("coingecko-chart.json", "CoinGecko JSON", "prices", Instant),
        ("coinmarketcap.csv", "CoinMarketCap export", "close", Close),
        ("yfinance.csv", "yfinance download", "Close", Close),
        ("yahoo.csv", "Yahoo Finance export", "Close", Close),
        ("binance-milliseconds.csv", "Binance archive", "5", Close),
        // Microseconds taken for milliseconds give the year 57111 (freqtrade#11465).
        ("binance-microseconds.csv", "Binance archive", "5", Close),
        ("binance.zip", "Binance archive", "5", Close),
        ("binance-futures.csv", "Binance candles", "close", Close),
        ("bybit.csv", "candles", "close", Close),
        ("investing.csv", "Investing.com export", "Price", Close),
        ("cryptodatadownload.csv", "CryptoDataDownload file", "Close", Close),
        ("coinmetrics.csv", "Coin Metrics file", "PriceUSD", Close),
        ("deepbook.json", "DeepBook bars", "close", Instant),
    ] {
        let file = read(fs::read(fixture(name)).unwrap()).unwrap();
        assert_eq!(file.series(), &series(&PRICES), "{name}");
        let [layout] = file.layouts() else { panic!("{name} has several layouts") };
        assert_eq!(
            (layout.format, &*layout.column, layout.convention),
            (format, column, convention)
        );
        assert_eq!(file.warnings(), [""; 0], "{name}");
    }
}

#[test]
fn coingeckos_newer_export_is_shifted_only_from_february_2018() {
    let file = read(
        "event_date,close_price_usd\n\
         2018-01-31 00:00:00 UTC,1\n2018-02-01 00:00:00 UTC,2\n2018-02-02 00:00:00 UTC,3\n",
    );
    let expected = [("2018-01-31", 1.0), ("2018-02-02", 2.0), ("2018-02-03", 3.0)];
    assert_eq!(file.unwrap().series(), &series(&expected));
}

#[test]
fn zeros_before_a_listing_are_no_prices() {
    let file = read("snapped_at,price\n2026-01-11,0.0\n2026-01-12,0\n2026-01-13,2.5\n").unwrap();
    assert_eq!(file.series(), &series(&[("2026-01-13", 2.5)]));
    assert_eq!(file.notes(), ["2 rows have an empty or zero price"]);
}

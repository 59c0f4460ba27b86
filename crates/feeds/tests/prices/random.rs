//! Random series in random dialects, and random damage.

use std::fs;

use hedgewatch_calibrate::PriceSeries;
use jiff::{
    ToSpan,
    civil::{Date, date},
    tz::Offset,
};
use proptest::{
    collection::vec,
    prelude::*,
    sample::{Index, select},
    test_runner::{Config, RngSeed},
};

use crate::support::{fixture, read, utf16};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

const DATE_PATTERNS: &[&str] = &[
    "%F",
    "%F %T UTC",
    "%FT%T.000Z",
    "%d/%m/%Y",
    "%-m/%-d/%Y",
    "%d.%m.%y",
    "%m/%d/%y %I:%M %p",
    "%y-%m-%d",
    "%b %d, %Y",
    "%-d %B %Y",
    "%Y%m%d",
    "%s",
    "%s000",
];

const PRICE_CELL: &str = r"[0-9]{1,3}\.[0-9]{0,9}|[0-9]{1,20}|[0-9]\.[0-9]{12}|[-0-9. ]{0,4}";

/// A decimal mark and a thousands separator.
const MARKS: &[(&str, &str)] =
    &[(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", "\u{a0}")];

#[derive(Debug, Clone)]
struct Dialect {
    separator: &'static str,
    ending: &'static str,
    title: &'static str,
    date_pattern: &'static str,
    marks: (&'static str, &'static str),
    currency: (&'static str, &'static str),
    encoding: u8,
    /// Closes, newest first, price first, upper case, every cell quoted.
    switches: [bool; 5],
}

prop_compose! {
    fn dialects()(
        separator in select(&[",", ";", "\t", "|", ", "][..]),
        ending in select(&["\n", "\r\n", "\r", "\n\n"][..]),
        title in select(&["", "Daily prices, in full", "# saved 2026-12-21"][..]),
        date_pattern in select(DATE_PATTERNS),
        marks in select(MARKS),
        currency in select(&[("", ""), ("$", ""), ("", " USD"), ("", " €")][..]),
        encoding in 0..5_u8,
        switches in any::<[bool; 5]>(),
    ) -> Dialect {
        Dialect { separator, ending, title, date_pattern, marks, currency, encoding, switches }
    }
}

impl Dialect {
    /// Prices are in ten-thousandths.
    fn write(&self, prices: &[(Date, u32)]) -> Vec<u8> {
        let [closes, newest_first, price_first, upper_case, all_quoted] = self.switches;
        let row = |mut cells: [String; 2]| {
            cells.rotate_left(usize::from(price_first));
            let needs_quotes =
                |cell: &str| all_quoted || cell.contains(self.separator.trim_end_matches(' '));
            let quote =
                |cell: String| if needs_quotes(&cell) { format!("\"{cell}\"") } else { cell };
            cells.map(quote).join(self.separator)
        };
        let mut rows = prices
            .iter()
            .map(|&(day, price)| {
                let label =
                    Offset::UTC.to_timestamp((day - i32::from(closes).days()).into()).unwrap();
                row([label.strftime(self.date_pattern).to_string(), self.number(price)])
            })
            .collect::<Vec<_>>();
        if newest_first {
            rows.reverse();
        }
        let header = row(["Date", if closes { "Close" } else { "Price" }].map(String::from));
        let text = [vec![self.title.to_owned(), header], rows].concat().join(self.ending);
        let text = if upper_case { text.to_uppercase() } else { text };
        match self.encoding {
            0 => text.into(),
            1 => format!("\u{feff}{text}").into(),
            2 => utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
            3 => utf16(&text, u16::to_be_bytes),
            _ => encoding_rs::WINDOWS_1252.encode(&text).0.into(),
        }
    }

    fn number(&self, price: u32) -> String {
        let ((decimal, grouping), (before, after)) = (self.marks, self.currency);
        let whole = match (price / 10_000_000, price / 10_000 % 1000) {
            (0, units) => units.to_string(),
            (thousands, units) => format!("{thousands}{grouping}{units:03}"),
        };
        format!("{before}{whole}{decimal}{:04}{after}", price % 10_000)
    }
}

fn fixtures() -> Vec<Vec<u8>> {
    let mut paths =
        fs::read_dir(fixture("")).unwrap().map(|e| e.unwrap().path()).collect::<Vec<_>>();
    paths.sort();
    paths.into_iter().map(|path| fs::read(path).unwrap()).collect()
}

/// A refusal names the file, and whatever is accepted has a price.
fn assert_answers(bytes: &[u8]) {
    match read(bytes) {
        Ok(file) => assert!(!file.series().is_empty()),
        Err(error) => assert!(error.to_string().contains("prices.csv"), "{error}"),
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_series_in_any_dialect_reads_back(
        dialect in dialects(),
        start in 0..4000_i32,
        days in vec((1..2_000_000_000_u32, 0..5_u32, prop::bool::weighted(0.95)), 45..60),
    ) {
        let dates = (date(2015, 1, 1) + start.days()).series(1.day());
        let prices: Vec<_> = dates
            .zip(days)
            .filter(|(_, (.., is_present))| *is_present)
            .map(|(day, (price, scale, _))| (day, price.div_ceil(10_u32.pow(scale))))
            .collect();
        let mut expected = PriceSeries::default();
        for &(day, price) in &prices {
            expected.insert(day, f64::from(price) / 1e4).unwrap();
        }
        let file = read(dialect.write(&prices)).unwrap();
        prop_assert_eq!(file.series(), &expected);
    }

    /// Plain rows take a short cut through the reader, and rows with quotes do not.
    #[test]
    fn quotes_change_nothing(
        rows in vec((0..3000_i64, PRICE_CELL, select(&["", ",7", ",7", ",7", ",", ",7,", ",7,8"][..])), 2..12),
        pattern in select(&["%s", "%s000", "%s000000", "%F %T", "%FT%TZ", "%F %T UTC"][..]),
        header in select(&["", "time,close,volume", "time,price,volume,trades"][..]),
    ) {
        let outcome = |quote: &str| {
            let lines = rows.iter().map(|(minute, price, rest)| {
                let time = jiff::Timestamp::from_second(1_768_262_400 + minute / 30 * 1800).unwrap();
                format!("{quote}{}{quote},{price}{rest}", time.strftime(pattern))
            });
            let text = [vec![header.to_owned()], lines.collect()].concat().join("\n");
            // What follows the file's name, which differs.
            let tail = |text: String| text.rsplit("prices.csv").next().map(String::from);
            let file = read(text).map_err(|error| tail(error.to_string().replace(['"', '\\'], "")))?;
            let warnings: Vec<_> = file.warnings().iter().cloned().map(tail).collect();
            Ok::<_, Option<String>>((file.series().clone(), file.notes().to_vec(), warnings))
        };
        prop_assert_eq!(outcome(""), outcome("\""));
    }

    #[test]
    fn random_bytes_get_an_answer(bytes in vec(any::<u8>(), 0..300)) {
        assert_answers(&bytes);
    }

    #[test]
    fn random_cells_get_an_answer(cell in "[0-9]{0,9}[-0-9:/.,; \"=+eETZ$€é年amp]{0,12}") {
        for before in ["", "2026-01-14", "2026-01-14 00:", "2026-01-14,"] {
            assert_answers(format!("date,price\n2026-01-13,1\n{before}{cell},1").as_bytes());
        }
    }

    #[test]
    fn damaged_files_get_an_answer(
        mut bytes in select(fixtures()),
        edits in vec(any::<(Index, u8)>(), 1..6),
        cut in any::<Index>(),
    ) {
        for (place, byte) in edits {
            *place.get_mut(&mut bytes) = byte;
        }
        assert_answers(&bytes);
        assert_answers(&bytes[..cut.index(bytes.len())]);
    }
}

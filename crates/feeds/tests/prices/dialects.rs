//! One table, as people and spreadsheets save it.

use encoding_rs::{SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use hedgewatch_feeds::prices::files::{DateOrder, DecimalMark};

use crate::support::{PRICES, assert_says, read, read_with, series, utf16};

const CLEAN: &str = "date,price\n2026-01-13,1234.5\n2026-01-14,998.25\n2026-01-15,1010.125\n";

#[track_caller]
fn assert_clean(bytes: impl AsRef<[u8]>) {
    let text = String::from_utf8_lossy(bytes.as_ref()).into_owned();
    let file = read(bytes).unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert_eq!(file.series(), &series(&PRICES), "{text}");
}

#[test]
fn encodings() {
    assert_clean(format!("\u{feff}{CLEAN}"));
    for text in [CLEAN, &format!("\u{feff}{CLEAN}")] {
        assert_clean(utf16(text, u16::to_le_bytes));
        assert_clean(utf16(text, u16::to_be_bytes));
    }
    let french = "Relevé des cours\nDate;Cours en €\n13/01/2026;1\u{a0}234,5 €\n\
                  14/01/2026;998,25 €\n15/01/2026;1\u{a0}010,125 €\n";
    assert_clean(WINDOWS_1252.encode(french).0);
    assert_clean(WINDOWS_1251.encode(&CLEAN.replace("date,price", "Дата,Цена")).0);
    assert_clean(SHIFT_JIS.encode(&CLEAN.replace("date,price", "日付,価格")).0);
    let guessed = read(WINDOWS_1252.encode(french).0).unwrap();
    assert_says(&guessed.notes().concat(), &["not Unicode, so read as windows-"]);
}

#[test]
fn separators_and_line_endings() {
    for separator in [";", "\t", "|", " ", "   ", ", ", " ; "] {
        assert_clean(CLEAN.replace(',', separator));
    }
    for ending in ["\r\n", "\r", "\r\r\n", "\n\n", ",\n", "\n,,\n"] {
        assert_clean(CLEAN.replace('\n', ending));
    }
    assert_clean(CLEAN.trim_end());
}

#[test]
fn rows_around_the_table() {
    for title in ["sep=,", "# a comment", "\"My prices", "Exported,2026-02-01", "ABC,2026-02-01,3"]
    {
        assert_clean(format!("{title}\n\n{CLEAN}"));
    }
    assert_clean(CLEAN.replace("date,price\n", ""));
    assert_clean(CLEAN.replace("2026-01-14", "date,price\n2026-01-14"));

    let totalled = read(format!("{CLEAN}Total,3242.875\nDownloaded on 2026-02-01\n")).unwrap();
    assert_eq!(totalled.series(), &series(&PRICES));
    assert_says(&totalled.warnings().join("\n"), &["2 rows have no date", "line 5"]);
}

#[test]
fn columns() {
    for header in ["DATE,PRICE", "Datum,Kurs", "when,ABC", "Date (UTC),Price (USD)", "0,1"] {
        assert_clean(CLEAN.replace("date,price", header));
    }
    assert_clean("price,date\n1234.5,2026-01-13\n998.25,2026-01-14\n1010.125,2026-01-15");
    assert_clean(",day,ABC\n0,2026-01-13,1234.5\n1,2026-01-14,998.25\n2,2026-01-15,1010.125");
    assert_clean(
        "note,date,price\n\"a \"\"b\"\",\nc\",2026-01-15,1010.125\n,2026-01-13,1234.5\n\
         5\" disk,2026-01-14,998.25",
    );
}

#[test]
fn numbers() {
    for [a, b, c] in [
        ["1234,5", "998,25", "1010,125"],
        ["1,234.5", "998.25", "1,010.125"],
        ["1.234,5", "998,25", "1.010,125"],
        ["1'234.5", "998.25", "1’010.125"],
        ["1\u{202f}234,5", "998,25", "1 010,125"],
        ["$1,234.50", "US$ 998.25", "1,010.125 USD"],
        ["1.2345E+03", "+998.25", "=\"1010.125\""],
        ["1,2345E+03", "€998,25", "1010,125 kr."],
    ] {
        assert_clean(format!("date;price\n2026-01-13;{a}\n2026-01-14;{b}\n2026-01-15;{c}\n"));
    }
    assert_clean("date, price\n2026-01-13, \"1,234.5\"\n2026-01-14, 998.25\n2026-01-15, 1010.125");
}

#[test]
fn dates() {
    for pattern in [
        "%d/%m/%Y",
        "%-m/%-d/%Y",
        "%d.%m.%Y",
        "%Y/%m/%d",
        "%Y%m%d",
        "%Y%m%dT%H%M%SZ",
        "%d-%b-%y",
        "%b %-d, %Y",
        "%A, %B %-dth, %Y",
        "%-d janv. %Y",
        "%-d de enero de %Y",
        "%Y年%-m月%-d日",
        "%m/%d/%Y 12:00:00 AM",
        "%Y-%m-%d 12-AM",
        "%Y-%m-%d 0:00",
        "%Y-%m-%dT09:00:00.000+09:00",
        "%a %b %d %Y 01:00:00 GMT+0100 (Central European Standard Time)",
        "%a, %d %b %Y 00:00:00 GMT",
        "%s",
        "%s000.0",
        "%s000000000",
    ] {
        let row = |(date, price): (&str, f64)| {
            let midnight: jiff::Timestamp = format!("{date}T00:00Z").parse().unwrap();
            format!("\"{}\",{price}\n", midnight.strftime(pattern))
        };
        assert_clean(format!("date,price\n{}", PRICES.map(row).concat()));
    }
    assert_clean("date;price\n46035;1234,5\n46036;998,25\n46037;1010,125");
    assert_clean("1.768.262.400;1234,5\n1.768.348.800;998,25\n1.768.435.200;1010,125");
}

#[test]
fn day_or_month_first_is_never_guessed() {
    let text = "date,price\n01/02/2026,1\n02/02/2026,2\n";
    let error = read(text).unwrap_err();
    assert_says(&error, &["line 2", "01/02/2026", "--date-order"]);
    assert!(error.is_usage());

    let ordered = |order| read_with(text, |options| options.date_order = Some(order)).unwrap();
    let first = |order| ordered(order).series().first().unwrap().0.to_string();
    assert_eq!(first(DateOrder::DayFirst), "2026-02-01");
    assert_eq!(first(DateOrder::MonthFirst), "2026-01-02");
}

#[test]
fn a_mark_that_may_group_thousands_is_never_guessed() {
    let text = "date;price\n2026-01-13;998\n2026-01-14;1.010\n";
    assert_says(&read(text).unwrap_err(), &["line 3", "1.010", "--decimal-mark"]);
    let file = read_with(text, |options| options.decimal_mark = Some(DecimalMark::Comma));
    assert_eq!(file.unwrap().series(), &series(&[("2026-01-13", 998.0), ("2026-01-14", 1010.0)]));

    let only_in_scale = read(text.replace("998", "1.005")).unwrap();
    assert_says(&only_in_scale.notes().concat(), &["1.005", "--decimal-mark"]);
}

#[test]
fn one_of_several_columns_is_never_guessed() {
    let text = "date,ABC,XYZ\n2026-01-13,1,2\n";
    assert_says(&read(text).unwrap_err(), &["line 1", "--column", "2 (\"ABC\"), 3 (\"XYZ\")"]);
    let column = |name: &str| read_with(text, |options| options.column = Some(name.to_owned()));
    for name in ["xyz", "3"] {
        assert_eq!(column(name).unwrap().series(), &series(&[("2026-01-13", 2.0)]));
    }
    for name in ["close", "0", "4"] {
        assert_says(&column(name).unwrap_err(), &["there is no column", name]);
    }
    assert_says(&read("date,volume\n2026-01-13,1\n").unwrap_err(), &["--column"]);
}

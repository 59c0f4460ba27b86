//! Each refusal names the file, the line and the cause.

use hedgewatch_feeds::prices::files;

use crate::support::{assert_says, read, series};

#[test]
fn what_is_no_table_of_prices() {
    let throttled = r#"{"status":{"error_code":429,"error_message":"Too many calls"}}"#;
    for (content, parts) in [
        ("", &["prices.csv: the file is empty"][..]),
        ("\u{feff} \r\n", &["the file is empty"]),
        ("<!DOCTYPE html><title>403</title>", &["prices.csv, line 1", "web page"]),
        (throttled, &["line 1", "error reply", "Too many calls"]),
        (r#"{"error":"coin not found"}"#, &["error reply", "coin not found"]),
        ("404: Not Found", &["line 1", "404: Not Found"]),
        ("date,price\n", &["line 1", "no row has both a date and a price"]),
        ("{\"prices\":[\n[1768262400000,1],\n[17683", &["line 3", "cut short"]),
        ("{\"prices\":[\n[1768262400000,-1],\n[0,0]]}", &["line 2", "[1768262400000, -1]"]),
        (r#"{"prices":[]}"#, &["no row has a price"]),
        (r#"{"sui":{"usd":1}}"#, &["no \"prices\" list"]),
    ] {
        let error = read(content).unwrap_err();
        assert_says(&error, parts);
        assert!(!error.is_usage());
    }
}

#[test]
fn a_bad_row() {
    for (row, cause) in [
        ("2026-01-15,-3.5", "\"-3.5\" is negative"),
        ("2026-01-15,($3.50)", "is negative"),
        ("2026-01-15,−3.5", "is negative"),
        ("2026-01-15,inf", "\"inf\" is not a price"),
        ("2026-01-15,1e999", "is not a price"),
        ("2026-01-15,1e-320", "is not a price"),
        ("2026-01-15,3.5K", "is not a price"),
        ("2026-01-15,3.5%", "is not a price"),
        ("2026-01-15,$0.0₅35", "is not a price"),
        ("2026-01-15,\"3,5\"", "is not a price"),
        ("2026-01-15,1,003.5", "has 3 cells, but the table has 2"),
        ("2026-02-30,3.5", "\"2026-02-30\" is not a date"),
        ("2026-01-15 00:00 CST,3.5", "is not a date"),
        ("1.76843E+12,3.5", "is not a date"),
        ("########,3.5", "is not a date"),
        (&"9".repeat(70_000), "over 64 KiB"),
    ] {
        let error =
            read(format!("date,price\n2026-01-13,1.5\n2026-01-14,2.5\n{row}\n")).unwrap_err();
        assert_says(&error, &["prices.csv, line 4: ", cause]);
    }
}

#[test]
fn a_market_cap_never_stands_in_for_a_broken_date() {
    let text = "date,price,cap\n2026-01-13x,1,1768262400\n2026-01-14x,2,1768348800\n";
    assert_says(&read(text).unwrap_err(), &["line 2", "is not a date"]);
    let text = "price,market_cap\n1,1768262400\n2,1768348800\n";
    assert_says(&read(text).unwrap_err(), &["column"]);
}

#[test]
fn a_first_price_with_no_date_is_reported() {
    let file = read("snapped_at,price\n,1\n2026-01-14,2\n").unwrap();
    assert_says(&file.warnings().concat(), &["1 row has no date", "line 2"]);
}

#[test]
fn two_coins_in_one_file() {
    let text = "date,coin,price\n2026-01-13,A,1\n2026-01-13,B,9\n2026-01-14,A,2\n2026-01-14,B,8\n";
    assert_says(&read(text).unwrap_err(), &["several different prices", "line 3"]);
}

#[test]
fn a_download_that_stops_inside_a_price_loses_that_row() {
    let file = read("snapped_at,price,volume\n2026-01-13,1234.5,7\n2026-01-14,12").unwrap();
    assert_eq!(file.series(), &series(&[("2026-01-13", 1234.5)]));
    assert_says(&file.warnings().concat(), &["line 3", "cut short"]);
}

#[test]
fn a_files_text_cannot_drive_a_terminal() {
    let escape = "\u{1b}[2J";
    let bad_price = read(format!("date,price\n2026-01-13,1\n2026-01-14,{escape}\n")).unwrap_err();
    let bad_name = files::read(escape).unwrap_err();
    let odd_title = read(format!("date,{escape}\n2026-01-13,1\n")).unwrap();
    for text in [bad_price.to_string(), bad_name.to_string(), odd_title.layouts()[0].to_string()] {
        assert!(text.contains("[2J") && !text.contains('\u{1b}'), "{text:?}");
    }
    let reversed = files::read("a\u{202e}vsc.b").unwrap_err().to_string();
    assert_says(&reversed, &["a\u{fffd}vsc.b"]);
}

//! Which instant a row stands for, and which row stands for a midnight.

use std::{fmt::Write, fs, time::SystemTime};

use hedgewatch_feeds::prices::files::{self, Convention};
use jiff::{SignedDuration, Timestamp, tz::TimeZone};

use crate::support::{assert_says, read, read_with, series};

/// Rows from 2026-01-13 on, each priced at its own number from 1.
fn rows(header: &str, pattern: &str, minutes: i64, count: i64) -> String {
    let start: Timestamp = "2026-01-13T00:00Z".parse().unwrap();
    (0..count).fold(format!("{header}\n"), |mut text, row| {
        let time = start + SignedDuration::from_mins(row * minutes);
        writeln!(text, "{},{}", time.strftime(pattern), row + 1).unwrap();
        text
    })
}

#[test]
fn intraday_candles_give_the_close_at_midnight_and_no_unfinished_day() {
    let expected = series(&[("2026-01-13", 1.0), ("2026-01-14", 24.0), ("2026-01-15", 48.0)]);
    for (header, pattern) in [("time,close", "%s"), ("date,time,close", "%F,%R")] {
        // The last candle closes at 23:00 on the 15th.
        assert_eq!(read(rows(header, pattern, 60, 71)).unwrap().series(), &expected);
    }
    let four_hourly = read(rows("time,close", "%s", 240, 15)).unwrap();
    assert_eq!(four_hourly.series(), &series(&[("2026-01-14", 6.0), ("2026-01-15", 12.0)]));
}

#[test]
fn a_file_longer_than_its_head_is_read_to_the_end() {
    let text = rows("time,note,close", &format!("%s,{}", "é".repeat(400)), 60, 24 * 250);
    let file = read(text.replace('\n', "\r\n") + "oops 1,,1").unwrap_err();
    assert_says(&file, &["line 6002"]);
    let file = read(text).unwrap();
    let closes: Vec<_> = file.series().iter().skip(1).map(|(_, price)| price).collect();
    assert_eq!(closes, (1..=250).map(|day| f64::from(day * 24)).collect::<Vec<_>>());
}

#[test]
fn the_nearest_point_within_an_hour_stands_for_midnight() {
    let file = read(
        "time,price\n2026-01-12 23:20,1\n2026-01-13 00:03,2\n2026-01-13 23:58,3\n\
         2026-01-14 00:40,4\n2026-01-15 01:01,5\n",
    );
    assert_eq!(file.unwrap().series(), &series(&[("2026-01-13", 2.0), ("2026-01-14", 3.0)]));
}

#[test]
fn a_close_stamped_with_its_last_moment_is_not_shifted_again() {
    for pattern in ["%F 23:59:59.999", "%F 23:59"] {
        let file = read(rows("date,close", pattern, 1440, 2)).unwrap();
        assert_eq!(file.series(), &series(&[("2026-01-14", 1.0), ("2026-01-15", 2.0)]));
    }
}

#[test]
fn a_bare_date_with_a_bare_price_names_the_flag_that_settles_it() {
    let text = "date,price\n2026-01-13,1\n";
    let assumed = read(text).unwrap();
    assert_eq!(assumed.series(), &series(&[("2026-01-13", 1.0)]));
    assert_says(&assumed.warnings().concat(), &["--time instant", "--time close"]);

    let told = read_with(text, |options| options.convention = Some(Convention::Close)).unwrap();
    assert_eq!((told.series(), told.warnings()), (&series(&[("2026-01-14", 1.0)]), &[][..]));
}

#[test]
fn local_times_need_their_zone() {
    // Summer time starts between the two rows.
    let text = "time,price\n2026-03-07 19:00,1\n2026-03-08 20:00,2\n";
    assert_says(&read(text).unwrap_err(), &["--time-zone"]);
    let new_york = TimeZone::posix("EST5EDT,M3.2.0,M11.1.0").unwrap();
    let file = read_with(text, |options| options.time_zone = Some(new_york)).unwrap();
    assert_eq!(file.series(), &series(&[("2026-03-08", 1.0), ("2026-03-09", 2.0)]));
}

#[test]
fn only_a_last_candle_that_was_open_when_the_file_was_saved_is_dropped() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, rows("date,close", "%F", 1440, 3)).unwrap();
    for (saved, days) in
        [("2026-01-15T22:14Z", 2), ("2026-01-16T00:00Z", 3), ("2026-01-14T12:00Z", 3)]
    {
        let time = SystemTime::try_from(saved.parse::<Timestamp>().unwrap()).unwrap();
        file.as_file().set_modified(time).unwrap();
        let prices = files::read(&file).unwrap();
        assert_eq!((prices.series().len(), prices.notes().len()), (days, 3 - days), "{saved}");
    }
}

#[test]
fn an_exchanges_last_daily_candle_is_kept_with_a_note() {
    let file = read("date,open,close\n2026-01-12,1,2\n2026-01-13,2,3\n").unwrap();
    assert_eq!(file.series().len(), 2);
    assert_says(&file.notes().concat(), &["unfinished", "--end"]);
}

#[test]
fn a_repeated_date_counts_once_or_not_at_all() {
    let file = read(
        "snapped_at,price\n2026-01-13,1\n2026-01-13,1\n2026-01-14,2\n2026-01-14,2.5\n2026-01-15,3\n",
    );
    let file = file.unwrap();
    assert_eq!(file.series(), &series(&[("2026-01-13", 1.0), ("2026-01-15", 3.0)]));
    let [disputed, repeated] = file.warnings() else { panic!("{:?}", file.warnings()) };
    assert_says(disputed, &["another price", "2026-01-14", "line 5"]);
    assert_says(repeated, &["the same price", "2026-01-13", "line 3"]);
}

#[test]
fn weekly_candles_are_refused() {
    let error = read(rows("date,close", "%F", 7 * 1440, 10)).unwrap_err();
    assert_says(&error, &["7 days long"]);
}

//! The flags that settle what a price file leaves open.

use clap::ValueEnum;
use hedgewatch_feeds::prices::files::{Convention, DateOrder, DecimalMark, ReadOptions};
use jiff::tz::TimeZone;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Price files (one value for both, or A,B with `auto` for either)")]
pub(super) struct ReaderArgs {
    /// The price column, by title or by number from 1
    #[arg(long, value_name = "NAME", value_parser = names)]
    column: Option<Each<String>>,
    /// The date column, by title or by number from 1
    #[arg(long, value_name = "NAME", value_parser = names)]
    date_column: Option<Each<String>>,
    /// How to read 01/02/26: dmy, mdy or ymd
    #[arg(long, value_name = "ORDER", value_parser = |text: &str| each(text, choice::<Order>))]
    date_order: Option<Each<Order>>,
    /// What starts a number's fraction: point or comma
    #[arg(long, value_name = "MARK", value_parser = |text: &str| each(text, choice::<Mark>))]
    decimal_mark: Option<Each<Mark>>,
    /// When a row's price was taken: at the `instant` it names, or the `close` of its day or candle
    #[arg(long, value_name = "WHEN", value_parser = |text: &str| each(text, choice::<Time>))]
    time: Option<Each<Time>>,
    /// The zone of times that name none, such as Europe/Berlin [default: UTC]
    #[arg(long, value_name = "ZONE", value_parser = |text: &str| each(text, zone))]
    time_zone: Option<Each<TimeZone>>,
}

/// A value for A and one for B. `None` leaves it to the file.
type Each<T> = [Option<T>; 2];

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Order {
    Dmy,
    Mdy,
    Ymd,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Mark {
    Point,
    Comma,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Time {
    Instant,
    Close,
}

impl ReaderArgs {
    /// `side` is 0 for A and 1 for B.
    pub(super) fn options(&self, side: usize) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.column = pick(self.column.as_ref(), side);
        options.date_column = pick(self.date_column.as_ref(), side);
        options.time_zone = pick(self.time_zone.as_ref(), side);
        options.date_order = pick(self.date_order.as_ref(), side).map(|order| match order {
            Order::Dmy => DateOrder::DayFirst,
            Order::Mdy => DateOrder::MonthFirst,
            Order::Ymd => DateOrder::YearFirst,
        });
        options.decimal_mark = pick(self.decimal_mark.as_ref(), side).map(|mark| match mark {
            Mark::Point => DecimalMark::Point,
            Mark::Comma => DecimalMark::Comma,
        });
        options.convention = pick(self.time.as_ref(), side).map(|time| match time {
            Time::Instant => Convention::Instant,
            Time::Close => Convention::Close,
        });
        options
    }
}

fn pick<T: Clone>(flag: Option<&Each<T>>, side: usize) -> Option<T> {
    flag?[side].clone()
}

fn each<T>(text: &str, parse: impl Fn(&str) -> Result<T, String>) -> Result<Each<T>, String> {
    let one = |text: &str| match text.trim() {
        "" | "auto" => Ok(None),
        text => parse(text).map(Some),
    };
    match text.split(',').collect::<Vec<_>>()[..] {
        [both] => Ok([one(both)?, one(both)?]),
        [a, b] => Ok([one(a)?, one(b)?]),
        _ => Err("give one value for both files, or two: A,B".to_owned()),
    }
}

fn names(text: &str) -> Result<Each<String>, String> {
    each(text, |name| Ok(name.to_owned()))
}

fn choice<T: ValueEnum>(text: &str) -> Result<T, String> {
    T::from_str(text, true).map_err(|_| {
        let values = T::value_variants().iter().filter_map(T::to_possible_value);
        let names: Vec<_> = values.map(|value| value.get_name().to_owned()).collect();
        format!("choose from {} and auto", names.join(", "))
    })
}

fn zone(text: &str) -> Result<TimeZone, String> {
    jiff::fmt::temporal::DateTimeParser::new()
        .parse_time_zone(text)
        .map_err(|_| "give a zone such as Europe/Berlin, or an offset such as +09:00".to_owned())
}

//! The user's answers to what a file leaves open.

use jiff::tz::TimeZone;

/// Overrides for tables. Whatever is `None` is worked out from the file.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The price column: its title, in any letter case, or its number from 1.
    pub column: Option<String>,
    /// The date column, named likewise.
    pub date_column: Option<String>,
    /// How to read a date such as `01/02/2026`.
    pub date_order: Option<DateOrder>,
    /// How to read a number such as `1,234`.
    pub decimal_mark: Option<DecimalMark>,
    /// What instant a row's date stands for.
    pub convention: Option<Convention>,
    /// The zone of times of day that name none. It is UTC otherwise.
    pub time_zone: Option<TimeZone>,
}

/// The order of a date written in numbers alone. A year of four digits may always come first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// `31/12/2026`
    DayFirst,
    /// `12/31/2026`
    MonthFirst,
    /// `26/12/31`
    YearFirst,
}

/// What comes before a number's fraction. The other mark may then group thousands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// When a row's price was observed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Convention {
    /// At the row's time stamp. A bare date means 00:00 UTC on that day.
    Instant,
    /// At the end of the period that the time stamp opens: for a date, 00:00 UTC on the next day.
    Close,
}

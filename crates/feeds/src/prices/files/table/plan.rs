//! Everything that is decided about a table before its rows are read.

use jiff::tz::TimeZone;

use super::{
    super::{
        Convention, DateOrder, DecimalMark, Layout, ReadOptions,
        daily::Daily,
        date::{self, Form, Stamp},
        error::{Fault, Problem},
    },
    columns::Columns,
    dialect,
    sample::Sample,
    vendor::Vendor,
};
use crate::prices::midnight::DAY;

/// How many rows show the length of a candle.
const PERIOD_ROWS: usize = 1000;

#[derive(Debug)]
pub(super) struct Plan {
    pub(super) layout: Layout,
    pub(super) separator: u8,
    pub(super) columns: Columns,
    pub(super) decimal_mark: DecimalMark,
    /// The header's titles. There are none without one.
    pub(super) titles: Vec<String>,
    /// Rows up to this line are titles.
    pub(super) header_line: u64,
    /// Rows between the header and this line may be more header.
    pub(super) first_line: u64,
    /// From a row's stamp to its price, in seconds.
    pub(super) period: i64,
    pub(super) may_end_unfinished: bool,
    instants_before: i64,
    date_order: DateOrder,
    time_zone: Option<TimeZone>,
}

impl Plan {
    pub(super) fn new(
        sample: &Sample<'_>,
        options: &ReadOptions,
        daily: &mut Daily,
    ) -> Result<Self, Fault> {
        let columns = Columns::choose(sample, options)?;
        let vendor = Vendor::recognise(sample, columns);
        let stated = options.convention.or(vendor.convention);
        let column = match sample.title(columns.price) {
            "" => (columns.price + 1).to_string(),
            title => title.chars().take(60).collect(),
        };
        let convention = stated.unwrap_or(Convention::Instant);
        let header = sample.header.as_ref();
        let mut plan = Self {
            layout: Layout { format: vendor.name, column, convention },
            separator: sample.separator,
            columns,
            decimal_mark: match options.decimal_mark {
                Some(mark) => mark,
                None => dialect::decimal_mark(sample, columns, daily)?,
            },
            titles: header.iter().flat_map(|row| &row.cells).map(|&cell| cell.to_owned()).collect(),
            header_line: header.map_or(0, |header| header.line),
            first_line: sample.first.line,
            period: 0,
            may_end_unfinished: vendor.may_end_unfinished,
            instants_before: options.convention.map_or(vendor.instants_before, |_| i64::MIN),
            date_order: match options.date_order {
                Some(order) => order,
                None => dialect::date_order(sample, columns)?,
            },
            time_zone: options.time_zone.clone(),
        };

        let rows = sample.data().take(PERIOD_ROWS);
        let stamps: Vec<_> = rows.filter_map(|row| plan.stamp(|column| row.cell(column))).collect();
        if stated.is_none() && stamps.iter().all(|stamp| stamp.form == Form::Date) {
            daily.warn(
                "nothing says when in the day these prices were taken, so each is read as 00:00 \
                 UTC on its date; settle it with --time instant, or --time close for closing prices"
                    .to_owned(),
            );
        }
        if convention == Convention::Close {
            plan.period = dialect::period(stamps.iter().map(|stamp| stamp.second).collect());
            if plan.period > DAY {
                return Err(Fault::at(plan.first_line, Problem::LongCandles(plan.period / DAY)));
            }
        }
        Ok(plan)
    }

    /// The time that a row is labelled with, given its cells.
    #[inline]
    pub(super) fn stamp<'a>(&self, cell: impl Fn(usize) -> &'a str) -> Option<Stamp> {
        let stamp = date::parse(cell(self.columns.date), self.date_order)?;
        let Some(column) = self.columns.clock else { return Some(stamp) };
        let (time, offset) = date::clock(cell(column))?;
        Some(stamp.at(time, offset))
    }

    /// When the price of a row with this stamp was observed, in seconds since 1970.
    #[inline]
    pub(super) fn instant(&self, stamp: Stamp) -> i64 {
        let second = stamp.utc(self.time_zone.as_ref());
        if self.period == 0 || second < self.instants_before {
            return second;
        }
        // No candle opens at 23:59:59, nor a daily one at 23:59. Such a stamp is its last moment.
        match (DAY - second % DAY, second % 60) {
            (left @ ..=60, _) if self.period == DAY => second + left,
            (_, 59) if self.period < DAY => second + 1,
            _ => second + self.period,
        }
    }
}

//! Works out how a table writes dates and numbers. What the rows leave open is never guessed.

use std::cmp::Reverse;

use super::{
    super::{
        DateOrder, DecimalMark,
        daily::Daily,
        date::{self, ORDERS},
        error::{Excerpt, Fault, Problem},
        number,
    },
    columns::Columns,
    sample::Sample,
};
use crate::prices::midnight::DAY;

/// Read in the wrong order, dates cannot fall on more days running than there are months.
const MONTHS: usize = 12;

/// The order in which most of the dates exist and, among equals, run from day to day.
pub(super) fn date_order(sample: &Sample<'_>, columns: Columns) -> Result<DateOrder, Fault> {
    let first = sample.first.cell(columns.date);
    let readings = ORDERS.map(|order| date::parse(first, order));
    if readings.iter().all(|reading| *reading == readings[0]) && !is_short_date(first) {
        return Ok(DateOrder::YearFirst);
    }

    let cells: Vec<_> = sample.data().map(|row| row.cell(columns.date)).collect();
    let mut trials = ORDERS.map(|order| {
        let stamps = cells.iter().filter_map(|cell| date::parse(cell, order));
        let days: Vec<_> = stamps.map(|stamp| stamp.second.div_euclid(DAY)).collect();
        let daily_steps = days.array_windows().filter(|[a, b]| a.abs_diff(*b) == 1).count();
        ((days.len(), if daily_steps >= MONTHS { daily_steps } else { 0 }), days, order)
    });
    trials.sort_by_key(|(score, ..)| Reverse(*score));
    let [(best, days, order), rivals @ ..] = trials;
    if rivals.iter().any(|(score, other_days, _)| *score == best && *other_days != days) {
        return Err(Fault::at(sample.first.line, Problem::WhichDateOrder(first.into())));
    }
    Ok(order)
}

/// `01/01/01` reads alike in every order, but the dates after it will not.
fn is_short_date(cell: &str) -> bool {
    matches!(cell.bytes().take_while(u8::is_ascii_digit).count(), 1 | 2)
}

/// The mark with which the prices parse; failing that, with which the other cells do.
pub(super) fn decimal_mark(
    sample: &Sample<'_>,
    columns: Columns,
    daily: &mut Daily,
) -> Result<DecimalMark, Fault> {
    let prices = || sample.data().map(|row| (row.line, row.cell(columns.price)));
    let every_cell = sample.data().flat_map(|row| row.cells);
    if let Some(mark) = prices().map(|(_, cell)| cell).chain(every_cell).find_map(shown_mark) {
        return Ok(mark);
    }

    // Every price is now like 1234, 1.234 or 1,234.
    let has_mark = |cell: &str| cell.contains(['.', ',']);
    let numbers = || prices().filter(|(_, cell)| number::is_number(cell));
    let Some((line, cell)) = numbers().find(|(_, cell)| has_mark(cell)) else {
        return Ok(DecimalMark::Point);
    };
    let mark = if cell.contains('.') { DecimalMark::Point } else { DecimalMark::Comma };
    if mark == DecimalMark::Point && sample.separator == b',' {
        Ok(mark)
    } else if numbers().all(|(_, cell)| has_mark(cell)) {
        let example = Excerpt::from(cell);
        daily.note(format!(
            "the mark in {example} is read as a decimal mark; returns are the same either way, and \
             --decimal-mark settles the scale"
        ));
        Ok(mark)
    } else {
        Err(Fault::at(line, Problem::WhichDecimalMark(cell.into())))
    }
}

/// The only mark with which this cell is a number.
fn shown_mark(cell: &str) -> Option<DecimalMark> {
    match (number::parse(cell, DecimalMark::Point), number::parse(cell, DecimalMark::Comma)) {
        (Some(_), None) => Some(DecimalMark::Point),
        (None, Some(_)) => Some(DecimalMark::Comma),
        _ => None,
    }
}

/// The commonest step between these times, in seconds. Too few rows are taken to be daily at most.
pub(super) fn period(mut seconds: Vec<i64>) -> i64 {
    const FEW: usize = 4;
    seconds.sort_unstable();
    seconds.dedup();
    let mut steps: Vec<_> = seconds.array_windows().map(|[before, after]| after - before).collect();
    steps.sort_unstable();
    let commonest = steps.chunk_by(PartialEq::eq).min_by_key(|run| Reverse(run.len()));
    commonest.map_or(DAY, |run| if run.len() < FEW { run[0].min(DAY) } else { run[0] })
}

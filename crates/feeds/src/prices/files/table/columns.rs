//! Picks the columns of the date and the price.

use super::{
    super::{
        DateOrder, ReadOptions,
        date::{self, Form},
        error::{Excerpt, Fault, Problem},
        number,
    },
    sample::Sample,
    titles::{self, Role},
    vendor,
};

/// Counted from 0.
#[derive(Debug, Clone, Copy)]
pub(super) struct Columns {
    pub(super) date: usize,
    /// The time of day, where it has a column of its own.
    pub(super) clock: Option<usize>,
    pub(super) price: usize,
}

impl Columns {
    pub(super) fn choose(sample: &Sample<'_>, options: &ReadOptions) -> Result<Self, Fault> {
        let line = sample.header.as_ref().unwrap_or(&sample.first).line;
        let fault = |problem| Fault::at(line, problem);
        let date = match &options.date_column {
            Some(name) => named(sample, name, "--date-column").map_err(fault)?,
            None => date_column(sample),
        };
        let price = match &options.column {
            Some(name) => named(sample, name, "--column").map_err(fault)?,
            None => price_column(sample, date)
                .ok_or_else(|| fault(Problem::WhichColumn { choices: choices(sample) }))?,
        };
        let is_bare_date = date::ORDERS
            .into_iter()
            .find_map(|order: DateOrder| date::parse(sample.first.cell(date), order))
            .is_some_and(|stamp| stamp.form == Form::Date);
        let is_clock = |cell: &&str| cell.contains(':') && date::clock(cell).is_some();
        let clock = sample.first.cells.iter().position(is_clock).filter(|_| is_bare_date);
        Ok(Self { date, clock, price })
    }
}

fn named(sample: &Sample<'_>, name: &str, flag: &'static str) -> Result<usize, Problem> {
    let key = titles::key(name);
    let columns = 0..sample.width();
    let titled =
        columns.clone().filter(|&c| !key.is_empty() && titles::key(sample.title(c)) == key);
    let numbered = name.trim().parse::<usize>().ok().and_then(|number| number.checked_sub(1));
    only(titled)
        .or(numbered.filter(|column| columns.contains(column)))
        .ok_or_else(|| Problem::NoSuchColumn { flag, name: name.into(), choices: choices(sample) })
}

/// A price or a market cap can pass for a time, so a bare number is the last resort. It yields
/// even to a date column that cannot be read, which then gets its error.
fn date_column(sample: &Sample<'_>) -> usize {
    let rank = |(column, &cell): (usize, &&str)| {
        let rank = match (date::is_date(cell), titles::loose_role(sample.title(column))) {
            (true, Some(Role::Time)) => 0,
            (true, Some(Role::CloseTime)) => 1,
            (true, _) if !number::is_number(cell) => 2,
            (false, Some(Role::Time)) => 3,
            (true, None) => 4,
            // yfinance puts its dates under `Price`.
            (true, Some(Role::Price)) if column == 0 => 5,
            _ => return None,
        };
        Some((rank, column))
    };
    sample.first.cells.iter().enumerate().filter_map(rank).min().map_or(0, |(_, column)| column)
}

fn price_column(sample: &Sample<'_>, date: usize) -> Option<usize> {
    if vendor::is_binance_archive(sample) {
        return Some(vendor::BINANCE_CLOSE);
    }
    let others = (0..sample.width()).filter(|&column| column != date);
    for read in [titles::role, titles::loose_role] {
        for role in [Role::Close, Role::AdjustedClose, Role::Price] {
            let mut titled = others.clone().filter(|&c| read(sample.title(c)) == Some(role));
            if let Some(column) = titled.next() {
                return titled.next().is_none().then_some(column);
            }
        }
    }
    // pandas and R put the row's number first, under no title.
    let is_index = |column| column == 0 && sample.header.is_some() && sample.title(0).is_empty();
    only(others.filter(|&column| {
        number::is_number(sample.first.cell(column))
            && matches!(titles::loose_role(sample.title(column)), None | Some(Role::Open))
            && !is_index(column)
    }))
}

fn only(mut columns: impl Iterator<Item = usize>) -> Option<usize> {
    columns.next().filter(|_| columns.next().is_none())
}

/// The columns, each by its number and its title or first value.
fn choices(sample: &Sample<'_>) -> String {
    const SHOWN: usize = 12;
    let describe = |column: usize| {
        let title = Some(sample.title(column)).filter(|title| !title.is_empty());
        format!("{} ({})", column + 1, Excerpt::from(title.unwrap_or(sample.first.cell(column))))
    };
    let shown: Vec<_> = (0..sample.width().min(SHOWN)).map(describe).collect();
    shown.join(", ") + if sample.width() > SHOWN { ", …" } else { "" }
}

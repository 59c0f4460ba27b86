//! Reduces observations, in any order and at any rate, to the one nearest each midnight.

use std::{cmp::Ordering, collections::BTreeMap, fmt};

use hedgewatch_calibrate::PriceSeries;

use super::{Layout, PriceFile, error::Problem};
use crate::{
    prices::midnight::{HOUR, Midnight},
    text::printable,
};

/// How far from midnight a price may be and still stand for it. Hourly points are off the hour.
const TOLERANCE: i64 = HOUR;

/// Seconds from midnight that are not worth a mention.
const PUNCTUAL: i64 = 60;

#[derive(Debug, Default)]
pub(super) struct Daily {
    days: BTreeMap<i64, Day>,
    files: Vec<String>,
    /// The latest instant that has a price, in seconds.
    newest: Option<i64>,
    priceless_rows: u64,
    undated_rows: Option<(u64, Place)>,
    notes: Vec<String>,
    warnings: Vec<String>,
}

#[derive(Debug, Clone, Copy)]
struct Day {
    /// Seconds from midnight.
    offset: i64,
    price: f64,
    /// The second row that has the same instant.
    repeat: Option<Place>,
    is_disputed: bool,
}

#[derive(Debug, Clone, Copy)]
struct Place {
    file: usize,
    line: Option<u64>,
}

impl Daily {
    pub(super) fn begin_file(&mut self, name: &str) {
        self.files.push(printable(name, char::REPLACEMENT_CHARACTER));
    }

    /// Takes a price observed at `second`, since 1970. `None` is a row that has no price.
    pub(super) fn observe(&mut self, second: i64, price: Option<f64>, line: Option<u64>) {
        let Some(price) = price else {
            self.priceless_rows += 1;
            return;
        };
        if self.pass_over(second) {
            return;
        }
        let Midnight { day, offset } = Midnight::nearest(second);
        let place = self.place(line);
        let new = Day { offset, price, repeat: None, is_disputed: false };
        let merge =
            |old: &mut Day| match (offset.abs(), offset).cmp(&(old.offset.abs(), old.offset)) {
                Ordering::Less => *old = new,
                Ordering::Equal => {
                    old.repeat.get_or_insert(place);
                    old.is_disputed |= old.price.to_bits() != price.to_bits();
                }
                Ordering::Greater => {}
            };
        self.days.entry(day).and_modify(merge).or_insert(new);
    }

    /// Notes that `second` has a price. Tells whether it is too far from midnight to be wanted.
    #[inline]
    pub(super) fn pass_over(&mut self, second: i64) -> bool {
        self.newest = self.newest.max(Some(second));
        Midnight::nearest(second).offset.abs() > TOLERANCE
    }

    /// Counts a row among the prices that has no date, such as a total.
    pub(super) fn skip_undated(&mut self, line: u64) {
        let place = self.place(Some(line));
        self.undated_rows.get_or_insert((0, place)).0 += 1;
    }

    pub(super) fn note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    pub(super) fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub(super) fn finish(mut self, layouts: Vec<Layout>) -> Result<PriceFile, Problem> {
        self.newest.ok_or(Problem::NoPrices)?;
        self.drop_trailing_point();
        if let Some((count, first)) = self.repeats(|day| day.is_disputed) {
            if count * 2 > self.days.len() {
                return Err(Problem::SeveralSeries(first));
            }
            let days = counted(count, "date is", "dates are");
            self.warn(format!("{days} repeated with another price, and left out; first {first}"));
        }
        if let Some((count, first)) = self.repeats(|day| !day.is_disputed) {
            let days = counted(count, "date is", "dates are");
            self.warn(format!(
                "{days} repeated with the same price, and counted once; first {first}"
            ));
        }
        self.account_for_rows();

        let mut series = PriceSeries::default();
        for (&number, day) in self.days.iter().filter(|(_, day)| !day.is_disputed) {
            let date = Midnight::date(number).ok_or(Problem::NoMidnights)?;
            series.insert(date, day.price).map_err(|_| Problem::NoPrices)?;
        }
        if series.is_empty() {
            return Err(Problem::NoMidnights);
        }
        Ok(PriceFile { series, layouts, notes: self.notes, warnings: self.warnings })
    }

    /// A file may end with the moment of its download, which can happen to be near midnight.
    fn drop_trailing_point(&mut self) {
        let mut latest = self.days.iter().rev();
        if let (Some((&day, last)), Some((_, before))) = (latest.next(), latest.next())
            && self.newest.map(Midnight::nearest) == Some(Midnight { day, offset: last.offset })
            && last.offset.abs() > before.offset.abs() + PUNCTUAL
        {
            self.days.pop_last();
        }
    }

    /// How many repeated days are of this kind, and which is the first.
    fn repeats(&self, is_kind: impl Fn(&Day) -> bool) -> Option<(usize, String)> {
        let mut days = self.days.iter().filter(|(_, day)| day.repeat.is_some() && is_kind(day));
        let (&number, first) = days.next()?;
        let first = format!("{} in {}", Midnight::date(number)?, self.describe(first.repeat?));
        Some((1 + days.count(), first))
    }

    fn account_for_rows(&mut self) {
        if let Some((count, first)) = self.undated_rows {
            let (rows, first) = (counted(count, "row has", "rows have"), self.describe(first));
            self.warn(format!("{rows} no date and cannot be used; first in {first}"));
        }
        if self.priceless_rows > 0 {
            let rows = counted(self.priceless_rows, "row has", "rows have");
            self.note(format!("{rows} an empty or zero price"));
        }
        let inexact = self.days.values().filter(|day| day.offset.abs() > PUNCTUAL).count();
        if inexact > 0 {
            let days = counted(inexact, "day has its price", "days have their price");
            self.note(format!("{days} from up to an hour either side of 00:00 UTC"));
        }
    }

    fn place(&self, line: Option<u64>) -> Place {
        Place { file: self.files.len().saturating_sub(1), line }
    }

    fn describe(&self, Place { file, line }: Place) -> String {
        let file = self.files.get(file).map_or("", String::as_str);
        line.map_or_else(|| file.to_owned(), |line| format!("{file}, line {line}"))
    }
}

fn counted(count: impl fmt::Display, one: &str, many: &str) -> String {
    let count = count.to_string();
    format!("{count} {}", if count == "1" { one } else { many })
}

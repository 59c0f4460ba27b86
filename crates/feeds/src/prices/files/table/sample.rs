//! Finds the separator, the header and the first row of data in the head of a file.

use std::iter;

use super::{
    super::{date, number, stream::LOOKAHEAD},
    rows::Splitter,
    titles,
};

/// Likeliest last: a comma or a space also turns up inside the cells of the other kinds.
const SEPARATORS: &[u8] = b"\t;|, ";

/// How many rows may come before the first price. Some files pad years before a coin's listing.
const MAX_LEADING_ROWS: usize = 10_000;

/// A row of the head that is not blank.
#[derive(Debug, Clone)]
pub(super) struct SampleRow<'a> {
    pub(super) line: u64,
    pub(super) cells: Vec<&'a str>,
}

/// The head of a file, seen as a table.
#[derive(Debug)]
pub(super) struct Sample<'a> {
    text: &'a str,
    pub(super) separator: u8,
    pub(super) header: Option<SampleRow<'a>>,
    /// The first row with a date and a number.
    pub(super) first: SampleRow<'a>,
}

impl<'a> SampleRow<'a> {
    pub(super) fn cell(&self, column: usize) -> &'a str {
        self.cells.get(column).copied().unwrap_or_default()
    }

    /// The columns that hold a date, if another holds a number.
    fn date_columns(&self) -> impl Iterator<Item = usize> {
        let cells = || self.cells.iter().enumerate();
        cells()
            .filter(|(_, cell)| self.cells.len() > 1 && date::is_date(cell))
            .map(|(column, _)| column)
            .filter(move |&dated| cells().any(|(c, cell)| c != dated && number::is_number(cell)))
    }
}

impl<'a> Sample<'a> {
    /// `text` ends with a whole row.
    pub(super) fn find(text: &'a str) -> Option<Self> {
        // A title may hold a date and a number too, but the row after it is not dated alike.
        let search = |is_confirmed: bool| {
            SEPARATORS.iter().find_map(|&separator| {
                Some((separator, first_data_row(text, separator, is_confirmed)?))
            })
        };
        let (separator, first) = search(true).or_else(|| search(false))?;

        let is_titles = |row: &SampleRow<'_>| {
            let is_value = |cell: &&str| date::is_date(cell) || number::is_number(cell);
            row.cells.len() > 1 && !row.cells.iter().any(is_value)
        };
        let known = |row: &SampleRow<'_>| row.cells.iter().filter(|c| titles::is_known(c)).count();
        let leading = || rows(text, separator).take_while(|row| row.line < first.line);
        let best = leading()
            .filter(is_titles)
            .max_by_key(|row| (row.cells.len() >= first.cells.len(), known(row)));
        // Files that were joined repeat their header.
        let header = best.and_then(|best| leading().find(|row| row.cells == best.cells));
        Some(Self { text, separator, header, first })
    }

    /// The rows from the first with data to the end of the head.
    pub(super) fn data(&self) -> impl Iterator<Item = SampleRow<'a>> {
        rows(self.text, self.separator).skip_while(|row| row.line < self.first.line)
    }

    /// A column's title, which may be empty.
    pub(super) fn title(&self, column: usize) -> &'a str {
        self.header.as_ref().map_or("", |header| header.cell(column))
    }

    pub(super) fn width(&self) -> usize {
        self.header.as_ref().map_or(0, |header| header.cells.len()).max(self.first.cells.len())
    }
}

fn first_data_row(text: &str, separator: u8, is_confirmed: bool) -> Option<SampleRow<'_>> {
    let mut rows = rows(text, separator).take(MAX_LEADING_ROWS).peekable();
    while let Some(row) = rows.next() {
        let next = rows.peek();
        let is_dated = |column| next.is_some_and(|next| date::is_date(next.cell(column)));
        if row.date_columns().any(|column| !is_confirmed || is_dated(column)) {
            return Some(row);
        }
    }
    None
}

fn rows(mut text: &str, separator: u8) -> impl Iterator<Item = SampleRow<'_>> {
    let mut splitter = Splitter::new(separator);
    iter::from_fn(move || {
        while !text.is_empty() {
            let row = splitter.split(&text[..text.floor_char_boundary(LOOKAHEAD)]);
            let sample = SampleRow { line: row.line, cells: row.cells().collect() };
            let is_empty = row.is_empty();
            text = &text[row.bytes..];
            if !is_empty {
                return Some(sample);
            }
        }
        None
    })
}

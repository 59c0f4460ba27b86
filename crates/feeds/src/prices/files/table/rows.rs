//! Splits text into rows and cells.
//!
//! A CSV library reads a stray quote in a title as a cell that swallows the file, and splits a
//! padded `, "1,234"` in two. Here a quote counts only where it encloses a whole cell.

use std::ops::Range;

use memchr::{memchr, memchr3};

/// A longer quoted cell is taken for a stray quote.
const MAX_QUOTED_BYTES: usize = 4096;

/// Splits one row after another, reusing its memory.
#[derive(Debug)]
pub(super) struct Splitter {
    separator: u8,
    cells: Vec<Range<usize>>,
    pub(super) next_line: u64,
}

/// One row, without any empty cells at its end.
#[derive(Debug, Clone, Copy)]
pub(super) struct Row<'a, 'splitter> {
    text: &'a str,
    cells: &'splitter [Range<usize>],
    /// The line that it starts on, from 1.
    pub(super) line: u64,
    /// Its length with the line ending.
    pub(super) bytes: usize,
    /// Whether a line ending closes it.
    pub(super) is_closed: bool,
}

impl Splitter {
    pub(super) fn new(separator: u8) -> Self {
        Self { separator, cells: Vec::new(), next_line: 1 }
    }

    /// The row that `text` starts with.
    pub(super) fn split<'a>(&mut self, text: &'a str) -> Row<'a, '_> {
        let (bytes, line) = (text.as_bytes(), self.next_line);
        self.cells.clear();
        let mut position = 0;
        let ending = loop {
            let start = after_spaces(bytes, position);
            let (cell, end) = self.quoted(bytes, start).unwrap_or_else(|| {
                let length = memchr3(self.separator, b'\n', b'\r', &bytes[start..]);
                let end = length.map_or(bytes.len(), |length| start + length);
                (start..end, end)
            });
            self.cells.push(cell);
            position = end;
            match bytes[end..] {
                [] => break 0,
                [b'\r', b'\n', ..] => break 2,
                [b'\r' | b'\n', ..] => break 1,
                _ => position += 1,
            }
        };
        self.next_line += 1;
        while self.cells.pop_if(|cell| text[cell.clone()].trim().is_empty()).is_some() {}
        Row { text, cells: &self.cells, line, bytes: position + ending, is_closed: ending > 0 }
    }

    /// The inside of a quoted cell, and where the cell ends. Spreadsheets also write `="…"`.
    fn quoted(&mut self, bytes: &[u8], start: usize) -> Option<(Range<usize>, usize)> {
        let inside = match bytes[start..] {
            [b'"', ..] => start + 1,
            [b'=', b'"', ..] => start + 2,
            _ => return None,
        };
        let limit = bytes.len().min(inside + MAX_QUOTED_BYTES);
        let mut close = inside + memchr(b'"', &bytes[inside..limit])?;
        while bytes.get(close + 1) == Some(&b'"') {
            close += 2 + memchr(b'"', bytes.get(close + 2..limit)?)?;
        }
        let end = if self.separator == b' ' { close + 1 } else { after_spaces(bytes, close + 1) };
        if bytes.get(end).is_some_and(|next| ![self.separator, b'\n', b'\r'].contains(next)) {
            return None;
        }
        self.next_line += memchr::memchr_iter(b'\n', &bytes[inside..close]).count() as u64;
        Some((inside..close, end))
    }
}

fn after_spaces(bytes: &[u8], position: usize) -> usize {
    position + bytes[position..].iter().take_while(|&&byte| byte == b' ').count()
}

impl<'a> Row<'a, '_> {
    pub(super) fn len(&self) -> usize {
        self.cells.len()
    }

    /// A cell without its padding. One beyond the row's end is empty.
    pub(super) fn cell(&self, column: usize) -> &'a str {
        let is_padding = |c: char| c.is_whitespace() || matches!(c, '\'' | '\u{feff}' | '\u{200b}');
        self.cells.get(column).map_or("", |cell| self.text[cell.clone()].trim_matches(is_padding))
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = &'a str> {
        (0..self.len()).map(|column| self.cell(column))
    }

    /// Whether it is blank or a comment, or only the mark with which DOS ends a file.
    pub(super) fn is_empty(&self) -> bool {
        // A spreadsheet writes `#####`, `#N/A` or `#REF!` for a value that it cannot show.
        let is_value = |cell: &str| cell.ends_with(['#', '!', '?']) || cell == "#N/A";
        self.cells.is_empty()
            || self.text.starts_with('\u{1a}')
            || self.text.starts_with('#') && !is_value(self.cell(0))
    }
}

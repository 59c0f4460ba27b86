//! Columns of text.

use std::fmt;

use super::style::{FAINT, Paint};

/// A table with a header. Columns align to the right, as numbers do, unless told otherwise.
#[derive(Debug)]
pub(crate) struct Table {
    rows: Vec<Vec<String>>,
    left_aligned: Vec<usize>,
}

impl Table {
    pub(crate) fn new<T: fmt::Display>(header: impl IntoIterator<Item = T>) -> Self {
        let header = header.into_iter().map(|title| title.paint(FAINT)).collect();
        Self { rows: vec![header], left_aligned: Vec::new() }
    }

    /// Aligns these columns, counted from 0, to the left.
    pub(crate) fn left(mut self, columns: impl IntoIterator<Item = usize>) -> Self {
        self.left_aligned.extend(columns);
        self
    }

    pub(crate) fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        self.rows.push(cells.into_iter().collect());
    }
}

fn width(cell: &str) -> usize {
    anstream::adapter::strip_str(cell).flat_map(str::chars).count()
}

/// Each line is indented by two spaces, and the last has no newline.
impl fmt::Display for Table {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut widths = Vec::new();
        for row in &self.rows {
            widths.resize(widths.len().max(row.len()), 0);
            for (widest, cell) in widths.iter_mut().zip(row) {
                *widest = width(cell).max(*widest);
            }
        }
        let line = |row: &Vec<String>| {
            let cells = row.iter().zip(&widths).enumerate().map(|(column, (cell, widest))| {
                let gap = " ".repeat(widest - width(cell));
                let parts =
                    if self.left_aligned.contains(&column) { [cell, &gap] } else { [&gap, cell] };
                ["  ", parts[0], parts[1]].concat()
            });
            cells.collect::<String>().trim_end().to_owned()
        };
        formatter.write_str(&self.rows.iter().map(line).collect::<Vec<_>>().join("\n"))
    }
}

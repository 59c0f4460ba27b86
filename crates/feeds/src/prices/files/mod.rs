//! Daily prices from files, as vendors publish them and as spreadsheets save them.
//!
//! A format is told by its content. Reading takes one pass, and keeps one price for each day.
//!
//! ```no_run
//! let file = hedgewatch_feeds::prices::files::read("BTCUSDT-1m-*.zip")?;
//! println!("{} days", file.series().len());
//! # Ok::<(), hedgewatch_feeds::prices::files::FileError>(())
//! ```

mod daily;
mod date;
mod error;
mod json;
mod number;
mod options;
mod sources;
mod stream;
mod table;

use std::{fmt, io::Read, path::Path};

pub use error::FileError;
use hedgewatch_calibrate::PriceSeries;
use jiff::Timestamp;
pub use options::{Convention, DateOrder, DecimalMark, ReadOptions};

use self::{
    daily::Daily,
    error::{Fault, Problem},
    stream::Stream,
};

/// The prices in a file, or in all the files of a glob, and how they were read.
#[derive(Debug, Clone, PartialEq)]
pub struct PriceFile {
    series: PriceSeries,
    layouts: Vec<Layout>,
    notes: Vec<String>,
    warnings: Vec<String>,
}

/// What a file was taken to be. It displays as one line for the user.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Layout {
    /// Such as `Binance archive`, or `table` for a layout of no known vendor.
    pub format: &'static str,
    /// The price column's title, or its number from 1 where it has none. It is the file's own text.
    pub column: String,
    /// What the dates mean.
    pub convention: Convention,
}

/// Reads a file, or every file that a glob matches, working everything out from the content.
pub fn read(path_or_glob: impl AsRef<Path>) -> Result<PriceFile, FileError> {
    read_with(path_or_glob, &ReadOptions::default())
}

/// Like [`read`], with answers to what a file may leave open.
pub fn read_with(
    path_or_glob: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<PriceFile, FileError> {
    let pattern = path_or_glob.as_ref();
    let mut daily = Daily::default();
    let mut layouts = Vec::new();
    sources::visit(pattern, &mut |name, bytes, saved_at| {
        daily.begin_file(name);
        let layout = read_one(bytes, saved_at, options, &mut daily)?;
        if !layouts.contains(&layout) {
            layouts.push(layout);
        }
        Ok(())
    })?;
    daily.finish(layouts).map_err(|problem| FileError::new(&pattern.to_string_lossy(), problem))
}

fn read_one(
    bytes: &mut dyn Read,
    saved_at: Option<Timestamp>,
    options: &ReadOptions,
    daily: &mut Daily,
) -> Result<Layout, Fault> {
    let stream = Stream::open(bytes)?;
    if let Some(code_page) = stream.guessed_encoding() {
        daily.note(format!("not Unicode, so read as {code_page}"));
    }
    match stream.ahead().trim_start().chars().next() {
        None => Err(Problem::Empty.into()),
        Some('<') => Err(Fault::at(1, Problem::WebPage)),
        Some('{') => json::read(stream, daily),
        Some(_) => table::read(stream, saved_at, options, daily),
    }
}

impl PriceFile {
    /// The price at each 00:00 UTC. There is at least one.
    pub fn series(&self) -> &PriceSeries {
        &self.series
    }

    /// Each distinct layout among the files.
    pub fn layouts(&self) -> &[Layout] {
        &self.layouts
    }

    /// What was routinely left out or worked out, such as an unfinished candle.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// What may make the prices wrong, such as repeated dates. The user should see these.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let meaning = match self.convention {
            Convention::Instant => "each price is at its own time stamp",
            Convention::Close => "each price closes the period that its time stamp opens",
        };
        write!(formatter, "{}, column {:?}; {meaning}", self.format, self.column)
    }
}

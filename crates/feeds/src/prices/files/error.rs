//! Why a file gave no prices.

use std::{fmt, io};

use super::{sources::MAX_GIB, stream::LOOKAHEAD};
use crate::text::printable;

/// A file that gave no prices. The message names the file, the line and the cause.
#[derive(Debug)]
pub struct FileError {
    file: String,
    fault: Fault,
}

/// A problem, and the line that shows it.
#[derive(Debug)]
pub(super) struct Fault {
    line: Option<u64>,
    problem: Problem,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Problem {
    #[error("there is no such file; check the path")]
    NotFound,
    #[error("no file matches this pattern; check the path")]
    NoMatch,
    #[error("this is a folder; name a file in it, or a pattern such as 'folder/*.csv'")]
    Folder,
    #[error("it cannot be read: {0}")]
    Io(#[from] io::Error),
    #[error("the prices take over {MAX_GIB} GiB unpacked; use longer candles or fewer files")]
    TooLarge,
    #[error("the archive cannot be read ({0}); download it again, or unpack it first")]
    Archive(String),
    #[error("this is a workbook; save its sheet of prices as CSV")]
    Workbook,
    #[error("the file is empty; download it again")]
    Empty,
    #[error("this is a saved web page, not prices; the download probably failed, so repeat it")]
    WebPage,
    #[error("this is a saved error reply, not prices: {0}; download it again")]
    ErrorReply(Excerpt),
    #[error("the JSON is broken or cut short ({0}); download it again")]
    BadJson(Excerpt),
    #[error("{0} is not a time and a positive price; download the file again")]
    BadPoint(Excerpt),
    #[error("this JSON has no \"prices\" list, as CoinGecko's market_chart has; or use CSV")]
    UnknownJson,
    #[error("no row has both a date and a price; this one reads {0}; write dates like 2026-03-19")]
    NoTable(Excerpt),
    #[error("the row is over {} KiB long, so this is no table of prices", LOOKAHEAD >> 10)]
    LongRow,
    #[error(
        "the row has {found} cells, but the table has {expected} columns; put quotes round a \
         number or a date that holds the separator"
    )]
    ExtraCells { found: usize, expected: usize },
    #[error(
        "{0} is not a date from 1990 to 2099; correct it, or see --date-column and --date-order"
    )]
    BadDate(Excerpt),
    #[error("{0} is not a price; correct it, or see --column and --decimal-mark")]
    BadPrice(Excerpt),
    #[error("the price {0} is negative; correct it, or name the price column with --column")]
    NegativePrice(Excerpt),
    #[error("there is no column {name}; give {flag} one of {choices}")]
    NoSuchColumn { flag: &'static str, name: Excerpt, choices: String },
    #[error("it is not clear which column holds the price; give --column one of {choices}")]
    WhichColumn { choices: String },
    #[error("{0} may have its day or its month first; say which with --date-order dmy or mdy")]
    WhichDateOrder(Excerpt),
    #[error(
        "the mark in {0} may start a fraction or group thousands; say which mark starts one with \
         --decimal-mark point or comma"
    )]
    WhichDecimalMark(Excerpt),
    #[error("the candles are {0} days long; download daily or shorter ones")]
    LongCandles(i64),
    #[error("no row has a price; name the price column with --column")]
    NoPrices,
    #[error(
        "no finished price lies within an hour of 00:00 UTC; if the times are local, name their \
         zone with --time-zone"
    )]
    NoMidnights,
    #[error("most days have several different prices, first {0}; give one download of one coin")]
    SeveralSeries(String),
}

/// The start of some text from a file. It displays quoted, with control characters escaped.
#[derive(Debug)]
pub(super) struct Excerpt(String);

impl FileError {
    pub(super) fn new(file: &str, fault: impl Into<Fault>) -> Self {
        Self { file: printable(file, char::REPLACEMENT_CHARACTER), fault: fault.into() }
    }

    /// Whether the path or the options are at fault, rather than what the file holds.
    pub fn is_usage(&self) -> bool {
        matches!(
            self.fault.problem,
            Problem::NotFound
                | Problem::NoMatch
                | Problem::Folder
                | Problem::NoSuchColumn { .. }
                | Problem::WhichColumn { .. }
                | Problem::WhichDateOrder(_)
                | Problem::WhichDecimalMark(_)
        )
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Fault { line, problem } = &self.fault;
        match line {
            Some(line) => write!(formatter, "{}, line {line}: {problem}", self.file),
            None => write!(formatter, "{}: {problem}", self.file),
        }
    }
}

impl std::error::Error for FileError {}

impl Fault {
    pub(super) fn at(line: u64, problem: Problem) -> Self {
        Self { line: Some(line), problem }
    }
}

impl<P: Into<Problem>> From<P> for Fault {
    fn from(problem: P) -> Self {
        match problem.into() {
            Problem::Io(error) if error.kind() == io::ErrorKind::FileTooLarge => {
                Problem::TooLarge.into()
            }
            problem => Self { line: None, problem },
        }
    }
}

impl From<&str> for Excerpt {
    fn from(text: &str) -> Self {
        match text.char_indices().nth(60) {
            Some((cut, _)) => Self(format!("{}…", &text[..cut])),
            None => Self(text.to_owned()),
        }
    }
}

impl fmt::Display for Excerpt {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:?}", self.0)
    }
}

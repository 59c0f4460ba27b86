//! Any table with a date and a price. Its head decides how it is read, and every row is then held
//! to that.

mod columns;
mod dialect;
mod plan;
mod rows;
mod sample;
mod skim;
mod titles;
mod vendor;

use jiff::Timestamp;

use self::{
    plan::Plan,
    rows::{Row, Splitter},
    sample::Sample,
};
use super::{
    Layout, ReadOptions,
    daily::Daily,
    error::{Fault, Problem},
    number,
    stream::{LOOKAHEAD, Stream},
};
use crate::prices::midnight::DAY;

pub(super) fn read(
    mut stream: Stream<'_>,
    saved_at: Option<Timestamp>,
    options: &ReadOptions,
    daily: &mut Daily,
) -> Result<Layout, Fault> {
    let head = stream.ahead();
    let whole_rows = match head.rfind(['\n', '\r']) {
        Some(end) if !stream.is_drained() => &head[..end],
        _ => head,
    };
    let sample = Sample::find(whole_rows).ok_or_else(|| no_table(head))?;
    let plan = Plan::new(&sample, options, daily)?;

    let saved_at = saved_at.map(Timestamp::as_second);
    let mut body = Body { plan: &plan, daily, saved_at, open_candle: None, newest: i64::MIN };
    let mut splitter = Splitter::new(plan.separator);
    loop {
        stream.fill()?;
        let text = stream.ahead();
        if text.is_empty() {
            break;
        }
        let text = &text[..text.floor_char_boundary(LOOKAHEAD)];
        let (bytes, lines) = body.skim(text, splitter.next_line);
        if lines > 0 {
            splitter.next_line += lines;
            stream.advance(bytes);
            continue;
        }
        let row = splitter.split(text);
        // A row that comes within a character of the view's end may have been cut there.
        if row.bytes + 4 > LOOKAHEAD {
            return Err(Fault::at(row.line, Problem::LongRow));
        }
        body.take(row).map_err(|problem| Fault::at(row.line, problem))?;
        stream.advance(row.bytes);
    }
    body.finish();
    Ok(plan.layout)
}

/// Quotes the line that comes closest to being data.
fn no_table(head: &str) -> Fault {
    let mut lines = (1..).zip(head.lines()).filter(|(_, text)| !text.trim().is_empty());
    let with_digits = lines.clone().find(|(_, text)| text.contains(|c: char| c.is_ascii_digit()));
    let (line, text) = with_digits.or_else(|| lines.next()).unwrap_or((1, ""));
    Fault::at(line, Problem::NoTable(text.into()))
}

/// Reads the rows of one table.
struct Body<'a> {
    plan: &'a Plan,
    daily: &'a mut Daily,
    /// When the file was last written, in seconds.
    saved_at: Option<i64>,
    /// The candle that was still open then: its end, price and line.
    open_candle: Option<(i64, Option<f64>, u64)>,
    newest: i64,
}

impl Body<'_> {
    /// Takes the plain rows that `text` starts with. Gives their length in bytes and in lines.
    fn skim(&mut self, text: &str, first_line: u64) -> (usize, u64) {
        let (mut rest, mut line) = (text, first_line);
        while line > self.plan.first_line
            && let Some(row) = skim::skim(rest, self.plan)
            && number::is_plain_price(row.price, self.plan.decimal_mark)
            && let Some(stamp) = self.plan.stamp(|_| row.date)
        {
            let instant = self.plan.instant(stamp);
            if self.daily.pass_over(instant) {
                self.newest = self.newest.max(instant);
            } else {
                self.record(instant, number::parse(row.price, self.plan.decimal_mark), line);
            }
            (rest, line) = (&rest[row.bytes..], line + 1);
        }
        (text.len() - rest.len(), line - first_line)
    }

    fn take(&mut self, row: Row<'_, '_>) -> Result<(), Problem> {
        let plan = self.plan;
        if row.is_empty() || row.line <= plan.header_line {
            return Ok(());
        }
        let Some(stamp) = plan.stamp(|column| row.cell(column)) else { return self.undated(row) };

        let expected = plan.titles.len();
        if expected > 0 && row.len() > expected {
            return Err(Problem::ExtraCells { found: row.len(), expected });
        }
        if !row.is_closed && row.len() < expected && row.len() <= plan.columns.price + 1 {
            self.daily.warn(format!("the last row, line {}, is cut short and left out", row.line));
            return Ok(());
        }

        let price = number::price(row.cell(plan.columns.price), plan.decimal_mark)?;
        self.record(plan.instant(stamp), price, row.line);
        Ok(())
    }

    fn record(&mut self, instant: i64, price: Option<f64>, line: u64) {
        self.newest = self.newest.max(instant);
        let span = instant - self.plan.period..instant;
        if self.open_candle.is_none() && self.saved_at.is_some_and(|saved| span.contains(&saved)) {
            self.open_candle = Some((instant, price, line));
        } else {
            self.daily.observe(instant, price, Some(line));
        }
    }

    /// Titles, totals and footers may lack a date. A price with a broken one is an error.
    fn undated(&mut self, row: Row<'_, '_>) -> Result<(), Problem> {
        let Plan { columns, titles, first_line, .. } = self.plan;
        let date = row.cell(columns.date);
        let is_priced = number::is_number(row.cell(columns.price));
        // pandas titles nameless columns 0, 1, 2.
        let is_broken = date.contains(|c: char| c.is_ascii_digit()) && date.len() > 2;
        if is_priced && (is_broken || date.starts_with('#')) {
            let clock = columns.clock.map_or("", |column| row.cell(column));
            return Err(Problem::BadDate(format!("{date} {clock}").trim().into()));
        }
        let is_in_body = row.line > *first_line || is_priced && !titles.is_empty();
        if is_in_body && !row.cells().eq(titles) {
            self.daily.skip_undated(row.line);
        }
        Ok(())
    }

    fn finish(self) {
        match self.open_candle {
            // Later rows show that the file's time says nothing of its prices.
            Some((end, price, line)) if end < self.newest => {
                self.daily.observe(end, price, Some(line));
            }
            Some(_) => self.daily.note(
                "the last candle was unfinished when the file was saved, and is left out"
                    .to_owned(),
            ),
            None if self.plan.may_end_unfinished && self.plan.period == DAY => self.daily.note(
                "the last candle is unfinished if the file was made on its day; see --end"
                    .to_owned(),
            ),
            None => {}
        }
    }
}

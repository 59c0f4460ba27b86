//! Dates and times in their usual spellings.
//!
//! One scanner reads them all. Trying patterns in turn would be slow on a million rows, and would
//! still miss most mixtures of month names, separators and clocks.

use std::ops::Range;

use jiff::{
    Timestamp,
    civil::Date,
    tz::{Offset, TimeZone},
};

use super::{DateOrder, number::SPACERS};
use crate::prices::midnight::{DAY, HOUR};

/// 1990 to 2099 in seconds. Within it, the size of a Unix time shows its unit.
const PLAUSIBLE: Range<i64> = 631_152_000..4_102_444_800;

/// The serial number that spreadsheets give to 1970-01-01.
const SPREADSHEET_EPOCH: f64 = 25_569.0;

/// How month names start in English, German, French, Spanish, Portuguese, Italian and Dutch.
const MONTHS: [&[&str]; 12] = [
    &["jan", "jän", "ene", "gen"],
    &["feb", "fév", "fev"],
    &["mar", "mär", "mrz", "maa", "mrt"],
    &["apr", "avr", "abr"],
    &["may", "mai", "mag", "mei"],
    &["jun", "juin", "giu"],
    &["jul", "juil", "lug"],
    &["aug", "aoû", "ago"],
    &["sep", "set"],
    &["oct", "okt", "out", "ott"],
    &["nov"],
    &["dec", "dez", "déc", "dic"],
];

const WEEKDAYS: &[&str] = &["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

const FILLERS: &[&str] =
    &["t", "st", "nd", "rd", "th", "of", "at", "de", "年", "月", "日", "년", "월", "일"];

/// A time as a file gives it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Stamp {
    /// Whole seconds since 1970: in UTC, unless the form is [`Form::Local`].
    pub(super) second: i64,
    pub(super) form: Form,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// A date with no time of day.
    Date,
    /// A time of day in no stated zone.
    Local,
    /// An instant.
    Absolute,
}

impl Stamp {
    /// This date at a time of day, in a zone that is `offset` seconds ahead of UTC.
    pub(super) fn at(self, time: i64, offset: Option<i64>) -> Self {
        let form = if offset.is_some() { Form::Absolute } else { Form::Local };
        Self { second: self.second + time - offset.unwrap_or(0), form }
    }

    /// Seconds since 1970, taking a local time to be in `zone`, or else in UTC.
    #[inline]
    pub(super) fn utc(self, zone: Option<&TimeZone>) -> i64 {
        let zoned = zone.filter(|_| self.form == Form::Local).and_then(|zone| {
            let local = Offset::UTC.to_datetime(Timestamp::from_second(self.second).ok()?);
            zone.to_timestamp(local).ok()
        });
        zoned.map_or(self.second, Timestamp::as_second)
    }
}

pub(super) const ORDERS: [DateOrder; 3] =
    [DateOrder::DayFirst, DateOrder::MonthFirst, DateOrder::YearFirst];

/// Whether the cell is a date in some order.
pub(super) fn is_date(cell: &str) -> bool {
    ORDERS.into_iter().any(|order| parse(cell, order).is_some())
}

#[inline]
pub(super) fn parse(cell: &str, order: DateOrder) -> Option<Stamp> {
    let stamp = common(cell.as_bytes()).or_else(|| numeric(cell)).or_else(|| written(cell, order));
    stamp.filter(|stamp| PLAUSIBLE.contains(&stamp.second))
}

/// A short cut for the two spellings that files of a million rows have.
#[inline]
fn common(cell: &[u8]) -> Option<Stamp> {
    match cell.split_first_chunk()? {
        (date, [b' ' | b'T', time @ ..]) => iso(date, time),
        // Seconds, then perhaps milliseconds or microseconds.
        (&seconds, fraction @ ([] | [_, _, _] | [_, _, _, _, _, _])) => {
            let second = digits(seconds).filter(|_| fraction.iter().all(u8::is_ascii_digit))?;
            PLAUSIBLE.contains(&second).then_some(Stamp { second, form: Form::Absolute })
        }
        _ => None,
    }
}

fn iso(date: &[u8; 10], time: &[u8]) -> Option<Stamp> {
    let [y1, y2, y3, y4, b'-', m1, m2, b'-', d1, d2] = *date else { return None };
    let [h1, h2, b':', n1, n2, b':', s1, s2, ref zone @ ..] = *time else { return None };
    let offset = match zone {
        b"" => None,
        b"Z" | b".000Z" | b" UTC" | b"+00:00" => Some(0),
        _ => return None,
    };
    let below = |pair: [u8; 2], limit| digits(pair).filter(|&number| number < limit);
    let time = below([h1, h2], 24)? * HOUR + below([n1, n2], 60)? * 60 + below([s1, s2], 60)?;
    let second = midnight(digits([y1, y2, y3, y4])?, digits([m1, m2])?, digits([d1, d2])?)?;
    Some(Stamp { second, form: Form::Date }.at(time, offset))
}

#[inline]
fn digits<const N: usize>(text: [u8; N]) -> Option<i64> {
    let (mut number, mut is_valid) = (0, true);
    for value in text.map(|byte| byte.wrapping_sub(b'0')) {
        number = number * 10 + i64::from(value);
        is_valid &= value < 10;
    }
    is_valid.then_some(number)
}

/// A Unix time in any unit, a spreadsheet's serial number, or a date with no separators.
#[expect(clippy::cast_possible_truncation, reason = "what is out of range is refused afterwards")]
fn numeric(cell: &str) -> Option<Stamp> {
    let unix = |count: i64| {
        let in_seconds = [1, 1_000, 1_000_000, 1_000_000_000].map(|unit| count / unit);
        let second = in_seconds.into_iter().find(|second| PLAUSIBLE.contains(second))?;
        Some(Stamp { second, form: Form::Absolute })
    };
    let serial = |days: f64| {
        let second = ((days - SPREADSHEET_EPOCH) * DAY as f64).round() as i64;
        Stamp { second, form: if days.fract() == 0.0 { Form::Date } else { Form::Local } }
    };
    let digits = cell.bytes().take_while(u8::is_ascii_digit).count();
    let (whole, rest) = cell.split_at(digits);
    let is_fraction = rest.is_empty()
        || rest.strip_prefix(['.', ',']).is_some_and(|r| r.bytes().all(|b| b.is_ascii_digit()));
    match digits {
        5 if is_fraction => Some(serial(cell.replace(',', ".").parse().ok()?)),
        8 | 14 => compact(cell),
        9.. if is_fraction => unix(whole.parse().ok()?),
        // A spreadsheet that shows 1.73042E+12 has dropped digits, which leaves odd seconds.
        1 if rest.contains(['e', 'E']) => {
            let stamp = unix(cell.replace(',', ".").parse::<f64>().ok()? as i64)?;
            (stamp.second % 60 == 0).then_some(stamp)
        }
        1..=3 if rest.len() >= ",000,000,000".len() => {
            let mut groups = rest.split(|c| matches!(c, ',' | '.') || SPACERS.contains(&c)).skip(1);
            groups.all(|group| group.len() == 3).then_some(())?;
            unix(cell.replace([',', '.'], "").replace(SPACERS, "").parse().ok()?)
        }
        _ => None,
    }
}

/// `20261231`, perhaps followed by `235959` or a clock.
fn compact(cell: &str) -> Option<Stamp> {
    let (year, month, day) = (cell.get(..4)?, cell.get(4..6)?, cell.get(6..8)?);
    let time = cell.get(8..)?.trim_start_matches(['T', ' ']);
    let time = match (time.get(..2), time.get(2..4), time.get(4..)) {
        (Some(hour), Some(minute), Some(rest)) if !time.contains(':') => {
            format!("{hour}:{minute}:{rest}")
        }
        _ => time.to_owned(),
    };
    written(format!("{year}-{month}-{day} {time}").trim_end(), DateOrder::YearFirst)
}

fn written(cell: &str, order: DateOrder) -> Option<Stamp> {
    // CryptoDataDownload's hourly files write "08-PM".
    let hour_end = cell
        .bytes()
        .position(|byte| byte == b':')
        .or_else(|| Some(cell.strip_suffix("-AM").or_else(|| cell.strip_suffix("-PM"))?.len()));
    let dated = |text| Some(Stamp { second: day_start(text, order)?, form: Form::Date });
    let Some(hour_end) = hour_end else { return dated(cell) };
    let date = cell[..hour_end].trim_end_matches(|c: char| c.is_ascii_digit());
    let (time, offset) = clock(&cell[date.len()..])?;
    Some(dated(date)?.at(time, offset))
}

/// The first second of a date in numbers, or with a month's name.
fn day_start(mut text: &str, order: DateOrder) -> Option<i64> {
    let (mut numbers, mut count, mut named_month) = ([0; 3], 0, None);
    while let Some(next) = text.chars().next() {
        if next.is_ascii_digit() {
            *numbers.get_mut(count)? = take_number(&mut text, 4)?;
            count += 1;
        } else if next.is_alphabetic() {
            let (word, rest) =
                text.split_at(text.find(|c: char| !c.is_alphabetic()).unwrap_or(text.len()));
            text = rest;
            if !FILLERS.iter().any(|filler| word.eq_ignore_ascii_case(filler)) {
                let word = word.to_lowercase();
                let starts = |names: &[&str]| names.iter().any(|name| word.starts_with(name));
                match (1..).zip(MONTHS).find(|(_, names)| starts(names)) {
                    Some((month, _)) => named_month = Some(month),
                    None => starts(WEEKDAYS).then_some(())?,
                }
            }
        } else if matches!(next, '-' | '/' | '.' | ',' | '_' | '\'') || next.is_whitespace() {
            text = &text[next.len_utf8()..];
        } else {
            return None;
        }
    }
    let [year, month, day] = match (named_month, &numbers[..count]) {
        (Some(month), &[year @ (100..), day] | &[day, year]) => [year, month, day],
        (None, &[a, b, c]) => match if a < 100 { order } else { DateOrder::YearFirst } {
            DateOrder::DayFirst => [c, b, a],
            DateOrder::MonthFirst => [c, a, b],
            DateOrder::YearFirst => [a, b, c],
        },
        _ => return None,
    };
    midnight(if year < 100 { year + 2000 } else { year }, month, day)
}

#[inline]
fn midnight(year: i64, month: i64, day: i64) -> Option<i64> {
    let date = Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?);
    Some(date.ok()?.duration_since(const { Date::constant(1970, 1, 1) }).as_secs())
}

/// Seconds into the day, and the zone's offset from UTC in seconds if there is one.
pub(super) fn clock(mut text: &str) -> Option<(i64, Option<i64>)> {
    let mut hour = take_number(&mut text, 2)?;
    let mut field = || {
        let Some(rest) = text.strip_prefix(':') else { return Some(0) };
        text = rest;
        take_number(&mut text, 2).filter(|&sixtieths| sixtieths < 60)
    };
    let within_hour = field()? * 60 + field()?;
    if let Some(fraction) = text.strip_prefix(['.', ',']) {
        text = fraction.trim_start_matches(|c: char| c.is_ascii_digit());
    }
    for (halves, afternoon) in [(["am", "-am", "a.m."], 0), (["pm", "-pm", "p.m."], 12)] {
        if halves.iter().any(|half| take_word(&mut text, half)) {
            hour = (1..=12).contains(&hour).then_some(hour % 12 + afternoon)?;
        }
    }
    let time = Some(hour * HOUR + within_hour).filter(|&time| time <= DAY)?;
    Some((time, if text.is_empty() { None } else { Some(zone_offset(text)?) }))
}

/// `Z`, `UTC`, `+01:00`, `GMT-0500 (Eastern Standard Time)`. Names such as CST are not unique.
fn zone_offset(mut text: &str) -> Option<i64> {
    let is_named = ["z", "utc", "gmt"].iter().any(|name| take_word(&mut text, name));
    let sign = match ["+", "-"].map(|sign| take_word(&mut text, sign)) {
        [true, false] => 1,
        [false, true] => -1,
        _ => return (is_named && text.is_empty()).then_some(0),
    };
    let digits = text.len();
    let number = take_number(&mut text, 4)?;
    let (hours, minutes) = match digits - text.len() {
        3.. => (number / 100, number % 100),
        _ if take_word(&mut text, ":") => (number, take_number(&mut text, 2)?),
        _ => (number, 0),
    };
    let is_done = text.is_empty() || text.starts_with([' ', '[']);
    (is_done && hours <= 14 && minutes < 60).then_some(sign * (hours * HOUR + minutes * 60))
}

fn take_number(text: &mut &str, max_digits: usize) -> Option<i64> {
    let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    *text = rest;
    digits.parse().ok().filter(|_| digits.len() <= max_digits)
}

/// Consumes `word` in any letter case, and any space before it.
fn take_word(text: &mut &str, word: &str) -> bool {
    let found = text.trim_start().split_at_checked(word.len());
    let rest = found.filter(|(start, _)| start.eq_ignore_ascii_case(word)).map(|(_, rest)| rest);
    *text = rest.unwrap_or(text);
    rest.is_some()
}

//! Numbers as people write them: either decimal mark, grouped thousands, a currency on either side.

use super::{DecimalMark, error::Problem};

/// What vendors and spreadsheets write for "no value", in lower case.
const BLANKS: &[&str] =
    &["", "-", "--", "–", "—", "#n/a", "n/a", "na", "nan", "none", "null", "\\n", "#nv"];

/// Separators that only ever group digits.
pub(super) const SPACERS: &[char] = &[' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '’'];

/// A positive price, or `None` where the cell is blank or zero, as before a coin's listing.
pub(super) fn price(cell: &str, mark: DecimalMark) -> Result<Option<f64>, Problem> {
    match parse(cell, mark) {
        Some(price) if price < 0.0 => Err(Problem::NegativePrice(cell.into())),
        Some(price) if price.is_normal() => Ok(Some(price)),
        Some(0.0) => Ok(None),
        None if is_blank(cell) => Ok(None),
        _ => Err(Problem::BadPrice(cell.into())),
    }
}

/// Whether the cell is just digits and a decimal mark, and above zero. It is quicker than parsing.
#[inline]
pub(super) fn is_plain_price(cell: &str, mark: DecimalMark) -> bool {
    // Each kind of byte has a counter of its own within one sum, so there is nothing to branch on.
    let tally: u32 = cell.bytes().map(|byte| KINDS[usize::from(byte)]).fold(0, u32::wrapping_add);
    let [nonzero, points, commas, others] = tally.to_le_bytes();
    let (marks, groupings) =
        if mark == DecimalMark::Point { (points, commas) } else { (commas, points) };
    cell.len() <= 40 && nonzero > 0 && marks <= 1 && groupings == 0 && others == 0
}

const KINDS: [u32; 256] = {
    let mut kinds = [1 << 24; 256];
    let mut digit = b'1';
    while digit <= b'9' {
        kinds[digit as usize] = 1;
        digit += 1;
    }
    (kinds[b'0' as usize], kinds[b'.' as usize], kinds[b',' as usize]) = (0, 1 << 8, 1 << 16);
    kinds
};

fn is_blank(cell: &str) -> bool {
    BLANKS.iter().any(|blank| cell.eq_ignore_ascii_case(blank))
}

/// Whether the cell is a number with one decimal mark or the other.
pub(super) fn is_number(cell: &str) -> bool {
    parse(cell, DecimalMark::Point).or_else(|| parse(cell, DecimalMark::Comma)).is_some()
}

/// A finite number. Groups of digits must be well formed, so the wrong mark seldom parses.
pub(super) fn parse(cell: &str, mark: DecimalMark) -> Option<f64> {
    let (decimal, grouping) = match mark {
        DecimalMark::Point => ('.', ','),
        DecimalMark::Comma => (',', '.'),
    };
    let plain = if mark == DecimalMark::Point { cell.parse::<f64>().ok() } else { None };
    plain.or_else(|| dressed(cell, decimal, grouping)).filter(|number| number.is_finite())
}

fn dressed(cell: &str, decimal: char, grouping: char) -> Option<f64> {
    let first_digit = cell.find(|c: char| c.is_ascii_digit())?;
    let end = cell.rfind(|c: char| c.is_ascii_digit())? + 1;
    let (prefix, suffix) = (&cell[..first_digit], &cell[end..]);
    // In ".5" the mark belongs to the number; in "Fr.5" it does not.
    let start = match prefix.strip_suffix(decimal) {
        Some(before) if !before.ends_with(char::is_alphabetic) => before.len(),
        _ => first_digit,
    };
    let prefix = &cell[..start];
    if !is_currency(prefix) || !is_currency(suffix.trim_start_matches(decimal)) {
        return None;
    }

    let body = &cell[start..end];
    let (whole, fraction) = body.split_once(decimal).unwrap_or((body, ""));
    let groups: Vec<_> = whole.split(|c| c == grouping || SPACERS.contains(&c)).collect();
    if let [first, middle @ .., last] = groups.as_slice() {
        // In India the groups before the last have two digits.
        let is_regular = (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && middle.iter().all(|group| matches!(group.len(), 2 | 3))
            && last.len() == 3;
        is_regular.then_some(())?;
    }
    let point = if fraction.is_empty() { "" } else { "." };
    let number: f64 = format!("{}{point}{fraction}", groups.concat()).parse().ok()?;
    let is_negative = prefix.contains(['-', '−', '–'])
        || suffix.ends_with(['-', '−'])
        || (prefix.contains('(') && suffix.contains(')'));
    Some(if is_negative { -number } else { number })
}

/// A sign, a currency's symbol or code, or nothing. `K`, `M` and `%` would change the value.
fn is_currency(affix: &str) -> bool {
    let is_padding = |c: char| SPACERS.contains(&c) || "+-−–()".contains(c);
    let currency = affix.trim_matches(is_padding);
    let is_symbol = |c: char| matches!(c, '$' | '?') || !(c.is_ascii() || c.is_numeric());
    let code = currency.trim_end_matches('.').trim_matches(is_symbol);
    match code.len() {
        0 => currency.chars().count() <= 4 && currency != ".",
        1..=4 if code.bytes().all(|byte| byte.is_ascii_alphabetic()) => {
            let is_plain_code = code.len() >= 3 && code.bytes().all(|b| b.is_ascii_uppercase());
            let is_name = ["usd", "usdc", "usdt", "eur", "kr", "fr"];
            is_plain_code
                || currency.contains(is_symbol) && !["k", "m", "b"].contains(&&*code.to_lowercase())
                || is_name.iter().any(|name| code.eq_ignore_ascii_case(name))
        }
        _ => false,
    }
}

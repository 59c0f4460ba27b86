//! The short way through a plain row, which is nearly every row of a large file.

use memchr::{memchr_iter, memchr3};

use super::plan::Plan;

const LOW_BITS: u64 = u64::from_ne_bytes([0x7f; 8]);

/// The two cells that matter, of a row that has no quotes and no cell too many.
pub(super) struct Skimmed<'a> {
    pub(super) date: &'a str,
    pub(super) price: &'a str,
    /// The row's length with its line ending.
    pub(super) bytes: usize,
}

/// Finds the cells that [`Splitter`](super::rows::Splitter) would, but for padding, and splits no
/// further. Anything unusual gives `None`, and is left to it.
#[inline]
pub(super) fn skim<'a>(text: &'a str, plan: &Plan) -> Option<Skimmed<'a>> {
    let bytes = text.as_bytes();
    let end = memchr3(b'\n', b'\r', b'"', bytes)?;
    let ending = match bytes[end..] {
        [b'\n', ..] => 1,
        [b'\r', b'\n', ..] => 2,
        _ => return None,
    };
    if matches!(bytes[0], b'#' | 0x1a) || plan.separator == b' ' || plan.columns.clock.is_some() {
        return None;
    }

    let (date, price) = (plan.columns.date, plan.columns.price);
    let mut cuts = Cuts { bytes, separator: plan.separator, end, next_word: 0, matches: 0 };
    let (mut start, mut cells) = (0, [(0, 0); 2]);
    for column in 0..=date.max(price) {
        let cut = cuts.next().filter(|_| start <= end)?;
        if column == date {
            cells[0] = (start, cut);
        } else if column == price {
            cells[1] = (start, cut);
        }
        start = cut + 1;
    }
    if !plan.titles.is_empty() && start <= end {
        let further = 1 + memchr_iter(plan.separator, &bytes[start..end]).count();
        (date.max(price) + further < plan.titles.len()).then_some(())?;
    }
    let cell = |(start, end)| text.get(start..end);
    Some(Skimmed { date: cell(cells[0])?, price: cell(cells[1])?, bytes: end + ending })
}

/// Where each cell of the row `bytes[..end]` ends. Cells are too short for `memchr` to pay, so this
/// looks at eight bytes at a time.
struct Cuts<'a> {
    bytes: &'a [u8],
    separator: u8,
    end: usize,
    next_word: usize,
    /// The top bit of each byte of the last word that is a separator, and not yet given.
    matches: u64,
}

impl Cuts<'_> {
    /// `None` within a word of the text's end.
    #[inline]
    fn next(&mut self) -> Option<usize> {
        while self.matches == 0 {
            if self.next_word >= self.end {
                return Some(self.end);
            }
            let word = u64::from_le_bytes(*self.bytes.get(self.next_word..)?.first_chunk()?);
            let differences = word ^ u64::from_ne_bytes([self.separator; 8]);
            self.matches = !(((differences & LOW_BITS) + LOW_BITS) | differences | LOW_BITS);
            self.next_word += 8;
        }
        let cut = self.next_word - 8 + self.matches.trailing_zeros() as usize / 8;
        self.matches &= self.matches - 1;
        Some(cut.min(self.end))
    }
}

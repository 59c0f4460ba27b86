//! Turns the bytes of a saved file into text, whichever editor or spreadsheet saved it, and makes
//! text from outside safe to show.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// The text of a file, without its byte-order mark. Line endings are as they were.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded {
    /// The text. Bytes that mean nothing in the encoding have become U+FFFD.
    pub text: String,
    /// The name of the legacy code page that was guessed, such as `windows-1252`. The user should
    /// be told, as letters beyond ASCII may then be wrong. `None` for Unicode.
    pub guessed: Option<&'static str>,
}

/// Decodes UTF-8 and UTF-16, with or without a byte-order mark, and else guesses a code page.
///
/// ```
/// let decoded = hedgewatch_feeds::text::decode(b"\xFF\xFEo\0k\0");
/// assert_eq!((decoded.text.as_str(), decoded.guessed), ("ok", None));
/// ```
pub fn decode(bytes: &[u8]) -> Decoded {
    let encoding = detect(bytes, true);
    let (text, ..) = encoding.decode(bytes);
    // Tools that add a mark do not always look for one first.
    Decoded { text: text.trim_start_matches('\u{feff}').to_owned(), guessed: guessed(encoding) }
}

/// The encoding of a file that starts with `head`, or is all of it.
pub(crate) fn detect(head: &[u8], is_whole: bool) -> &'static Encoding {
    if let Some((encoding, _)) = Encoding::for_bom(head) {
        return encoding;
    }
    // In UTF-16, every other byte of ASCII text is zero. No other encoding has zeros at all.
    let start = &head[..head.len().min(4096)];
    let zeros = |skip| start.iter().skip(skip).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if even.abs_diff(odd) > start.len() / 8 {
        return if odd > even { UTF_16LE } else { UTF_16BE };
    }
    match str::from_utf8(head) {
        Ok(_) => UTF_8,
        Err(cut) if cut.error_len().is_none() && !is_whole => UTF_8,
        Err(_) => {
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
            detector.feed(head, is_whole);
            detector.guess(None, Utf8Detection::Deny)
        }
    }
}

pub(crate) fn guessed(encoding: &'static Encoding) -> Option<&'static str> {
    (![UTF_8, UTF_16LE, UTF_16BE].contains(&encoding)).then(|| encoding.name())
}

/// Puts `stand_in` for whatever could steer a terminal or reorder a line. It is not public API.
#[doc(hidden)]
pub fn printable(text: &str, stand_in: char) -> String {
    text.chars().map(|c| if steers(c) { stand_in } else { c }).collect()
}

/// Control characters, joiners, bidirectional marks and line separators.
pub(crate) fn steers(c: char) -> bool {
    c.is_control()
        || matches!(c,
            '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

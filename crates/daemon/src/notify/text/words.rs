//! Finds the words that a chat app would bring to life. Coin names come from strangers.

/// The text in pieces, each a word and the space or line break after it.
pub(in crate::notify) fn split(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.split_inclusive(char::is_whitespace).map(|piece| piece.split_at(piece.trim_end().len()))
}

/// Whether an app might take it for a URL, a host or a mail address.
pub(in crate::notify) fn is_address(word: &str) -> bool {
    let mut after_dots = word.split('.').skip(1);
    let is_host = after_dots
        .clone()
        .any(|label| label.starts_with(|c: char| c.is_alphabetic() || !c.is_ascii()));
    is_host || after_dots.nth(2).is_some() || word.contains(":/")
}

/// Whether an app might make it a link, a mention, a tag or a command.
pub(in crate::notify) fn is_live(word: &str) -> bool {
    let is_ticker = word.split('$').skip(1).any(|rest| rest.starts_with(char::is_alphabetic));
    is_address(word) || is_ticker || word.contains(['@', '#', '/'])
}

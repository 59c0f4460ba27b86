//! Text from the chain is written by strangers, and is made harmless where it enters.

/// Drops what could steer a terminal or reorder a line, and keeps at most `max_chars`.
pub(super) fn clean(text: &str, max_chars: usize) -> String {
    let mut visible = text.chars().filter(|&c| !is_hidden(c)).skip_while(|c| c.is_whitespace());
    let mut kept: String = visible.by_ref().take(max_chars).collect();
    if visible.any(|c| !c.is_whitespace()) {
        kept.pop();
        kept.push('…');
    }
    kept.trim_end().to_owned()
}

/// Other characters of no width go too, since they would let two symbols look alike.
fn is_hidden(c: char) -> bool {
    crate::text::steers(c)
        || matches!(c,
            '\u{ad}' | '\u{180e}' | '\u{2060}'..='\u{206f}' | '\u{feff}' | '\u{fff9}'..='\u{fffb}'
            | '\u{e0000}'..='\u{e007f}')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_visible_text_is_kept() {
        assert_eq!(clean(" \u{1b}[2JS\u{202e}U\u{2066}I\u{200b}\r\n\u{9b} ", 24), "[2JSUI");
        assert_eq!(clean("жетон", 5), "жетон");
        assert_eq!(clean(&"я".repeat(10_000), 4), "яяя…");
    }
}

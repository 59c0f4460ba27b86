//! Sentences beside a label.

use hedgewatch_daemon::wording::printable;

/// Lines longer than this are hard to read, however wide the terminal.
const WIDEST: usize = 100;

/// `label` and then `text`, made printable. On a terminal it wraps, under its own first word.
pub(crate) fn hanging(label: &str, text: &str) -> String {
    let text = printable(text);
    let Some((terminal_size::Width(columns), _)) =
        terminal_size::terminal_size_of(std::io::stdout())
    else {
        return format!("{label}{text}");
    };
    let indent = " ".repeat(textwrap::core::display_width(label));
    let options = textwrap::Options::new(
        usize::from(columns).clamp(indent.len() + 20, WIDEST.max(indent.len() + 20)),
    );
    // An address that is cut in two cannot be copied.
    let options = options.break_words(false).word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::fill(&text, options.initial_indent(label).subsequent_indent(&indent))
}

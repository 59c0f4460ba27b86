//! A report as Markdown, with GitHub's tables. It also reads well unrendered, on a terminal.

use super::{Chapter, Section, Sheet, Table};
use crate::wording::printable;

/// A column is padded to its longest cell, unless that is longer than this.
const WIDEST_PADDING: usize = 40;

impl Sheet {
    pub(in crate::report) fn markdown(&self) -> String {
        let mut blocks = vec![
            format!("# {}", escape(&self.headline)),
            format!("Recalibration report by hedgewatch, {}.", escape(&self.date)),
        ];
        blocks.extend(self.caveats.iter().map(|caveat| format!("> {}", escape(caveat))));
        blocks.extend(self.overview.iter().flat_map(|it| section(it, "##")));
        blocks.extend(self.chapters.iter().flat_map(chapter));
        blocks.retain(|block| !block.is_empty());
        blocks.join("\n\n") + "\n"
    }
}

fn chapter(chapter: &Chapter) -> Vec<String> {
    let steps =
        chapter.steps.iter().enumerate().map(|(done, it)| format!("{}. {}", done + 1, escape(it)));
    let mut blocks = vec![
        format!("## {}: {}", escape(&chapter.name), chapter.standing.label().to_lowercase()),
        format!("{}. {}", escape(&chapter.period), escape(&chapter.source)),
        bullets(chapter.figures.iter().map(|(name, value)| format!("{name}: {value}"))),
        "### What to do".to_owned(),
        bullets(chapter.reasons.iter().map(|reason| &reason.text)),
        steps.collect::<Vec<_>>().join("\n"),
    ];
    blocks.extend(chapter.remarks.iter().map(|remark| escape(remark)));
    blocks.extend(chapter.sections.iter().flat_map(|it| section(it, "###")));
    if !chapter.notes.is_empty() {
        blocks.extend(["### Assumptions".to_owned(), bullets(chapter.notes.iter())]);
    }
    blocks
}

fn section(section: &Section, level: &str) -> Vec<String> {
    let [lead, note] = [&section.lead, &section.note].map(|text| text.as_deref().map(escape));
    let title = Some(format!("{level} {}", section.title));
    [title, lead, section.table.as_ref().map(table), note].into_iter().flatten().collect()
}

fn bullets(items: impl Iterator<Item = impl AsRef<str>>) -> String {
    items.map(|item| format!("- {}", escape(item.as_ref()))).collect::<Vec<_>>().join("\n")
}

fn table(table: &Table) -> String {
    let mut rows: Vec<Vec<_>> = vec![table.head.iter().copied().map(escape).collect()];
    rows.extend(table.rows.iter().map(|row| row.iter().map(|it| escape(&it.text)).collect()));
    let width = |column: usize| {
        let lengths = rows.iter().map(|row| row[column].chars().count());
        lengths.filter(|length| *length <= WIDEST_PADDING).fold(3, usize::max)
    };
    let columns: Vec<_> =
        (0..table.head.len()).map(|it| (width(it), it > 0 && !table.wordy)).collect();
    let rule =
        |&(width, right): &(usize, bool)| "-".repeat(width - 1) + if right { ":" } else { "-" };
    rows.insert(1, columns.iter().map(rule).collect());
    let pad = |(text, &(width, right)): (&String, &(usize, bool))| {
        if right { format!("{text:>width$}") } else { format!("{text:width$}") }
    };
    let line =
        |row: &Vec<String>| row.iter().zip(&columns).map(pad).collect::<Vec<_>>().join(" | ");
    rows.iter().map(|row| format!("| {} |", line(row))).collect::<Vec<_>>().join("\n")
}

/// Keeps text from becoming markup, a link or a formula, with as few backslashes as will do.
fn escape(text: &str) -> String {
    let characters: Vec<_> = printable(text).trim().chars().collect();
    let mut escaped = String::new();
    for (at, &character) in characters.iter().enumerate() {
        let before = &characters[..at];
        let next = characters.get(at + 1).copied().unwrap_or(' ');
        let numbers_a_list = || at > 0 && next == ' ' && before.iter().all(char::is_ascii_digit);
        let is_markup = match character {
            '\\' | '`' | '*' | '[' | ']' | '<' | '>' | '|' | '&' | '~' | '#' | '@' => true,
            '_' => {
                !(before.last().is_some_and(|it| it.is_alphanumeric()) && next.is_alphanumeric())
            }
            '$' => !next.is_ascii_digit(),
            ':' => next == '/',
            '.' => next.is_alphabetic() || before.ends_with(&['w'; 3]) || numbers_a_list(),
            ')' => numbers_a_list(),
            '-' | '+' => at == 0 && matches!(next, ' ' | '-'),
            _ => false,
        };
        escaped.extend(is_markup.then_some('\\'));
        escaped.push(character);
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::escape;

    #[test]
    fn markup_is_escaped_and_figures_are_left_alone() {
        assert_eq!(escape("<b>[a](http://x.io)|\n# _b_"), r"\<b\>\[a\](http\://x\.io)\| \# \_b\_");
        assert_eq!(["1. a", "- a", "$x$"].map(escape), [r"1\. a", r"\- a", r"\$x\$"]);
        let plain = "-$12.50 (hedge_drift): 46.5%.";
        assert_eq!(escape(plain), plain);
    }
}

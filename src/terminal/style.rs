//! The few styles in use. Colour only repeats what the words say.

use std::fmt::Display;

use anstyle::{AnsiColor, Style};

pub(crate) const GOOD: Style = AnsiColor::Green.on_default().bold();
pub(crate) const WARN: Style = AnsiColor::Yellow.on_default().bold();
pub(crate) const BAD: Style = AnsiColor::Red.on_default().bold();
pub(crate) const STRONG: Style = Style::new().bold();
pub(crate) const FAINT: Style = Style::new().dimmed();

pub(crate) trait Paint: Display {
    fn paint(&self, style: Style) -> String {
        format!("{style}{self}{style:#}")
    }
}

impl<T: Display + ?Sized> Paint for T {}

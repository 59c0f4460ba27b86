//! Standard output: text for people, JSON for programs.

pub(crate) mod prose;
pub(crate) mod style;
pub(crate) mod table;

use std::{
    fmt::Display,
    io::{self, Write},
};

/// Prints text and a newline. Colour is dropped unless the output is a terminal that wants it.
pub(crate) fn print(text: impl Display) -> io::Result<()> {
    writeln!(anstream::stdout().lock(), "{text}")
}

/// Prints one JSON document.
pub(crate) fn print_json(document: &impl serde::Serialize) -> io::Result<()> {
    let mut output = io::BufWriter::new(io::stdout().lock());
    serde_json::to_writer_pretty(&mut output, document)?;
    writeln!(output)?;
    output.flush()
}

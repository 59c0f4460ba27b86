//! `--json` and `--plot`.

use std::{fs, path::PathBuf};

use anyhow::Context;
use clap::builder::{PathBufValueParser, TypedValueParser};

use crate::{failure::Failure, planning::plot::Plot};

#[derive(Debug, clap::Args)]
pub(crate) struct OutputFlags {
    /// Print JSON
    #[arg(long)]
    pub(crate) json: bool,

    /// Also draw the result
    #[arg(long, value_name = "FILE.svg", value_parser = PathBufValueParser::new().try_map(svg_path))]
    plot: Option<PathBuf>,
}

/// Checked before the simulation, which may be long.
fn svg_path(path: PathBuf) -> Result<PathBuf, &'static str> {
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) {
        return Err("the plot is an SVG file, so its name must end in .svg");
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    if folder.is_some_and(|folder| !folder.is_dir()) {
        return Err("its folder does not exist");
    }
    Ok(path)
}

impl OutputFlags {
    pub(crate) fn save_plot(&self, draw: impl FnOnce() -> Plot) -> Result<(), Failure> {
        if let Some(path) = &self.plot {
            fs::write(path, draw().to_string())
                .with_context(|| format!("cannot write --plot {}", path.display()))?;
        }
        Ok(())
    }
}

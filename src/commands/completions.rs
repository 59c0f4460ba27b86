//! `hedgewatch completions`: prints a shell's completion script.

use std::{
    io::{self, Write},
    process::ExitCode,
};

use clap::CommandFactory;
use clap_complete::Shell;

use crate::{Cli, failure::Failure};

#[derive(Debug, clap::Args)]
#[command(after_help = "Save it where the shell looks:
  bash  ~/.local/share/bash-completion/completions/hedgewatch
  zsh   _hedgewatch, in a folder of $fpath
  fish  ~/.config/fish/completions/hedgewatch.fish")]
pub(crate) struct Args {
    /// The shell
    shell: Shell,
}

impl Args {
    pub(crate) fn execute(self) -> Result<ExitCode, Failure> {
        // The generator panics if it cannot write, as into a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "hedgewatch", &mut script);
        io::stdout().write_all(&script)?;
        Ok(ExitCode::SUCCESS)
    }
}

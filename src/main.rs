//! The `hedgewatch` command line: flags in, text or JSON out.

mod commands;
mod failure;
mod planning;
mod prices;
mod terminal;
mod watching;

use std::{env, process::ExitCode};

use clap::{Arg, CommandFactory, FromArgMatches, Parser};

/// Watches a hedged liquidity position on Sui, and says when and how to rebalance it.
#[derive(Debug, Parser)]
#[command(version, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    let command =
        Cli::command().mut_subcommands(|command| command.mut_args(without_empty_variable));
    let cli = Cli::from_arg_matches(&command.get_matches()).unwrap_or_else(|error| error.exit());
    cli.command.execute().unwrap_or_else(|failure| failure.report())
}

/// Compose and systemd pass a variable that is not set as an empty one.
fn without_empty_variable(flag: Arg) -> Arg {
    let is_empty = flag.get_env().and_then(env::var_os).is_some_and(|value| value.is_empty());
    if is_empty { flag.env(None) } else { flag }
}

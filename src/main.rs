//! The `hedgewatch` command line: flags in, text or JSON out.

mod commands;
mod failure;
mod planning;
mod prices;
mod terminal;
mod watching;

use std::process::ExitCode;

use clap::Parser;

/// Watches a hedged liquidity position on Sui, and says when and how to rebalance it.
#[derive(Debug, Parser)]
#[command(version, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    Cli::parse().command.execute().unwrap_or_else(|failure| failure.report())
}

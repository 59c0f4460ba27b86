//! `hedgewatch run`: the daemon.

use std::{
    io, panic,
    process::{self, ExitCode},
};

use hedgewatch_daemon::{Clock, Daemon};
use tracing::level_filters::LevelFilter;
use tracing_subscriber::{filter::Targets, layer::SubscriberExt, util::SubscriberInitExt};

use crate::{
    failure::Failure,
    watching::{self, ConfigArgs, WalletArgs},
};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    wallets: WalletArgs,
    /// The least level that is logged: error, warn, info or debug
    #[arg(long, value_name = "LEVEL", env = "HEDGEWATCH_LOG", default_value = "info")]
    log: LevelFilter,
    #[command(flatten)]
    config: ConfigArgs,
}

impl Args {
    pub(crate) fn execute(self) -> Result<ExitCode, Failure> {
        let config = self.config.load(&self.wallets.wallets)?;
        log_to_stderr(self.log);
        exit_on_panic();
        watching::block_on(async {
            let stop = tokio::spawn(watching::stop_signal()?);
            let daemon = Daemon::start(config, Clock::system()).await.map_err(watching::failure)?;
            daemon
                .run(async { stop.await.unwrap_or_default() })
                .await
                .map_err(watching::failure)?;
            tracing::info!("stopped");
            Ok(ExitCode::SUCCESS)
        })
    }
}

/// Only hedgewatch's own lines: the libraries' may quote URLs and headers.
fn log_to_stderr(level: LevelFilter) {
    let colour = anstream::AutoStream::choice(&io::stderr()) != anstream::ColorChoice::Never;
    let lines = tracing_subscriber::fmt::layer()
        .with_writer(io::stderr)
        .with_ansi(colour)
        .with_target(false);
    // Reporting a closed standard error on standard error would panic.
    let lines = lines.log_internal_errors(false);
    tracing_subscriber::registry()
        .with(lines)
        .with(Targets::new().with_target("hedgewatch", level))
        .init();
}

/// A daemon that has lost a thread must not stay up looking healthy.
fn exit_on_panic() {
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        report(panic);
        process::exit(1);
    }));
}

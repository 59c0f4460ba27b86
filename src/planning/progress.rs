//! A progress bar that appears only if the run turns out to be long.

use std::{
    io::{self, IsTerminal},
    sync::Once,
    time::Duration,
};

use hedgewatch_model::Sampling;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const PATIENCE: Duration = Duration::from_millis(400);

/// Runs `work`, which draws `paths` paths in all, with a bar if standard error is a terminal.
pub(super) fn with_progress<T>(
    sampling: &Sampling,
    paths: u64,
    work: impl FnOnce(&Sampling) -> T,
) -> T {
    if !io::stderr().is_terminal() {
        return work(sampling);
    }
    let bar = ProgressBar::with_draw_target(Some(paths), ProgressDrawTarget::hidden());
    if let Ok(style) = ProgressStyle::with_template("Simulating {bar:40} {percent}%, {eta} left") {
        bar.set_style(style);
    }
    let (shared, reveal) = (bar.clone(), Once::new());
    let result = work(&sampling.clone().on_progress(move |finished| {
        if !reveal.is_completed() && shared.elapsed() > PATIENCE {
            reveal.call_once(|| shared.set_draw_target(ProgressDrawTarget::stderr()));
        }
        shared.inc(finished as u64);
    }));
    bar.finish_and_clear();
    result
}

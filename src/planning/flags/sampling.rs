//! `--paths`, `--seed`, `--threads` and `--engine`.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use hedgewatch_model::{Engine, Sampling, SamplingError};

use super::{parse_large, refuse};
use crate::{failure::Failure, planning::progress::with_progress};

/// `PATHS` is the command's default number of paths.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Sampling")]
pub(crate) struct SamplingFlags<const PATHS: usize> {
    /// Random price paths to draw, up to 100 million
    #[arg(long, value_name = "N", default_value = default_paths(PATHS))]
    #[arg(value_parser = parse_paths, allow_negative_numbers = true)]
    pub(crate) paths: usize,

    /// The same seed gives the same result, on any number of threads
    #[arg(long, value_name = "N", default_value_t = Sampling::DEFAULT_SEED)]
    #[arg(allow_negative_numbers = true)]
    pub(crate) seed: u64,

    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    threads: Option<usize>,

    /// Instruction set, or `plain` for the f64 definition [default: the fastest]
    #[arg(long, value_name = "NAME", value_parser = engine_parser())]
    engine: Option<Engine>,
}

/// `default_value_t` keeps its text in one static, which all values of `PATHS` would share.
fn default_paths(paths: usize) -> &'static str {
    paths.to_string().leak()
}

#[expect(clippy::cast_possible_truncation, clippy::cast_sign_loss, reason = "checked first")]
fn parse_paths(text: &str) -> Result<usize, String> {
    let most = Sampling::MAX_PATHS;
    let paths = parse_large(text).filter(|n| n.fract() == 0.0 && (1.0..=most as f64).contains(n));
    paths.map(|n| n as usize).ok_or_else(|| format!("it must be a whole number from 1 to {most}"))
}

fn engine_parser() -> impl TypedValueParser<Value = Engine> {
    PossibleValuesParser::new(Engine::available().map(Engine::name)).try_map(|name| {
        Engine::available().find(|engine| engine.name() == name).ok_or("no such engine")
    })
}

impl<const PATHS: usize> SamplingFlags<PATHS> {
    /// Runs `work`, which simulates `passes` times, under a progress bar.
    pub(crate) fn run<T>(
        &self,
        passes: usize,
        work: impl FnOnce(&Sampling) -> T,
    ) -> Result<T, Failure> {
        let sampling = self.sampling().map_err(|error| refuse(format!("--{error}")))?;
        Ok(with_progress(&sampling, passes as u64 * self.paths as u64, work))
    }

    fn sampling(&self) -> Result<Sampling, SamplingError> {
        let mut sampling = Sampling::default().paths(self.paths)?.seed(self.seed);
        if let Some(threads) = self.threads {
            sampling = sampling.threads(threads)?;
        }
        if let Some(engine) = self.engine {
            sampling = sampling.engine(engine)?;
        }
        Ok(sampling)
    }
}

//! How many paths to draw, and with what.

use std::{fmt, num::NonZero, sync::Arc, thread};

use super::Engine;

/// The paths to draw. The result depends on their number and the seed, never on the threads.
#[derive(Clone)]
#[must_use]
pub struct Sampling {
    pub(super) paths: usize,
    pub(super) seed: u64,
    threads: Option<usize>,
    pub(super) engine: Engine,
    progress: Option<Arc<dyn Fn(usize) + Send + Sync>>,
}

/// Why a sampling setting was refused. The message starts with the setting's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SamplingError {
    /// No paths, or too many.
    #[error("paths must be from 1 to {max}, not {0}", max = Sampling::MAX_PATHS)]
    Paths(usize),
    /// No threads, or too many.
    #[error("threads must be from 1 to {max}, not {0}", max = Sampling::MAX_THREADS)]
    Threads(usize),
    /// The processor lacks the engine's instructions.
    #[error("engine {0} needs instructions that this processor lacks")]
    Engine(Engine),
}

/// [`Sampling::DEFAULT_PATHS`] paths from [`Sampling::DEFAULT_SEED`], on every core.
impl Default for Sampling {
    fn default() -> Self {
        Self {
            paths: Self::DEFAULT_PATHS,
            seed: Self::DEFAULT_SEED,
            threads: None,
            engine: Engine::available().next().unwrap_or(Engine::Portable),
            progress: None,
        }
    }
}

impl Sampling {
    /// Ten times the paper's. The baseline's recommended hedge is within about 0.02 of its limit.
    pub const DEFAULT_PATHS: usize = 300_000;
    /// Enough to bring the baseline's recommended hedge within 0.01 of its limit.
    pub const STEADY_PATHS: usize = 2_000_000;
    /// The seed unless another is given.
    pub const DEFAULT_SEED: u64 = 1;
    /// The most paths in one simulation.
    pub const MAX_PATHS: usize = 100_000_000;
    /// The most threads in one simulation.
    pub const MAX_THREADS: usize = 256;

    /// Sets the number of paths.
    pub fn paths(self, paths: usize) -> Result<Self, SamplingError> {
        let allowed = (1..=Self::MAX_PATHS).contains(&paths);
        if allowed { Ok(Self { paths, ..self }) } else { Err(SamplingError::Paths(paths)) }
    }

    /// Sets the seed.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the number of threads, the caller's included.
    pub fn threads(self, count: usize) -> Result<Self, SamplingError> {
        let threads = Some(count).filter(|count| (1..=Self::MAX_THREADS).contains(count));
        threads.map(|_| Self { threads, ..self }).ok_or(SamplingError::Threads(count))
    }

    /// Chooses an engine other than the fastest.
    pub fn engine(self, engine: Engine) -> Result<Self, SamplingError> {
        engine.level().map(|_| Self { engine, ..self }).ok_or(SamplingError::Engine(engine))
    }

    /// Calls `report`, from any thread, with the size of each batch of paths as it is finished.
    pub fn on_progress(self, report: impl Fn(usize) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(report)), ..self }
    }

    pub(super) fn thread_count(&self) -> usize {
        self.threads.unwrap_or_else(|| thread::available_parallelism().map_or(1, NonZero::get))
    }

    pub(super) fn report(&self, paths: usize) {
        if let Some(report) = &self.progress {
            report(paths);
        }
    }
}

impl fmt::Debug for Sampling {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Sampling")
            .field("paths", &self.paths)
            .field("seed", &self.seed)
            .field("threads", &self.threads)
            .field("engine", &self.engine)
            .finish_non_exhaustive()
    }
}

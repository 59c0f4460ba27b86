//! The flags that `optimize`, `simulate` and `sweep` all take.

use hedgewatch_calibrate::Estimate;

use super::{OutputFlags, SamplingFlags, ScenarioFlags, pair::PairFlags};
use crate::{failure::Failure, planning::words::TODAYS_PRICE, prices};

/// `PATHS` is the command's default number of paths.
#[derive(Debug, clap::Args)]
pub(crate) struct PlanningFlags<const PATHS: usize> {
    #[command(flatten)]
    pub(crate) output: OutputFlags,
    #[command(flatten)]
    pub(crate) scenario: ScenarioFlags,
    #[command(flatten)]
    pub(crate) sampling: SamplingFlags<PATHS>,
    #[command(flatten)]
    pair: PairFlags,
}

impl<const PATHS: usize> PlanningFlags<PATHS> {
    /// Completes the scenario's flags from `--pair`, and warns of a range that starts outside.
    pub(crate) fn prepare(&mut self) -> Result<Option<Estimate>, Failure> {
        prices::warn(self.scenario.range_warning(TODAYS_PRICE).as_slice());
        self.pair.fill(&mut self.scenario)
    }
}

//! `--pair`: a scenario's volatilities and correlation, from prices.

use std::ffi::OsString;

use hedgewatch_calibrate::Estimate;
use hedgewatch_model::{HedgeLegs, Parameter};

use super::ScenarioFlags;
use crate::{
    failure::Failure,
    prices::{self, PriceArgs, WindowArgs},
};

/// Dollar stablecoins stay well under this yearly volatility, and other coins well over it.
const STABLE_VOLATILITY: f64 = 0.05;

#[derive(Debug, clap::Args)]
#[command(mut_group("WindowArgs", |flags| flags.requires("pair")))]
#[command(mut_group("ReaderArgs", |flags| flags.requires("pair")))]
pub(crate) struct PairFlags {
    /// Take the volatilities and the correlation from two price files, globs or CoinGecko ids
    #[arg(long, num_args = 2, value_names = ["A", "B"], help_heading = "Calibration")]
    #[arg(action = clap::ArgAction::Set)]
    pair: Vec<OsString>,
    #[command(flatten)]
    window: WindowArgs,
    #[command(flatten)]
    prices: PriceArgs,
}

impl PairFlags {
    /// Fills in what `scenario`'s own flags leave out, and says from what on standard error.
    pub(crate) fn fill(&self, scenario: &mut ScenarioFlags) -> Result<Option<Estimate>, Failure> {
        let [a, b] = self.pair.as_slice() else { return Ok(None) };
        let window = self.window.window()?;
        let pair = self.prices.load([a, b], &window, 0)?;
        let estimate = pair.calibrate(&window)?;

        let mut warnings = pair.warnings(&estimate);
        for (side, parameter, other) in [(0, Parameter::VolA, "b"), (1, Parameter::VolB, "a")] {
            let Some(volatility) = estimate.volatility(side) else { continue };
            scenario.measured.push((parameter, volatility));
            if volatility < STABLE_VOLATILITY && scenario.hedge_legs == HedgeLegs::Both {
                let name = &pair.0[side].name;
                warnings.push(format!("{name} moves like a stablecoin; try --hedge-legs {other}"));
            }
        }
        // With a flat price there is none, and any value gives the same scenario.
        scenario.measured.push((Parameter::Correlation, estimate.correlation(0, 1).unwrap_or(0.0)));

        anstream::eprintln!("{pair}\nCalibrated on {}.", prices::describe(&window, &estimate));
        prices::warn(&warnings);
        Ok(Some(estimate))
    }
}

//! `--pair`: a scenario's volatilities and correlation, from prices.

use std::ffi::OsString;

use hedgewatch_calibrate::Estimate;
use hedgewatch_model::{HedgeLegs, Parameter};

use super::ScenarioFlags;
use crate::{
    failure::Failure,
    prices::{self, Pair, PriceArgs, WindowArgs},
};

/// Dollar stablecoins stay well under this yearly volatility, and other coins well over it.
const STABLE_VOLATILITY: f64 = 0.05;

#[derive(Debug, clap::Args)]
#[command(mut_group("WindowArgs", |flags| flags.requires("pair")))]
#[command(mut_group("ReaderArgs", |flags| flags.requires("pair")))]
pub(super) struct PairFlags {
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
    pub(super) fn fill(&self, scenario: &mut ScenarioFlags) -> Result<Option<Estimate>, Failure> {
        let [a, b] = self.pair.as_slice() else { return Ok(None) };
        let window = self.window.window()?;
        let pair = self.prices.load([a, b], &window, 0)?;
        let estimate = pair.calibrate(&window)?;

        let warnings = [pair.warnings(&estimate), scenario.leg_hints(&pair, &estimate)].concat();
        for (side, parameter) in [(0, Parameter::VolA), (1, Parameter::VolB)] {
            scenario.measured.extend(estimate.volatility(side).map(|value| (parameter, value)));
        }
        // With a flat price there is none, and any value gives the same scenario.
        scenario.measured.push((Parameter::Correlation, estimate.correlation(0, 1).unwrap_or(0.0)));

        anstream::eprintln!("{pair}\nCalibrated on {}.", prices::describe(&window, &estimate));
        prices::warn(&warnings);
        Ok(Some(estimate))
    }
}

impl ScenarioFlags {
    /// A warning for each coin that is hedged although it moves like a stablecoin.
    pub(crate) fn leg_hints(&self, pair: &Pair, estimate: &Estimate) -> Vec<String> {
        let hint = |(side, other): (usize, &str)| {
            let name = &pair.0[side].name;
            (estimate.volatility(side)? < STABLE_VOLATILITY && self.hedge_legs == HedgeLegs::Both)
                .then(|| format!("{name} moves like a stablecoin; try --hedge-legs {other}"))
        };
        [(0, "b"), (1, "a")].into_iter().filter_map(hint).collect()
    }
}

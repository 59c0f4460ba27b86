//! `optimize --pair`: the recommendation at the ends of the estimates' confidence intervals.

use hedgewatch_calibrate::Estimate;
use hedgewatch_model::{HedgeRatio, Parameter, Probability, Recommendation, Scenario, recommend};
use jiff::civil::Date;
use serde::Serialize;

use super::Args;
use crate::{
    failure::Failure,
    planning::words::{self, ABSENT, percent},
    terminal::table::Table,
};

#[derive(Serialize)]
pub(super) struct Uncertainty {
    calibration: Calibration,
    #[serde(rename = "uncertainty")]
    cases: Vec<Case>,
    #[serde(skip)]
    best: Option<HedgeRatio>,
}

#[derive(Serialize)]
struct Calibration {
    vol_a: Option<f64>,
    vol_b: Option<f64>,
    correlation: Option<f64>,
    returns: usize,
    start: Date,
    end: Date,
}

#[derive(Serialize)]
struct Case {
    name: &'static str,
    vol_a: f64,
    vol_b: f64,
    correlation: f64,
    recommended: Option<Recommendation>,
    /// Of the hedge that the estimates themselves recommend.
    liquidation_probability: Option<Probability>,
}

impl Uncertainty {
    /// The two volatilities move together, as correlated coins' errors do. A parameter that has a
    /// flag of its own stays put.
    pub(super) fn new(
        args: &Args,
        scenario: &Scenario,
        estimate: &Estimate,
        best: Option<HedgeRatio>,
    ) -> Result<Self, Failure> {
        let volatilities = [
            (Parameter::VolA, estimate.volatility_interval(0)),
            (Parameter::VolB, estimate.volatility_interval(1)),
        ];
        let correlation = [(Parameter::Correlation, estimate.correlation_interval(0, 1))];
        let ends = [
            ("low_volatility", &volatilities[..], false),
            ("high_volatility", &volatilities, true),
            ("low_correlation", &correlation, false),
            ("high_correlation", &correlation, true),
        ];
        let moved = ends.into_iter().filter_map(|(name, intervals, is_high)| {
            let mut builder = scenario.to_builder();
            for &(parameter, interval) in intervals {
                if let Some(interval) = interval.filter(|_| !args.flags.scenario.gives(parameter)) {
                    builder =
                        builder.set(parameter, if is_high { interval.high } else { interval.low });
                }
            }
            // An end that the model refuses, such as less variance than the jumps have, is no case.
            builder.build().ok().filter(|moved| moved != scenario).map(|moved| (name, moved))
        });
        let moved: Vec<_> = moved.collect();

        let cases = args.flags.sampling.run(moved.len().max(1), |sampling| {
            let case = |&(name, ref moved): &(_, Scenario)| Case {
                name,
                vol_a: moved.get(Parameter::VolA),
                vol_b: moved.get(Parameter::VolB),
                correlation: moved.get(Parameter::Correlation),
                recommended: recommend(moved, sampling),
                liquidation_probability: best.map(|hedge| moved.liquidation_probability(hedge)),
            };
            moved.iter().map(case).collect()
        })?;
        let calibration = Calibration {
            vol_a: estimate.volatility(0),
            vol_b: estimate.volatility(1),
            correlation: estimate.correlation(0, 1),
            returns: estimate.returns(),
            start: estimate.start(),
            end: estimate.end(),
        };
        Ok(Self { calibration, cases, best })
    }

    pub(super) fn section(&self) -> Option<String> {
        let risk = self.best.map(|hedge| format!("Liquidated at {}", words::hedge(hedge)));
        let header = ["Ends of the 95% intervals", "Vol A", "Vol B", "Correlation", "Best hedge"];
        let mut table = Table::new(header.into_iter().chain(risk.as_deref())).left([0]);
        for case in &self.cases {
            let cells = [
                case.name.replace('_', " "),
                percent(case.vol_a, 1),
                percent(case.vol_b, 1),
                words::fixed(case.correlation, 2),
                case.recommended.map_or(ABSENT.to_owned(), |best| words::hedge(best.hedge_ratio)),
            ];
            let risk = case.liquidation_probability.map(|risk| percent(risk.get(), 2));
            table.row(cells.into_iter().chain(risk));
        }
        (!self.cases.is_empty()).then(|| table.to_string())
    }
}

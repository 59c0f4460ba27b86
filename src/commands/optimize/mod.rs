//! `hedgewatch optimize`: the closed forms, and the hedge that the simulation recommends.

mod plan;
mod text;
mod uncertainty;

use std::process::ExitCode;

use hedgewatch_model::{
    ClosedForm, HedgeCurve, HedgeRatio, Moments, Probability, Recommendation, Sampling, Scenario,
    simulate,
};
use serde::Serialize;

use self::{plan::Planning, uncertainty::Uncertainty};
use crate::{
    failure::Failure,
    planning::{
        flags::{HedgeFlags, OutputFlags, PairFlags, SamplingFlags, ScenarioFlags},
        plot::{HedgePoint, Plot},
    },
    terminal,
};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Turn the recommendation into a plan for this much money
    #[arg(long, value_name = "USD", value_parser = plan::parse_capital, allow_hyphen_values = true)]
    capital: Option<f64>,
    #[command(flatten)]
    hedges: HedgeFlags,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    scenario: ScenarioFlags,
    #[command(flatten)]
    sampling: SamplingFlags<{ Sampling::STEADY_PATHS }>,
    #[command(flatten)]
    pair: PairFlags,
}

#[derive(Serialize)]
struct Document {
    analytic: Analytic,
    rows: Vec<Row>,
    recommended: Option<Recommendation>,
    paths: usize,
    seed: u64,
    #[serde(flatten)]
    planning: Option<Planning>,
    #[serde(flatten)]
    uncertainty: Option<Uncertainty>,
}

#[derive(Serialize)]
struct Analytic {
    #[serde(flatten)]
    moments: Moments,
    min_variance_hedge: Option<f64>,
    unconstrained_hedge: Option<HedgeRatio>,
    max_safe_hedge: HedgeRatio,
    constrained_hedge: Option<HedgeRatio>,
}

/// One hedge by the closed forms.
#[derive(Serialize)]
struct Row {
    hedge_ratio: HedgeRatio,
    ltv: f64,
    sharpe: Option<f64>,
    liquidation_probability: Probability,
}

impl Row {
    fn new(scenario: &Scenario, closed_form: &ClosedForm, hedge_ratio: HedgeRatio) -> Self {
        Self {
            hedge_ratio,
            ltv: scenario.ltv(hedge_ratio),
            sharpe: closed_form.sharpe(hedge_ratio),
            liquidation_probability: scenario.liquidation_probability(hedge_ratio),
        }
    }
}

impl Args {
    pub(crate) fn execute(mut self) -> Result<ExitCode, Failure> {
        let estimate = self.pair.fill(&mut self.scenario)?;
        let scenario = self.scenario.scenario()?;
        let hedges = self.hedges.resolve(&scenario)?;
        let others = self.capital.map(|_| plan::other_collateral(&scenario)).unwrap_or_default();
        let (curve, planning) = self.sampling.run(1 + others.len(), |sampling| {
            let curve = HedgeCurve::new(&scenario, sampling);
            let plan = |capital| {
                Planning::new(&scenario, curve.recommendation(), capital, others, sampling)
            };
            let planning = self.capital.map(plan);
            (curve, planning)
        })?;
        let recommended = curve.recommendation();
        let best = recommended.map(|best| best.hedge_ratio);
        let points: Vec<_> = curve.points().iter().map(HedgePoint::from).collect();
        self.output.save_plot(|| Plot::of_hedges(&scenario, points.iter().copied(), best))?;

        let uncertainty =
            estimate.map(|estimate| Uncertainty::new(&self, &scenario, &estimate, best));
        let closed_form = ClosedForm::new(&scenario);
        let document = Document {
            analytic: Analytic {
                moments: closed_form.moments(),
                min_variance_hedge: closed_form.min_variance_hedge(),
                unconstrained_hedge: closed_form.unconstrained_hedge(),
                max_safe_hedge: closed_form.max_safe_hedge(),
                constrained_hedge: closed_form.constrained_hedge(),
            },
            rows: hedges.iter().map(|&hedge| Row::new(&scenario, &closed_form, hedge)).collect(),
            recommended,
            paths: self.sampling.paths,
            seed: self.sampling.seed,
            planning,
            uncertainty: uncertainty.transpose()?,
        };
        if self.output.json {
            terminal::print_json(&document)?;
        } else {
            let shown = self.shown(&scenario, &hedges, best, &points)?;
            let is_risky = points.first().is_some_and(|unhedged| unhedged.sharpe.is_some());
            let note = self.hedges.note(&scenario);
            terminal::print(text::write(&scenario, &document, &shown, is_risky, note))?;
        }
        Ok(ExitCode::SUCCESS)
    }

    /// The simulated figures of the listed hedges and the best one, in order.
    fn shown(
        &self,
        scenario: &Scenario,
        hedges: &[HedgeRatio],
        best: Option<HedgeRatio>,
        curve: &[HedgePoint],
    ) -> Result<Vec<HedgePoint>, Failure> {
        let is_shown =
            |point: &&HedgePoint| hedges.contains(&point.hedge) || best == Some(point.hedge);
        let mut shown: Vec<_> = curve.iter().filter(is_shown).copied().collect();
        let is_off_curve = |hedge: &&HedgeRatio| shown.iter().all(|point| point.hedge != **hedge);
        let off_curve: Vec<_> = hedges.iter().filter(is_off_curve).copied().collect();
        if !off_curve.is_empty() {
            let rows =
                self.sampling.run(1, |sampling| simulate(scenario, &off_curve, sampling))??;
            shown.extend(rows.iter().map(HedgePoint::from));
        }
        shown.sort_by(|a, b| a.hedge.get().total_cmp(&b.hedge.get()));
        Ok(shown)
    }
}

//! `hedgewatch optimize`: the closed forms, and the hedge that the simulation recommends.

mod plan;
mod text;
mod uncertainty;

use std::process::ExitCode;

use hedgewatch_model::{
    ClosedForm, HedgeCurve, HedgeRatio, Probability, Recommendation, Sampling, Scenario, simulate,
};
use serde::Serialize;

use self::{plan::Planning, uncertainty::Uncertainty};
use crate::{
    failure::Failure,
    planning::{
        flags::{HedgeFlags, PlanningFlags},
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
    flags: PlanningFlags<{ Sampling::STEADY_PATHS }>,
}

#[derive(Serialize)]
struct Document {
    analytic: Analytic,
    rows: Vec<Row>,
    recommended: Option<Recommendation>,
    in_range_share: Probability,
    paths: usize,
    seed: u64,
    #[serde(flatten)]
    planning: Option<Planning>,
    #[serde(flatten)]
    uncertainty: Option<Uncertainty>,
}

/// For a range, only `max_safe_hedge` has a closed form.
#[derive(Serialize)]
struct Analytic {
    phi: Option<f64>,
    v_gg: Option<f64>,
    v_aa: Option<f64>,
    v_ga: Option<f64>,
    mu_0: Option<f64>,
    cost: Option<f64>,
    min_variance_hedge: Option<f64>,
    unconstrained_hedge: Option<HedgeRatio>,
    max_safe_hedge: HedgeRatio,
    constrained_hedge: Option<HedgeRatio>,
}

impl Analytic {
    fn new(closed_form: &ClosedForm) -> Self {
        let moments = closed_form.checked_moments();
        Self {
            phi: moments.map(|moments| moments.phi),
            v_gg: moments.map(|moments| moments.v_gg),
            v_aa: moments.map(|moments| moments.v_aa),
            v_ga: moments.map(|moments| moments.v_ga),
            mu_0: moments.map(|moments| moments.mu_0),
            cost: moments.map(|moments| moments.cost),
            min_variance_hedge: closed_form.min_variance_hedge(),
            unconstrained_hedge: closed_form.unconstrained_hedge(),
            max_safe_hedge: closed_form.max_safe_hedge(),
            constrained_hedge: closed_form.constrained_hedge(),
        }
    }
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
        let estimate = self.flags.prepare()?;
        let scenario = self.flags.scenario.scenario()?;
        let hedges = self.hedges.resolve(&scenario)?;
        let others = self.capital.map(|_| plan::other_collateral(&scenario)).unwrap_or_default();
        let (curve, planning) = self.flags.sampling.run(1 + others.len(), |sampling| {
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
        self.flags.output.save_plot(|| Plot::of_hedges(&scenario, points.iter().copied(), best))?;

        let uncertainty =
            estimate.map(|estimate| Uncertainty::new(&self, &scenario, &estimate, best));
        let closed_form = ClosedForm::new(&scenario);
        let document = Document {
            analytic: Analytic::new(&closed_form),
            rows: hedges.iter().map(|&hedge| Row::new(&scenario, &closed_form, hedge)).collect(),
            recommended,
            in_range_share: curve.in_range_share(),
            paths: self.flags.sampling.paths,
            seed: self.flags.sampling.seed,
            planning,
            uncertainty: uncertainty.transpose()?,
        };
        if self.flags.output.json {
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
            let rows = self
                .flags
                .sampling
                .run(1, |sampling| simulate(scenario, &off_curve, sampling))??;
            shown.extend(rows.iter().map(HedgePoint::from));
        }
        shown.sort_by(|a, b| a.hedge.get().total_cmp(&b.hedge.get()));
        Ok(shown)
    }
}

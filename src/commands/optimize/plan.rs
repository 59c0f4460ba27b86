//! `optimize --capital`: what to do with a sum of money.

use hedgewatch_daemon::wording;
use hedgewatch_model::{
    Guideline, HedgeRatio, Parameter, Plan, Recommendation, Sampling, Scenario, recommend,
};
use serde::Serialize;

use crate::{
    planning::{
        flags::parse_large,
        words::{self, percent},
    },
    terminal::{
        style::{GOOD, Paint, WARN},
        table::Table,
    },
};

/// The collateral ratios that a plan is compared with.
const COLLATERAL_RATIOS: [f64; 6] = [1.2, 1.5, 2.0, 2.5, 3.0, 4.0];

pub(super) fn parse_capital(text: &str) -> Result<f64, &'static str> {
    let dollars = parse_large(text.trim().trim_start_matches('$'));
    let dollars = dollars.filter(|dollars| (1.0..=1e12).contains(dollars));
    dollars.ok_or("it must be an amount of dollars from 1 to 1e12, such as 25000")
}

/// The scenario at each of the other collateral ratios.
pub(super) fn other_collateral(scenario: &Scenario) -> Vec<Scenario> {
    let own = scenario.get(Parameter::CollateralRatio);
    let others = COLLATERAL_RATIOS.into_iter().filter(|ratio| ratio.total_cmp(&own).is_ne());
    others.flat_map(|ratio| scenario.to_builder().collateral_ratio(ratio).build()).collect()
}

#[derive(Serialize)]
pub(super) struct Planning {
    /// Absent when no hedge is recommended.
    plan: Option<CheckedPlan>,
    collateral_ratios: Vec<Alternative>,
}

#[derive(Serialize)]
struct CheckedPlan {
    #[serde(flatten)]
    plan: Plan,
    guidelines: [Check; 5],
}

#[derive(Serialize)]
struct Check {
    name: Guideline,
    met: bool,
}

#[derive(Serialize)]
struct Alternative {
    value: f64,
    recommended: Option<Recommendation>,
    #[serde(skip)]
    scenario: Scenario,
}

impl Planning {
    pub(super) fn new(
        scenario: &Scenario,
        best: Option<Recommendation>,
        capital: f64,
        others: Vec<Scenario>,
        sampling: &Sampling,
    ) -> Self {
        let plan = best.map(|best| CheckedPlan {
            plan: Plan::new(scenario, best.hedge_ratio, capital),
            guidelines: Guideline::ALL
                .map(|name| Check { name, met: name.is_met(scenario, best.hedge_ratio) }),
        });
        let others = others.into_iter().map(|other| (recommend(&other, sampling), other));
        let all = others.chain([(best, scenario.clone())]).map(|(recommended, scenario)| {
            Alternative { value: scenario.get(Parameter::CollateralRatio), recommended, scenario }
        });
        let mut collateral_ratios: Vec<_> = all.collect();
        collateral_ratios.sort_by(|a, b| a.value.total_cmp(&b.value));
        Self { plan, collateral_ratios }
    }

    pub(super) fn sections(&self, scenario: &Scenario) -> impl Iterator<Item = String> {
        let plan = self
            .plan
            .iter()
            .flat_map(|plan| [amounts(scenario, &plan.plan), plan.checks(scenario).to_string()]);
        plan.chain([self.alternatives(scenario).to_string()])
    }

    fn alternatives(&self, scenario: &Scenario) -> Table {
        let mut table = Table::new(["Collateral"].into_iter().chain(words::RECOMMENDATION_HEADER));
        for other in &self.collateral_ratios {
            let figures = words::recommendation_cells(&other.scenario, other.recommended);
            let cells = [words::multiple(other.value)].into_iter().chain(figures);
            let is_planned = self.plan.is_some() && other.scenario == *scenario;
            table.row(words::marked(cells, is_planned.then_some("this plan")));
        }
        table
    }
}

fn amounts(scenario: &Scenario, plan: &Plan) -> String {
    let dollars = |amount: f64| {
        let small = plan.capital_usd < 1000.0;
        format!(
            "${}",
            if small { words::fixed(amount, 2) } else { wording::amount(amount.round_ties_even()) }
        )
    };
    let mut table = Table::new([format!("Plan for {}", dollars(plan.capital_usd))]).left([0]);
    let mut row = |step: &str, figure: String| table.row([step.to_owned(), figure]);
    let has_loan = plan.hedge_ratio != HedgeRatio::ZERO;
    let post = if has_loan { "Post as stablecoin collateral" } else { "Lend as stablecoins" };
    row(post, dollars(plan.collateral_usd));
    for (token, amount) in [("A", plan.borrow_a_usd), ("B", plan.borrow_b_usd)] {
        if amount > 0.0 {
            row(&format!("Borrow token {token}"), dollars(amount));
        }
    }
    let step = if has_loan { "Put in the pool, with what you borrowed" } else { "Put in the pool" };
    row(step, dollars(plan.pool_usd));
    if scenario.range().is_some() {
        row("  of which token A", dollars(plan.pool_a_usd));
        row("  of which token B", dollars(plan.pool_b_usd));
    }
    if !has_loan {
        return format!(
            "{table}\n  With no loan the stablecoins secure nothing. They are part of the simulated \
             returns,\n  and you may keep them elsewhere."
        );
    }
    row("Starting LTV", percent(plan.ltv, 1));
    let rise = plan.liquidating_rise.map_or_else(|| "none".to_owned(), |rise| percent(rise, 0));
    row("Rise in borrowed tokens that liquidates", rise);
    table.to_string()
}

impl CheckedPlan {
    fn checks(&self, scenario: &Scenario) -> Table {
        let get = |parameter| scenario.get(parameter);
        let unless_never = |parameter, text: String, flag: &str| {
            if get(parameter) > 0.0 { text } else { format!("not simulated; try {flag}") }
        };
        let mut table = Table::new(["The paper's guidelines", "Met", "This plan"]).left(0..3);
        for &Check { name, met } in &self.guidelines {
            let (guideline, ours) = match name {
                Guideline::HedgeRange => ("Hedge 50% to 70%", words::hedge(self.plan.hedge_ratio)),
                Guideline::Collateral => (
                    "Keep collateral of 2× the pool or more",
                    words::multiple(get(Parameter::CollateralRatio)),
                ),
                Guideline::Rebalance => {
                    let at = format!(
                        "at {}pp",
                        words::trimmed(100.0 * get(Parameter::RebalanceDrift), 2)
                    );
                    (
                        "Rebalance at a drift of 15pp",
                        unless_never(Parameter::RebalanceDrift, at, "--rebalance-drift 15%"),
                    )
                }
                Guideline::Claims => {
                    let every =
                        format!("every {}", words::count(get(Parameter::ClaimEvery), "day"));
                    (
                        "Claim and repay every 14 days",
                        unless_never(Parameter::ClaimEvery, every, "--claim-every 14"),
                    )
                }
                Guideline::PriceSurge => {
                    let room = self
                        .plan
                        .liquidating_rise
                        .map(|rise| format!("room for {}", percent(rise, 0)));
                    ("Survive both tokens rising 60%", room.unwrap_or_else(|| "no loan".to_owned()))
                }
            };
            let verdict = if met { "yes".paint(GOOD) } else { "no".paint(WARN) };
            table.row([guideline.to_owned(), verdict, ours]);
        }
        table
    }
}

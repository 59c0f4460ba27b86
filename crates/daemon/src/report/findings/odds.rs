//! The chance of liquidation if nothing is done: as calibrated, and under stress.

use hedgewatch_model::{
    HedgeRatio, JumpVariance, Parameter, Scenario, ScenarioBuilder, advice::Loan, simulate,
};
use serde::Serialize;

use super::sampling;
use crate::{Snapshot, analysis::Analysis};

const MORE_VOLATILITY: f64 = 1.2;
/// As in the paper. The jumps' sizes are the model's defaults, which are also the paper's.
const JUMPS_A_YEAR: f64 = 4.0;
/// The simulation stands for an account if the price rises that liquidate them are this close.
const LIKENESS: f64 = 0.02;

#[derive(Debug, Serialize)]
pub(crate) struct Odds {
    pub(crate) horizon_days: f64,
    /// The whole account in closed form, which has no jumps.
    pub(crate) account: Chances,
    /// Simulated at the hedge that is held. `None` if the simulation cannot stand for the account.
    pub(crate) held: Option<Chances>,
    /// Simulated at the recommended hedge.
    pub(crate) recommended: Option<Chances>,
}

#[derive(Debug, Clone, Copy, Serialize)]
pub(crate) struct Chances {
    pub(crate) calibrated: Option<f64>,
    pub(crate) with_jumps: Option<f64>,
    pub(crate) more_volatile: Option<f64>,
}

impl Odds {
    pub(super) fn of(snapshot: &Snapshot, analysis: &Analysis, recommended: Option<f64>) -> Self {
        let stressed = |loan: &Loan| {
            let mut loan = loan.clone();
            loan.outlook = loan.outlook.map(|outlook| outlook.scaled(MORE_VOLATILITY));
            loan.liquidation_probability()
        };
        let scenario = analysis.scenario.as_deref();
        let held = scenario.zip(snapshot.mean_hedge_ratio());
        let held = held.filter(|(scenario, hedge)| stands_for(scenario, *hedge, snapshot));
        Self {
            horizon_days: snapshot.horizon_days,
            account: Chances {
                calibrated: snapshot.loan.liquidation_probability,
                with_jumps: None,
                more_volatile: analysis.loan.as_deref().and_then(stressed),
            },
            held: held.map(|(scenario, hedge)| Chances::simulated(scenario, hedge)),
            recommended: scenario.zip(recommended).map(|(it, hedge)| Chances::simulated(it, hedge)),
        }
    }
}

impl Chances {
    pub(super) fn simulated(scenario: &Scenario, hedge: f64) -> Self {
        // A hedge over 1 runs the same risk as a hedge of 1 on that much less collateral.
        let excess = hedge.max(1.0);
        let collateral = scenario.get(Parameter::CollateralRatio) / excess;
        let idle = || scenario.to_builder().claim_every(0.0).collateral_ratio(collateral);
        let chance = |builder: ScenarioBuilder| {
            let (scenario, hedge) = (builder.build().ok()?, HedgeRatio::new(hedge / excess).ok()?);
            if !scenario.can_open(hedge) {
                return Some(1.0);
            }
            Some(
                simulate(&scenario, &[hedge], &sampling())
                    .ok()?
                    .pop()?
                    .liquidation_probability
                    .get(),
            )
        };
        let raised = |volatility| scenario.get(volatility) * MORE_VOLATILITY;
        Self {
            calibrated: chance(idle()),
            with_jumps: chance(idle().jump_rate(JUMPS_A_YEAR).jump_variance(JumpVariance::Added)),
            more_volatile: chance(
                idle().vol_a(raised(Parameter::VolA)).vol_b(raised(Parameter::VolB)),
            ),
        }
    }
}

/// The simulation knows only the pair's debts against stablecoins. With volatile collateral or
/// other volatile debts, its odds would be some other account's.
fn stands_for(scenario: &Scenario, hedge: f64, snapshot: &Snapshot) -> bool {
    let limit = scenario.get(Parameter::LiquidationLtv) * scenario.get(Parameter::CollateralRatio);
    let factor = limit / (hedge * scenario.weights().iter().sum::<f64>());
    let alike = |change: f64| (factor / (1.0 + change) - 1.0).abs() < LIKENESS;
    snapshot.loan.debt_usd == Some(0.0) && hedge.abs() < f64::EPSILON
        || snapshot.loan.liquidation_move.is_some_and(alike)
}

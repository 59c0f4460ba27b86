//! The hedge ratio and LTV that drift is measured from.
//!
//! A target that followed prices would never show drift. So each is stored with what it was
//! based on, and is looked at again only when that changes.

mod advisor;
mod prospect;
mod range;
mod size;

#[cfg(test)]
pub(crate) use advisor::Simulator;
pub(crate) use advisor::{Advisor, Answers, Question};
use hedgewatch_feeds::{Address, reading::AccountId};
pub(crate) use prospect::{Prospect, legs};
use serde::{Deserialize, Serialize};
pub(crate) use size::RESIZE;
use size::Size;

use crate::{
    Calibration, Gap, Input, Snapshot, Target,
    assess::{Context, Priced},
    config::Settings,
    wording::percent,
};

/// The paper's advice, for when the model has none.
const FALLBACK_HEDGE: f64 = 0.6;
/// A recommendation moves the target only by this much or more, less a rounding error.
const LEAST_CHANGE: f64 = 0.05 - 1e-9;
/// Under this Sharpe ratio the best hedge is merely the one that costs least, which may be none.
const LEAST_SHARPE: f64 = 0.1;
/// A reward rate that has moved this much is simulated anew, to see if it is still viable.
const REWARD_CHANGE: f64 = 0.05;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct TargetState {
    hedge: Option<f64>,
    /// What an automatic hedge was last weighed against.
    basis: Option<Basis>,
    viable: Option<bool>,
    ltv: Option<AdoptedLtv>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Basis {
    calibration: Calibration,
    terms: Terms,
    rewards_known: bool,
}

/// What both targets depend on, besides the market.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Terms {
    account: Option<AccountId>,
    funded: bool,
    /// Prices disagreed. That is good enough for a first target, and for no later one.
    disputed: bool,
    target_ltv: Option<f64>,
    reward_rate: Option<f64>,
    horizon_days: f64,
    tolerance: [f64; 2],
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct AdoptedLtv {
    ltv: f64,
    terms: Terms,
    /// All that the account hedges, since the LTV is the whole account's.
    positions: Vec<Size>,
}

/// One book's positions, each with its snapshot and its state at the same index.
pub(crate) struct Aiming<'a> {
    pub(crate) wallet: Address,
    pub(crate) priced: &'a Priced<'a>,
    pub(crate) context: &'a Context<'a>,
    pub(crate) answers: &'a Answers,
}

impl Aiming<'_> {
    /// Brings the targets up to date and puts them in the snapshots. Gives what must be simulated.
    pub(crate) fn aim(
        &self,
        snapshots: &mut [Snapshot],
        states: &mut [&mut TargetState],
    ) -> Vec<Question> {
        let positions = &self.priced.book.positions;
        for (position, state) in positions.iter().zip(states.iter_mut()) {
            if let Some(configured) =
                position.settings.target_hedge.filter(|_| position.pair.is_some())
            {
                (state.hedge, state.basis) = (Some(configured), None);
            }
        }
        let prospect = Prospect::new(self.priced, snapshots);
        let mut questions = Vec::new();
        if let Some(prospect) = &prospect {
            let known = || (0..positions.len()).filter(|index| prospect.knows(*index));
            // Positions that get their first targets together share the account's room equally.
            let settled: Vec<_> = states.iter().map(|state| state.hedge).collect();
            for index in known() {
                let question =
                    self.weigh_hedge(index, &snapshots[index], states[index], prospect, &settled);
                if question.is_some() && states[index].hedge.is_none() {
                    let reason = "the target is still being worked out".to_owned();
                    snapshots[index].gaps.push(Gap {
                        input: Input::Calibration,
                        reason,
                        overdue: false,
                    });
                }
                questions.extend(question);
            }
            let hedges: Vec<_> = states.iter().map(|state| state.hedge).collect();
            known().for_each(|index| self.weigh_ltv(index, states[index], prospect, &hedges));
        }
        for ((position, snapshot), state) in positions.iter().zip(snapshots).zip(states) {
            let ltv =
                position.settings.target_ltv.or(state.ltv.as_ref().map(|adopted| adopted.ltv));
            snapshot.aim_at(Target { hedge_ratio: state.hedge, ltv });
            snapshot.viable = state.viable;
            snapshot.notes.extend(state.note(position.settings, prospect.as_ref()));
        }
        questions
    }

    fn terms(&self, settings: &Settings, prospect: &Prospect) -> Terms {
        let config = self.context.config;
        Terms {
            account: self.priced.book.account.clone(),
            funded: prospect.funded,
            disputed: self.priced.dispute.is_open(),
            target_ltv: settings.target_ltv,
            reward_rate: settings.reward_rate,
            horizon_days: config.horizon.in_days(),
            tolerance: [config.levels.liquidation_risk.fire, config.levels.liquidation_risk.clear],
        }
    }

    fn weigh_hedge(
        &self,
        index: usize,
        snapshot: &Snapshot,
        state: &mut TargetState,
        prospect: &Prospect,
        others: &[Option<f64>],
    ) -> Option<Question> {
        let position = &self.priced.book.positions[index];
        let terms = self.terms(position.settings, prospect);
        let basis = Basis {
            calibration: snapshot.calibration?,
            terms,
            rewards_known: snapshot.reward_rate.is_some(),
        };
        let automatic = position.settings.target_hedge.is_none();
        let first =
            state.basis.as_ref().is_none_or(|before| before.terms.funded != basis.terms.funded);
        let doubtful = basis.terms.disputed || !basis.rewards_known;
        if doubtful && (if automatic { !first } else { state.viable.is_some() }) {
            return None;
        }

        let mut recommended = None;
        if let Some((scenario, reward_rate)) =
            prospect.scenario(index, snapshot, self.context).zip(snapshot.reward_rate)
        {
            let subject = (self.wallet, position.key.clone());
            let current = |asked: &Question| {
                asked.basis == basis && (asked.reward_rate - reward_rate).abs() < REWARD_CHANGE
            };
            let Some(answer) =
                self.answers.get(&subject).filter(|answer| current(&answer.question))
            else {
                return Some(Question {
                    subject,
                    basis,
                    reward_rate,
                    scenario,
                    at: self.context.now,
                });
            };
            let best = answer.curve.recommended;
            let pays = answer.curve.points.iter().any(|point| point.sharpe >= Some(LEAST_SHARPE));
            // If it barely pays the target stays, but is still held to the cap.
            recommended = if pays { best } else { best.and(state.hedge) };
            state.viable = Some(best.is_some());
        }
        // A range that leaves is known to earn nothing, which says nothing of what it earns inside.
        let waits = snapshot.ranges_out().next().is_some();
        let is_weighed = state.basis.as_ref().is_some_and(|before| {
            (before.calibration, &before.terms) == (basis.calibration, &basis.terms)
                && (waits || before.rewards_known == basis.rewards_known)
        });
        if !automatic || is_weighed {
            return None;
        }
        // With no recommendation the target stays: ended rewards are no reason to drop a hedge.
        if let Some(wanted) = recommended.or(first.then_some(FALLBACK_HEDGE)) {
            let hedge = self.capped(wanted, index, prospect, others)?;
            if first || state.hedge.is_none_or(|before| (hedge - before).abs() >= LEAST_CHANGE) {
                state.hedge = Some(hedge);
            }
        }
        state.basis = Some(basis);
        None
    }

    /// The highest ratio up to `wanted`, in hundredths, at which `liquidation_risk` would clear.
    fn capped(
        &self,
        wanted: f64,
        index: usize,
        prospect: &Prospect,
        others: &[Option<f64>],
    ) -> Option<f64> {
        let ratios = (1..=100).rev().map(|hundredths| f64::from(hundredths) / 100.0);
        for ratio in ratios.filter(|ratio| *ratio <= wanted + 1e-9) {
            let loan = prospect
                .at(|position| others[position].filter(|_| position != index).or(Some(ratio)));
            if loan.liquidation_probability()? < self.context.config.levels.liquidation_risk.clear {
                return Some(ratio);
            }
        }
        Some(0.0)
    }

    fn weigh_ltv(
        &self,
        index: usize,
        state: &mut TargetState,
        prospect: &Prospect,
        hedges: &[Option<f64>],
    ) {
        let book = self.priced.book;
        let terms = self.terms(book.positions[index].settings, prospect);
        let sizes = book.positions.iter().zip(hedges);
        let positions: Vec<_> = sizes.map(|(position, hedge)| Size::of(position, *hedge)).collect();
        let holds = state.ltv.as_ref().is_some_and(|adopted| {
            let pairs = || positions.iter().zip(&adopted.positions);
            if terms.disputed {
                // Only a new target hedge is reason enough to trust prices that disagree.
                return pairs().all(|(now, then)| now.hedge == then.hedge);
            }
            adopted.terms == terms
                && adopted.positions.len() == positions.len()
                && pairs().all(|(now, then)| now.is_like(then))
        });
        if let Some(ltv) = prospect.implied_ltv(hedges).filter(|_| !holds) {
            state.ltv = Some(AdoptedLtv { ltv, terms, positions });
        }
    }
}

impl TargetState {
    pub(crate) fn hedge(&self) -> Option<f64> {
        self.hedge
    }

    fn note(&self, settings: &Settings, prospect: Option<&Prospect>) -> Option<String> {
        let automatic = settings.target_hedge.is_none();
        match self.hedge {
            None if self.ltv.is_some() && settings.target_ltv.is_none() => {
                Some("With no target hedge, the target LTV is the LTV when first seen.".to_owned())
            }
            Some(_)
                if prospect.is_some_and(|prospect| !prospect.funded)
                    && (automatic || settings.target_ltv.is_none()) =>
            {
                let ratio = prospect::ASSUMED_COLLATERAL_RATIO;
                Some(format!(
                    "There is no collateral, so the target assumes stablecoins worth {ratio} times the LP value."
                ))
            }
            Some(hedge) if automatic && hedge < FALLBACK_HEDGE / 2.0 => Some(format!(
                "The target hedge is only {}, which leaves most of the price risk; more collateral may allow more.",
                percent(hedge)
            )),
            _ => None,
        }
    }
}

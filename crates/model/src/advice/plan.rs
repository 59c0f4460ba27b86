//! Works out a plan: first the hedge, then the collateral that makes the resulting loan safe.
//!
//! Where the chain allows neither, the position shrinks instead, which needs no new loan.

use super::{Action, Blocker, Hedge, Leg, Line, Situation, Step, safety::Outcome};

/// A leg within this share of the band is not worth a transaction.
const NEGLIGIBLE_DRIFT: f64 = 0.25;
/// A leg that cannot reach its target must get within this share of the band.
const TOLERABLE_DRIFT: f64 = 0.9;
/// No amount of collateral beyond this many times the weighted debt is worth advising.
const MAX_COLLATERAL_TO_DEBT: f64 = 1000.0;

impl Situation {
    /// The steps that bring the hedge to its target and the loan within its limits.
    ///
    /// Blocked steps come first: they are what would have been best. The others follow in the
    /// order in which to take them. A position that needs nothing has an empty plan.
    pub fn plan(&self) -> Vec<Step> {
        let lines = self.loan.lines.len();
        let mut known = self.clone();
        known.collateral.retain(|&line| line < lines);
        if let Some(hedge) = &mut known.hedge {
            hedge.legs.retain(|leg| leg.line < lines);
        }
        if let Some(resizing) = &mut known.resizing {
            resizing.elsewhere.retain(|(line, _)| *line < lines);
        }
        let steps = known.plan_as_if_open();
        if self.paused { known.during_pause(steps) } else { steps }
    }

    fn plan_as_if_open(&self) -> Vec<Step> {
        let mut blocked = Vec::new();
        let wanted = self.kept_for_want_of_loans(&mut blocked);
        let mut outcome = self.rehedged(wanted.max(self.locked()));
        let mut wanted_kept = wanted;
        if !self.is_safe(&outcome) {
            if let Some(secured) = self.with_collateral(&outcome, &mut blocked) {
                outcome = secured;
            } else {
                let loans =
                    self.steps_to(&outcome).filter(|it| matches!(it, Action::Borrow { .. }));
                blocked.extend(loans.map(|it| it.blocked_by(Blocker::Collateral)));
                (outcome, wanted_kept) = self.shrunk(wanted);
            }
        }
        if wanted_kept < outcome.kept {
            blocked.push(Action::Withdraw { share: 1.0 - wanted_kept }.blocked_by(Blocker::Locked));
        }
        blocked.extend(self.contested_legs(outcome.kept));
        blocked.into_iter().chain(self.steps_to(&outcome).map(Action::open)).collect()
    }

    fn locked(&self) -> f64 {
        self.hedge.as_ref().map_or(1.0, |hedge| 1.0 - hedge.withdrawable)
    }

    pub(super) fn legs(&self) -> impl Iterator<Item = (&Hedge, &Leg, &Line)> {
        self.hedge.iter().flat_map(move |hedge| {
            hedge.legs.iter().map(move |leg| (hedge, leg, &self.loan.lines[leg.line]))
        })
    }

    /// How much liquidity the loans that the market will give are enough to hedge.
    fn kept_for_want_of_loans(&self, blocked: &mut Vec<Step>) -> f64 {
        let mut kept = 1.0_f64;
        for (hedge, leg, line) in self.legs().filter(|(hedge, ..)| hedge.reset) {
            let missing = leg.goal(hedge.target, 1.0) - line.net_debt();
            let most = line.net_debt() + line.borrow_room;
            let short = leg.drift(most, hedge.target, 1.0) < -hedge.band * TOLERABLE_DRIFT;
            if short && missing > line.borrow_room {
                let loan = Action::Borrow { line: leg.line, tokens: missing };
                blocked.push(loan.blocked_by(Blocker::BorrowRoom));
                // Leaving would put all of a net deposit on the positions that stay.
                if most >= 0.0 || leg.pooled_elsewhere == 0.0 {
                    let (hedged, wanted) = (most - leg.owed_elsewhere, hedge.target * leg.in_pool);
                    kept = kept.min(if hedged > 0.0 { hedged / wanted } else { 0.0 });
                }
            }
        }
        kept
    }

    /// The position with `kept` of its liquidity, and each leg as near its goal as it should get.
    fn rehedged(&self, kept: f64) -> Outcome {
        let mut loan = self.loan.clone();
        for (hedge, leg, line) in self.legs() {
            let drift = leg.drift(line.net_debt(), hedge.target, kept);
            if kept > 0.0 && drift.abs() < hedge.band * NEGLIGIBLE_DRIFT {
                continue;
            }
            let room = if hedge.reset { line.borrow_room } else { 0.0 };
            let mut goal = line.supplied + leg.goal(hedge.target, kept);
            // The fee is left out of a loan's amount, unless it would itself unbalance the hedge.
            let missing = goal - line.borrowed;
            let negligible = hedge.band * NEGLIGIBLE_DRIFT * leg.yardstick() * kept;
            if missing * self.borrow_fee > negligible {
                goal = line.borrowed + missing / (1.0 + self.borrow_fee);
            }
            loan.lines[leg.line].borrowed = goal.min(line.borrowed + room);
        }
        Outcome { loan, kept }
    }

    /// The outcome made safe with the least of the best collateral that the market accepts.
    fn with_collateral(&self, outcome: &Outcome, blocked: &mut Vec<Step>) -> Option<Outcome> {
        let adding = |line: usize, tokens: f64| {
            let mut loan = outcome.loan.clone();
            loan.lines[line].supplied += tokens;
            Outcome { loan, kept: outcome.kept }
        };
        let mut refused = None;
        let secured = self.collateral.iter().find_map(|&line| {
            let Line { price_usd, supply_room, .. } = self.loan.lines[line];
            let plenty = MAX_COLLATERAL_TO_DEBT * outcome.loan.weighted_debt_usd() / price_usd;
            let tokens = boundary(plenty, 0.0, |tokens| self.is_safe(&adding(line, tokens)))?;
            if tokens > supply_room {
                refused.get_or_insert(Action::AddCollateral { line, tokens });
                return None;
            }
            Some(adding(line, tokens))
        });
        blocked.extend(refused.map(|it| it.blocked_by(Blocker::SupplyRoom)));
        secured
    }

    /// The largest safe position that needs no new collateral, and the share it would like to keep.
    ///
    /// Liquidity and debts shrink together, so the hedge holds. If a lock or another position's
    /// debt prevents that, the loan's safety comes first.
    fn shrunk(&self, kept: f64) -> (Outcome, f64) {
        let scaled = |scale: f64| {
            let mut loan = self.loan.clone();
            loan.lines.iter_mut().for_each(|line| line.borrowed *= scale);
            let hedged = self.rehedged(kept * scale).loan;
            for (_, leg, _) in self.legs() {
                loan.lines[leg.line].borrowed = hedged.lines[leg.line].borrowed;
            }
            Outcome { loan, kept: (kept * scale).max(self.locked()) }
        };
        let scale = boundary(0.0, 1.0, |scale| self.is_safe(&scaled(scale))).unwrap_or(0.0);
        let repaid = |scale_all: f64| {
            let mut outcome = scaled(scale);
            outcome.loan.lines.iter_mut().for_each(|line| line.borrowed *= scale_all);
            outcome
        };
        let scale_all = boundary(0.0, 1.0, |scale| self.is_safe(&repaid(scale))).unwrap_or(0.0);
        (repaid(scale_all), if self.hedge.is_some() { kept * scale } else { 1.0 })
    }

    /// Legs that stay out of the band even at their goal, and what this position alone would do.
    fn contested_legs(&self, kept: f64) -> impl Iterator<Item = Step> {
        self.legs().filter_map(move |(hedge, leg, line)| {
            let drift = leg.drift(leg.goal(hedge.target, kept), hedge.target, kept);
            let alone = hedge.target * (leg.in_pool * kept + leg.pooled_elsewhere);
            let contested = hedge.reset && drift.abs() > hedge.band * TOLERABLE_DRIFT;
            let action = debt_change(leg.line, alone - line.net_debt()).filter(|_| contested)?;
            Some(action.blocked_by(Blocker::SharedDebt))
        })
    }

    fn steps_to(&self, outcome: &Outcome) -> impl Iterator<Item = Action> {
        let pairs = || self.loan.lines.iter().zip(&outcome.loan.lines).enumerate();
        let deposits = pairs().filter_map(|(line, (before, after))| {
            let tokens = after.supplied - before.supplied;
            (tokens > 0.0).then_some(Action::AddCollateral { line, tokens })
        });
        let share = 1.0 - outcome.kept;
        let withdrawal = (share > 0.0).then_some(Action::Withdraw { share });
        let (repayments, loans): (Vec<_>, Vec<_>) = pairs()
            .filter_map(|(line, (before, after))| {
                debt_change(line, after.borrowed - before.borrowed)
            })
            .partition(|action| matches!(action, Action::Repay { .. }));
        deposits.chain(withdrawal).chain(repayments).chain(loans)
    }

    /// Everything waits for the lender, unless a withdrawal alone mends the hedge.
    fn during_pause(&self, steps: Vec<Step>) -> Vec<Step> {
        let waits = |step: Step| step.action.blocked_by(step.blocked.unwrap_or(Blocker::Paused));
        let total = |tokens: fn(&Hedge, &Leg, &Line) -> f64| -> f64 {
            self.legs().map(|(hedge, leg, line)| tokens(hedge, leg, line) / leg.yardstick()).sum()
        };
        let kept = total(|_, leg, line| line.net_debt() - leg.owed_elsewhere)
            / total(|hedge, leg, _| hedge.target * leg.in_pool);
        let mends = |(hedge, leg, line): (&Hedge, &Leg, &Line)| {
            let drift = leg.drift(line.net_debt(), hedge.target, kept);
            hedge.reset && drift.abs() < hedge.band * TOLERABLE_DRIFT
        };
        let possible = kept > self.locked() && kept < 1.0 && self.legs().all(mends);
        let withdrawal = possible.then(|| Action::Withdraw { share: 1.0 - kept }.open());
        steps.into_iter().map(waits).chain(withdrawal).collect()
    }
}

fn debt_change(line: usize, tokens: f64) -> Option<Action> {
    if tokens > 0.0 {
        Some(Action::Borrow { line, tokens })
    } else {
        (tokens < 0.0).then_some(Action::Repay { line, tokens: -tokens })
    }
}

/// The value nearest to `far` that passes, by bisection. `None` if even `near` does not.
fn boundary(mut near: f64, mut far: f64, passes: impl Fn(f64) -> bool) -> Option<f64> {
    if passes(far) {
        return Some(far);
    }
    if !passes(near) {
        return None;
    }
    for _ in 0..44 {
        let middle = f64::midpoint(near, far);
        *(if passes(middle) { &mut near } else { &mut far }) = middle;
    }
    Some(near)
}

//! Plans small enough to work out by hand.

use super::*;

const USDC: usize = 0;
const A: usize = 1;
const B: usize = 2;

/// $20,000 of collateral; 5,000 of each token in the pool, at $1; a target of 0.6.
fn borrowing(a: f64, b: f64) -> Situation {
    let usdc = Line {
        stable: true,
        supplied: 20_000.0,
        max_ltv: 0.8,
        threshold: 0.85,
        supply_room: 1e9,
        ..Line::at(1.0)
    };
    let debt = |borrowed| Line { borrowed, borrow_room: 1e9, ..Line::at(1.0) };
    let mut situation = Situation::new(Loan::new(vec![usdc, debt(a), debt(b)]));
    situation.hedge = Some(Hedge::new(0.6, 0.12, vec![Leg::new(A, 5000.0), Leg::new(B, 5000.0)]));
    situation.collateral = vec![USDC];
    situation
}

fn plan(situation: &Situation) -> Vec<String> {
    let describe = |step: &Step| {
        let action = match step.action {
            Action::AddCollateral { line, tokens } => format!("add {tokens:.0} of {line}"),
            Action::Withdraw { share } => format!("withdraw {share:.3}"),
            Action::Repay { line, tokens } => format!("repay {tokens:.0} of {line}"),
            Action::Borrow { line, tokens } => format!("borrow {tokens:.0} of {line}"),
        };
        step.blocked.map_or(action.clone(), |blocker| format!("{action}: {blocker:?}"))
    };
    situation.plan().iter().map(describe).collect()
}

#[test]
fn a_loans_figures_follow_its_weights_and_thresholds() {
    let mut loan = borrowing(3000.0, 3000.0).loan;
    loan.lines[B].weight = 1.5;
    let near = |got: Option<f64>, expected: f64| assert!((got.unwrap() - expected).abs() < 1e-12);
    near(loan.ltv(), 0.3);
    near(loan.health_factor(), 17_000.0 / 7500.0);
    near(loan.liquidation_ltv(), 0.85 / 1.25);
    near(loan.common_move_to_liquidation(), 17_000.0 / 7500.0 - 1.0);
    near(loan.liquidation_price(A), (17_000.0 - 4500.0) / 3000.0);
    near(loan.liquidation_price(USDC), 7500.0 / 17_000.0);
}

#[test]
fn nothing_divides_by_an_empty_account() {
    let empty = Loan::new(vec![Line::at(1.0)]);
    assert_eq!(
        (empty.ltv(), empty.liquidation_ltv(), empty.health_factor()),
        (Some(0.0), None, None)
    );
    assert_eq!(empty.common_move_to_liquidation(), None);
    let bare = Loan::new(vec![Line { borrowed: 1.0, ..Line::at(1.0) }]);
    assert_eq!((bare.ltv(), bare.health_factor()), (None, Some(0.0)));
}

#[test]
fn a_position_on_target_needs_nothing() {
    assert!(plan(&borrowing(3100.0, 2900.0)).is_empty());
}

#[test]
fn both_legs_return_to_the_target() {
    assert_eq!(plan(&borrowing(2200.0, 4000.0)), ["repay 1000 of 2", "borrow 800 of 1"]);
}

#[test]
fn collateral_comes_before_the_loan_that_needs_it() {
    let mut situation = borrowing(0.0, 0.0);
    situation.limits.ltv = Some(0.25);
    assert_eq!(plan(&situation), ["add 4000 of 0", "borrow 3000 of 1", "borrow 3000 of 2"]);
}

#[test]
fn borrowing_stays_under_the_lenders_limit() {
    let mut situation = borrowing(0.0, 0.0);
    situation.loan.lines[USDC].supplied = 0.0;
    // 6,000 / (0.8 × 0.98)
    assert_eq!(plan(&situation)[0], "add 7653 of 0");
}

#[test]
fn a_shut_market_shrinks_the_position_to_the_debt_it_has() {
    let mut situation = borrowing(3000.0, 1800.0);
    situation.loan.lines[B].borrow_room = 0.0;
    assert_eq!(
        plan(&situation),
        ["borrow 1200 of 2: BorrowRoom", "withdraw 0.400", "repay 1200 of 1"]
    );

    situation.hedge.as_mut().unwrap().withdrawable = 0.0;
    assert_eq!(plan(&situation), ["borrow 1200 of 2: BorrowRoom", "withdraw 0.400: Locked"]);
}

#[test]
fn a_full_supply_cap_shrinks_liquidity_and_debt_together() {
    let mut situation = borrowing(3000.0, 3000.0);
    situation.limits.ltv = Some(0.15);
    situation.loan.lines[USDC].supply_room = 100.0;
    assert_eq!(
        plan(&situation),
        ["add 20000 of 0: SupplyRoom", "withdraw 0.500", "repay 1500 of 1", "repay 1500 of 2"]
    );
}

#[test]
fn a_pause_leaves_only_the_pool() {
    let mut situation = borrowing(1500.0, 1500.0);
    situation.paused = true;
    assert_eq!(
        plan(&situation),
        ["borrow 1500 of 1: Paused", "borrow 1500 of 2: Paused", "withdraw 0.500"]
    );
}

#[test]
fn a_shared_debt_moves_for_both_positions() {
    let mut situation = borrowing(8000.0, 3000.0);
    let leg = &mut situation.hedge.as_mut().unwrap().legs[0];
    (leg.pooled_elsewhere, leg.owed_elsewhere) = (5000.0, 2500.0);
    assert_eq!(plan(&situation), ["repay 2500 of 1"]);

    situation.hedge.as_mut().unwrap().legs[0].owed_elsewhere = 0.0;
    assert_eq!(plan(&situation), ["repay 2000 of 1: SharedDebt", "repay 5000 of 1"]);
}

#[test]
fn the_lenders_fee_counts_towards_the_limits() {
    let mut situation = borrowing(0.0, 0.0);
    (situation.limits.ltv, situation.borrow_fee) = (Some(0.3), 0.003);
    // 6,018 / 0.3
    assert_eq!(plan(&situation), ["add 60 of 0", "borrow 3000 of 1", "borrow 3000 of 2"]);
}

#[test]
fn a_fee_that_would_unbalance_the_hedge_comes_out_of_the_loan() {
    let mut situation = borrowing(0.0, 3000.0);
    situation.loan.lines[A].supplied = 97_300.0;
    situation.loan.lines[USDC].supplied = 200_000.0;
    situation.borrow_fee = 0.003;
    // 100,300 / 1.003
    assert_eq!(plan(&situation), ["borrow 100000 of 1"]);
}

#[test]
fn a_large_withdrawal_leaves_room_for_another_positions_excess_debt() {
    let mut situation = borrowing(3000.0, 1800.0);
    situation.loan.lines[B].borrow_room = 0.0;
    situation.loan.lines.push(Line { borrowed: 4000.0, ..Line::at(1.0) });
    situation.resizing = Some(Resizing { elsewhere: vec![(3, 1000.0)], ..Resizing::new(0.1, 0.1) });
    // 3,000 too many are a tenth of 30,000.
    assert_eq!(plan(&situation)[1..], ["add 10000 of 0", "withdraw 0.400", "repay 1200 of 1"]);

    situation.resizing.as_mut().unwrap().share = 0.5;
    assert_eq!(plan(&situation)[1..], ["withdraw 0.400", "repay 1200 of 1"]);
}

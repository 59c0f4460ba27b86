//! Reviews of made-up wallets, cycle by cycle, with no node and no database.

mod advice;
mod alerts;
mod declared;
mod declared_with_wallet;
mod figures;
mod pairing;
mod range_earnings;
mod ranges;
mod scene;
mod targets;

#[track_caller]
fn near(got: Option<f64>, expected: f64) {
    assert!(got.is_some_and(|got| (got - expected).abs() < 1e-9), "{got:?} is not {expected}");
}

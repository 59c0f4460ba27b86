use hedgewatch_model::HedgeRatio;
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;

#[track_caller]
pub(crate) fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not {expected} ± {tolerance}");
}

pub(crate) fn hedge(ratio: f64) -> HedgeRatio {
    HedgeRatio::new(ratio).unwrap()
}

/// The entries of a file of expected values.
pub(crate) fn expected(name: &str) -> Option<Vec<Value>> {
    let path = crate::outside::data(&format!("model/{name}"))?;
    Some(serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap())
}

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

//! The simulation against an independent f64 implementation's 43 scenarios.

use hedgewatch_model::{
    Accounting, Claims, Engine, JumpVariance, Parameter, Sampling, Scenario, simulate,
};
use serde_json::Value;

use crate::support::{expected, hedge};

fn scenario(flags: &Value) -> Scenario {
    let mut builder = Scenario::builder();
    for (flag, value) in flags.as_object().unwrap() {
        builder = match (flag.as_str(), value.as_str()) {
            ("accounting", Some("paper")) => builder.accounting(Accounting::Paper),
            ("claims", Some("repay")) => builder.claims(Claims::Repay),
            ("jump-variance", Some("matched")) => builder.jump_variance(JumpVariance::Matched),
            ("jump-variance", Some("added")) => builder.jump_variance(JumpVariance::Added),
            _ => {
                let parameter = Parameter::ALL.iter().find(|parameter| parameter.name() == flag);
                builder.set(*parameter.unwrap(), value.as_f64().unwrap())
            }
        };
    }
    builder.build().unwrap()
}

/// Every number in a row, by its JSON pointer.
fn figures(pointer: &str, value: &Value) -> Vec<(String, f64)> {
    match value.as_object() {
        Some(fields) => fields
            .iter()
            .flat_map(|(key, field)| figures(&format!("{pointer}/{key}"), field))
            .collect(),
        None => vec![(pointer.to_owned(), value.as_f64().unwrap())],
    }
}

/// Draws as many paths as the other side did, up to `most_paths`.
fn check(sampling: &Sampling, most_paths: usize) {
    let Some(cases) = expected("converged.json") else { return };
    assert_eq!(cases.len(), 43);
    let mut misses = Vec::new();
    for (seed, case) in (0..).zip(cases) {
        let rows = case["rows"].as_array().unwrap();
        let hedges: Vec<_> =
            rows.iter().map(|row| hedge(row["hedge_ratio"].as_f64().unwrap())).collect();
        let their_paths: usize = serde_json::from_value(case["paths"].clone()).unwrap();
        let paths = their_paths.min(most_paths);
        let sampling = sampling.clone().seed(seed).paths(paths).unwrap();
        let results = simulate(&scenario(&case["flags"]), &hedges, &sampling).unwrap();
        let (our_paths, their_paths) = (paths as f64, their_paths as f64);
        for (row, result) in rows.iter().zip(results) {
            let result = serde_json::to_value(result).unwrap();
            let figure = |pointer: &str| result.pointer(pointer).unwrap().as_f64().unwrap();
            for (name, theirs) in figures("", row).into_iter().filter(|f| f.0 != "/hedge_ratio") {
                let ours = figure(&name);
                // A rare event may not occur on our side, which then estimates no error for it.
                let stderr = if name.ends_with("probability") {
                    let share = ours.max(theirs);
                    (share * (1.0 - share) / our_paths).sqrt()
                } else {
                    figure(&format!("{name}_stderr"))
                };
                // 4.5 deviations over thousands of figures, which were rounded to five places.
                let allowed = 4.5 * stderr * (1.0 + our_paths / their_paths).sqrt() + 6e-6;
                if (ours - theirs).abs() > allowed {
                    let (case, h) = (&case["name"], &row["hedge_ratio"]);
                    misses.push(format!("{case} h={h} {name}: {ours}, not {theirs} ± {allowed}"));
                }
            }
        }
    }
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}

#[test]
fn the_fastest_engine_agrees_within_sampling_error() {
    check(&Sampling::default(), usize::MAX);
}

#[test]
fn the_plain_engine_agrees_within_sampling_error() {
    check(&Sampling::default().engine(Engine::Plain).unwrap(), 20_000);
}

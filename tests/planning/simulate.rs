use hedgewatch_model::Parameter;

use crate::{assert_near, best_row, json, last_line, text};

#[test]
fn gives_the_papers_row_under_the_papers_accounting() {
    let document = json("simulate --accounting paper --hedge 60% --seed 5");
    assert_eq!((document["paths"].as_u64(), document["seed"].as_u64()), (Some(300_000), Some(5)));
    let row = &document["rows"][0];
    // Each tolerance is about three standard errors of the paper's 30,000 paths, and its rounding.
    assert_near(&row["net"]["mean"], 0.0332, 0.0014);
    assert_near(&row["net"]["std"], 0.074, 0.003);
    assert_near(&row["gross"]["sharpe"], 0.931, 0.035);
    assert_near(&row["net"]["sharpe"], 0.636, 0.035);
    assert_near(&row["net"]["loss_probability"], 0.36, 0.009);
    assert_near(&row["net"]["var_5"], -0.058, 0.002);
    assert_near(&row["liquidation_probability"], 0.014, 0.0025);
    assert_near(&row["liquidation_probability_stderr"], 0.000_21, 0.000_02);
    assert!(row["net"]["cvar_5"].as_f64() < row["net"]["var_5"].as_f64());
}

#[test]
fn threads_do_not_change_a_byte() {
    let on = |threads| text(&format!("simulate --json --paths 50001 --threads {threads}"));
    assert_eq!(on(1), on(5));
}

#[test]
fn every_flag_reaches_the_simulation() {
    let run = |flags: &str| json(&format!("simulate --hedge 0.7 --paths 2000 {flags}"));
    let numbers = Parameter::ALL.iter().filter_map(|&parameter| match parameter {
        // Both have checks of their own.
        Parameter::Tolerance | Parameter::JumpRate => None,
        Parameter::RebalanceDrift
        | Parameter::JumpMean
        | Parameter::JumpVol
        | Parameter::BorrowRateA
        | Parameter::BorrowRateB
        | Parameter::SupplyRate => Some(format!("--{parameter} 0.1")),
        _ => Some(format!("--{parameter} 1")),
    });
    let choices = [
        "--hedge-legs b",
        "--claims repay",
        "--accounting paper",
        "--jump-variance added",
        "--engine plain",
    ];
    let unchanged = run("--jump-rate 4");
    assert_ne!(run("--jump-rate 0"), unchanged);
    for flag in numbers.chain(choices.map(String::from)) {
        assert_ne!(run(&format!("--jump-rate 4 {flag}")), unchanged, "{flag}");
    }
}

#[test]
fn marks_the_best_row_within_the_tolerance() {
    let listed = text("simulate --hedge 0,0.4,0.6,1 --paths 30000");
    assert_eq!(best_row(&listed), "60%");
    assert!(last_line(&listed).starts_with("Of these, hedge 60%"));
    assert_eq!(best_row(&text("simulate --hedge 0,0.4,0.6,1 --paths 30000 --tolerance 1%")), "40%");
}

#[test]
fn the_default_list_stops_at_the_liquidation_line() {
    let command = "simulate --collateral-ratio 0.75 --paths 100";
    assert_eq!(json(command)["rows"].as_array().unwrap().len(), 4);
    assert!(text(command).contains("A hedge of 60% or more would be liquidated at once."));
}

#[test]
fn edge_cases_print_only_finite_numbers() {
    let edges = [
        "--correlation -1",
        "--correlation -30%",
        "--correlation 1 --vol-a 1 --vol-b 1",
        "--vol-a 0 --vol-b 0",
        "--horizon-days 0.2",
        "--horizon-days 1825 --vol-a 10 --rebalance-drift 15%",
        "--collateral-ratio 1e-300",
        "--collateral-ratio 1e18",
    ];
    for edge in edges {
        for command in ["simulate", "optimize --capital 500", "sweep --vary penalty=0,1"] {
            let text = text(&format!("{command} {edge} --paths 33"));
            assert!(!text.contains("NaN") && !text.contains("inf"), "{edge}: {text}");
        }
    }
}

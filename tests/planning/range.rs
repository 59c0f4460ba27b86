//! `--range` on `optimize`, `simulate` and `sweep`.

use serde_json::Value;

use crate::{assert_near, hedgewatch, json, last_line, text};

/// Of 90 days at the default volatilities, from the normal distribution.
const DAYS_FROM_80_TO_125: f64 = 0.641;

#[test]
fn optimize_has_null_where_no_closed_form_exists() {
    let command = "optimize --range 0.8,1.25 --reward-rate 150% --hedge 0.6 --paths 50000";
    let document = json(command);
    let analytic = document["analytic"].as_object().unwrap();
    let known: Vec<_> = analytic.keys().filter(|&name| !analytic[name].is_null()).collect();
    assert_eq!(known, ["max_safe_hedge"]);
    assert_eq!(analytic.len(), 10);
    assert_eq!(document["rows"][0].get("sharpe"), Some(&Value::Null));
    // This range holds equal values of the tokens, so the paper's figure stands.
    assert_near(&document["rows"][0]["liquidation_probability"], 0.0205, 1e-4);
    assert_near(&document["in_range_share"], DAYS_FROM_80_TO_125, 0.006);
    assert!(document["recommended"].is_object());

    let text = text(command);
    let parts = ["range 0.8× to 1.25×", "With a range there is no formula", "in range on 64."];
    assert!(parts.iter().all(|part| text.contains(part)) && !text.contains("none pays"), "{text}");
}

#[test]
fn simulate_reports_the_days_in_range() {
    let document =
        json("simulate --range 0.8,1.25 --hedge 0.6 --rebalance-drift 15% --paths 50000");
    assert_near(&document["in_range_share"], DAYS_FROM_80_TO_125, 0.006);
    // From a separate simulation.
    assert_near(&document["rows"][0]["gross"]["mean"], -0.0105, 0.0012);
    assert_near(&document["rows"][0]["rebalances"], 15.15, 0.15);
    assert_eq!(
        json("simulate --range 80%,125% --hedge 0.6 --rebalance-drift 15% --paths 50000"),
        document
    );
    assert!(
        text("simulate --range 0.81,4 --paths 100").contains("83.33% token A and 16.67% token B")
    );
}

#[test]
fn the_full_range_is_no_range() {
    for command in ["optimize", "simulate", "sweep --vary penalty=0.1"] {
        let command = format!("{command} --paths 2000");
        assert_eq!(json(&format!("{command} --range 0,inf")), json(&command));
        assert!(!text(&command).contains("range"));
    }
    assert_near(&json("simulate --paths 10")["in_range_share"], 1.0, 0.0);
}

#[test]
fn a_sweep_has_the_days_in_range_of_each_row_viable_or_not() {
    let command = "sweep --range 0.8,1.25 --vary correlation=0.72,1 --paths 50000";
    let rows = &json(command)["rows"];
    assert!(rows[0]["recommended"].is_null());
    assert_near(&rows[0]["in_range_share"], DAYS_FROM_80_TO_125, 0.006);
    assert!(rows[1]["in_range_share"].as_f64() > Some(0.97));
    assert!(text(command).contains("In range"));
}

#[test]
fn a_plan_follows_the_weights() {
    let command = "optimize --range 0.81,4 --reward-rate 200% --capital 10000 --paths 20000";
    for (legs, borrows_b) in [("both", 1.0), ("a", 0.0)] {
        let plan = &json(&format!("{command} --hedge-legs {legs}"))["plan"];
        let (pool, hedge) =
            (plan["pool_usd"].as_f64().unwrap(), plan["hedge_ratio"].as_f64().unwrap());
        assert!(hedge > 0.3, "{plan}");
        // The range holds five times as much A as B.
        assert_near(&plan["pool_a_usd"], pool * 5.0 / 6.0, 1e-6);
        assert_near(&plan["pool_b_usd"], pool / 6.0, 1e-6);
        assert_near(&plan["borrow_a_usd"], hedge * pool * 5.0 / 6.0, 1e-6);
        assert_near(&plan["borrow_b_usd"], borrows_b * hedge * pool / 6.0, 1e-6);
    }
    assert!(text(command).contains("of which token B"));
}

#[test]
fn a_hedged_token_that_is_not_held_needs_no_loan() {
    let document = json("optimize --range 1,2 --hedge-legs b --reward-rate 300% --paths 20000");
    assert_near(&document["recommended"]["hedge_ratio"], 0.0, 0.0);
    assert_near(&document["rows"][8]["ltv"], 0.0, 0.0);
    assert_near(&document["rows"][8]["liquidation_probability"], 0.0, 0.0);
}

#[test]
fn a_risk_that_the_formula_cannot_see_is_pointed_out() {
    // The formula sees no debt, but rebalancing borrows B as the range buys it.
    let command = "optimize --range 1,1.5 --hedge-legs b --rebalance-drift 10% --reward-rate 300% \
                   --tolerance 0.1% --paths 20000";
    assert!(json(command)["recommended"]["liquidation_probability"].as_f64() > Some(0.001));
    assert!(last_line(&text(command)).contains("above the 0.1% tolerance"));
}

#[test]
fn absolute_prices_are_pointed_out() {
    for (range, token) in [("2000,4000", "token A"), ("0.01,0.02", "token B")] {
        let output = hedgewatch(["simulate", "--paths", "100", "--json", "--range", range]);
        let warning = String::from_utf8(output.stderr).unwrap();
        let parts = ["warning: --range is relative to today's price", "starts outside", token];
        assert!(parts.iter().all(|part| warning.contains(part)), "{warning}");
        let document: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_near(&document["in_range_share"], 0.0, 0.0);
    }
}

use serde_json::Value;

use crate::{assert_near, best_row, json, last_line, text};

#[test]
fn reports_the_closed_forms_and_the_simulation_under_their_own_names() {
    let document = json("optimize --horizon-days 91.25 --hedge 0,80% --paths 200,000");
    let papers = [
        ("phi", 0.0732),
        ("v_gg", 0.2331),
        ("v_aa", 0.2431),
        ("v_ga", 0.2376),
        ("mu_0", 0.1369),
        ("cost", 0.0225),
        ("min_variance_hedge", 0.977),
        ("unconstrained_hedge", 0.977),
    ];
    for (name, value) in papers {
        assert_near(&document["analytic"][name], value, 5e-4);
    }
    assert_near(&document["analytic"]["max_safe_hedge"], 0.70, 0.01);
    assert_near(&document["analytic"]["constrained_hedge"], 0.70, 0.01);
    let row = &document["rows"][1];
    assert_near(&row["ltv"], 0.4, 1e-12);
    assert_near(&row["sharpe"], 1.29, 0.005);
    assert_near(&row["liquidation_probability"], 0.095, 0.003);
    let best = &document["recommended"];
    assert_near(&best["hedge_ratio"], 0.625, 0.03);
    assert_near(&best["sharpe"], 0.66, 0.03);
    assert!(best["range"][0].as_f64() < best["range"][1].as_f64());
    assert_eq!(document.get("plan"), None);
}

#[test]
fn marks_the_best_row_and_ends_in_advice() {
    let text = text("optimize --hedge 0.977,0.3 --paths 100000");
    assert!(last_line(&text).starts_with(&format!("Hedge {} (", best_row(&text))), "{text}");
    assert!(text.lines().any(|line| line.contains(" 97.7% ") && line.ends_with("too risky")));
}

#[test]
fn says_so_when_nothing_is_viable() {
    let command = "optimize --reward-rate 0 --supply-rate 0 --capital 1000 --paths 20000";
    let document = json(command);
    assert_eq!(document["analytic"].get("constrained_hedge"), Some(&Value::Null));
    assert_eq!(
        (document.get("recommended"), document.get("plan")),
        (Some(&Value::Null), Some(&Value::Null))
    );
    assert!(last_line(&text(command)).starts_with("Not viable"));
    assert!(
        last_line(&text("optimize --vol-a 0 --vol-b 0 --paths 10")).contains("no risk to hedge")
    );
}

#[test]
fn capital_becomes_a_plan() {
    // This tolerance holds the hedge at 0.5, where equity is 2.5 times the pool.
    let command = "optimize --capital $25,000 --tolerance 0.67% --paths 50000";
    let document = json(command);
    let plan = &document["plan"];
    let amounts = [("pool_usd", 10_000.0), ("collateral_usd", 20_000.0), ("borrow_b_usd", 2500.0)];
    for (name, value) in amounts.into_iter().chain([("ltv", 0.25), ("liquidating_rise", 2.2)]) {
        assert_near(&plan[name], value, 1e-9);
    }
    let missed: Vec<_> = plan["guidelines"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|check| check["met"] == false)
        .collect();
    assert_eq!(missed, [&serde_json::json!({"name": "rebalance", "met": false})]);
    // The cap is an LTV of 25%, whatever the collateral.
    assert_near(&document["collateral_ratios"][4]["value"], 3.0, 0.0);
    assert_near(&document["collateral_ratios"][4]["recommended"]["hedge_ratio"], 0.75, 0.0);
    let text = text(command);
    assert!(
        ["$20,000", "$2,500", "220%", "< this plan"].iter().all(|part| text.contains(part)),
        "{text}"
    );
}

#[test]
fn a_stablecoin_leg_is_not_borrowed() {
    let plan = &json("optimize --hedge-legs a --vol-b 0 --capital 1e4 --paths 20000")["plan"];
    assert_near(&plan["borrow_b_usd"], 0.0, 0.0);
    assert!(plan["borrow_a_usd"].as_f64() > Some(1000.0));
}

#[test]
fn a_plan_with_no_loan_says_that_its_stablecoins_secure_nothing() {
    let command = "optimize --borrow-rate-a 99% --borrow-rate-b 99% --capital 24000 --paths 20000";
    let plan = &json(command)["plan"];
    for (name, value) in [("hedge_ratio", 0.0), ("collateral_usd", 16_000.0), ("pool_usd", 8000.0)]
    {
        assert_near(&plan[name], value, 0.0);
    }
    let text = text(command);
    assert!(!text.contains("Post as") && text.contains("secure nothing"), "{text}");
}

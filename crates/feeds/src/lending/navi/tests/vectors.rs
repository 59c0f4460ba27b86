//! The arithmetic against values from NAVI's own tests and from mainnet.
//!
//! The reader takes rates as they are stored and never converts a balance to a coin's units. The
//! vectors for those steps are composed here from its operations, whose rounding they still test.

use serde::Deserialize;
use serde_json::Value;

use crate::{
    lending::navi::arithmetic::*,
    sui::{Checked, Id, Int, Key, fixture::recording},
};

fn int(value: &Value) -> Int {
    Int::deserialize(value).unwrap()
}

fn ten_to(power: &Value) -> Checked {
    Int::ten_to(int(power).narrow().unwrap())
}

/// The borrow and supply rates at these totals.
fn rates(factors: &Value, deposits: Checked, debts: Checked) -> (Int, Int) {
    let factor = |name: &str| int(&factors[name]);
    let (used, kink) = (ray_div(debts, deposits).get().unwrap(), factor("optimal_utilization"));
    let borrow = factor("base_rate")
        + ray_mul(used.min(kink), factor("multiplier"))
        + ray_mul(used.above(kink), factor("jump_rate_multiplier"));
    let supply = ray_mul(ray_mul(borrow, used), RAY - factor("reserve_factor"));
    (borrow.get().unwrap(), supply.get().unwrap())
}

fn check_rates(vector: &Value) {
    let (input, expected) = (&vector["input"], &vector["expected"]);
    let deposits = ray_mul(int(&input["scaled_supply"]), int(&input["supply_index"]));
    let debts = ray_mul(int(&input["scaled_borrow"]), int(&input["borrow_index"]));
    let (borrow, supply) = rates(&input["factors"], deposits, debts);
    for (found, expected) in
        [(borrow, int(&expected["borrow_rate"])), (supply, int(&expected["supply_rate"]))]
    {
        match vector["relative_error"].as_f64() {
            None => assert_eq!(found, expected),
            // The error is stated to two digits.
            Some(error) => {
                assert!((found.scaled(0) / expected.scaled(0) - 1.0).abs() < error * 1.05);
            }
        }
    }
}

fn check_borrow_wait_repay(input: &Value, expected: &Value) {
    let grow = |index: Checked, rate, wait: &str| {
        ray_mul(debt_growth(rate, seconds_between(Int::ZERO, int(&input[wait])).unwrap()), index)
    };
    let index = grow(RAY.into(), int(&input["factors"]["base_rate"]), "idle_ms");
    let scaled = ray_div(int(&input["borrow"]), index);
    let (rate, _) = rates(&input["factors"], int(&input["supply"]).into(), ray_mul(scaled, index));
    let index = grow(index, rate, "elapsed_ms");
    let scaled = scaled - ray_div(int(&input["repay"]), index);
    match expected.get("scaled_debt") {
        Some(expected) => assert_eq!(scaled.get(), Ok(int(expected))),
        None => assert_eq!(ray_mul(scaled, index).get(), Ok(int(&expected["debt"]))),
    }
}

fn check_health(input: &Value, expected: &Value) {
    let lines = |side: &str, growth: fn(Int, Int) -> Checked, ratio: &str| -> Vec<(Int, Int)> {
        let line = |line: &Value| {
            let growth = line.get("rate").map_or(RAY.into(), |rate| {
                let seconds = seconds_between(int(&line["last_update_ms"]), int(&input["now_ms"]));
                growth(int(rate), seconds.unwrap())
            });
            let amount = ray_mul(int(&line["scaled"]), ray_mul(growth, int(&line["index"]))).get();
            let decimals = int(&line["decimal"]).narrow().unwrap();
            (value(amount.unwrap(), int(&line["price"]), decimals).unwrap(), int(&line[ratio]))
        };
        input[side].as_array().unwrap().iter().map(line).collect()
    };
    let collateral = lines("collaterals", supply_growth, "threshold");
    let debts = lines("loans", debt_growth, "weight");
    let ltv = mean_ratio(&lines("collaterals", supply_growth, "ltv")).unwrap();
    let threshold = mean_ratio(&collateral).unwrap();
    let no_debt = int(&ruint::aliases::U256::MAX.to_string().into());
    let health = health_factor(&collateral, &debts).unwrap().unwrap_or(no_debt);
    for (name, expected) in expected.as_object().unwrap() {
        let found: Value = match name.as_str() {
            "collateral_value" => total_value(&collateral).unwrap().to_string().into(),
            "weighted_debt_value" => weighted_debt(&debts).unwrap().to_string().into(),
            "avg_ltv" => ltv.to_string().into(),
            "avg_threshold" => threshold.to_string().into(),
            "health_factor" => health.to_string().into(),
            "liquidatable" => (health < RAY).into(),
            "borrow_allowed" => (health >= ray_div(threshold, ltv).get().unwrap()).into(),
            other => panic!("no check for {other}"),
        };
        assert_eq!(&found, expected, "{name}");
    }
}

fn check(vector: &Value) {
    let (input, expected) = (&vector["input"], &vector["expected"]);
    let given = |name: &str| int(&input[name]);
    let found = match vector["kind"].as_str().unwrap() {
        "ray_mul" => ray_mul(given("a"), given("b")).get(),
        "ray_div" => ray_div(given("a"), given("b")).get(),
        "value" => value(given("amount"), given("price"), given("decimal").narrow().unwrap()),
        "amount" => (given("value") * ten_to(&input["decimal"]) / given("price")).get(),
        "convert" => (given("amount") * ten_to(&input["to"]) / ten_to(&input["from"])).get(),
        "compounded" => debt_growth(given("rate"), given("seconds")).get(),
        "linear" => supply_growth(given("rate"), given("seconds")).get(),
        "rates" => return check_rates(vector),
        "borrow_wait_repay" => return check_borrow_wait_repay(input, expected),
        "health" => return check_health(input, expected),
        "field_id_u8" => {
            let parent = Id::deserialize(&input["parent"]).unwrap();
            let id = Key::U8(given("key").narrow().unwrap()).under(parent);
            return assert_eq!(&id.to_string(), expected);
        }
        other => panic!("no check for {other}"),
    };
    assert_eq!(found, Ok(int(expected)));
}

#[test]
fn every_vector_passes() {
    let Some(file) = recording("navi/vectors.json") else { return };
    let vectors = file["vectors"].as_array().unwrap();
    assert_eq!(vectors.len(), 36);
    for vector in vectors {
        println!("{}", vector["name"]);
        check(vector);
    }
}

#[test]
fn every_main_market_reserve_id_is_derived() {
    let Some(assets) = recording("navi/main-market-asset-ids.json") else { return };
    let table =
        Id::from_static("0xe6d4c6610b86ce7735ea754596d71d72d10c7980b5052fc3c8cdf8d09fea9b4b");
    assert_eq!(assets.as_array().unwrap().len(), 35);
    for asset in assets.as_array().unwrap() {
        let id = Key::U8(int(&asset["asset_id"]).narrow().unwrap()).under(table);
        assert_eq!(id.to_string(), asset["reserve_field_id"]);
    }
}

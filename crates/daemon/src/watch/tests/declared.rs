//! Declared holdings and loans. Their date is 365 days before the scene's first cycle.

use jiff::SignedDuration;

use super::{near, scene::Scene};
use crate::{AlertName, Config, Input, Overrides};

const DATE: &str = "date = 2025-12-21T08:00:15Z";
pub(super) const TARGET: &str =
    "target_hedge = 0.6\nmute = ['liquidation_risk', 'price_surge', 'ltv_drift']";

pub(super) fn declared_holding([a, b]: [&str; 2], [x, y]: [f64; 2], range: &str) -> String {
    let tokens =
        format!("a = {{ coin = '{a}', amount = {x} }}\nb = {{ coin = '{b}', amount = {y} }}");
    format!("\n[position.holding]\n{DATE}\n{tokens}\n{range}")
}

/// Against 20,000 USDC.
pub(super) fn declared_loan(debts: &[(&str, f64, f64)]) -> String {
    let debt = |(coin, amount, rate): &(&str, f64, f64)| {
        format!("{{ coin = '{coin}', amount = {amount}, rate = {rate} }}")
    };
    format!(
        "\n[position.loan]\n{DATE}\nlender = 'Suilend'\nliquidation_ltv = 0.8\n\
         collateral = [{{ coin = 'usd-coin', amount = 20000 }}]\ndebts = [{}]",
        debts.iter().map(debt).collect::<Vec<_>>().join(", ")
    )
}

/// ETH is $2,000 and ARB $0.50, and no node answers.
fn off_chain(keys: &str) -> Scene {
    let config = Config::parse(&format!("[[position]]\n{keys}"), &Overrides::default()).unwrap();
    let mut scene = Scene::with(config);
    scene.wallet.holdings.clear();
    scene.prices.extend([("ETH", 2000.0), ("ARB", 0.5)]);
    scene.node_is_down = true;
    scene
}

fn eth_arb(range: &str) -> String {
    declared_holding(["ethereum", "arbitrum"], [2.5, 10_000.0], range)
}

pub(super) fn in_pool(scene: &Scene) -> [Option<f64>; 2] {
    [0, 1].map(|side| scene.snapshot().tokens[side].in_pool)
}

#[test]
fn amounts_follow_prices_and_cross_the_rule() {
    let loan = declared_loan(&[("ethereum", 1.5, 0.0), ("arbitrum", 6000.0, 0.0)]);
    let mut scene = off_chain(&[TARGET, &eth_arb(""), &loan].concat());
    assert!(scene.cycle().is_empty());
    let snapshot = scene.snapshot();
    assert_eq!(
        (snapshot.name.as_str(), snapshot.owner(), &snapshot.gaps),
        ("ETH-ARB", None, &vec![])
    );
    near(snapshot.loan.ltv, 0.3);
    near(snapshot.loan.liquidation_ltv, 0.8);

    // ETH costs four times as many ARB, so the pool has half the ETH and twice the ARB.
    scene.prices.insert("ARB", 0.125);
    assert_eq!(scene.cycle(), ["hedge_drift firing"]);
    near(in_pool(&scene)[0], 1.25);
    near(in_pool(&scene)[1], 20_000.0);
    assert_eq!(scene.advice(), ["repay 0.75 ETH", "borrow 6,000 ARB and sell it"]);
    let summary = &scene.events[0].summary;
    assert!(summary.contains("holding and loan declared on 2025-12-21"), "{summary}");
}

#[test]
fn interest_compounds_from_the_date() {
    let loan = declared_loan(&[("ethereum", 1.0, 0.1), ("arbitrum", 0.0, 0.0)]);
    let mut scene = off_chain(&loan.replace("20000 }", "20000, rate = '5%' }"));
    scene.cycle();
    assert_eq!(scene.names(), ["Suilend"]);
    // e^0.1 and e^0.05
    near(scene.snapshot().loan.debt_usd, 2000.0 * 1.105_170_918_075_647_7);
    near(scene.snapshot().loan.collateral_usd, 20_000.0 * 1.051_271_096_376_024);
    assert_eq!(scene.snapshot().declared.unwrap().to_string(), "loan declared on 2025-12-21");
}

#[test]
fn a_range_keeps_its_liquidity_whichever_amounts_declare_it() {
    // From 1,600 to 10,000 ARB with L = 300: 1/√p − 1/100 ETH and √p − 40 ARB for each unit.
    for amounts in [[3.0, 3000.0], [4.5, 0.0], [0.0, 18_000.0]] {
        let holding = declared_holding(["ethereum", "arbitrum"], amounts, "range = [1600, 10000]");
        let mut scene = off_chain(&holding);
        let at = [
            (800.0, [4.5, 0.0]),
            (1250.0, [3.0, 3000.0]),
            (3200.0, [0.75, 12_000.0]),
            (9e9, [0.0, 18_000.0]),
        ];
        for (eth, expected) in at {
            scene.prices.insert("ETH", eth);
            scene.cycle();
            for side in [0, 1] {
                near(in_pool(&scene)[side], expected[side]);
            }
            assert_eq!(scene.snapshot().is_firing(AlertName::OutOfRange), eth > 5000.0);
        }
    }
}

#[test]
fn a_stablecoin_that_is_declared_first_flips_no_price() {
    let holding =
        declared_holding(["usd-coin", "ethereum"], [3000.0, 3.0], "range = [0.0001, 0.000625]");
    let loan = declared_loan(&[("arbitrum", 0.0, 0.0)]);
    let mut scene = off_chain(&(holding + &loan));
    scene.prices.insert("ETH", 6400.0);
    scene.cycle();
    near(in_pool(&scene)[0], 0.75);
    assert_eq!(scene.snapshot().ranges().next().unwrap().1.extent(), "1,600 to 10,000");
}

#[test]
fn a_missing_price_is_stale_data_and_no_zero() {
    let mut scene = off_chain(&[TARGET, &eth_arb("")].concat());
    scene.cycle();
    scene.prices.remove("ARB");
    assert_eq!(scene.after(SignedDuration::from_mins(31)), ["stale_data firing"]);
    assert_eq!(in_pool(&scene), [None, None]);
    let inputs: Vec<_> = scene.snapshot().gaps.iter().map(|gap| gap.input).collect();
    assert_eq!((inputs, scene.snapshot().declared.is_some()), (vec![Input::Price], true));
}

#[test]
fn a_holding_with_no_loan_is_advised_one() {
    let mut scene =
        off_chain(&["target_hedge = 0.6\nmute = ['liquidation_risk']", &eth_arb("")].concat());
    assert_eq!(scene.cycle(), ["hedge_drift firing"]);
    // $6,000 and the fee of 0.3%, at an LTV of 0.3.
    let steps = [
        "add 20,060 USDC of collateral",
        "borrow 1.5 ETH and sell it",
        "borrow 6,000 ARB and sell it",
    ];
    assert_eq!(scene.advice(), steps);
    assert_eq!(
        (scene.snapshot().lender(), scene.snapshot().declared.unwrap().loan_at),
        (None, None)
    );
}

#[test]
fn what_it_earns_is_the_configured_rate_or_unknown() {
    for (key, rate, earned) in [("", None, None), ("reward_rate = 0.365", Some(0.365), Some(10.0))]
    {
        let mut scene = off_chain(&[key, &eth_arb("")].concat());
        scene.cycle();
        scene.after(SignedDuration::from_hours(24));
        assert_eq!(scene.snapshot().reward_rate, rate);
        let profit = scene.snapshot().profit.unwrap();
        assert_eq!(profit.rewards_usd.map(|usd| (usd * 1e6).round() / 1e6), earned);
    }
}

#[test]
fn a_holding_with_nothing_in_it_is_listed_and_its_loan_is_still_watched() {
    let holding = declared_holding(["ethereum", "arbitrum"], [0.0, 0.0], "");
    let mut scene = off_chain(&(holding + &declared_loan(&[("ethereum", 1.0, 0.0)])));
    scene.cycle();
    assert_eq!(scene.not_watched, ["both its amounts are 0"]);
    near(scene.snapshot().loan.ltv, 0.1);
}

#[test]
fn a_range_written_the_other_way_round_is_doubted() {
    for (range, doubted) in [("range = [2000, 8000]", false), ("range = [0.000125, 0.0005]", true)]
    {
        let mut scene = off_chain(&eth_arb(range));
        for (symbol, usd) in [("ETH", 2000.0), ("ARB", 0.5)] {
            scene.record(symbol).history.insert(jiff::civil::date(2025, 12, 21), usd).unwrap();
        }
        scene.cycle();
        let notes = scene.snapshot().cautions.join(" ");
        assert_eq!(notes.contains("on 2025-12-21 it was 4,000"), doubted, "{notes}");
    }
}

#[test]
fn without_that_days_price_only_a_gross_slip_is_doubted() {
    for (amounts, range, doubt) in [
        ([2.5, 10_000.0], "range = [0.8, 1.25]", Some("but today it is 4,000")),
        ([2.5, 0.0], "range = [100, 8000]", Some("1 ETH was at most 100 ARB")),
        ([0.0, 2.5], "range = [100, 50_000]", Some("1 ETH was at least 50,000 ARB")),
        ([2.5, 0.0], "range = [1e6, 2e6]", None),
        ([2.5, 2500.0], "", None),
    ] {
        let mut scene = off_chain(&declared_holding(["ethereum", "arbitrum"], amounts, range));
        scene.cycle();
        let cautions = scene.snapshot().cautions.join(" ");
        assert!(
            doubt.map_or(cautions.is_empty(), |it| cautions.contains(it)),
            "{range}: {cautions}"
        );
    }
}

//! The page, in a real browser.

use hedgewatch_sandbox::{
    Coin, NodeFault, Preset,
    coins::{CETUS, SUI},
    wallet,
};
use serde_json::Value;

use crate::harness::{Browser, Rig, Signal, assert_near, assert_says, wait_until};

/// The first number in some text, as a fraction if it is a percentage.
fn number(text: &str) -> f64 {
    let is_numeric = |c: char| c.is_ascii_digit() || "-.".contains(c);
    let text = text.replace(['$', ','], "");
    let text = text.trim_start_matches(|c| !is_numeric(c));
    let (digits, rest) = text.split_at(text.find(|c| !is_numeric(c)).unwrap_or(text.len()));
    digits.parse::<f64>().unwrap() / if rest.starts_with('%') { 100.0 } else { 1.0 }
}

#[test]
fn the_figures_are_those_of_the_api() {
    let Some(browser) = Browser::launch() else { return };
    let rig = Rig::new();
    rig.open_baseline();
    rig.configure_main("");
    let daemon = rig.start();
    rig.scale_prices(1.21, 1.0);
    daemon.pass_cycles(1);
    browser.open(daemon.url());
    // A simulation may end at any time, so the two are compared until they are of the same one.
    wait_until("the best hedge to be the API's", || {
        let analysis = daemon.json("/api/v1/analysis?position=main");
        let legend = browser.text("#analysis figure:first-child .legend");
        let both = analysis["curve"]["recommended"].as_f64().zip(legend.split_once("Best"));
        both.is_some_and(|(best, (_, shown))| (number(shown) - best).abs() < 1e-9)
    });
    let position = daemon.position();

    assert_eq!(browser.text("h1"), "main is fine");
    // Each is shown rounded, so it is within half of its last digit.
    for (selector, index, pointer, tolerance) in [
        ("#ltv .large", 0, "/ltv", 5.1e-4),
        ("#ltv dd", 0, "/target/ltv", 5.1e-4),
        ("#ltv dd", 1, "/liquidation_ltv", 5.1e-4),
        ("#ltv dd", 2, "/health_factor", 5.1e-3),
        ("#hedge .leg b", 0, "/tokens/0/hedge_ratio", 5.1e-4),
        ("#hedge .leg b", 1, "/tokens/1/hedge_ratio", 5.1e-4),
        ("#hedge dd", 0, "/target/hedge_ratio", 5.1e-4),
        ("#liquidation .large", 0, "/liquidation_move", 5.1e-3),
        ("#liquidation dd", 0, "/liquidation_probability", 5.1e-4),
        ("#liquidation dd", 1, "/debt_usd", 0.51),
        ("#liquidation dd", 2, "/collateral_usd", 0.51),
        ("#profit .large", 0, "/profit/total_usd", 0.02),
        ("#profit dd", 0, "/profit/pool_usd", 0.51),
        ("#profit dd", 1, "/profit/rewards_usd", 0.02),
        ("#profit dd", 2, "/profit/hedge_usd", 0.02),
        ("#profit dd", 3, "/profit/interest_usd", 0.02),
        ("#analysis figure:nth-child(3) b", 0, "/calibration/vol_a", 5.1e-4),
        ("#analysis figure:nth-child(3) b", 1, "/calibration/vol_b", 5.1e-3),
        ("#analysis figure:nth-child(4) b", 0, "/calibration/correlation", 5.1e-3),
    ] {
        let shown = number(&browser.texts(selector)[index]);
        assert_near(position.pointer(pointer).unwrap().clone(), shown, tolerance);
    }
    assert_eq!(browser.texts("figure").len(), 7);

    browser.assert_fits(320);
    browser.assert_console_is_clean();
}

#[test]
fn it_follows_an_alert_old_data_and_a_stopped_daemon_without_a_reload() {
    let Some(browser) = Browser::launch() else { return };
    let rig = Rig::new();
    rig.open_baseline();
    rig.configure_main("");
    let daemon = rig.start();
    browser.open(daemon.url());
    browser.enter("#blind-spots summary", "");
    browser.evaluate("window.loadedOnce = true");

    rig.scale_prices(2.4, 2.4);
    browser.wait_for_text("h1", "main is in danger: act now");
    // 0.3 × 2.4.
    assert_says(&browser.text("#alert-liquidation_near"), &["Critical", "LTV is 72%"]);
    assert_says(&browser.text("#advice"), &["USDC of collateral"]);
    browser.wait_for_text("#log", "liquidation_near");
    assert_eq!(browser.evaluate("document.title"), "main is in danger: act now · hedgewatch");
    let undisturbed = "[window.loadedOnce, document.activeElement.parentElement.open, scrollY > 0]";
    assert_eq!(browser.evaluate(undisturbed), Value::from([true; 3]));

    rig.scale_prices(1.0, 1.0);
    browser.wait_for_text("h1", "main is fine");
    assert!(browser.texts("#alerts, #doubts, #silence").is_empty());
    rig.sandbox.node().inject(NodeFault::Refuse).unwrap();
    browser.wait_for_text("#doubts", "The data is old.");
    assert_eq!(browser.text("h1"), "main is not fully known");
    browser.assert_console_is_clean();

    // A daemon that is frozen still has its connections accepted.
    daemon.signal(Signal::STOP);
    browser.wait_for_text("#silence", "hedgewatch is not answering.");
    daemon.signal(Signal::CONT);
    wait_until("the warning to go", || browser.texts("#silence").is_empty());
    daemon.stop();
    browser.wait_for_text("#silence", "hedgewatch is not answering.");
    assert_eq!(browser.evaluate("document.title"), "Not answering · hedgewatch");
}

#[test]
fn a_hostile_name_stays_text_in_the_list_and_on_its_own_page() {
    const NAME: &str = "\"'><img src=x>&a=#";
    const COIN: &str = "0xa::bait::BAIT";
    let Some(browser) = Browser::launch() else { return };
    let rig = Rig::new();
    let mut world = rig.sandbox.world();
    world.add_coin(Coin::new(COIN, NAME, 9, 1.0).listed_as("bait")).unwrap();
    world.open(&Preset::new(SUI, CETUS)).unwrap();
    world.open(&Preset::new(SUI, COIN).wallet(&wallet(2)).hedge(0.2)).unwrap();
    drop(world);
    let other = wallet(2);
    rig.configure_main(&format!("[[position]]\nwallet = '{other}'\ntarget_hedge = 0.6"));
    let daemon = rig.start();
    browser.open(daemon.url());

    browser.wait_for_text("h1", "1 of 2 positions needs attention");
    browser.wait_for_text("#log", NAME);
    let names = browser.texts(".positions a");
    assert!(names[0].contains(NAME) && names[1] == "main", "{names:?}");
    assert_eq!(browser.evaluate("document.querySelectorAll('main img').length"), 0);

    browser.enter(".positions a", "");
    browser.wait_for_text("h1", &format!("{} needs attention", names[0]));
    for part in ["#alerts", "#advice", "#hedge", "#history", "#balances", "#log"] {
        assert_says(&browser.text(part), &[NAME]);
    }
    assert_eq!(browser.evaluate("document.querySelectorAll('main img').length"), 0);
    browser.assert_console_is_clean();
}

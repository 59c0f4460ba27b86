//! Ranges and declared positions on the page and in the report, in a real browser.

use hedgewatch_sandbox::{
    Coin,
    coins::{SUI, USDC},
    wallet,
};

use crate::{
    declared::{self, ETH_ARB, MARK},
    harness::{Browser, Rig, assert_near, assert_says},
    venues::BLUEMOVE,
};

/// Where the price's dot is drawn in the shaded range: 0 at its left end, and 1 at its right.
fn dot(browser: &Browser, within: &str) -> f64 {
    let place = browser.evaluate(&format!(
        "(([range, dot]) => (dot.x + dot.width / 2 - range.x) / range.width)(['.safe', 'circle']
            .map(part => document.querySelector('{within} .gauge ' + part).getBoundingClientRect()))"
    ));
    place.as_f64().unwrap()
}

#[test]
fn the_price_is_drawn_against_its_range() {
    let Some(browser) = Browser::launch() else { return };
    let rig = Rig::new();
    rig.open_range();
    rig.configure_main("reward_rate = 0.5");
    let daemon = rig.start();
    browser.open(daemon.url());
    assert_says(&browser.text("#pool-ranges"), &["USDC per SUI", "In range", "Cetus"]);
    // The scale is logarithmic, and the ends are rounded to ticks.
    let inside = (0.674_442_7_f64 / 0.5).ln() / (0.9_f64 / 0.5).ln();
    assert_near(dot(&browser, "#pool-ranges"), inside, 0.02);

    rig.set_prices(&[(SUI, 0.95)]);
    browser.wait_for_text("#alert-out_of_range", "above the range");
    assert!(dot(&browser, "#pool-ranges") > 1.0);
    assert_says(&browser.text("#hedge"), &["run out"]);
    browser.assert_fits(320);
    browser.assert_console_is_clean();
    daemon.stop();
}

#[test]
fn a_report_with_no_history_draws_a_declared_range() {
    let Some(browser) = Browser::launch() else { return };
    let rig = declared::rig();
    rig.configure(&ETH_ARB.replace("venue =", "range = [10_000, 160_000]\nvenue ="));
    rig.run(&["report", "--output", "report.html"]).exits(0);
    browser.open(&format!("file://{}", rig.home().join("report.html").display()));
    assert_says(&browser.text("body"), &[MARK, "ARB per ETH"]);
    // 20,000 is one of the range's four doublings from its bottom.
    assert_near(dot(&browser, "body"), 0.25, 0.01);
    browser.assert_fits(320);
}

#[test]
fn a_long_coin_type_does_not_widen_the_report() {
    let Some(browser) = Browser::launch() else { return };
    let rig = Rig::new();
    rig.open_baseline();
    let lsp = format!("{BLUEMOVE}::swap::LSP<{SUI},{USDC}>");
    rig.sandbox.world().add_coin(Coin::new(&lsp, "LSP", 0, 1.0).without_metadata()).unwrap();
    rig.sandbox.world().give_coin(&wallet(1), &lsp, 500.0).unwrap();
    rig.run(&["report", "--output", "report.html"]).exits(0);
    browser.open(&format!("file://{}", rig.home().join("report.html").display()));
    assert_says(&browser.text(".of-2"), &["BlueMove"]);
    for width in [1280, 320] {
        browser.assert_fits(width);
    }
}

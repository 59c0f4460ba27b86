//! `demo`: the made-up story, and real prices replayed.

use std::fs;

use crate::{
    harness::{Rig, assert_says},
    outside,
};

/// The date, state and alert of each message that was printed.
fn messages(output: &str) -> Vec<[&str; 3]> {
    let message = |line| match str::split_whitespace(line).collect::<Vec<_>>()[..] {
        [date, _, state @ ("firing" | "resolved"), alert, ..] => Some([date, state, alert]),
        _ => None,
    };
    output.lines().filter_map(message).collect()
}

#[test]
fn the_story_fires_and_clears_the_three_alerts_and_touches_nothing_of_the_users() {
    let rig = Rig::new();
    let output = rig.run(&["demo", "--exit"]).exits(0).stdout;
    assert_says(&output, &["The chain is simulated", "You follow the advice"]);
    for name in ["hedge_drift", "ltv_drift", "liquidation_near"] {
        let own = messages(&output).into_iter().filter(|[.., alert]| *alert == name);
        let states: Vec<_> = own.map(|[_, state, _]| state).collect();
        assert_eq!(states, ["firing", "resolved"], "{name} in\n{output}");
    }

    // The rig stands for the user's node, price services, channel and database.
    let sandbox = &rig.sandbox;
    assert_eq!(sandbox.node().total_calls(), 0);
    assert!(sandbox.coingecko().requests().is_empty() && sandbox.defillama().requests().is_empty());
    assert!(sandbox.receiver().requests().is_empty());
    assert!(!rig.database.file().exists());
    assert_eq!(fs::read_dir(rig.home()).unwrap().count(), 1, "only .config was there");
}

#[test]
fn real_prices_are_replayed_with_their_dates() {
    let Some(folder) = outside::data("prices/binance-futures") else { return };
    let [sui, cetus] = ["SUIUSDT.csv", "CETUSUSDT.csv"].map(|name| folder.join(name));
    let arguments = ["demo", "--exit", "--prices", sui.to_str().unwrap(), cetus.to_str().unwrap()];
    let output = Rig::new().run(&arguments).exits(0).stdout;
    assert_says(&output, &["The chain is simulated", "The prices are real", "SUI/CETUS"]);

    let messages = messages(&output);
    // From the files: 499 common closes, the 91st on this date. On 9 May both coins gained 21%.
    assert_says(&output, &["2025-02-05 01:00 The prices are real", "Days: 409."]);
    assert!(messages.contains(&["2025-05-09", "firing", "price_surge"]), "{output}");
    assert!(messages.is_sorted_by_key(|[date, ..]| *date));
    let drift = messages.iter().filter(|[.., alert]| *alert == "hedge_drift");
    let states: Vec<_> = drift.map(|[_, state, _]| *state).collect();
    assert!(states.len() >= 2, "{output}");
    assert!(states.chunks(2).all(|pair| pair == ["firing", "resolved"]), "{states:?}");
}

#[test]
fn a_missing_price_file_is_named() {
    let outcome = Rig::new().run(&["demo", "--exit", "--prices", "a.csv", "b.csv"]).exits(2);
    assert_says(&outcome.stderr, &["a.csv"]);
}

//! Declarations that are wrong, and names that try to be more than text.

use hedgewatch_sandbox::PriceFault;

use super::{ETH_ARB, rig};
use crate::harness::{Rig, assert_says, wait_until};

/// Configures the example with one change. Gives the place of that change, as errors name it.
fn configure_with(rig: &Rig, right: &str, wrong: &str) -> String {
    rig.configure(&ETH_ARB.replace(right, wrong));
    format!("config.toml, line {}:", ETH_ARB.split_once(right).unwrap().0.split('\n').count())
}

#[test]
fn a_wrong_declaration_is_refused_with_its_line() {
    let rig = rig();
    for (right, wrong, cause) in [
        ("'arbitrum'", "'arbitrun'", "arbitrun"),
        ("venue = 'Uniswap'", "range = [40_000, 10_000]", "range"),
        ("venue = 'Uniswap'", "range = [20_000, 20_000]", "range"),
        ("amount = 1.5", "amount = -1.5", "amount"),
        ("date = 2026-03-19\nlender", "date = 2999-01-01\nlender", "future"),
    ] {
        let place = configure_with(&rig, right, wrong);
        for command in ["status", "check", "report", "run"] {
            assert_says(&rig.run(&[command]).exits(2).stderr, &[&place, cause]);
        }
    }
    assert_eq!(rig.messages().headlines(), [""; 0]);
}

#[test]
fn an_id_that_cannot_be_looked_up_is_stale_data() {
    let rig = rig();
    configure_with(&rig, "'arbitrum'", "'arbitrun'");
    for source in [rig.sandbox.coingecko(), rig.sandbox.defillama()] {
        source.inject(PriceFault::Refuse).unwrap();
    }
    let screen = rig.run(&["status", "--fail-on", "warning"]).exits(3).stdout;
    assert_says(&screen, &["stale_data", "ARBITRUN"]);
    let daemon = rig.spawn();
    rig.expect_messages("stale_data", &["firing"]);
    assert_eq!(daemon.get("/readyz").status, 503);
}

#[test]
fn hostile_names_stay_text() {
    let rig = rig();
    let hostile = |tag: &str| format!(r#""=<{tag}>|[x](y)\u001b[2J""#);
    let toml = ETH_ARB
        .replace("'Uniswap'", &format!("{}\nrange = [10_000, 15_000]", hostile("ins")))
        .replace("'Aave'", &hostile("del"))
        .replace("amount = 2.5", &format!("amount = 2.5, symbol = {}", hostile("img")));
    rig.configure(&toml);
    let daemon = rig.start();
    wait_until("a snapshot", || rig.database.count("snapshots") > 0);
    let output = |arguments: &[&str]| rig.run(arguments).exits(0).stdout;

    let (page, report) = (daemon.get("/").body, output(&["report", "--format", "html"]));
    assert_says(&page, &["&#60;ins&#62;", "&#60;del&#62;", "&#60;img&#62;"]);
    assert_says(&report, &["&#60;ins&#62;", "&#60;img&#62;"]);
    let markdown = output(&["report"]);
    assert_says(&markdown, &[r"=\<ins\>\|\[x\](y)", r"=\<img\>\|\[x\](y)"]);
    for text in [&page, &report, &markdown] {
        assert!(["<ins>", "<del>", "<img>"].iter().all(|tag| !text.contains(tag)), "{text}");
    }

    let (screen, csv) = (output(&["status"]), output(&["history", "--csv"]));
    assert_says(&screen, &["=<ins>|[x](y)", "=<del>|[x](y)", "=<img>|[x](y)"]);
    assert_says(&csv, &[",'=<img>"]);
    assert!(!csv.contains(",=") && !csv.contains(",\"="), "{csv}");
    for text in [screen, csv, markdown, output(&["history"]), output(&["check"]), daemon.stop()] {
        assert!(!text.contains('\u{1b}'), "{text:?}");
    }
}

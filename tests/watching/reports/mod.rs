//! Reports: from the command, and on the daemon's schedule.

mod schedule;

use std::fs;

use hedgewatch_sandbox::{
    Coin, Preset,
    coins::{SUI, USDC},
    wallet,
};
use serde_json::Value;

use crate::harness::{Daemon, Rig, assert_near, assert_says, each, on_both_databases, wait_until};

on_both_databases!(a_missed_report_is_made_once_and_served);

fn report_now(rig: &Rig) -> Value {
    rig.run(&["report", "--json"]).exits(0).json()
}

/// Starts a daemon as if it had been stopped for a month.
fn restart_late(rig: &Rig, daemon: Daemon) -> Daemon {
    wait_until("a mark", || rig.database.count("report_marks") == 1);
    daemon.stop();
    rig.database.execute("UPDATE report_marks SET at_ms = at_ms - 2592000000");
    rig.start()
}

#[test]
fn the_command_needs_no_database_and_invents_no_history() {
    let rig = Rig::new();
    rig.open_baseline();
    let position = &report_now(&rig)["positions"][0];
    assert!(!rig.database.file().exists());

    // The sandbox's history has the paper's σ and ρ.
    for (name, expected) in [("vol_a", 0.922), ("vol_b", 1.084), ("correlation", 0.72)] {
        let measure = &position["calibration"][name];
        assert_near(measure["value"].clone(), expected, 0.01);
        assert!(measure["low"].as_f64() < Some(expected - 0.05), "{measure}");
        assert!(measure["high"].as_f64() > Some(expected + 0.05), "{measure}");
    }
    assert_near(position["hedge"]["recommended"]["hedge_ratio"].clone(), 0.6, 0.1);
    let odds = |row: &str, case: &str| position["liquidation"][row][case].as_f64().unwrap();
    assert!(odds("account", "more_volatile") > 2.0 * odds("account", "calibrated"));
    assert!(odds("held", "with_jumps") > odds("held", "calibrated"));
    assert_near(odds("held", "calibrated"), odds("account", "calibrated"), 0.01);
    assert_eq!(
        position["guidelines"].as_array().unwrap().iter().filter(|it| it["met"] == true).count(),
        5
    );
    for unknown in ["profit", "events", "last_calibration", "period_start"] {
        assert_eq!(position.get(unknown), Some(&Value::Null), "{unknown}");
    }
}

#[test]
fn the_format_follows_the_flag_or_the_file() {
    let rig = Rig::new();
    assert_says(&rig.run(&["report"]).exits(0).stdout, &["# No position was found"]);
    for (arguments, start) in [
        (&["r.HTML"][..], "<!doctype html>"),
        (&["r.md"], "# "),
        (&["r.json"], "{"),
        (&["r.txt", "--format", "html"], "<!doctype html>"),
    ] {
        assert_eq!(rig.run(&[&["report", "--output"], arguments].concat()).exits(0).stdout, "");
        assert!(fs::read_to_string(rig.home().join(arguments[0])).unwrap().starts_with(start));
    }
    assert_says(&rig.run(&["report", "--output", "r.pdf"]).exits(2).stderr, &["--format"]);
    assert_says(&rig.run(&["report", "--output", "no/r.md"]).exits(1).stderr, &["cannot write"]);
    for key in ["schedule = 'often'", "time_zone = 'Mars/Olympus'"] {
        rig.configure(&format!("[report]\n{key}"));
        assert_says(&rig.run(&["report"]).exits(2).stderr, &["line 2"]);
    }
}

#[test]
fn a_hostile_name_stays_text_and_an_uncalibrated_pair_unknown() {
    const COIN: &str = "0xbad::coin::COIN";
    let rig = Rig::new();
    rig.sandbox.world().add_coin(Coin::new(COIN, "<img src=x>|[a](b)", 9, 1.0)).unwrap();
    rig.sandbox.world().open(&Preset::new(SUI, COIN)).unwrap();
    rig.configure(&format!("[[position]]\nwallet = '{}'\nname = '<img src=y>'", wallet(1)));
    let html = rig.run(&["report", "--format", "html"]).exits(0).stdout;
    assert!(html.contains("img src=x") && html.contains("img src=y") && !html.contains("<img"));
    let markdown = rig.run(&["report"]).exits(0).stdout;
    assert_says(&markdown, &[r"\<img src=x\>\|\[a\](b)", "Chance of liquidation: unknown"]);
    assert!(!markdown.replace(r"\<", "").contains('<') && !markdown.contains("is fine"));
}

#[test]
fn odds_under_jumps_are_unknown_for_an_account_that_the_simulation_is_not() {
    let rig = Rig::new();
    let position = rig.open_baseline();
    rig.sandbox.world().add_coin(Coin::new("0xe::eth::ETH", "ETH", 9, 1.0)).unwrap();
    rig.sandbox.world().add_reserve(hedgewatch_sandbox::markets::MAIN, "0xe::eth::ETH").unwrap();
    rig.sandbox.world().supply(&position.account, "0xe::eth::ETH", 5000.0).unwrap();
    let position = &report_now(&rig)["positions"][0];
    assert!(position["hedge"].is_object());
    assert_eq!(position["liquidation"].get("held"), Some(&Value::Null));
}

#[test]
fn only_the_worst_25_positions_are_reported_in_full() {
    let rig = Rig::new();
    let entries = (1..=27).map(|number| {
        // The last is the only one off target.
        let preset = Preset::new(SUI, USDC).wallet(&wallet(number));
        rig.sandbox.world().open(&preset.hedge(if number == 27 { 0.2 } else { 0.6 })).unwrap();
        format!(
            "[[position]]\nwallet = '{}'\nname = 'p{number}'\ntarget_hedge = 0.6\n",
            wallet(number)
        )
    });
    let entries: Vec<_> = entries.collect();
    rig.configure(&format!("[model]\nhorizon_days = 2\n{}", entries.concat()));
    let report = report_now(&rig);
    let in_full = each(&report["positions"], "name");
    assert_eq!((in_full.len(), in_full[0], each(&report["others"], "name").len()), (25, "p27", 2));
}

fn a_missed_report_is_made_once_and_served(rig: &Rig) {
    rig.open_baseline();
    rig.configure_main("");
    let daemon = rig.start();
    assert_says(&daemon.get("/reports").body, &["No report has been made yet", "due on Mon"]);
    assert!(daemon.get("/").body.contains(r#"href="reports""#));
    let daemon = restart_late(rig, daemon);
    let message = rig.expect_messages("report", &["notice"]);
    wait_until("the report", || rig.database.count("reports") == 1);
    let path = format!("/reports/{}", rig.database.column::<String>("SELECT id FROM reports")[0]);
    assert_says(message["summary"].as_str().unwrap(), &["main is fine.", "LTV 30%", &path]);

    assert!(daemon.get("/reports").body.contains(&path[1..]));
    let page = daemon.get(&path);
    assert_says(&page.body, &["main is fine", "Nothing needs doing"]);
    let policy = page.headers["content-security-policy"].to_str().unwrap();
    assert!(
        policy.starts_with("default-src 'none'; style-src 'sha256-") && !policy.contains("unsafe")
    );
    assert!(daemon.get(&format!("{path}.md")).body.starts_with("# main is fine"));
    let stored = daemon.json(&format!("{path}.json"));
    for route in ["/reports", &path] {
        assert!((400..500).contains(&daemon.get_with(route, &[("host", "other.test")]).status));
    }
    for route in ["/reports/0", "/reports/%00", &format!("{path}.pdf")] {
        assert_eq!(daemon.get(route).status, 404, "{route}");
    }

    // The command counts from that report, beside the daemon, and stores nothing.
    assert_eq!(report_now(rig)["positions"][0]["last_report_at"], stored["at"]);
    daemon.stop();
    rig.start().settle();
    assert_eq!((rig.database.count("reports"), rig.messages().about("report").len()), (1, 1));
}

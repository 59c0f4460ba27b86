//! `history` in its three forms, and how long snapshots are kept.

use hedgewatch_sandbox::{
    Preset,
    coins::{SUI, USDC},
    wallet,
};
use jiff::Timestamp;
use serde_json::json;

use crate::harness::{Rig, assert_near, assert_says, each, on_both_databases, wait_until};

on_both_databases!(three_forms, old_snapshots_are_thinned, a_running_daemon_thins_as_it_goes);

const DAY_MS: i64 = 86_400_000;

fn three_forms(rig: &Rig) {
    let none = rig.run(&["history", "--json"]).exits(0);
    assert_eq!(none.json(), json!({"snapshots": []}));
    assert_says(&none.stderr, &["no snapshots yet"]);

    rig.open_baseline();
    rig.sandbox.world().open(&Preset::new(SUI, USDC).wallet(&wallet(2))).unwrap();
    rig.configure_main(&format!("[[position]]\nwallet = '{}'\nname = 'other'", wallet(2)));
    let daemon = rig.start();
    daemon.pass_cycles(1);
    let served = daemon.position();
    daemon.stop();

    let all = rig.run(&["history", "--json"]).exits(0).json()["snapshots"].take();
    let times: Vec<Timestamp> =
        each(&all, "observed_at").iter().map(|it| it.parse().unwrap()).collect();
    assert!(times.len() >= 6 && times.is_sorted(), "{times:?}");
    assert!(all.as_array().unwrap().contains(&served), "what is stored is what was served");

    let csv = rig.run(&["history", "--csv", "--position", "other"]).exits(0).stdout;
    let rows = csv::Reader::from_reader(csv.as_bytes()).into_deserialize();
    let rows: Vec<std::collections::HashMap<String, String>> = rows.map(Result::unwrap).collect();
    assert_eq!(rows.len(), times.len() / 2);
    for row in rows {
        assert_eq!([&row["name"], &row["symbol_b"], &row["hedge_ratio_b"]], ["other", "USDC", ""]);
        assert_near(row["ltv"].parse::<f64>().unwrap(), 0.15, 1e-5);
    }

    let text = rig.run(&["history", "--position", "main"]).exits(0).stdout;
    assert_eq!(text.lines().count(), 1 + times.len() / 2);
    assert_says(text.lines().last().unwrap(), &["main $10,000 $6,000 30% 60% 60%"]);
    assert_says(
        &rig.run(&["history", "--position", "mian"]).exits(2).stderr,
        &["mian", "main, other"],
    );
}

fn old_snapshots_are_thinned(rig: &Rig) {
    rig.open_baseline();
    rig.start().stop();
    let now = Timestamp::now().as_millisecond();
    for (days, hourly) in [(3, 0), (3, 1), (6, 0), (8, 0), (8, 1), (400, 1)] {
        rig.database.execute(&format!(
            "INSERT INTO snapshots SELECT {}, '{days}d-{hourly}', {hourly}, ltv, body FROM snapshots LIMIT 1",
            now - days * DAY_MS
        ));
    }
    rig.database.execute(
        "UPDATE calibrations SET at_ms = 0; INSERT INTO alerts VALUES (0, 'old', '', '{}')",
    );

    let set = "[retention]\nevery_snapshot = '2d'\nhourly = '30d'";
    let cases: [(&str, &[&str]); 2] =
        [("", &["3d-0", "3d-1", "400d-1", "6d-0", "8d-1"]), (set, &["3d-1", "8d-1"])];
    for (toml, kept) in cases {
        rig.configure(toml);
        let daemon = rig.start();
        wait_until(&format!("only {kept:?} to be left"), || {
            let mut left = rig
                .database
                .column::<String>("SELECT position FROM snapshots WHERE position LIKE '%d-_'");
            left.sort();
            left == kept
        });
        daemon.stop();
    }
    assert_eq!(rig.database.count("calibrations WHERE at_ms = 0"), 1);
    assert_eq!(rig.database.count("alerts WHERE at_ms = 0"), 1);
}

fn a_running_daemon_thins_as_it_goes(rig: &Rig) {
    rig.open_baseline();
    rig.configure("[retention]\nevery_snapshot = '2s'");
    let daemon = rig.start();
    let first = daemon.position();
    daemon.pass_cycles(1);
    let early = format!("snapshots WHERE observed_ms <= {}", Timestamp::now().as_millisecond());
    wait_until("thinning", || rig.database.count(&format!("{early} AND hourly = 0")) == 0);
    // The first of the hour stays, and there may just have been a new hour.
    assert!((1..=2).contains(&rig.database.count(&early)), "{first}");
}

//! What an earlier release stored opens whole, and the watch goes on where that one stopped.

use serde_json::{Value, json};

use crate::harness::{
    Clocked, Rig, assert_near, assert_says, each, migrator, on_both_databases, wait_until,
};

on_both_databases!(from_before_ranges);

/// Everything in `old` is in `new`, which may have more fields.
#[track_caller]
fn assert_keeps(new: &Value, old: &Value, path: &str) {
    match old {
        Value::Object(fields) => {
            for (name, old) in fields {
                let path = format!("{path}/{name}");
                assert_keeps(new.get(name).unwrap_or_else(|| panic!("no {path}")), old, &path);
            }
        }
        Value::Array(items) => {
            assert_eq!(new.as_array().map(Vec::len), Some(items.len()), "{path}");
            for (index, old) in items.iter().enumerate() {
                assert_keeps(&new[index], old, &format!("{path}/{index}"));
            }
        }
        _ => assert_eq!(new, old, "{path}"),
    }
}

fn from_before_ranges(rig: &Rig) {
    rig.database.migrate_to(1);
    rig.database.execute(include_str!("before_ranges.sql"));
    let bodies = rig.database.column::<String>("SELECT body FROM snapshots ORDER BY observed_ms");
    let stored: Vec<Value> = bodies.iter().map(|it| serde_json::from_str(it).unwrap()).collect();
    let mut waiting = rig.database.column::<String>("SELECT id FROM outbox");
    assert_eq!((stored.len(), waiting.len()), (3, 3));

    let history = rig.run(&["history", "--json"]).exits(0).json();
    assert_keeps(&history["snapshots"], &json!(stored), "");

    let mut clocked = Clocked::new(rig, "2027-01-04T07:00:00Z");
    rig.open_baseline();
    rig.configure("[report]\ntime_zone = 'UTC'");
    clocked.go_to("2027-01-04T09:00:00Z");
    rig.scale_prices(1.9, 1.0);
    clocked.go_to("2027-01-04T09:00:01Z");
    clocked.start();

    // A target adopted at today's prices would differ, and no alert fires a second time.
    let (now, then) = (clocked.position(), &stored[2]);
    assert_eq!(now["target"], then["target"]);
    assert_eq!(each(&now["alerts"], "name"), each(&then["alerts"], "name"));
    assert_eq!(each(&now["alerts"], "since"), each(&then["alerts"], "since"));
    assert_eq!(now["profit"]["since"], "2027-01-04T07:00:00Z");
    let profit = then["profit"]["total_usd"].as_f64().unwrap();
    assert_near(now["profit"]["total_usd"].clone(), profit, 0.01);
    wait_until("the waiting messages", || rig.database.count("outbox") == 0);
    let messages = rig.messages().0.into_iter().filter(|it| it["alert"] != "catching_up");
    let messages: Value = messages.collect();
    let mut delivered = each(&messages, "id");
    delivered.sort_unstable();
    waiting.sort_unstable();
    assert_eq!(delivered, waiting);

    clocked.go_to("2027-01-11T08:00:00Z");
    clocked.reports(1);
    let report = rig.database.column::<String>("SELECT markdown FROM reports").remove(0);
    assert_says(&report, &["Since the last report, Mon 4 Jan 2027"]);
    clocked.stop();
}

/// A database holds the checksum of each script that made it, and is refused if one has changed.
#[test]
fn released_migrations_are_unchanged() {
    for (kind, start) in
        [("postgres", [0x38, 0xcd, 0x47, 0x60]), ("sqlite", [0x22, 0x60, 0xe4, 0xbb])]
    {
        assert_eq!(migrator(kind).iter().next().unwrap().checksum[..4], start, "{kind}");
    }
}

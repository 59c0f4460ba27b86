//! Bad input gets one clear message, and the documented exit status.

use std::{fs, net::TcpListener};

use hedgewatch_sandbox::{NodeFault, wallet};

use crate::harness::{Outcome, Rig, assert_says, on_both_databases};

on_both_databases!(a_newer_database_is_left_untouched);

#[track_caller]
fn assert_refused(outcome: Outcome, code: i32, phrases: &[&str]) {
    let outcome = outcome.exits(code);
    assert_says(&outcome.stderr, phrases);
    assert_eq!(outcome.stderr.matches("error:").count(), 1, "{}", outcome.stderr);
}

#[test]
fn a_mistyped_address() {
    let (rig, whole) = (Rig::new(), wallet(1));
    for address in [&whole[..65], &format!("{whole}0"), &format!("{}g", &whole[..65]), "alice.sui"]
    {
        for command in ["status", "run", "init", "check"] {
            assert_refused(rig.run(&[command, "--wallet", address]), 2, &["--wallet"]);
        }
    }
    assert_eq!(rig.sandbox.node().total_calls(), 0);
}

#[test]
fn a_fault_in_the_file_is_shown_with_its_line() {
    let rig = Rig::new();
    for (line, phrase) in [
        ("target_hegde = 0.6", "target_hegde"),
        ("target_hedge = 60", "60 is not between 0 and 1"),
        ("target_ltv = '-5%'", "not between 0 and 1"),
        ("target_hedge = nan", "not a number"),
        ("mute = ['hedge']", "hedge_drift"),
        ("pool = '0x12'", "64"),
    ] {
        rig.configure_exactly(&format!("[[position]]\nwallet = '{}'\n{line}\n", wallet(1)));
        for command in ["status", "run", "check", "history"] {
            assert_refused(rig.run(&[command]), 2, &["config.toml", "line 3", phrase]);
        }
    }
}

#[test]
fn wrong_usage() {
    let rig = Rig::new();
    let cases: [(&[&str], &str); 7] = [
        (&["status", "--config", "absent.toml"], "absent.toml"),
        (&["status", "--fail-on", "dire"], "info, warning or critical"),
        (&["status", "--sui-url", "127.0.0.1 9000"], "--sui-url"),
        (&["run", "--database-url", "mysql://127.0.0.1/x"], "--database-url"),
        (&["run", "--listen", "9715"], "--listen"),
        (&["run", "--listen", "0.0.0.0:0"], "token"),
        (&["history", "--json", "--csv"], "--csv"),
    ];
    for (arguments, phrase) in cases {
        assert_refused(rig.run(arguments), 2, &[phrase]);
    }
    rig.configure_exactly("");
    for command in ["status", "run"] {
        assert_refused(rig.run(&[command]), 2, &["--wallet", "no wallet"]);
    }
}

#[test]
fn a_node_that_is_down() {
    let rig = Rig::new();
    rig.sandbox.node().inject(NodeFault::Refuse).unwrap();
    let outcome = rig.run(&["status", "--json"]);
    assert_eq!(outcome.stdout, "");
    assert_refused(outcome, 1, &[&rig.sandbox.node().url(), "cannot be reached"]);
}

#[test]
fn a_node_on_the_wrong_chain() {
    let rig = Rig::new();
    rig.sandbox.node().inject(NodeFault::WrongChain).unwrap();
    for command in ["status", "run"] {
        assert_refused(rig.run(&[command]), 1, &[&rig.sandbox.node().url(), "wrong chain"]);
    }
}

#[test]
fn a_port_that_is_taken() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = taken.local_addr().unwrap().to_string();
    assert_refused(Rig::new().run(&["run", "--listen", &address]), 1, &[&address, "--listen"]);
}

#[test]
fn a_file_that_is_no_database() {
    let (rig, text) = (Rig::new(), "These are somebody's notes.\n".repeat(100));
    fs::write(rig.database.file(), &text).unwrap();
    for command in ["run", "history"] {
        assert_refused(rig.run(&[command]), 1, &["hedgewatch.db", "not a database"]);
    }
    assert_eq!(fs::read_to_string(rig.database.file()).unwrap(), text);
}

#[test]
fn a_second_daemon_on_one_sqlite_file() {
    let rig = Rig::new();
    rig.open_baseline();
    let first = rig.start();
    assert_refused(rig.run(&["run"]), 1, &["another hedgewatch is running", "hedgewatch.db"]);
    first.pass_cycles(1);
    // A kill leaves no lock behind.
    drop(first);
    rig.start().stop();
}

fn a_newer_database_is_left_untouched(rig: &Rig) {
    rig.open_baseline();
    rig.start().stop();
    rig.database.execute(
        "INSERT INTO _sqlx_migrations (version, description, success, checksum, execution_time) \
         SELECT 9999, 'later', success, checksum, 0 FROM _sqlx_migrations WHERE version = 1",
    );
    let contents = || {
        let tables = ["snapshots", "wallets", "calibrations"];
        let bodies = tables.map(|table| {
            rig.database.column::<String>(&format!("SELECT body FROM {table} ORDER BY body"))
        });
        (bodies, rig.database.count("_sqlx_migrations"))
    };
    let before = contents();
    for command in ["run", "history"] {
        assert_refused(rig.run(&[command]), 1, &["newer hedgewatch", "9999"]);
    }
    assert_says(&rig.run(&["check"]).exits(1).stdout, &["newer hedgewatch"]);
    assert_says(&rig.run(&["status"]).exits(0).stdout, &["stored targets were not used"]);
    assert_eq!(contents(), before);
}

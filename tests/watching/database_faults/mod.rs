//! While the database is away, alerts go on from memory, and all is written when it returns.

mod hangs;
mod proxy;

use jiff::Timestamp;

use crate::harness::{Daemon, Postgres, Rig, assert_says, wait_until};

fn outlasts(
    rig: &Rig,
    start: impl FnOnce() -> Daemon,
    fail: impl Fn(&Daemon),
    mend: impl Fn(&Daemon),
) {
    let position = rig.open_baseline();
    rig.configure_main("");
    let daemon = start();
    daemon.wait_until_ready();

    fail(&daemon);
    let told = rig.expect_messages("database_down", &["firing"]);
    assert_says(told["summary"].as_str().unwrap(), &["go on from memory"]);
    assert_eq!(daemon.metrics().get("database_up", &[]), Some(0.0));
    rig.set_hedge(&position, 0.4);
    let firing = rig.expect_messages("hedge_drift", &["firing"]);
    rig.messages().assert_nothing_ended();

    mend(&daemon);
    rig.expect_messages("database_down", &["firing", "resolved"]);
    let (id, at) = (firing["id"].as_str().unwrap(), firing["at"].as_str().unwrap());
    let at = at.parse::<Timestamp>().unwrap().as_millisecond();
    assert_eq!(rig.database.count(&format!("alerts WHERE id = '{id}'")), 1);
    assert_eq!(rig.database.count(&format!("snapshots WHERE observed_ms = {at}")), 1);
    wait_until("the stored outbox to empty", || rig.database.count("outbox") == 0);
    let cycles = daemon.cycles();
    daemon.stop();
    assert!(rig.database.count("snapshots") as f64 >= cycles, "one for each cycle");

    // The state was written too, so the next daemon says nothing new.
    rig.start().settle();
    assert_eq!(
        rig.messages().headlines(),
        ["database_down firing", "hedge_drift firing", "database_down resolved"]
    );
}

#[test]
fn postgres_stops_and_starts_again() {
    let Some(server) = Postgres::launch() else { return };
    let rig = Rig::on(server.database());
    outlasts(&rig, || rig.spawn(), |_| server.stop(), |_| server.start());

    // Without its stored state a daemon would forget its targets, so it does not start.
    server.stop();
    assert_says(&rig.run(&["run"]).exits(1).stderr, &["the database postgres://"]);
    assert_says(&rig.run(&["status"]).exits(0).stdout, &["stored targets were not used"]);
}

/// A limit on the size of files stands for a full disk: every write past it fails.
#[cfg(target_os = "linux")]
#[test]
fn sqlites_disk_fills_up() {
    use std::process::Command;

    use rustix::process::{Resource, Rlimit, prlimit};

    let rig = Rig::new();
    let start = || {
        let run = rig.command(&["run"]);
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", "trap '' XFSZ; exec \"$0\" run"]).arg(run.get_program()).env_clear();
        Daemon::spawn(shell.envs(run.get_envs().filter_map(|(name, value)| Some((name, value?)))))
    };
    let limit = |daemon: &Daemon, current| {
        prlimit(Some(daemon.pid()), Resource::Fsize, Rlimit { current, maximum: None }).unwrap();
    };
    outlasts(&rig, start, |daemon| limit(daemon, Some(0)), |daemon| limit(daemon, None));
}

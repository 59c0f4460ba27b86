//! A Postgres that neither answers nor closes its connections. The daemon's deadline is 30 seconds,
//! so these tests mostly wait.

use std::process::Stdio;

use super::{outlasts, proxy::Proxy};
use crate::harness::{Daemon, Outcome, Postgres, Rig, assert_says, wait_for};

fn behind_a_proxy(test: impl FnOnce(&Rig, &Proxy)) {
    let Some(server) = Postgres::launch() else { return };
    let rig = Rig::on(server.database());
    test(&rig, &Proxy::before(&rig));
}

/// The server never hears of that transaction again, and it has locked the rows that are held.
#[test]
fn just_before_a_commit() {
    behind_a_proxy(|rig, proxy| {
        let fail = |_: &Daemon| {
            // A statement's text goes only once, so the write is known by a snapshot's body.
            proxy.fall_silent_at(&["\"observed_at\"", "COMMIT"]);
            proxy.wait_until_silent();
        };
        let start = || Daemon::spawn(&mut proxy.command(rig, &["run"]));
        outlasts(rig, start, fail, |_| proxy.forward());
    });
}

#[test]
fn before_it_counts_as_down_nothing_waits_for_it() {
    behind_a_proxy(|rig, proxy| {
        let position = rig.open_baseline();
        rig.configure_main("");
        let daemon = Daemon::spawn(&mut proxy.command(rig, &["run"]));
        daemon.wait_until_ready();

        proxy.fall_silent();
        rig.set_hedge(&position, 0.4);
        rig.expect_messages("hedge_drift", &["firing"]);
        let page = daemon.get("/");
        assert_eq!(page.status, 200);
        assert_says(&page.body, &["main", "did not answer"]);
        assert_eq!(daemon.get("/readyz").status, 200);
        assert_says(&daemon.stop(), &["what was held in memory for it is lost"]);
        assert_eq!(rig.messages().headlines(), ["hedge_drift firing"]);

        let status = Outcome::of(&mut proxy.command(rig, &["status"])).exits(0);
        assert_says(&status.stdout, &["stored targets were not used", "no answer within 5s"]);
    });
}

#[test]
fn during_the_migration() {
    behind_a_proxy(|rig, proxy| {
        proxy.fall_silent_at(&["CREATE TABLE snapshots"]);
        let mut run = proxy.command(rig, &["run"]).stderr(Stdio::piped()).spawn().unwrap();
        let status = wait_for("the daemon to give up", || run.try_wait().unwrap());
        let complaint = std::io::read_to_string(run.stderr.unwrap()).unwrap();
        assert_eq!(status.code(), Some(1));
        assert_says(&complaint, &["the database postgres://", "no answer within 30s"]);
    });
}

//! A quiet daemon, a stopping one, and the switches that notice a dead one.

use std::{os::unix::net::UnixDatagram, time::Duration};

use hedgewatch_sandbox::NodeFault;

use crate::harness::{Daemon, Rig, Signal, wait_until};

#[test]
fn a_quiet_cycle_makes_at_most_four_calls_and_sends_nothing() {
    let rig = Rig::new();
    rig.open_baseline();
    rig.configure_main("");
    let daemon = rig.start();
    daemon.pass_cycles(1);

    // Counted so that a cycle under way at either end can only raise the average.
    rig.sandbox.node().reset_calls();
    let first = daemon.cycles();
    daemon.pass_cycles(4);
    let cycles = daemon.cycles() - first;
    let calls = rig.sandbox.node().total_calls() as f64;
    assert!((1.0..=4.0).contains(&(calls / cycles)), "{calls} calls in {cycles} cycles");
    assert_eq!(rig.messages().headlines(), [""; 0]);
}

#[test]
fn sigterm_and_ctrl_c_finish_the_cycle_and_exit_with_0() {
    for signal in [Signal::TERM, Signal::INT] {
        let rig = Rig::new();
        rig.set_hedge(&rig.open_baseline(), 0.8);
        rig.configure_main("");
        rig.sandbox.node().inject(NodeFault::Slow(Duration::from_millis(300))).unwrap();
        let mut daemon = rig.spawn();
        wait_until("the first cycle to begin", || rig.sandbox.node().total_calls() > 0);
        daemon.signal(signal);

        assert_eq!(daemon.exit_code(), Some(0));
        assert!(rig.database.count("snapshots") > 0);
        assert_eq!(rig.messages().states("hedge_drift"), ["firing"]);
        assert_eq!(rig.database.count("outbox"), 0);
    }
}

#[test]
fn the_heartbeat_and_the_watchdog_hear_only_of_fresh_cycles() {
    let rig = Rig::new();
    rig.open_baseline();
    rig.configure(&format!("heartbeat_url = '{}'", rig.sandbox.receiver().url("/ping")));
    let pings = || rig.sandbox.receiver().requests().iter().filter(|it| it.path == "/ping").count();
    let socket_path = rig.home().join("systemd");
    let systemd = UnixDatagram::bind(&socket_path).unwrap();
    systemd.set_nonblocking(true).unwrap();
    let heard = || {
        let (mut text, mut buffer) = (String::new(), [0; 64]);
        while let Ok(length) = systemd.recv(&mut buffer) {
            text += str::from_utf8(&buffer[..length]).unwrap();
        }
        text
    };

    rig.sandbox.node().inject(NodeFault::Refuse).unwrap();
    let daemon = Daemon::spawn(rig.command(&["run"]).env("NOTIFY_SOCKET", &socket_path));
    daemon.pass_cycles(1);
    assert_eq!((pings(), heard().trim()), (0, "READY=1"));

    rig.sandbox.node().heal().unwrap();
    wait_until("the watchdog", || heard().contains("WATCHDOG=1"));
    wait_until("a ping", || pings() > 0);

    rig.sandbox.node().inject(NodeFault::Refuse).unwrap();
    daemon.pass_cycles(2);
    let (before, _) = (pings(), heard());
    // A ping is due every fourth cycle.
    daemon.pass_cycles(4);
    assert_eq!((pings(), heard().trim()), (before, ""));
    daemon.stop();
    assert_eq!(heard().trim(), "STOPPING=1");
}

#[test]
fn a_daemon_that_watches_nothing_sends_no_heartbeat() {
    let rig = Rig::new();
    rig.configure(&format!("heartbeat_url = '{}'", rig.sandbox.receiver().url("/ping")));
    rig.start().pass_cycles(2);
    assert!(rig.sandbox.receiver().requests().iter().all(|request| request.path != "/ping"));
}

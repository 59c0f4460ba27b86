//! One wallet, polled every second.

use std::{
    thread,
    time::{Duration, Instant},
};

use crate::{
    harness::{Daemon, Rig},
    usage::{Usage, median},
};

pub(crate) fn idle() {
    const CYCLES: u32 = 30;
    let rig = Rig::new();
    rig.open_baseline();
    // With the system's certificates, as a user's daemon has them.
    let daemon = Daemon::spawn(rig.command(&["run"]).env_remove("SSL_CERT_FILE"));
    daemon.wait_until_ready();
    daemon.pass_cycles(1);

    let (first, before) = (daemon.cycles(), Usage::of(daemon.pid()));
    rig.sandbox.node().reset_calls();
    thread::sleep(CYCLES * Duration::from_secs(1));
    let (calls, after) = (rig.sandbox.node().total_calls() as f64, Usage::of(daemon.pid()));
    let cycles = daemon.cycles() - first;
    println!(
        "One wallet: {:.1} MB resident; a quiet cycle makes {:.1} node calls and takes {:.1} ms of CPU.",
        after.resident_mb,
        calls / cycles,
        (after.cpu_seconds - before.cpu_seconds) / cycles * 1e3,
    );
}

pub(crate) fn latency() {
    const CHANGES: u32 = 20;
    let rig = Rig::new();
    let position = rig.open_baseline();
    rig.configure_main("");
    let daemon = rig.start();

    let mut delays = Vec::new();
    for change in 0..CHANGES {
        // The changes are spread over the poll, from just after a cycle's end.
        let cycle = daemon.cycles();
        while daemon.cycles() <= cycle {
            thread::sleep(Duration::from_millis(2));
        }
        thread::sleep(Duration::from_secs(1) * change / CHANGES);
        rig.sandbox.receiver().take_requests();
        let (hedge, state) = if change % 2 == 0 { (0.4, "firing") } else { (0.6, "resolved") };
        let changed = Instant::now();
        rig.set_hedge(&position, hedge);
        rig.expect_messages("hedge_drift", &[state]);
        delays.push((rig.sandbox.receiver().requests()[0].arrived - changed).as_secs_f64());
    }
    let worst = delays.iter().copied().fold(0.0, f64::max);
    println!(
        "From the chain to the webhook, with a 1 s poll: {:.2} s at the median and {worst:.2} s at worst, over {CHANGES} changes.",
        median(delays)
    );
}

//! Many wallets, each with one position of its own size, at the default polls.

use std::{
    env,
    fmt::Write,
    thread,
    time::{Duration, Instant},
};

use hedgewatch_sandbox::{
    Preset,
    coins::{CETUS, SUI},
    wallet,
};

use crate::{
    harness::{Daemon, Database, Rig},
    usage::{Usage, median},
};

const CYCLES: u32 = 3;
const POLL: Duration = Duration::from_secs(15);

pub(crate) fn measure() {
    println!(
        "| Positions | Database | Cycle | CPU a cycle | Resident | Peak | Node calls a cycle | Ready after |"
    );
    println!("|---:|---|---:|---:|---:|---:|---:|---:|");
    let postgres = env::var("HEDGEWATCH_TEST_POSTGRES").ok();
    for positions in [1_000, 10_000] {
        row(positions, "SQLite", &Rig::new());
        if let Some(url) = postgres.clone() {
            row(positions, "Postgres", &Rig::on(Database::postgres_at(url)));
        }
    }
}

fn row(positions: u32, database: &str, rig: &Rig) {
    let mut toml = format!("[[notify]]\n{}", rig.webhook_keys());
    for number in 1..=positions {
        let (wallet, share) = (wallet(number.into()), f64::from(number) / f64::from(positions));
        let preset = Preset::new(SUI, CETUS).wallet(&wallet).collateral_usd(18e3 + 6e3 * share);
        rig.sandbox.world().open(&preset).unwrap();
        writeln!(toml, "[[position]]\nwallet = '{wallet}'").unwrap();
    }
    rig.configure_exactly(&toml);

    let started = Instant::now();
    let daemon = Daemon::spawn(rig.command(&["run"]).env_remove("SSL_CERT_FILE"));
    while daemon.get("/readyz").status != 200 {
        assert!(started.elapsed() < Duration::from_mins(20), "it never became ready");
        thread::sleep(Duration::from_millis(500));
    }
    let ready_after = started.elapsed().as_secs_f64();

    // One scrape between each two cycles. Its cost is part of the CPU time and the memory.
    thread::sleep(POLL / 2);
    let (first, before) = (daemon.metrics(), Usage::of(daemon.pid()));
    let counted_from = Instant::now();
    let scrape = |cycle| {
        thread::sleep((counted_from + POLL * cycle).saturating_duration_since(Instant::now()));
        daemon.metrics()
    };
    let scrapes: Vec<_> = (1..=CYCLES).map(scrape).collect();
    let (last, after) = (scrapes.last().unwrap(), Usage::of(daemon.pid()));
    assert_eq!(last.get("positions", &[]), Some(positions.into()));
    assert_eq!(last.get("database_dropped_rows_total", &[]), Some(0.0));

    let growth = |name| last.get(name, &[]).unwrap() - first.get(name, &[]).unwrap();
    let durations = scrapes.iter().map(|it| it.get("cycle_duration_seconds", &[]).unwrap());
    println!(
        "| {positions} | {database} | {:.2} s | {:.2} s | {:.0} MB | {:.0} MB | {:.0} | {ready_after:.0} s |",
        median(durations.collect()),
        (after.cpu_seconds - before.cpu_seconds) / growth("cycles_total"),
        after.resident_mb,
        after.peak_mb,
        growth("node_calls_total") / growth("cycles_total"),
    );
}

//! One position for a year on the fast clock, in this process.
//!
//! The last week has every 15-second cycle and the rest one an hour. Retention would have thinned
//! them to that, so the database ends as a real year's would.

use std::fs;

use hedgewatch_daemon::{Clock, Config, Daemon, Overrides};
use jiff::{SignedDuration, Timestamp};
use rand::{RngExt, SeedableRng, rngs::StdRng};

use crate::{harness::Rig, usage::Usage};

const DAYS: i64 = 365;

pub(crate) fn measure() {
    let (rig, start) = (Rig::new(), Timestamp::now().round(jiff::Unit::Second).unwrap());
    rig.sandbox.clock().set(start);
    rig.open_baseline();
    let runtime =
        tokio::runtime::Builder::new_multi_thread().worker_threads(2).enable_all().build();
    let messages = runtime.unwrap().block_on(play(&rig, start));

    let snapshots = rig.database.count("snapshots");
    let files = fs::read_dir(rig.database.file().parent().unwrap()).unwrap();
    let bytes: u64 = files.map(|file| file.unwrap().metadata().unwrap().len()).sum();
    println!(
        "After the year: {messages} messages sent, {snapshots} snapshots kept, and a database of {:.0} MB.",
        bytes as f64 / 1e6
    );
}

/// Gives the number of messages sent.
async fn play(rig: &Rig, start: Timestamp) -> usize {
    let sandbox = &rig.sandbox;
    let overrides = Overrides::default()
        .wallet(hedgewatch_sandbox::wallet(1).parse().unwrap())
        .sui_url(&sandbox.node().url())
        .coingecko_url(&sandbox.coingecko().url())
        .defillama_url(&sandbox.defillama().url())
        .database_url(&rig.database.url())
        .listen("127.0.0.1:0");
    let config = Config::parse(&format!("[[notify]]\n{}", rig.webhook_keys()), &overrides);
    let clock = Clock::manual(start);
    let daemon = Daemon::start(config.unwrap(), clock.clone()).await.unwrap();
    let mut handle = daemon.handle();
    let (stop, stopped) = tokio::sync::oneshot::channel::<()>();
    let running = tokio::spawn(daemon.run(async { stopped.await.unwrap_or_default() }));
    handle.settled(start).await.unwrap();

    println!("| Day | Resident, with the sandbox |\n|---:|---:|");
    let (mut random, mut log_prices, mut messages) = (StdRng::seed_from_u64(1), [0.0; 2], 0);
    for hour in 0..DAYS * 24 {
        // About 90% a year, mostly shared, and drawn back to the start so that the account lives.
        let common = random.random_range(-0.014..0.014);
        log_prices =
            log_prices.map(|log| 0.999 * log + common + random.random_range(-0.009..0.009));
        rig.scale_prices(f64::exp(log_prices[0]), f64::exp(log_prices[1]));
        let cycles = if hour < (DAYS - 7) * 24 { 1 } else { 240 };
        for cycle in 1..=cycles {
            let now = start + SignedDuration::from_secs(hour * 3600 + cycle * 3600 / cycles);
            sandbox.clock().set(now);
            clock.set(now);
            handle.settled(now).await.unwrap();
        }
        messages += sandbox.receiver().take_requests().len();
        sandbox.coingecko().take_requests();
        if let Some(day) = [7, 30, 180, 358, DAYS].into_iter().find(|day| day * 24 == hour + 1) {
            println!("| {day} | {:.1} MB |", Usage::of(rustix::process::getpid()).resident_mb);
        }
    }
    drop(stop);
    running.await.unwrap().unwrap();
    messages
}

//! Daemons inside the test, on a clock that it moves.

use std::time::Duration;

use hedgewatch_daemon::{Clock, Config, Daemon, Handle, Overrides, Overview};
use jiff::{SignedDuration, Timestamp};
use serde_json::Value;
use tokio::{runtime::Runtime, sync::oneshot, task::JoinHandle};

use super::{Rig, wait_until};

pub(crate) struct Clocked<'a> {
    rig: &'a Rig,
    clock: Clock,
    daemons: Vec<(Handle, oneshot::Sender<()>, JoinHandle<()>)>,
    runtime: Runtime,
}

impl<'a> Clocked<'a> {
    pub(crate) fn new(rig: &'a Rig, start: &str) -> Self {
        let start = start.parse().unwrap();
        rig.sandbox.clock().set(start);
        Self {
            rig,
            clock: Clock::manual(start),
            daemons: Vec::new(),
            runtime: Runtime::new().unwrap(),
        }
    }

    /// Starts one more daemon on the rig's configuration, and waits until each wallet has a mark.
    pub(crate) fn start(&mut self) {
        let sandbox = &self.rig.sandbox;
        let overrides = Overrides::default()
            .sui_url(&sandbox.node().url())
            .coingecko_url(&sandbox.coingecko().url())
            .defillama_url(&sandbox.defillama().url())
            .database_url(&self.rig.database.url())
            .listen("127.0.0.1:0");
        // The clock's leaps need no short poll, and Postgres drops a session that misses two.
        let text = std::fs::read_to_string(self.rig.config_file()).unwrap().replace("'1s'", "'1m'");
        let config = Config::parse(&text, &overrides).unwrap();
        let wallets = i64::try_from(config.wallets().len()).unwrap();
        let daemon = self.runtime.block_on(Daemon::start(config, self.clock.clone())).unwrap();
        let (handle, (stop, stopped)) = (daemon.handle(), oneshot::channel());
        let run = async { daemon.run(async { stopped.await.unwrap_or_default() }).await.unwrap() };
        self.daemons.push((handle, stop, self.runtime.spawn(run)));
        self.settle();
        wait_until("the marks", || self.rig.database.count("report_marks") == wallets);
    }

    pub(crate) fn stop(&mut self) {
        for (_, stop, run) in self.daemons.drain(..) {
            stop.send(()).unwrap();
            self.runtime.block_on(run).unwrap();
        }
    }

    /// Moves the clock, and waits for a cycle of each daemon. Gives how many positions each has.
    pub(crate) fn go_to(&mut self, time: &str) -> Vec<usize> {
        self.set(time.parse().unwrap())
    }

    pub(crate) fn pass_a_minute(&mut self) -> Vec<usize> {
        self.set(self.clock.now() + SignedDuration::from_mins(1))
    }

    /// The first daemon's first position, as JSON.
    pub(crate) fn position(&mut self) -> Value {
        serde_json::to_value(&self.settle()[0].positions[0]).unwrap()
    }

    /// Waits for this many reports, and gives their JSON, oldest first.
    #[track_caller]
    pub(crate) fn reports(&self, count: i64) -> Vec<Value> {
        wait_until("a report", || self.rig.database.count("reports") >= count);
        let bodies = self.rig.database.column::<String>("SELECT body FROM reports ORDER BY at_ms");
        bodies.iter().map(|body| serde_json::from_str(body).unwrap()).collect()
    }

    fn set(&mut self, time: Timestamp) -> Vec<usize> {
        self.rig.sandbox.clock().set(time);
        self.clock.set(time);
        self.settle().iter().map(|overview| overview.positions.len()).collect()
    }

    fn settle(&mut self) -> Vec<Overview> {
        let now = self.clock.now();
        let settled = |(handle, ..): &mut (Handle, _, _)| {
            let cycle =
                async { tokio::time::timeout(Duration::from_mins(1), handle.settled(now)).await };
            self.runtime.block_on(cycle).unwrap().unwrap()
        };
        self.daemons.iter_mut().map(settled).collect()
    }
}

//! The daemon: the watch loop, and the tasks that store, deliver and serve what it finds.

mod heartbeat;
mod own_alerts;
mod publish;
mod sharing;

use std::{collections::HashMap, fs::File, net::SocketAddr, pin::pin, sync::Arc, time::Duration};

use heartbeat::Heartbeat;
use jiff::Timestamp;
use own_alerts::OwnAlerts;
use publish::Publisher;
use sharing::Sharing;
use tokio::{
    net::TcpListener,
    sync::watch,
    task::{self, JoinSet},
    time::{Instant, timeout},
};

use crate::{
    Clock, Config, Error, Overview,
    notify::Outbox,
    report::Reporter,
    store::{Journal, Roster, Store},
    watch::{Patience, View, Watcher},
    web,
};

/// How long a stopping daemon waits for its channels, and then for its database.
const PARTING_PATIENCE: Duration = Duration::from_secs(3);

/// A daemon that has its database and its port, and is ready to [`run`](Self::run).
#[derive(Debug)]
pub struct Daemon {
    watch_loop: WatchLoop,
    tasks: Tasks,
    handle: Handle,
    _sqlite_lock: Option<File>,
}

/// Looks at a running daemon from outside.
#[derive(Debug, Clone)]
pub struct Handle {
    address: SocketAddr,
    view: watch::Receiver<Arc<View>>,
    outbox: Outbox,
}

#[derive(Debug)]
struct WatchLoop {
    config: Arc<Config>,
    clock: Clock,
    watcher: Watcher,
    sharing: Option<Sharing>,
    publisher: Publisher,
}

/// Background tasks, none of which ever ends.
#[derive(Debug, Default)]
struct Tasks {
    running: JoinSet<()>,
    names: HashMap<task::Id, &'static str>,
}

impl Daemon {
    /// Opens and migrates the database, takes up what was stored, and starts to listen.
    pub async fn start(config: Config, clock: Clock) -> Result<Self, Error> {
        let config = Arc::new(config);
        let mut watcher = Watcher::new(Arc::clone(&config), clock.clone())?;
        config.access.suits(config.listen)?;
        let location = config.database.clone()?;
        let sqlite_lock = location.reserve()?;
        let mut store = Store::open(&location).await?;
        let cannot_listen = |error: std::io::Error| Error::Listen {
            address: config.listen,
            cause: error.to_string(),
        };
        let listener = TcpListener::bind(config.listen).await.map_err(cannot_listen)?;
        let address = listener.local_addr().map_err(cannot_listen)?;

        if !config.unproven_ids.is_empty() {
            watcher.feed.market.restore(&mut store).await?;
            watcher.feed.vouch_for(&config.unproven_ids).await?;
        }

        let (journal, view) = (Journal::default(), watch::Sender::default());
        let outbox = Outbox::new(&config.routes, &journal, &view.subscribe());
        outbox.resume(&mut store, |wallet| wallet.is_none()).await?;
        let own_alerts = OwnAlerts::recall(&mut store, &config.levels).await?;
        let roster =
            Roster::join(&location, config.owners(), config.sui.poll.unsigned_abs()).await?;
        let mut sharing =
            roster.clone().map(|roster| Sharing::new(roster, &location, &journal, &outbox));
        match &mut sharing {
            Some(sharing) => sharing.settle(&mut watcher).await?,
            None => {
                sharing::take_up(&config.owners().collect(), &mut store, &mut watcher, &outbox)
                    .await?;
            }
        }

        let mut tasks = Tasks::default();
        tasks.spawn("storage", journal.clone().keep(store, config.retention, clock.clone()));
        outbox.couriers().for_each(|courier| tasks.spawn("delivery", courier));
        if let Some(roster) = roster {
            tasks.spawn("sharing", roster.attend());
        }
        tasks.spawn("heartbeat", Heartbeat::new(&config, view.subscribe(), &outbox).beat());
        if config.report.is_on() {
            let reporter = Reporter::new(&config, &location, &journal, &outbox);
            tasks.spawn("report", reporter.run(view.subscribe()));
        }
        let site = web::Site::new(&config, &location, &clock, view.subscribe(), &outbox, &journal);
        tasks.spawn("web", site.serve(listener));

        tracing::info!("storing in {location}; serving http://{address}");
        config.cautions().into_iter().for_each(|caution| tracing::warn!("{caution}"));
        let handle = Handle { address, view: view.subscribe(), outbox: outbox.clone() };
        let publisher = Publisher::new(config.levels, view, outbox, journal, own_alerts);
        let watch_loop = WatchLoop { config, clock, watcher, sharing, publisher };
        Ok(Self { watch_loop, tasks, handle, _sqlite_lock: sqlite_lock })
    }

    /// A handle that stays useful while the daemon runs.
    pub fn handle(&self) -> Handle {
        self.handle.clone()
    }

    /// Watches until `stop` completes, then finishes the cycle and stores what it found.
    ///
    /// A node that is down is no reason to stop: it raises `stale_data`. A first node on the wrong
    /// chain is, and so is the death of a background task.
    pub async fn run(mut self, stop: impl Future<Output = ()>) -> Result<(), Error> {
        heartbeat::tell_systemd(sd_notify::NotifyState::Ready);
        let outcome = tokio::select! {
            outcome = self.watch_loop.run(stop) => outcome,
            task = self.tasks.first_to_end() => Err(Error::TaskEnded { task }),
        };
        heartbeat::tell_systemd(sd_notify::NotifyState::Stopping);
        let _ = timeout(PARTING_PATIENCE, self.handle.outbox.drained()).await;
        if !self.watch_loop.publisher.journal.flush(PARTING_PATIENCE).await {
            tracing::error!("the database is away, so what was held in memory for it is lost");
        }
        outcome
    }
}

impl WatchLoop {
    async fn run(&mut self, stop: impl Future<Output = ()>) -> Result<(), Error> {
        let mut stop = pin!(stop);
        let mut patience = Patience::FIRST;
        loop {
            let (started, stopwatch) = (self.clock.now(), Instant::now());
            let unsettled = match &mut self.sharing {
                Some(sharing) => sharing.settle(&mut self.watcher).await.err(),
                None => None,
            };
            let mut cycle = self
                .watcher
                .cycle(if self.clock.is_manual() { Patience::ENDLESS } else { patience })
                .await?;
            if let Some(failure) = &cycle.failure
                && failure.is_wrong_chain()
                && self.watcher.last_reading.is_none()
            {
                return Err(failure.clone().into());
            }
            if let Some(sharing) = &mut self.sharing
                && self.clock.now().duration_since(started) > self.config.sui.poll
            {
                sharing.confirm(&mut cycle, &mut self.watcher).await;
            }
            self.publisher.publish(cycle, &self.watcher, unsettled, stopwatch);
            patience = Patience::BRIEF;
            tokio::select! {
                biased;
                () = &mut stop => return Ok(()),
                () = self.clock.wait(started, self.config.sui.poll) => {}
            }
        }
    }
}

impl Tasks {
    fn spawn(&mut self, name: &'static str, task: impl Future<Output = ()> + Send + 'static) {
        self.names.insert(self.running.spawn(task).id(), name);
    }

    async fn first_to_end(&mut self) -> &'static str {
        let ended = self.running.join_next_with_id().await;
        let id = ended.map(|ended| ended.map_or_else(|panicked| panicked.id(), |(id, ())| id));
        id.and_then(|id| self.names.remove(&id)).unwrap_or("background")
    }
}

impl Handle {
    /// Where the routes are served.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Waits for a cycle at or after `time` and for the delivery of its messages, and gives what it
    /// found. `None` if the daemon has stopped.
    pub async fn settled(&mut self, time: Timestamp) -> Option<Overview> {
        // Cycles are dated to the millisecond.
        let reached = |view: &Arc<View>| {
            view.cycle_at.is_some_and(|at| at.as_millisecond() >= time.as_millisecond())
        };
        let view = Arc::clone(&*self.view.wait_for(reached).await.ok()?);
        self.outbox.drained().await;
        Some(view.overview())
    }
}

#[cfg(test)]
mod tests {
    use hedgewatch_sandbox::{Sandbox, wallet};

    use super::*;
    use crate::Overrides;

    #[tokio::test]
    async fn a_task_that_dies_stops_the_daemon() {
        let (sandbox, folder) = (Sandbox::start().unwrap(), tempfile::tempdir().unwrap());
        let overrides = Overrides::default()
            .wallet(wallet(1).parse().unwrap())
            .sui_url(&sandbox.node().url())
            .coingecko_url(&sandbox.coingecko().url())
            .defillama_url(&sandbox.defillama().url())
            .database_url(&format!("sqlite://{}/test.db", folder.path().display()))
            .listen("127.0.0.1:0");
        let config = Config::parse("", &overrides).unwrap();
        let mut daemon = Daemon::start(config, Clock::system()).await.unwrap();
        daemon.tasks.spawn("doomed", async { panic!("on purpose") });
        let outcome = daemon.run(tokio::time::sleep(Duration::from_mins(1))).await;
        assert!(matches!(outcome, Err(Error::TaskEnded { task: "doomed" })), "{outcome:?}");
    }
}

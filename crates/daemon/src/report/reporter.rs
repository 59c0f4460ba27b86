//! The task that makes each report as it falls due.
//!
//! It looks at each cycle's view, so it keeps the daemon's time, and the watch never waits for it.

use std::{sync::Arc, time::Duration};

use hedgewatch_feeds::Address;
use jiff::{SignedDuration, Timestamp};
use tokio::sync::watch;

use super::{
    NOTICE, Report,
    mark::{self, Mark},
    material::Material,
};
use crate::{
    Config, Error, Severity,
    clock::shifted,
    notify::{Event, Outbox, State},
    store::{Batch, Journal, Location, Store, Table, Value},
    watch::View,
};

const RETRY_AFTER: SignedDuration = SignedDuration::from_mins(1);
/// How long a report waits for data that is on its way, as after a start.
const LONGEST_WAIT: SignedDuration = SignedDuration::from_mins(10);
/// Clocks may differ by this much. A mark that is further ahead was made by one that was wrong.
const MAX_LEAD: SignedDuration = SignedDuration::from_hours(1);
const FLUSH_PATIENCE: Duration = Duration::from_secs(30);

#[derive(Debug)]
pub(crate) struct Reporter {
    config: Arc<Config>,
    database: Location,
    journal: Journal,
    outbox: Outbox,
    plan: Option<Plan>,
    waiting_since: Option<Timestamp>,
    failure: Option<Failure>,
}

/// What the stored marks last said.
#[derive(Debug)]
struct Plan {
    made_at: Timestamp,
    wallets: Vec<Address>,
    next_due: Option<Timestamp>,
}

#[derive(Debug, Clone, Copy)]
struct Failure {
    at: Timestamp,
    told_at: Option<Timestamp>,
}

impl Reporter {
    pub(crate) fn new(
        config: &Arc<Config>,
        database: &Location,
        journal: &Journal,
        outbox: &Outbox,
    ) -> Self {
        Self {
            config: Arc::clone(config),
            database: database.clone(),
            journal: journal.clone(),
            outbox: outbox.clone(),
            plan: None,
            waiting_since: None,
            failure: None,
        }
    }

    /// Runs for as long as there are cycles.
    pub(crate) async fn run(mut self, mut views: watch::Receiver<Arc<View>>) {
        while views.changed().await.is_ok() {
            let view = Arc::clone(&views.borrow_and_update());
            let Some(now) = view.cycle_at.filter(|now| self.has_work(&view, *now)) else {
                continue;
            };
            match self.attend(&view, now).await {
                Ok(()) => self.failure = None,
                Err(error) => self.fail(&error, now),
            }
        }
    }

    fn has_work(&self, view: &View, now: Timestamp) -> bool {
        if let Some(failure) = self.failure {
            return now.duration_since(failure.at).abs() >= RETRY_AFTER;
        }
        let holds = |plan: &Plan| plan.wallets == view.wallets && plan.made_at <= now;
        !self.plan.as_ref().is_some_and(holds) || self.is_due(now)
    }

    fn is_due(&self, now: Timestamp) -> bool {
        self.plan.as_ref().and_then(|plan| plan.next_due).is_some_and(|due| due <= now)
    }

    async fn attend(&mut self, view: &Arc<View>, now: Timestamp) -> Result<(), Error> {
        // This cycle's alerts belong in the report, and a mark still held would be read as old.
        self.flush().await?;
        let mut store = Store::reconnect(&self.database).await?;
        let mut marks = mark::load(&mut store, &view.wallets).await?;
        let mut enrolled = Batch::default();
        for &wallet in &view.wallets {
            if marks.get(&wallet).is_none_or(|mark| mark.at > shifted(now, MAX_LEAD)) {
                marks.insert(wallet, Mark::new(now));
                Mark::new(now).record(wallet, &mut enrolled);
            }
        }
        self.journal.submit(enrolled);

        let schedule = &self.config.report;
        let next_due =
            marks.values().map(|mark| mark.at).min().and_then(|at| schedule.next_after(at));
        self.plan = Some(Plan { made_at: now, wallets: view.wallets.clone(), next_due });
        marks.retain(|_, mark| schedule.next_after(mark.at).is_some_and(|due| due <= now));
        if marks.is_empty() {
            self.waiting_since = None;
            return Ok(());
        }
        let mut material =
            Material::new(Arc::clone(view), marks.keys().copied().collect(), &self.config);
        let pending =
            material.positions().iter().flat_map(|it| &it.snapshot.gaps).any(|it| !it.overdue);
        if pending && now.duration_since(*self.waiting_since.get_or_insert(now)) < LONGEST_WAIT {
            return Ok(());
        }
        material.marks = marks;
        material.read_history(&mut store).await?;
        drop(store);

        let material = Arc::new(material);
        let report = Report::write(Arc::clone(&material)).await?;
        self.publish(report, &material).await?;
        (self.plan, self.waiting_since) = (None, None);
        Ok(())
    }

    /// Stores the report, its marks and its message together, unless another daemon was first.
    async fn publish(&self, report: Report, material: &Material) -> Result<(), Error> {
        let mut store = Store::reconnect(&self.database).await?;
        store.take_turn_to_report().await?;
        if mark::load(&mut store, &material.wallets).await? != material.marks {
            return Ok(());
        }
        let Report { standing, headline, summary, html, markdown, json } = report;
        let id = format!("{}-{:06x}", material.at.strftime("%F"), rand::random::<u32>() >> 8);
        let summary = format!("{summary} The report is at /reports/{id} on the daemon's page.");
        let mut event = Event::new(NOTICE, State::Notice, Severity::Info, summary, material.at);
        // A message with a wallet is delivered by that wallet's daemon alone.
        if let [only] = material.positions()[..] {
            event.position = Some(only.snapshot.name.clone());
            event.wallet = Some(only.snapshot.wallet);
        }
        let mut batch = Batch::default();
        let texts = [standing.class().to_owned(), headline, html, markdown, json].map(Value::Text);
        let cells: Vec<_> = [Value::time(material.at)].into_iter().chain(texts).collect();
        batch.put(Table::Reports, [Value::Text(id)], cells);
        material.next_marks().iter().for_each(|(wallet, mark)| mark.record(*wallet, &mut batch));
        self.outbox.post(batch, vec![event]);
        // The turn lasts until the marks are stored. If they cannot be, the journal holds them.
        self.journal.flush(FLUSH_PATIENCE).await;
        Ok(())
    }

    async fn flush(&self) -> Result<(), Error> {
        if self.journal.flush(FLUSH_PATIENCE).await {
            return Ok(());
        }
        let slow = || Error::Report { cause: "the database is too far behind".to_owned() };
        Err(self.journal.health().failure.map_or_else(slow, Error::from))
    }

    /// Tells the channels once for each report that is missed. One stumble with none due is let pass.
    fn fail(&mut self, error: &Error, now: Timestamp) {
        let mut told_at = self.failure.and_then(|failure| failure.told_at);
        let is_news = match told_at {
            Some(then) => self.config.report.next_after(then).is_some_and(|due| due <= now),
            None => self.failure.is_some() || self.is_due(now),
        };
        if is_news {
            let summary = format!(
                "No report can be made: {error}. Watching goes on, and it is tried again each minute."
            );
            let event = Event::new("report_failed", State::Notice, Severity::Warning, summary, now);
            self.outbox.post(Batch::default(), vec![event]);
            told_at = Some(now);
        }
        self.failure = Some(Failure { at: now, told_at });
    }
}

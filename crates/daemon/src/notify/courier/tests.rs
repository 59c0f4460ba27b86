use std::{
    collections::VecDeque,
    sync::{Arc, Mutex},
    time::Duration,
};

use jiff::{SignedDuration, Timestamp};
use tokio::{sync::watch, time::Instant};

use super::{Courier, retry};
use crate::{
    Severity::{self, Critical, Info, Warning},
    notify::{
        Event, Message, Route,
        State::{self, Firing, Resolved},
        Undelivered,
        channels::{Channel, Delivery},
        queue::{Parcel, Queue},
        samples::event,
    },
    store::Journal,
    watch::View,
};

/// Fails as it is told to, then takes everything.
#[derive(Debug, Default)]
struct Service {
    failures: Mutex<VecDeque<Undelivered>>,
    heard: Mutex<Vec<(Instant, Message)>>,
    pace: Duration,
    restate_every: Option<Duration>,
}

impl Channel for Service {
    fn send<'a>(&'a self, message: &'a Message) -> Delivery<'a> {
        self.heard.lock().unwrap().push((Instant::now(), message.clone()));
        let failure = self.failures.lock().unwrap().pop_front();
        Box::pin(async { failure.map_or(Ok(self.pace), Err) })
    }

    fn restate_every(&self) -> Option<Duration> {
        self.restate_every
    }

    fn restate<'a>(&'a self, _: &'a [Event], _: bool) -> Option<Delivery<'a>> {
        let restated = Message::new(event("state", Firing, Info, "restated"));
        self.heard.lock().unwrap().push((Instant::now(), restated));
        None
    }
}

struct Rig {
    service: Arc<Service>,
    queue: watch::Sender<Queue>,
    view: View,
    start: Timestamp,
}

impl Rig {
    fn new(service: Service) -> Self {
        let start = Timestamp::now();
        let view = View { cycle_at: Some(start), ..View::default() };
        Self { service: service.into(), queue: watch::Sender::default(), view, start }
    }

    fn failing(failures: impl Into<VecDeque<Undelivered>>) -> Self {
        Self::new(Service { failures: Mutex::new(failures.into()), ..Service::default() })
    }

    fn parcel(&mut self, event: Event) -> Parcel {
        self.start += SignedDuration::from_micros(1);
        Parcel::new(Message::new(event).into(), self.start.as_microsecond())
    }

    fn post(&mut self, alert: &str, state: State, severity: Severity, summary: &str) {
        let reminder = summary.starts_with("reminder");
        let parcel = self.parcel(Event { reminder, ..event(alert, state, severity, summary) });
        self.queue.send_modify(|queue| drop(queue.push(parcel)));
    }

    /// Runs a courier until the queue is empty, and gives every attempt.
    async fn deliver(&mut self) -> Vec<(Instant, Message)> {
        let channel = Arc::clone(&self.service);
        let route = Route { name: "phone".to_owned(), min_severity: Info, channel };
        let (_view, view) = watch::channel(Arc::new(std::mem::take(&mut self.view)));
        let courier = Courier::new(route, self.queue.clone(), Journal::default(), view);
        let mut queue = self.queue.subscribe();
        tokio::select! {
            () = courier.run() => panic!("the courier stopped"),
            () = tokio::time::sleep(Duration::from_secs(30)) => panic!("the queue is stuck"),
            _ = queue.wait_for(Queue::is_empty) => self.service.heard.lock().unwrap().clone(),
        }
    }
}

fn summaries(heard: &[(Instant, Message)]) -> Vec<&str> {
    heard.iter().map(|(_, message)| message.event.summary.as_str()).collect()
}

fn later(seconds: Option<f64>) -> Undelivered {
    Undelivered::Later { cause: "busy".to_owned(), wait: seconds.map(Duration::from_secs_f64) }
}

#[test]
fn waits_double_up_to_a_limit_and_are_never_shorter_than_asked() {
    let waits = |failure| [1, 2, 3, 7, u32::MAX].map(|n| retry::wait(&failure, n).as_secs());
    assert_eq!(waits(later(None)), [1, 2, 4, 60, 60]);
    assert_eq!(waits(later(Some(0.0))), [1, 2, 4, 60, 60]);
    assert_eq!(waits(later(Some(90.0))), [90; 5]);
    assert_eq!(waits(later(Some(1e12))), [3600; 5]);
    assert_eq!(waits(Undelivered::Broken(String::new())), [1, 2, 4, 64, 900]);
}

#[tokio::test]
async fn a_retry_keeps_its_id_and_its_turn_and_waits_as_asked() {
    let mut rig = Rig::failing([later(Some(1.3))]);
    rig.post("ltv_drift", Firing, Warning, "up");
    rig.post("ltv_drift", Resolved, Warning, "down");
    let heard = rig.deliver().await;
    assert_eq!(summaries(&heard), ["up", "up", "down"]);
    assert_eq!(heard[0].1.id, heard[1].1.id);
    assert!(heard[1].0 - heard[0].0 >= Duration::from_millis(1300));
    let tally = &rig.queue.borrow().tally;
    assert_eq!((tally.attempts, tally.failures, tally.trouble.is_none()), (3, 1, true));
}

#[tokio::test]
async fn a_stored_retry_time_outlives_the_reminder_that_carried_it() {
    let (mut rig, started) = (Rig::failing([]), Instant::now());
    let reminder = Event { reminder: true, ..event("ltv_drift", Firing, Warning, "still") };
    let retry_at = Timestamp::now() + SignedDuration::from_millis(500);
    let parcel = Parcel { retry_at, ..rig.parcel(reminder) };
    rig.queue.send_modify(|queue| drop(queue.push(parcel)));
    rig.post("ltv_drift", Resolved, Warning, "down");
    let heard = rig.deliver().await;
    assert_eq!(summaries(&heard), ["down"]);
    assert!(heard[0].0 - started >= Duration::from_millis(490));
}

#[tokio::test]
async fn only_three_refusals_give_a_message_up_and_the_user_is_told() {
    let refused = || Undelivered::Refused("no".to_owned());
    let mut rig = Rig::failing([later(None), refused(), refused(), refused()]);
    rig.post("liquidatable", Firing, Critical, "bad");
    rig.post("ltv_drift", Firing, Warning, "next");
    let heard = rig.deliver().await;
    let notice = "This channel refused a message: liquidatable firing. Run hedgewatch status, or read the log.";
    assert_eq!(summaries(&heard), ["bad", "bad", "bad", "bad", notice, "next"]);
    assert_eq!((heard[4].1.event.severity, rig.queue.borrow().tally.dropped), (Critical, 1));
}

#[tokio::test]
async fn after_a_long_outage_the_present_comes_first_and_old_reminders_are_gone() {
    let mut rig = Rig::failing([]);
    rig.start -= SignedDuration::from_mins(3 * 60 + 1);
    rig.post("liquidation_near", Firing, Critical, "near");
    rig.post("ltv_drift", Firing, Warning, "up");
    for hour in 1..=3 {
        rig.post("liquidation_near", Firing, Critical, &format!("reminder {hour}"));
        rig.post("ltv_drift", Firing, Warning, "reminder");
    }
    rig.post("ltv_drift", Resolved, Warning, "down");
    let channel = Some("phone".to_owned());
    rig.view.own_alerts = vec![
        Event { channel, ..event("delivery_failing", Firing, Critical, "It is failing.") },
        event("liquidation_near", Firing, Critical, "LTV is 72%."),
    ];
    let heard = rig.deliver().await;
    let present = "Right now, main: LTV is 72%. 4 older messages follow, up to 3 hours late.";
    assert_eq!(summaries(&heard), [present, "near", "up", "reminder 3", "down"]);
    assert_eq!(heard[0].1.event.severity, Critical);
}

#[tokio::test]
async fn a_blind_daemon_does_not_call_the_present_quiet() {
    let mut rig = Rig::failing([]);
    rig.start -= SignedDuration::from_mins(11);
    rig.view.blind = Some("the node is away".to_owned());
    rig.post("claim_due", Firing, Info, "claim");
    let present = "Right now, no alert is firing. Some data is missing or old, so this may not be \
                   all. 1 older message follows, up to 11 minutes late.";
    assert_eq!(summaries(&rig.deliver().await), [present, "claim"]);
}

#[tokio::test]
async fn a_critical_alert_passes_a_backlog_but_not_its_own_past() {
    let mut rig = Rig::failing([]);
    for _ in 0..20 {
        rig.post("not_watched", State::Notice, Warning, "noise");
    }
    rig.post("stale_data", Firing, Warning, "old");
    rig.post("stale_data", Firing, Critical, "very old");
    let heard = rig.deliver().await;
    assert_eq!((&summaries(&heard)[..3], heard.len()), (&["old", "very old", "noise"][..], 22));
}

#[tokio::test]
async fn a_service_that_forgets_is_told_again_while_its_queue_is_busy() {
    let (pace, every) = (Duration::from_millis(60), Duration::from_millis(50));
    let mut rig = Rig::new(Service { pace, restate_every: Some(every), ..Service::default() });
    rig.start -= SignedDuration::from_hours(1);
    rig.post("ltv_drift", Firing, Warning, "up");
    rig.post("ltv_drift", Resolved, Warning, "down, but not for long");
    rig.post("ltv_drift", Firing, Warning, "up again");
    let heard = rig.deliver().await;
    let mut heard = summaries(&heard);
    heard.dedup();
    assert_eq!(heard, ["restated", "up", "restated", "up again"]);
}

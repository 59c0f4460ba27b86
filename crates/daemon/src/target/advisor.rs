//! Runs the simulation on a thread of its own, so that it delays no reading and no alert.

use std::{
    collections::{BTreeMap, BTreeSet, VecDeque},
    io,
    sync::{Arc, mpsc},
    thread,
};

use hedgewatch_feeds::Address;
use hedgewatch_model::{HedgeCurve, Sampling, Scenario};
use jiff::Timestamp;
use tokio::{
    sync::mpsc::{UnboundedReceiver, unbounded_channel},
    time::Instant,
};

use super::Basis;
use crate::analysis::Curve;

/// How many simulations are remembered, for the positions that are alike.
const REMEMBERED: usize = 1024;

/// A wallet, and the key of one of its positions.
pub(crate) type Subject = (Address, String);
pub(crate) type Answers = BTreeMap<Subject, Answer>;

#[derive(Debug, Clone)]
pub(crate) struct Question {
    pub(super) subject: Subject,
    pub(super) basis: Basis,
    pub(super) reward_rate: f64,
    pub(super) scenario: Scenario,
    pub(super) at: Timestamp,
}

#[derive(Debug, Clone)]
pub(crate) struct Answer {
    pub(super) question: Question,
    pub(crate) curve: Arc<Curve>,
}

/// Answers questions, and remembers the latest scenarios with their curves.
#[derive(Debug, Default)]
pub(crate) struct Simulator(VecDeque<(Scenario, Arc<Curve>)>);

impl Simulator {
    /// The seed is fixed, so that `status` and the daemon agree.
    pub(crate) fn answer(&mut self, question: Question) -> (Subject, Answer) {
        let scenario = &question.scenario;
        let known = self.0.iter().find(|(known, _)| known == scenario);
        let curve = if let Some((_, curve)) = known {
            Arc::clone(curve)
        } else {
            let sampling = Sampling::default().threads(1).unwrap_or_default();
            let simulated = HedgeCurve::new(scenario, &sampling);
            let curve = Arc::new(Curve::new(&simulated, scenario, question.at));
            self.0.truncate(REMEMBERED - 1);
            self.0.push_front((scenario.clone(), Arc::clone(&curve)));
            curve
        };
        (question.subject.clone(), Answer { question, curve })
    }
}

#[derive(Debug)]
pub(crate) struct Advisor {
    pub(crate) answers: Answers,
    unanswered: BTreeSet<Subject>,
    questions: mpsc::Sender<Question>,
    replies: UnboundedReceiver<(Subject, Answer)>,
}

impl Advisor {
    /// The thread ends with the advisor.
    pub(crate) fn start() -> io::Result<Self> {
        let (questions, inbox) = mpsc::channel::<Question>();
        let (outbox, replies) = unbounded_channel();
        let mut simulator = Simulator::default();
        let work =
            move || inbox.iter().all(|question| outbox.send(simulator.answer(question)).is_ok());
        thread::Builder::new().name("simulation".to_owned()).spawn(work)?;
        Ok(Self { answers: Answers::new(), unanswered: BTreeSet::new(), questions, replies })
    }

    pub(crate) fn ask(&mut self, question: &Question) {
        if self.unanswered.insert(question.subject.clone()) {
            // If the thread has died, `collect` says so.
            let _ = self.questions.send(question.clone());
        }
    }

    /// Takes in the answers that come by the deadline, and says whether there were any.
    pub(crate) async fn collect(&mut self, deadline: Instant) -> Result<bool, crate::Error> {
        let waiting = self.unanswered.len();
        while !self.unanswered.is_empty()
            && let Ok(reply) = tokio::time::timeout_at(deadline, self.replies.recv()).await
        {
            let (subject, answer) = reply.ok_or(crate::Error::TaskEnded { task: "simulation" })?;
            self.unanswered.remove(&subject);
            self.answers.insert(subject, answer);
        }
        Ok(self.unanswered.len() < waiting)
    }
}

//! Runs the simulation on a thread of its own, so that it delays no reading and no alert.

use std::{
    collections::{BTreeMap, BTreeSet},
    io,
    sync::{Arc, mpsc},
    thread,
};

use hedgewatch_feeds::Address;
use hedgewatch_model::{HedgeCurve, Sampling, Scenario};
use tokio::{
    sync::mpsc::{UnboundedReceiver, unbounded_channel},
    time::Instant,
};

use super::Basis;
use crate::analysis::Curve;

/// A wallet, and the key of one of its positions.
pub(crate) type Subject = (Address, String);
pub(crate) type Answers = BTreeMap<Subject, Answer>;

#[derive(Debug, Clone)]
pub(crate) struct Question {
    pub(super) subject: Subject,
    pub(super) basis: Basis,
    pub(super) reward_rate: f64,
    pub(super) scenario: Scenario,
}

#[derive(Debug, Clone)]
pub(crate) struct Answer {
    pub(super) question: Question,
    pub(crate) curve: Arc<Curve>,
}

impl Question {
    /// The seed is fixed, so that `status` and the daemon agree.
    pub(crate) fn answer(self) -> (Subject, Answer) {
        let sampling = Sampling::default().threads(1).unwrap_or_default();
        let curve = Curve::new(&HedgeCurve::new(&self.scenario, &sampling), &self.scenario);
        (self.subject.clone(), Answer { question: self, curve: Arc::new(curve) })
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
        let work =
            move || inbox.iter().map(Question::answer).all(|reply| outbox.send(reply).is_ok());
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

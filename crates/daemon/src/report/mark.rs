//! What each wallet's next report counts from.
//!
//! It is kept by wallet, so it follows a wallet from one daemon to another. The baselines are
//! stored as JSON, so a field that is added must have a default.

use std::collections::BTreeMap;

use hedgewatch_feeds::Address;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::findings::{Inputs, Measures};
use crate::{
    Profit, StoreError,
    store::{Batch, Store, Table, Value},
    watch::Report,
};

pub(super) type Marks = BTreeMap<Address, Mark>;

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Mark {
    /// The time of the last report. Before the first, when the wallet was first watched.
    pub(super) at: Timestamp,
    /// By the position's name.
    pub(super) baselines: BTreeMap<String, Baseline>,
}

/// A position as a report found it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Baseline {
    pub(super) measures: Option<Measures>,
    pub(super) inputs: Option<Inputs>,
    pub(super) profit: Option<Profit>,
}

impl Mark {
    pub(super) fn new(at: Timestamp) -> Self {
        Self { at, baselines: BTreeMap::new() }
    }

    pub(super) fn record(&self, wallet: Address, batch: &mut Batch) {
        let cells = [Value::time(self.at), Value::json(&self.baselines)];
        batch.put(Table::ReportMarks, [Value::text(wallet)], cells);
    }
}

impl Baseline {
    pub(super) fn of(position: &Report) -> Self {
        Self {
            measures: position.analysis.estimate.as_deref().map(Measures::of),
            inputs: position.analysis.scenario.as_deref().map(Inputs::of),
            profit: position.snapshot.profit,
        }
    }
}

/// The marks of those of `wallets` that have one. `wallets` ascend.
pub(super) async fn load(store: &mut Store, wallets: &[Address]) -> Result<Marks, StoreError> {
    let mut marks = Marks::new();
    let rows = store.rows::<(String, i64, String)>("SELECT wallet, at_ms, body FROM report_marks");
    for (wallet, at_ms, body) in rows.await? {
        if let Some(wallet) = wallet.parse().ok().filter(|it| wallets.binary_search(it).is_ok()) {
            let at = Timestamp::from_millisecond(at_ms).unwrap_or_default();
            marks.insert(wallet, Mark { at, baselines: store.decode("report_marks", &body)? });
        }
    }
    Ok(marks)
}

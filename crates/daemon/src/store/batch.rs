//! Changes to be stored in one transaction.
//!
//! Each change sets or deletes the row with a given key. Batches therefore merge, and writing one
//! twice, after a commit whose answer was lost, does no harm.

use std::{cmp::Ordering, collections::BTreeMap};

use jiff::Timestamp;

use super::Table;

/// One cell.
#[derive(Debug, Clone)]
pub(crate) enum Value {
    Integer(i64),
    Real(f64),
    /// A real number that is not known.
    Unknown,
    Text(String),
}

impl Value {
    pub(crate) fn text(text: impl std::fmt::Display) -> Self {
        Self::Text(text.to_string())
    }

    pub(crate) fn time(time: Timestamp) -> Self {
        Self::Integer(time.as_millisecond())
    }

    pub(crate) fn json(value: &impl serde::Serialize) -> Self {
        // Only a map with keys that are not text can fail, and no stored type has one.
        Self::Text(serde_json::to_string(value).unwrap_or_default())
    }

    fn bytes(&self) -> usize {
        size_of::<Self>() + if let Self::Text(text) = self { text.capacity() } else { 0 }
    }
}

/// Keys are integers and text, and one column holds only one kind.
impl Ord for Value {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Integer(a), Self::Integer(b)) => a.cmp(b),
            (Self::Text(a), Self::Text(b)) => a.cmp(b),
            _ => Ordering::Equal,
        }
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Value {}

/// By key: the row's other cells, or `None` to delete it.
pub(super) type Rows = BTreeMap<Vec<Value>, Option<Vec<Value>>>;

#[derive(Debug, Default)]
pub(crate) struct Batch {
    pub(super) tables: BTreeMap<Table, Rows>,
    bytes: usize,
}

impl Batch {
    /// Cells are in the order of [`Table::layout`].
    pub(crate) fn put(
        &mut self,
        table: Table,
        key: impl Into<Vec<Value>>,
        rest: impl Into<Vec<Value>>,
    ) {
        self.set(table, key.into(), Some(rest.into()));
    }

    pub(crate) fn delete(&mut self, table: Table, key: impl Into<Vec<Value>>) {
        self.set(table, key.into(), None);
    }

    /// Takes back a change.
    pub(crate) fn forget(&mut self, table: Table, key: &[Value]) {
        if let Some(rest) = self.tables.get_mut(&table).and_then(|rows| rows.remove(key)) {
            self.bytes -= bytes(key, rest.as_deref());
        }
    }

    fn set(&mut self, table: Table, key: Vec<Value>, rest: Option<Vec<Value>>) {
        self.forget(table, &key);
        self.bytes += bytes(&key, rest.as_deref());
        self.tables.entry(table).or_default().insert(key, rest);
    }

    pub(super) fn merge(&mut self, newer: Self) {
        for (table, rows) in newer.tables {
            for (key, rest) in rows {
                self.set(table, key, rest);
            }
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.bytes == 0
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    /// Drops history, oldest first, until at most `limit` bytes are held: the snapshots between
    /// the hours, then the hourly ones, calibrations and alert records. Gives the rows dropped.
    pub(super) fn shed(&mut self, limit: usize) -> u64 {
        let mut dropped = 0;
        let is_hourly = |rest: &[Value]| matches!(rest.first(), Some(Value::Integer(1)));
        let passes = [Table::Snapshots, Table::Snapshots, Table::Calibrations, Table::Alerts];
        for (pass, table) in passes.into_iter().enumerate() {
            let Some(rows) = self.tables.get_mut(&table).filter(|_| self.bytes > limit) else {
                continue;
            };
            rows.retain(|key, rest| {
                let kept =
                    self.bytes <= limit || pass == 0 && rest.as_deref().is_some_and(is_hourly);
                if !kept {
                    self.bytes -= bytes(key, rest.as_deref());
                    dropped += 1;
                }
                kept
            });
        }
        dropped
    }
}

fn bytes(key: &[Value], rest: Option<&[Value]>) -> usize {
    /// A map's share of its nodes, and the allocator's headers.
    const OVERHEAD: usize = 128;
    OVERHEAD + key.iter().chain(rest.unwrap_or_default()).map(Value::bytes).sum::<usize>()
}

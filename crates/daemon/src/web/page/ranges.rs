//! A position's ranges, each against the price.

use crate::{
    Snapshot,
    chart::Gauge,
    standing::Standing,
    wording::{price, sentence},
};

pub(super) struct Row {
    /// Its venue, and its date if it is declared.
    pub(super) title: String,
    pub(super) standing: Standing,
    /// Such as "In range, 4.2% from its top."
    pub(super) place: String,
    pub(super) gauge: Gauge,
    pub(super) facts: Vec<(&'static str, String)>,
}

/// Those that are out of range come first.
pub(super) fn rows(snapshot: &Snapshot) -> Vec<Row> {
    let rows = snapshot.ranges().map(|(holding, range)| Row {
        title: holding.title(),
        standing: if range.in_range { Standing::Fine } else { Standing::Warning },
        place: sentence(&range.standing()),
        gauge: Gauge::of_range(range),
        facts: vec![
            ("Range", range.extent()),
            ("Price", price(range.price)),
            ("Holds", snapshot.contents(holding)),
        ],
    });
    let mut rows: Vec<_> = rows.collect();
    rows.sort_by_key(|row| row.standing);
    rows
}

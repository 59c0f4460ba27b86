//! A position's ranges, each against the price.

use crate::{
    Snapshot,
    chart::Gauge,
    standing::Standing,
    wording::{amount, price, sentence},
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
    let [a, b] = &snapshot.tokens[..] else { return Vec::new() };
    let rows = snapshot.ranges().map(|(holding, range)| {
        let [tokens_a, tokens_b] = holding.amounts.map(amount);
        Row {
            title: holding.title(),
            standing: if range.in_range { Standing::Fine } else { Standing::Warning },
            place: sentence(&range.standing()),
            gauge: Gauge::of_range(range),
            facts: vec![
                ("Range", range.extent()),
                ("Price", price(range.price)),
                ("Holds", format!("{tokens_a} {} and {tokens_b} {}", a.symbol, b.symbol)),
            ],
        }
    });
    let mut rows: Vec<_> = rows.collect();
    rows.sort_by_key(|row| row.standing);
    rows
}

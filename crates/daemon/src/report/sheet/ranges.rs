//! The section on a position's ranges.

use super::{Cell, Section, Table};
use crate::{
    HoldingView, RangeView,
    chart::{Gauge, figures},
    report::{findings::Position, material::Material},
    standing::Standing,
    wording::{percent, price},
};

pub(super) fn ranges(position: &Position<'_>, material: &Material) -> Option<Section> {
    let snapshot = position.snapshot;
    let lead = format!(
        "{} of the liquidity is in range and earning. Prices are in {}.",
        percent(snapshot.in_range_share()?),
        snapshot.price_unit()?
    );
    let row = |(holding, range): (&HoldingView, &RangeView)| {
        let standing = if range.in_range { Standing::Fine } else { Standing::Warning };
        [
            holding.title().into(),
            range.extent().into(),
            price(range.price).into(),
            Cell {
                gauge: Some(Gauge::of_range(range)),
                ..Cell::toned(range.standing(), standing.class())
            },
        ]
    };
    Some(Section {
        table: Some(Table::new(
            ["Holding", "Range", "Price", "Standing"],
            snapshot.ranges().map(row),
        )),
        charts: figures::range(material.course(snapshot), snapshot).into_iter().collect(),
        ..Section::saying("Ranges", &lead)
    })
}

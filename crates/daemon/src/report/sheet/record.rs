//! The sections on what happened during the period.

use super::{Cell, Section, Table};
use crate::{
    chart::figures,
    notify::{Event, State},
    report::{findings::Position, material::Material},
    standing::Standing,
    wording::signed_usd,
};

const NO_HISTORY: &str =
    "Unknown: there is no stored history. It is kept while hedgewatch run is running.";

pub(super) fn profit(position: &Position<'_>, material: &Material) -> Option<Section> {
    const TITLE: &str = "Profit and drift";
    const TOTAL: &str = "Total";
    position.snapshot.tokens.first()?;
    let Some(profit) = position.brief.profit else {
        return Some(Section::saying(TITLE, NO_HISTORY));
    };
    let so_far = position.snapshot.profit?;
    let [period, life] =
        [profit, so_far].map(|it| it.parts().into_iter().chain([(TOTAL, it.total_usd)]));
    let rows = period.zip(life).map(|((name, period), (_, life))| {
        [
            Cell::toned(name, if name == TOTAL { "sum" } else { "" }),
            Cell::of(period, signed_usd),
            Cell::of(life, signed_usd),
        ]
    });
    let points = material.course(position.snapshot);
    let band = material.levels.hedge_drift.fire;
    let charts = [figures::ltv(points), figures::hedge(points, position.snapshot, band)];
    Some(Section {
        table: Some(Table::new(["Source", "This period", "Since first seen"], rows)),
        note: Some("Deposits, withdrawals, loans and repayments are not profit.".to_owned()),
        charts: charts.into_iter().flatten().collect(),
        ..Section::new(TITLE)
    })
}

pub(super) fn alerts(position: &Position<'_>, material: &Material) -> Section {
    const TITLE: &str = "Alerts in the period";
    let events = match position.events {
        None => return Section::saying(TITLE, NO_HISTORY),
        Some([]) => {
            return Section::saying(TITLE, "None fired or cleared while hedgewatch was watching.");
        }
        Some(events) => events,
    };
    let row = |event: &Event| {
        let at = event.at.to_zoned_datetime(material.schedule.zone.clone()).strftime("%-d %b %R");
        let state = match event.state {
            State::Firing => event.severity.to_string(),
            state => state.to_string(),
        };
        let state = Cell::toned(state, Standing::of_event(event.state, event.severity).class());
        [at.to_string().into(), state, format!("{}: {}", event.alert, event.summary).into()]
    };
    let note = "These are the latest. The daemon's page has the earlier ones.";
    Section {
        table: Some(Table::new(["When", "State", "What"], events.iter().map(row)).wordy()),
        note: position.events_truncated.then(|| note.to_owned()),
        ..Section::new(TITLE)
    }
}

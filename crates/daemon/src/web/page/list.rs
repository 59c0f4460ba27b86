//! Every position on a line, worst first.

use std::collections::BTreeMap;

use askama::Template;

use super::{
    Past,
    frame::{Entry, Frame},
    standing::Standing,
    summary::Summary,
};
use crate::{
    Snapshot,
    watch::View,
    web::{
        Site,
        archive::Unavailable,
        query::{Asked, Range, link},
    },
    wording::amount,
};

const ROWS_PER_PAGE: usize = 50;
/// A list that is no longer than this needs no search.
const ROWS_AT_A_GLANCE: usize = 10;

#[derive(Template)]
#[template(path = "page/list.html")]
pub(super) struct ListPage {
    frame: Frame,
    standing: Standing,
    headline: String,
    detail: String,
    /// What was searched for, if the list is long enough to be searched.
    search: Option<String>,
    rows: Vec<Summary>,
    /// Such as "51–100 of 1,000", if there is more than one page.
    extent: Option<String>,
    previous: Option<String>,
    next: Option<String>,
    range: Range,
    log: Result<Vec<Entry>, String>,
}

impl ListPage {
    pub(super) fn new(
        site: &Site,
        view: &View,
        asked: &Asked,
        past: Result<Past, Unavailable>,
    ) -> Self {
        let frame = Frame::new(site, view, None);
        let (standing, headline, detail) = verdict(view, &frame);
        let found = worst_first(view, &asked.search, &frame);
        let pages = found.len().div_ceil(ROWS_PER_PAGE).max(1);
        let page = asked.page.clamp(1, pages);
        let skipped = (page - 1) * ROWS_PER_PAGE;
        let rows = found.iter().skip(skipped).take(ROWS_PER_PAGE);
        let rows: Vec<_> = rows.map(|it| Summary::new(it, &site.levels, &frame)).collect();
        let [first, last, all] = [skipped + 1, skipped + rows.len(), found.len()].map(count);
        let to_page = |page: usize| link(&[("search", &asked.search), ("page", &page.to_string())]);
        let searchable = view.reports.len() > ROWS_AT_A_GLANCE || !asked.search.is_empty();
        Self {
            frame,
            standing,
            headline,
            detail,
            search: searchable.then(|| asked.search.clone()),
            rows,
            extent: (pages > 1).then(|| format!("{first}–{last} of {all}")),
            previous: (page > 1).then(|| to_page(page - 1)),
            next: (page < pages).then(|| to_page(page + 1)),
            range: asked.range,
            log: Entry::log(past),
        }
    }
}

/// By standing, then by nearness to liquidation.
fn worst_first<'a>(view: &'a View, search: &str, frame: &Frame) -> Vec<&'a Snapshot> {
    let search = search.trim().to_lowercase();
    let matches = |it: &&Snapshot| {
        it.name.to_lowercase().contains(&search) || it.wallet.to_string().contains(&search)
    };
    let health = |it: &Snapshot| it.loan.health_factor.unwrap_or(f64::INFINITY);
    let mut found: Vec<_> = view.snapshots().filter(matches).collect();
    found.sort_by(|a, b| {
        let by_standing = frame.standing(a).cmp(&frame.standing(b));
        by_standing.then(health(a).total_cmp(&health(b)))
    });
    found
}

/// The worst standing, a headline about it, and a line about the rest.
fn verdict(view: &View, frame: &Frame) -> (Standing, String, String) {
    let mut counts = BTreeMap::<_, usize>::new();
    for snapshot in view.snapshots() {
        *counts.entry(frame.standing(snapshot)).or_default() += 1;
    }
    let Some((worst, number)) = counts.pop_first() else {
        let (headline, detail) = match view.cycle_at {
            None => ("Reading the chain", "The first cycle has not ended. This page will follow."),
            Some(_) => (
                "No position is being watched",
                "A position that is opened will be found within minutes. If one should be here \
                 already, run `hedgewatch check`.",
            ),
        };
        return (Standing::Unknown, headline.to_owned(), detail.to_owned());
    };
    let (all, predicate) = (count(view.reports.len()), worst.predicate(number));
    let headline = match number {
        2 if counts.is_empty() => format!("Both positions {predicate}"),
        _ if counts.is_empty() => format!("All {all} positions {predicate}"),
        _ => format!("{} of {all} positions {predicate}", count(number)),
    };
    let others = counts.iter().map(|(it, n)| format!("{} {}.", count(*n), it.predicate(*n)));
    (worst, headline, others.collect::<Vec<_>>().join(" "))
}

fn count(number: usize) -> String {
    amount(number as f64)
}

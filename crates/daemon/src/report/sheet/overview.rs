//! What is said of all the positions together, and of each in brief.

use super::{Cell, Section, Table, two_places};
use crate::{
    report::{
        findings::{Brief, Findings, Position},
        material::MOST_IN_FULL,
    },
    wording::{amount, odds, percent, sentence, signed_usd},
};

/// The channels are told the figures of this many positions.
const MOST_SUMMARISED: usize = 3;

pub(super) fn headline(findings: &Findings<'_>) -> String {
    let (worst, all) = (findings.standing, findings.briefs().count());
    let alike = findings.briefs().filter(|brief| brief.standing == worst).count();
    let count = |number: usize| amount(number as f64);
    match &findings.positions[..] {
        [] => "No position was found".to_owned(),
        [only] => format!("{} {}", only.brief.name, worst.predicate(1)),
        _ if alike == all => format!("All {} positions {}", count(all), worst.predicate(all)),
        _ => format!("{} of {} positions {}", count(alike), count(all), worst.predicate(alike)),
    }
}

pub(super) fn summary(headline: &str, findings: &Findings<'_>) -> String {
    let several = findings.positions.len() > 1;
    let each = findings.positions.iter().take(MOST_SUMMARISED).map(|position| {
        let figures = figures(position).into_iter().map(|(name, value)| format!("{name} {value}."));
        let name = several.then(|| format!("{}:", position.brief.name));
        let declared = position.brief.declared.map(|it| sentence(&it.to_string()));
        let sentences = name.into_iter().chain(figures).chain(market(position)).chain(declared);
        sentences.collect::<Vec<_>>().join(" ")
    });
    let unwatched = findings.not_watched.len();
    let unwatched = (unwatched > 0).then(|| format!("Found but not watched: {unwatched}."));
    [format!("{headline}.")].into_iter().chain(each).chain(unwatched).collect::<Vec<_>>().join(" ")
}

fn market(position: &Position<'_>) -> Option<String> {
    let now = position.calibration?;
    let volatilities = [now.vol_a, now.vol_b].into_iter().flatten().map(|it| percent(it.value));
    let correlation = now.correlation.map(|it| format!(", correlation {}", two_places(it.value)));
    let volatilities = volatilities.collect::<Vec<_>>().join(" and ");
    Some(format!("Volatility {volatilities}{}.", correlation.unwrap_or_default()))
}

pub(super) fn figures(position: &Position<'_>) -> Vec<(&'static str, String)> {
    let (brief, tokens) = (&position.brief, &position.snapshot.tokens);
    let recommended = match position.hedge.as_ref().map(|hedge| hedge.recommended) {
        Some(None) => "none viable".to_owned(),
        best => Cell::of(best.flatten().map(|best| best.hedge_ratio), percent).text,
    };
    let figures = [
        tokens.iter().any(|token| !token.stable).then_some(("Recommended hedge", recommended)),
        Some(("LTV", Cell::of(brief.ltv, percent).text)),
        Some(("Chance of liquidation", Cell::of(brief.liquidation_probability, odds).text)),
        (!tokens.is_empty()).then(|| ("Profit", profit(brief).text)),
    ];
    figures.into_iter().flatten().collect()
}

fn profit(brief: &Brief<'_>) -> Cell {
    Cell::of(brief.profit.and_then(|profit| profit.total_usd), signed_usd)
}

pub(super) fn sections(findings: &Findings<'_>) -> Vec<Section> {
    let gone = (!findings.gone.is_empty()).then(|| {
        let lead =
            format!("Closed or renamed since the last report: {}.", findings.gone.join(", "));
        Section::saying("Gone", &lead)
    });
    let not_watched = (!findings.not_watched.is_empty()).then(|| {
        let rows = findings
            .not_watched
            .iter()
            .map(|it| [(&it.what).into(), it.reason.replace('`', "").into()]);
        let table = Some(Table::new(["What", "Why"], rows).wordy());
        Section { table, ..Section::new("Found but not watched") }
    });
    [positions(findings), gone, not_watched].into_iter().flatten().collect()
}

fn positions(findings: &Findings<'_>) -> Option<Section> {
    if findings.positions.is_empty() {
        let lead = "No pool share and no loan is being watched. Check the wallet's address, and \
                    run hedgewatch status to see where hedgewatch can look.";
        return Some(Section::saying("What to do", lead));
    }
    findings.positions.get(1)?;
    let row = |brief: &Brief<'_>| {
        let declared = brief.declared.map(|declared| format!(" ({declared})"));
        [
            format!("{}{}", brief.name, declared.unwrap_or_default()).into(),
            Cell::toned(brief.standing.label(), brief.standing.class()),
            Cell::of(brief.ltv, percent),
            Cell::of(brief.liquidation_probability, odds),
            profit(brief),
        ]
    };
    let head = ["Position", "Standing", "LTV", "Chance of liquidation", "Profit"];
    let lead = (!findings.others.is_empty()).then(|| {
        format!(
            "The first {MOST_IN_FULL}, the worst and then the largest, are reported in full. For \
             any other, run hedgewatch report with its wallet."
        )
    });
    let table = Some(Table::new(head, findings.briefs().map(row)));
    Some(Section { lead, table, ..Section::new("Positions") })
}

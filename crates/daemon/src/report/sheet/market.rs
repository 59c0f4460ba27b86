//! The sections on σ and ρ, and on the hedge that follows from them.

use super::{Cell, Section, Table, two_places};
use crate::{
    Token,
    chart::figures,
    report::{
        findings::{Best, Cause, Inputs, Measure, Measures, Move, Position},
        material::Material,
    },
    wording::{percent, points, signed_points},
};

type Pick = fn(Measures) -> Option<Measure>;
type Write = fn(f64) -> String;

/// `None` for a position with no volatile token.
fn hedged<'a>(position: &Position<'a>) -> Option<Vec<&'a Token>> {
    let tokens: Vec<_> = position.snapshot.tokens.iter().filter(|token| !token.stable).collect();
    (!tokens.is_empty()).then_some(tokens)
}

pub(super) fn calibration(position: &Position<'_>, material: &Material) -> Option<Section> {
    const TITLE: &str = "Volatility and correlation";
    let tokens = hedged(position)?;
    let Some(now) = position.calibration else {
        return Some(Section::saying(TITLE, "Unknown: the pair has not been calibrated."));
    };
    let picks: [Pick; 2] = [|it| it.vol_a, |it| it.vol_b];
    let volatilities = tokens.iter().zip(picks);
    let volatilities =
        volatilities.map(|(it, pick)| (format!("{} σ", it.symbol), pick, percent as Write));
    let correlation: (_, Pick, Write) =
        ("Correlation ρ".to_owned(), |it| it.correlation, two_places);
    let measured: Vec<_> = volatilities
        .chain((tokens.len() > 1).then_some(correlation))
        .map(|(name, pick, write)| {
            (name, [Some(now), position.last_calibration].map(|it| pick(it?)), write)
        })
        .collect();

    let shifted = measured.iter().filter_map(|(name, [now, last], _)| {
        let (now, last) = now.zip(*last)?;
        (!(last.low..=last.high).contains(&now.value)).then_some(name.as_str())
    });
    let shifted = shifted.collect::<Vec<_>>().join(", ");
    let lead = match position.last_calibration {
        None => "There is no earlier estimate to compare with.".to_owned(),
        Some(_) if shifted.is_empty() => {
            "No estimate has left the last report's interval.".to_owned()
        }
        Some(_) => format!("Now outside the last report's interval: {shifted}."),
    };
    let rows = measured.iter().map(|(name, [now, last], write)| {
        let cells = |measure: Option<Measure>| {
            let interval = |it: Measure| format!("{} to {}", write(it.low), write(it.high));
            let interval =
                measure.map_or_else(Cell::blank, |it| Cell::toned(interval(it), "faint"));
            [Cell::of(measure.map(|it| it.value), write), interval]
        };
        let [value, interval] = cells(*now);
        let [before, its_interval] = cells(*last);
        [name.into(), value, interval, before, its_interval]
    });
    let mut table =
        Table::new(["Estimate", "Now", "95% interval", "Last report", "95% interval"], rows);
    if position.last_report_at.is_none() {
        table.keep_columns(3);
    }
    let rolling =
        material.view.report(position.brief.name).and_then(|it| it.analysis.rolling.as_ref());
    let rolling =
        rolling.map(|rolling| rolling.points()).filter(|it| it.len() > 1).unwrap_or_default();
    let charts =
        [figures::volatility(rolling, &position.snapshot.tokens), figures::correlation(rolling)];
    let end = now.end.strftime("%-d %b %Y");
    Some(Section {
        table: Some(table),
        note: Some(format!("Yearly, from {} daily returns up to {end}.", now.returns)),
        charts: charts.into_iter().flatten().collect(),
        ..Section::saying(TITLE, &lead)
    })
}

pub(super) fn hedge(position: &Position<'_>) -> Option<Section> {
    const TITLE: &str = "Recommended hedge";
    let legs = hedged(position)?.len();
    if position.snapshot.is_idle() {
        let lead =
            "None while the liquidity is out of range, as it earns nothing. The target stays.";
        return Some(Section::saying(TITLE, lead));
    }
    let Some(hedge) = &position.hedge else {
        let lead = "Unknown. It needs the pair's calibration, prices and reward rate, and collateral \
                    that other debts leave free.";
        return Some(Section::saying(TITLE, lead));
    };
    let verdict = match hedge.recommended {
        Some(Best { hedge_ratio, range: [low, high], sharpe }) => format!(
            "The best hedge is {}, with a yearly Sharpe ratio of {}; {} to {} does nearly as well.",
            percent(hedge_ratio),
            two_places(sharpe),
            percent(low),
            percent(high)
        ),
        None => "No hedge within your tolerance pays for its risk.".to_owned(),
    };
    let table = if let Some(moved) = &hedge.since_last {
        causes(moved, hedge.inputs, legs)
    } else {
        let row = |cause| [name(cause).into(), values(cause, hedge.inputs, legs).into()];
        Table::new(["Input", "Now"], Cause::all(&[hedge.inputs]).map(row))
    };
    let note = "Each effect is from a rerun of the last report with that input alone changed.";
    let lead = [verdict].into_iter().chain(hedge.since_last.as_ref().map(movement));
    let today = position.snapshot.mean_hedge_ratio();
    let charts = [figures::sharpe(&hedge.curve, today), figures::risk(&hedge.curve, today)];
    Some(Section {
        table: Some(table),
        note: hedge.since_last.is_some().then(|| note.to_owned()),
        charts: charts.into_iter().flatten().collect(),
        ..Section::saying(TITLE, &lead.collect::<Vec<_>>().join(" "))
    })
}

fn movement(moved: &Move) -> String {
    let Some(then) = moved.hedge_ratio.map(percent) else {
        return "At the last report no hedge was viable.".to_owned();
    };
    let Some(change) = moved.change else { return format!("The last report recommended {then}.") };
    if change == 0.0 {
        return "That is unchanged since the last report.".to_owned();
    }
    let pulls = moved.causes.iter().filter_map(|it| Some((it.cause, it.change? / change)));
    let main = pulls.filter(|(_, share)| *share > 0.5).max_by(|a, b| a.1.total_cmp(&b.1));
    let reason =
        main.map(|(cause, _)| format!(", mostly because of {}", name(cause).to_lowercase()));
    let direction = if change > 0.0 { "up" } else { "down" };
    format!("That is {direction} {} from {then}{}.", points(change), reason.unwrap_or_default())
}

fn causes(moved: &Move, now: Inputs, legs: usize) -> Table {
    let shift = |change: f64| {
        if change == 0.0 { Cell::toned("none", "faint") } else { signed_points(change).into() }
    };
    let each = moved.causes.iter().map(|effect| {
        let outcome = match (effect.change, effect.hedge_ratio) {
            (Some(change), _) => shift(change),
            (None, Some(ratio)) => format!("viable at {}", percent(ratio)).into(),
            (None, None) => "not viable".into(),
        };
        let [then, now] =
            [moved.inputs, now].map(|inputs| values(effect.cause, inputs, legs).into());
        [name(effect.cause).into(), then, now, outcome]
    });
    let remainder = moved.remainder.filter(|change| *change != 0.0).map(|change| {
        ["In combination, or settings".into(), Cell::blank(), Cell::blank(), shift(change)]
    });
    Table::new(["Input", "Last report", "Now", "Effect"], each.chain(remainder))
}

fn name(cause: Cause) -> &'static str {
    match cause {
        Cause::Volatility => "Volatility",
        Cause::Correlation => "Correlation",
        Cause::Rates => "Interest rates",
        Cause::Rewards => "Rewards",
        Cause::Collateral => "Collateral",
        Cause::Range => "Range",
    }
}

fn values(cause: Cause, inputs: Inputs, legs: usize) -> String {
    let each =
        |both: [f64; 2]| both.into_iter().take(legs).map(percent).collect::<Vec<_>>().join(" and ");
    match cause {
        Cause::Volatility => each([inputs.vol_a, inputs.vol_b]),
        Cause::Correlation if legs == 1 => Cell::blank().text,
        Cause::Correlation => two_places(inputs.correlation),
        Cause::Rates => {
            let borrow = each([inputs.borrow_rate_a, inputs.borrow_rate_b]);
            format!("pay {borrow}, earn {}", percent(inputs.supply_rate))
        }
        Cause::Rewards => format!("{} a year", percent(inputs.reward_rate)),
        Cause::Range => inputs.range.map_or("full".to_owned(), |range| {
            let high = range.high.map_or("∞".to_owned(), two_places);
            format!("{} to {high} × price", two_places(range.low))
        }),
        Cause::Collateral => {
            let (ratio, limit) =
                (two_places(inputs.collateral_ratio), percent(inputs.liquidation_ltv));
            format!("{ratio} × LP, LTV limit {limit}")
        }
    }
}

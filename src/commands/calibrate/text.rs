//! What `calibrate` prints for people.

use hedgewatch_calibrate::{Estimate, Window};

use super::figures;
use crate::{
    planning::words::{self, ABSENT},
    prices::{Pair, describe},
    terminal::{
        style::{Paint, STRONG},
        table::Table,
    },
};

const TITLES: [&str; 3] = ["volatility of A", "volatility of B", "correlation"];
const FORMATS: [fn(f64) -> String; 3] = [percent, percent, |value| words::fixed(value, 2)];

pub(super) fn report(
    pair: &Pair,
    window: &Window,
    latest: &Estimate,
    rolling: Option<&[Estimate]>,
) -> String {
    let history = rolling.map(|estimates| format!("{}\n\n", history(estimates)));
    let (history, heading) = (history.unwrap_or_default(), describe(window, latest).paint(STRONG));
    format!("{pair}\n\n{history}{heading}\n{}", summary(latest))
}

fn summary(estimate: &Estimate) -> Table {
    let mut table = Table::new(["", "estimate", "95% interval"]).left([0]);
    for ((title, format), figure) in TITLES.into_iter().zip(FORMATS).zip(figures(estimate)) {
        let (value, interval) = match figure {
            Some((value, [low, high])) => {
                (format(value).paint(STRONG), format!("{} to {}", format(low), format(high)))
            }
            None => (ABSENT.to_owned(), String::new()),
        };
        table.row([title.to_owned(), value, interval]);
    }
    table
}

fn history(estimates: &[Estimate]) -> Table {
    let mut table = Table::new(["window ends"].into_iter().chain(TITLES)).left([0]);
    for estimate in estimates {
        let cells = FORMATS.into_iter().zip(figures(estimate)).map(|(format, figure)| {
            figure.map_or_else(|| ABSENT.to_owned(), |(value, _)| format(value))
        });
        table.row([estimate.end().to_string()].into_iter().chain(cells));
    }
    table
}

/// A stablecoin's volatility would round to nothing.
fn percent(fraction: f64) -> String {
    words::percent(fraction, if fraction < 0.01 { 2 } else { 1 })
}

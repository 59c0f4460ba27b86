//! What `calibrate --rolling --plot` draws.

use hedgewatch_calibrate::{Estimate, Window};

use super::figures;
use crate::{
    planning::plot::{Look, Panel, Plot, Unit},
    prices::Pair,
};

const PANELS: [(&str, Unit, Look); 3] = [
    ("Volatility of A", Unit::Percent, Look::Risk),
    ("Volatility of B", Unit::Percent, Look::Risk),
    ("Correlation", Unit::Number, Look::Reward),
];

pub(super) fn draw(pair: &Pair, window: &Window, estimates: &[Estimate]) -> Plot {
    let panel = |(index, (title, unit, look)): (usize, (&'static str, Unit, Look))| {
        let points = estimates.iter().map(|estimate| figures(estimate)[index]);
        let bound = |side: usize| points.clone().map(move |point| Some(point?.1[side]));
        let panel = Panel::new(title, unit).line("95% interval", Look::Context, bound(0));
        panel.line("", Look::Context, bound(1)).line("", look, points.map(|point| Some(point?.0)))
    };
    let [a, b] = pair.0.each_ref().map(|prices| prices.name.rsplit('/').next().unwrap_or_default());
    let weighting = window.half_life().map(|days| format!(", half-life {days} days"));
    Plot {
        title: format!("Rolling estimates from {} daily returns", window.returns()),
        subtitle: format!("A is {a}, B is {b}{}", weighting.unwrap_or_default()),
        x_title: "End of the window".to_owned(),
        x_unit: Unit::Date,
        xs: estimates.iter().map(|estimate| Unit::day_number(estimate.end())).collect(),
        panels: PANELS.into_iter().enumerate().map(panel).collect(),
        mark: None,
    }
}

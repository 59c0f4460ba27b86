//! Line charts, stacked over one horizontal axis. A plot displays as an SVG document.

mod axis;
mod svg;

pub(crate) use axis::Unit;
use hedgewatch_model::{CurvePoint, HedgeRatio, Parameter, Scenario, Statistics};

use super::words;

#[derive(Debug)]
pub(crate) struct Plot {
    pub(crate) title: String,
    pub(crate) subtitle: String,
    pub(crate) x_title: String,
    pub(crate) x_unit: Unit,
    /// Each series has a value for each of these, which ascend.
    pub(crate) xs: Vec<f64>,
    pub(crate) panels: Vec<Panel>,
    /// A place on the horizontal axis to point out, and what to call it.
    pub(crate) mark: Option<(f64, String)>,
}

#[derive(Debug)]
pub(crate) struct Panel {
    title: &'static str,
    unit: Unit,
    series: Vec<Series>,
}

#[derive(Debug)]
struct Series {
    name: String,
    look: Look,
    /// A gap where there is no value.
    values: Vec<Option<f64>>,
    /// Empty unless it is a band.
    floors: Vec<Option<f64>>,
}

/// A series' part in its panel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Look {
    Reward,
    Risk,
    /// For comparison.
    Context,
    /// A level that must not be passed.
    Limit,
    /// The area between a series' values and its floors.
    Band,
}

impl Panel {
    pub(crate) fn new(title: &'static str, unit: Unit) -> Self {
        Self { title, unit, series: Vec::new() }
    }

    /// Adds a line, over those before it. One with no name stays out of the legend.
    pub(crate) fn line(
        mut self,
        name: impl Into<String>,
        look: Look,
        values: impl IntoIterator<Item = impl Into<Option<f64>>>,
    ) -> Self {
        let values = values.into_iter().map(Into::into).collect();
        self.series.push(Series { name: name.into(), look, values, floors: Vec::new() });
        self
    }

    /// Shades the area between a low and a high value.
    pub(crate) fn band(
        mut self,
        name: &str,
        edges: impl Iterator<Item = Option<(f64, f64)>>,
    ) -> Self {
        let (floors, values) = edges.map(Option::unzip).unzip();
        self.series.push(Series { name: name.into(), look: Look::Band, values, floors });
        self
    }
}

/// One hedge's simulated figures.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HedgePoint {
    pub(crate) hedge: HedgeRatio,
    pub(crate) sharpe: Option<f64>,
    pub(crate) liquidation_probability: f64,
}

impl Plot {
    /// The Sharpe ratio and the liquidation probability against the hedge.
    pub(crate) fn of_hedges(
        scenario: &Scenario,
        points: impl IntoIterator<Item = HedgePoint>,
        best: Option<HedgeRatio>,
    ) -> Self {
        let mut points: Vec<_> = points.into_iter().collect();
        points.sort_by(|a, b| a.hedge.get().total_cmp(&b.hedge.get()));
        let points = points.iter();
        let tolerance = scenario.get(Parameter::Tolerance);
        let formula = |point: &HedgePoint| scenario.liquidation_probability(point.hedge).get();
        let reward = Panel::new("Yearly Sharpe ratio, net of costs", Unit::Number).line(
            "",
            Look::Reward,
            points.clone().map(|point| point.sharpe),
        );
        let risk = Panel::new("Liquidation probability", Unit::Percent)
            .line("tolerance", Look::Limit, points.clone().map(|_| tolerance))
            .line("closed form", Look::Context, points.clone().map(formula))
            .line(
                "simulated",
                Look::Risk,
                points.clone().map(|point| point.liquidation_probability),
            );
        Self {
            title: "Reward and risk by hedge ratio".to_owned(),
            subtitle: words::describe(scenario, None),
            x_title: "Hedge ratio".to_owned(),
            x_unit: Unit::Percent,
            xs: points.map(|point| point.hedge.get()).collect(),
            panels: vec![reward, risk],
            mark: best.map(|hedge| (hedge.get(), format!("best: {}", words::hedge(hedge)))),
        }
    }
}

impl From<&Statistics> for HedgePoint {
    fn from(row: &Statistics) -> Self {
        let liquidation_probability = row.liquidation_probability.get();
        Self { hedge: row.hedge_ratio, sharpe: row.net.sharpe, liquidation_probability }
    }
}

impl From<&CurvePoint> for HedgePoint {
    fn from(point: &CurvePoint) -> Self {
        let liquidation_probability = point.liquidation_probability.get();
        Self { hedge: point.hedge_ratio, sharpe: point.sharpe, liquidation_probability }
    }
}

//! The charts of a position. Each is `None` if it has nothing to show.

use jiff::tz::Offset;

use super::{Chart, Figure, Look, Unit, axis::seconds};
use crate::{
    Snapshot, Token,
    analysis::{Curve, RollingPoint},
    timeline::{Point, with_pauses},
    wording,
};

const TOKEN_LOOKS: [Look; 2] = [Look::First, Look::Second];

/// A timeline's points, with a break wherever nothing was watched.
struct Course<'a>(Vec<(jiff::Timestamp, Option<&'a Point>)>);

impl Course<'_> {
    fn chart(&self, title: &str, unit: Unit) -> Chart {
        Chart::new(title, [Unit::Time, unit], self.0.iter().map(|(time, _)| seconds(*time)))
    }

    fn of<T>(&self, value: impl Fn(&Point) -> Option<T>) -> impl Iterator<Item = Option<T>> {
        self.0.iter().map(move |(_, point)| value((*point)?))
    }
}

pub(crate) fn ltv(points: &[Point]) -> Option<Figure> {
    let course = Course(with_pauses(points));
    let chart = course.chart("Loan to value", Unit::Percent).with_zero();
    chart
        .line("LTV", Look::First, course.of(|point| point.highest_ltv))
        .line("Target", Look::Target, course.of(|point| point.target.ltv))
        .line("Liquidation", Look::Limit, course.of(|point| point.liquidation_ltv))
        .figure()
}

/// `band` is how far a hedge ratio may drift.
pub(crate) fn hedge(points: &[Point], snapshot: &Snapshot, band: f64) -> Option<Figure> {
    // A range's hedge ratio grows without bound as a token runs out.
    let has_range = points.iter().any(|point| point.range.is_some());
    let figure = if has_range { drifts } else { hedge_ratios };
    figure(&Course(with_pauses(points)), &snapshot.tokens, band)
}

fn drifts(course: &Course<'_>, tokens: &[Token], band: f64) -> Option<Figure> {
    let mut chart = course.chart("Drift from the target hedge", Unit::Percent).with_zero();
    for (side, (token, look)) in tokens.iter().zip(TOKEN_LOOKS).enumerate() {
        chart = chart.line(&token.symbol, look, course.of(|point| point.drifts[side]));
    }
    chart.band(&format!("±{}", wording::points(band)), course.of(|_| Some([-band, band]))).figure()
}

/// The pool's price in the largest range. An end that is far from every price is drawn nearer.
pub(crate) fn range(points: &[Point], snapshot: &Snapshot) -> Option<Figure> {
    const FARTHEST: f64 = 3.0;
    let prices = || points.iter().filter_map(|point| Some(point.range?.price));
    let (lowest, highest) = (prices().reduce(f64::min)?, prices().reduce(f64::max)?);
    let drawn = |end: f64| end.clamp(lowest / FARTHEST, highest * FARTHEST);
    let course = Course(with_pauses(points));
    let name = if snapshot.ranges().count() > 1 { "Largest range" } else { "Range" };
    course
        .chart(&format!("Price, in {}", snapshot.price_unit()?), Unit::Price)
        .line("Price", Look::First, course.of(|point| Some(point.range?.price)))
        .band(name, course.of(|point| point.range.map(|it| [it.low, it.high].map(drawn))))
        .figure()
}

fn hedge_ratios(course: &Course<'_>, tokens: &[Token], band: f64) -> Option<Figure> {
    let mut chart = course.chart("Hedge ratios", Unit::Percent);
    for (side, (token, look)) in tokens.iter().zip(TOKEN_LOOKS).enumerate() {
        chart = chart.line(&token.symbol, look, course.of(|point| point.hedge_ratios[side]));
    }
    let edges = course.of(|point| point.target.hedge_ratio.map(|it| [it - band, it + band]));
    chart
        .line("Target", Look::Target, course.of(|point| point.target.hedge_ratio))
        .band(&format!("±{}", wording::points(band)), edges)
        .figure()
}

pub(crate) fn profit(points: &[Point]) -> Option<Figure> {
    let course = Course(with_pauses(points));
    let chart = course.chart("Profit since first seen", Unit::Usd).with_zero();
    let mut chart = chart.line("Total", Look::Total, course.of(|point| point.profit?.total_usd));
    let names = points.iter().find_map(|point| point.profit)?.parts().map(|(name, _)| name);
    let looks = [Look::First, Look::Third, Look::Second, Look::Fourth];
    for (part, (name, look)) in names.into_iter().zip(looks).enumerate() {
        chart = chart.line(name, look, course.of(|point| point.profit?.parts()[part].1));
    }
    chart.figure()
}

pub(crate) fn volatility(points: &[RollingPoint], tokens: &[Token]) -> Option<Figure> {
    let [a, b] = tokens else { return None };
    daily("Yearly volatility, σ", Unit::Percent, points)
        .line(&a.symbol, Look::First, points.iter().map(|point| point.vol_a))
        .line(&b.symbol, Look::Second, points.iter().map(|point| point.vol_b))
        .figure()
}

pub(crate) fn correlation(points: &[RollingPoint]) -> Option<Figure> {
    daily("Correlation, ρ", Unit::Number, points)
        .line("Of daily returns", Look::First, points.iter().map(|point| point.correlation))
        .figure()
}

/// `today` is the hedge ratio that the position has.
pub(crate) fn sharpe(curve: &Curve, today: Option<f64>) -> Option<Figure> {
    let values = curve.points.iter().map(|point| point.sharpe);
    by_hedge("Sharpe ratio by hedge", Unit::Number, curve, today)
        .line("Yearly, net", Look::First, values)
        .figure()
}

pub(crate) fn risk(curve: &Curve, today: Option<f64>) -> Option<Figure> {
    let values = curve.points.iter().map(|point| Some(point.liquidation_probability));
    by_hedge("Chance of liquidation by hedge", Unit::Percent, curve, today)
        .line("Chance", Look::First, values)
        .line("Tolerance", Look::Limit, curve.points.iter().map(|_| Some(curve.tolerance)))
        .figure()
}

fn daily(title: &str, unit: Unit, points: &[RollingPoint]) -> Chart {
    let midnight = |point: &RollingPoint| Offset::UTC.to_timestamp(point.end.into());
    let days = points.iter().map(|point| seconds(midnight(point).unwrap_or_default()));
    Chart::new(title, [Unit::Day, unit], days).with_zero()
}

fn by_hedge(title: &str, unit: Unit, curve: &Curve, today: Option<f64>) -> Chart {
    // A ratio far off the curve would squeeze it flat.
    let today = today.filter(|ratio| (-0.5..=1.5).contains(ratio));
    Chart::new(title, [Unit::Percent, unit], curve.points.iter().map(|point| point.hedge_ratio))
        .with_zero()
        .mark("Today", Look::Total, today)
        .mark("Best", Look::Target, curve.recommended)
}

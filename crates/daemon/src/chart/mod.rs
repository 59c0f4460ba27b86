//! Line charts and gauges as inline SVG. Pure.
//!
//! They need no script and no `style` attribute, fill any width without stretching their text, and
//! take their look from [`STYLESHEET`]. Lines differ in dash and weight as well as in colour.

mod axis;
pub(crate) mod figures;
mod gauge;
mod layout;
#[cfg(test)]
mod tests;

pub(crate) use axis::Unit;
pub(crate) use gauge::Gauge;
pub(crate) use layout::Figure;

/// Colours, type, cards, tables, charts and gauges, in light and dark.
pub(crate) const STYLESHEET: &str = include_str!("../../assets/theme.css");

/// What to draw. [`figure`](Self::figure) lays it out.
#[derive(Debug)]
pub(crate) struct Chart {
    title: String,
    units: [Unit; 2],
    /// Every series has a value, or none, for each of these. They ascend.
    xs: Vec<f64>,
    series: Vec<Series>,
    band: Option<Band>,
    marks: Vec<Mark>,
    /// A value that the vertical axis must reach.
    floor: Option<f64>,
}

#[derive(Debug)]
struct Series {
    name: String,
    look: Look,
    values: Vec<Option<f64>>,
}

#[derive(Debug)]
struct Band {
    name: String,
    edges: Vec<Option<[f64; 2]>>,
}

/// A place on the horizontal axis to point out.
#[derive(Debug)]
struct Mark {
    name: String,
    look: Look,
    x: f64,
}

/// A line's part in its chart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Look {
    First,
    Second,
    Third,
    Fourth,
    /// The sum of the others.
    Total,
    /// Where a value should be.
    Target,
    /// Where it must never be.
    Limit,
}

impl Chart {
    /// `units` are those of the horizontal axis and the vertical one.
    pub(crate) fn new(title: &str, units: [Unit; 2], xs: impl IntoIterator<Item = f64>) -> Self {
        Self {
            title: title.to_owned(),
            units,
            xs: xs.into_iter().collect(),
            series: Vec::new(),
            band: None,
            marks: Vec::new(),
            floor: None,
        }
    }

    /// Adds a line, under those before it. It breaks where a value is unknown.
    pub(crate) fn line(
        mut self,
        name: &str,
        look: Look,
        values: impl IntoIterator<Item = Option<f64>>,
    ) -> Self {
        let values: Vec<_> =
            values.into_iter().map(|value| value.filter(|it| it.is_finite())).collect();
        if values.iter().any(Option::is_some) {
            self.series.push(Series { name: name.to_owned(), look, values });
        }
        self
    }

    /// Shades the area between a low and a high edge.
    pub(crate) fn band(
        self,
        name: &str,
        edges: impl IntoIterator<Item = Option<[f64; 2]>>,
    ) -> Self {
        let finite = |edges: &[f64; 2]| edges.iter().all(|edge| edge.is_finite());
        let edges: Vec<_> = edges.into_iter().map(|edges| edges.filter(finite)).collect();
        let known = edges.iter().any(Option::is_some);
        Self { band: known.then(|| Band { name: name.to_owned(), edges }), ..self }
    }

    /// Points out `x`, if it is known.
    pub(crate) fn mark(mut self, name: &str, look: Look, x: Option<f64>) -> Self {
        let x = x.filter(|x| x.is_finite());
        self.marks.extend(x.map(|x| Mark { name: name.to_owned(), look, x }));
        self
    }

    /// Makes the vertical axis include zero.
    pub(crate) fn with_zero(self) -> Self {
        Self { floor: Some(0.0), ..self }
    }
}

impl Look {
    fn class(self) -> &'static str {
        match self {
            Self::First => "first",
            Self::Second => "second",
            Self::Third => "third",
            Self::Fourth => "fourth",
            Self::Total => "total",
            Self::Target => "target",
            Self::Limit => "limit",
        }
    }
}

//! A chart as places and paths, for its template. Places are percentages from the top left.

use askama::Template;

use super::{Chart, Look, Unit, axis::Axis};

/// The most columns that give their values on hover.
const READOUTS: usize = 60;

/// Displays as an HTML `figure`.
#[derive(Debug, Template)]
#[template(path = "chart.html")]
pub(crate) struct Figure {
    title: String,
    x_ticks: Vec<(f64, String)>,
    y_ticks: Vec<(f64, String)>,
    /// Its name and its outline.
    band: Option<(String, String)>,
    lines: Vec<Line>,
    marks: Vec<Key>,
    readouts: Vec<Readout>,
}

#[derive(Debug)]
struct Line {
    key: Key,
    path: String,
    /// The place of a dot on the latest value.
    end: Option<[f64; 2]>,
}

/// An entry of the legend.
#[derive(Debug)]
struct Key {
    name: String,
    class: &'static str,
    value: String,
    /// Where a mark stands.
    place: f64,
}

#[derive(Debug)]
struct Readout {
    left: f64,
    width: f64,
    text: String,
}

struct Plane {
    x: Axis,
    y: Axis,
}

impl Chart {
    /// `None` if there is no line to draw.
    pub(crate) fn figure(self) -> Option<Figure> {
        self.series.first()?;
        let [x_unit, y_unit] = self.units;
        let values = self.series.iter().flat_map(|series| series.values.iter().flatten());
        let edges = self.band.iter().flat_map(|band| band.edges.iter().flatten().flatten());
        let plane = Plane {
            x: Axis::new(x_unit, self.xs.iter().copied().chain(self.marks.iter().map(|it| it.x)))?,
            y: Axis::new(y_unit, values.chain(edges).copied().chain(self.floor))?,
        };
        let over_time = matches!(x_unit, Unit::Time | Unit::Day);
        let lines = self.series.iter().map(|series| {
            let latest = self.xs.last().copied().zip(series.values.last().copied().flatten());
            let latest = latest.filter(|_| over_time || series.look == Look::Limit);
            let value = latest.map(|(_, y)| y_unit.write(y)).unwrap_or_default();
            let is_level = matches!(series.look, Look::Target | Look::Limit);
            Line {
                key: Key {
                    name: series.name.clone(),
                    class: series.look.class(),
                    value,
                    place: 0.0,
                },
                path: runs(&self.xs, &series.values).map(|run| plane.path(run)).collect(),
                end: latest.filter(|_| !is_level).map(|point| plane.place(point)),
            }
        });
        let marks = self.marks.iter().map(|mark| Key {
            name: mark.name.clone(),
            class: mark.look.class(),
            value: x_unit.write(mark.x),
            place: plane.x.place(mark.x),
        });
        let band = self.band.as_ref().map(|band| {
            (band.name.clone(), runs(&self.xs, &band.edges).map(|run| plane.area(&run)).collect())
        });
        let x_tick = |(x, label): &(f64, String)| (plane.x.place(*x), label.clone());
        let y_tick = |(y, label): &(f64, String)| (100.0 - plane.y.place(*y), label.clone());
        Some(Figure {
            title: self.title.clone(),
            x_ticks: plane.x.ticks.iter().map(x_tick).collect(),
            y_ticks: plane.y.ticks.iter().map(y_tick).collect(),
            band,
            lines: lines.collect(),
            marks: marks.collect(),
            readouts: self.readouts(&plane.x),
        })
    }

    /// A column gives the values where the first line is highest, and reaches half way to the next.
    fn readouts(&self, axis: &Axis) -> Vec<Readout> {
        let height = |index: &usize| {
            let value = self.series.first().and_then(|first| *first.values.get(*index)?);
            value.unwrap_or(f64::NEG_INFINITY)
        };
        let indices: Vec<_> = (0..self.xs.len()).collect();
        let columns = indices.chunks(indices.len().div_ceil(READOUTS).max(1));
        let shown: Vec<_> = columns
            .filter_map(|column| {
                column.iter().copied().max_by(|a, b| height(a).total_cmp(&height(b)))
            })
            .collect();
        let places: Vec<_> = shown.iter().map(|index| axis.place(self.xs[*index])).collect();
        let borders = places.array_windows().map(|[a, b]| f64::midpoint(*a, *b));
        let borders: Vec<_> = [0.0].into_iter().chain(borders).chain([100.0]).collect();
        let readout = |(&index, [left, right]): (&usize, &[f64; 2])| {
            let values = self.series.iter().filter_map(|series| {
                let value = self.units[1].write((*series.values.get(index)?)?);
                Some(format!("\n{}: {value}", series.name))
            });
            let text = [self.units[0].write(self.xs[index])].into_iter().chain(values).collect();
            Readout { left: *left, width: right - left, text }
        };
        shown.iter().zip(borders.array_windows()).map(readout).collect()
    }
}

impl Plane {
    fn place(&self, (x, y): (f64, f64)) -> [f64; 2] {
        [self.x.place(x), 100.0 - self.y.place(y)]
    }

    /// The closing step of no length makes a lone point show, as a round cap.
    fn path(&self, points: impl IntoIterator<Item = (f64, f64)>) -> String {
        let places = points.into_iter().map(|point| self.place(point));
        let places: Vec<_> = places.map(|[x, y]| format!("{x:.2},{y:.1}")).collect();
        format!("M{}h0", places.join(" "))
    }

    fn area(&self, run: &[(f64, [f64; 2])]) -> String {
        let side = |side: usize| run.iter().map(move |(x, edges)| (*x, edges[side]));
        self.path(side(0).chain(side(1).rev()))
    }
}

/// The stretches over which values are known.
fn runs<'a, T: Copy>(
    xs: &'a [f64],
    values: &'a [Option<T>],
) -> impl Iterator<Item = Vec<(f64, T)>> {
    let mut points = xs.iter().zip(values).map(|(x, value)| Some((*x, (*value)?))).peekable();
    std::iter::from_fn(move || {
        while points.next_if(Option::is_none).is_some() {}
        let run: Vec<_> = points.by_ref().map_while(|point| point).collect();
        (!run.is_empty()).then_some(run)
    })
}

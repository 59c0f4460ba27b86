//! Writes a [`Plot`] as SVG that needs no script, style sheet or font file.

use std::fmt::{self, Formatter};

use super::{Look, Panel, Plot, Series, axis::Axis};

const WIDTH: f64 = 760.0;
const MARGIN: f64 = 28.0;
/// The left and right edges of the panels.
const SIDES: [f64; 2] = [76.0, WIDTH - 36.0];
const HEADER: f64 = 62.0;
const FOOTER: f64 = 64.0;
/// The room for a panel's title, and for its chart.
const PANEL_TITLE: f64 = 66.0;
const PANEL_CHART: f64 = 170.0;
/// With more points than this, a line is drawn without dots.
const MOST_DOTS: usize = 25;

const INK: &str = "#1b2430";
const MUTED: &str = "#5b6675";
const CONTEXT: &str = "#9aa3af";
const GRID: &str = "#e7eaee";

impl Look {
    fn colour(self) -> &'static str {
        match self {
            Self::Reward => "#1f6fb2",
            Self::Risk => "#c8501e",
            Self::Context => CONTEXT,
            Self::Limit => MUTED,
            Self::Band => "#d5e5f3",
        }
    }

    fn is_main(self) -> bool {
        matches!(self, Self::Reward | Self::Risk)
    }

    fn stroke(self) -> String {
        let width = match self {
            Self::Reward | Self::Risk => 2.25,
            Self::Context | Self::Limit => 1.25,
            Self::Band => 9.0,
        };
        let dashes = if self == Self::Limit { "5 4" } else { "none" };
        format!(r#"stroke="{}" stroke-width="{width}" stroke-dasharray="{dashes}""#, self.colour())
    }
}

impl fmt::Display for Plot {
    fn fmt(&self, svg: &mut Formatter<'_>) -> fmt::Result {
        let bottom = HEADER + self.panels.len() as f64 * (PANEL_TITLE + PANEL_CHART);
        let height = bottom + FOOTER;
        writeln!(
            svg,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" role="img" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="{MUTED}">"#
        )?;
        writeln!(svg, "<title>{}</title>", escape(&self.title))?;
        writeln!(svg, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
        let heading = format!(r#"font-size="19" font-weight="bold" fill="{INK}""#);
        text(svg, [MARGIN, 42.0], &heading, &self.title)?;
        text(svg, [MARGIN, 64.0], "", &self.subtitle)?;

        let x = Axis::new(self.xs.iter().copied(), 10.0, SIDES);
        for (index, panel) in self.panels.iter().enumerate() {
            let top = HEADER + index as f64 * (PANEL_TITLE + PANEL_CHART) + PANEL_TITLE;
            self.draw_panel(svg, panel, &x, top)?;
        }
        let centred = r#"text-anchor="middle""#;
        for tick in x.ticks() {
            line(svg, [x.at(tick), bottom], [x.at(tick), bottom + 5.0], &thin(CONTEXT))?;
            text(svg, [x.at(tick), bottom + 20.0], centred, &x.label(tick, self.x_unit))?;
        }
        text(svg, [SIDES[0].midpoint(SIDES[1]), bottom + 42.0], centred, &self.x_title)?;
        if let Some((value, label)) = &self.mark {
            let style = format!(r#"{centred} font-weight="bold" fill="{INK}""#);
            text(svg, [x.at(*value), HEADER + PANEL_TITLE - 7.0], &style, label)?;
        }
        writeln!(svg, "</svg>")
    }
}

impl Plot {
    fn draw_panel(
        &self,
        svg: &mut Formatter<'_>,
        panel: &Panel,
        x: &Axis,
        top: f64,
    ) -> fmt::Result {
        let bottom = top + PANEL_CHART;
        let values = panel.series.iter().flat_map(|series| series.values.iter().flatten().copied());
        let y = Axis::new(values.chain([0.0]), 5.0, [bottom, top]);
        let heading = format!(r#"font-size="13" font-weight="bold" fill="{INK}""#);
        text(svg, [MARGIN, top - 22.0], &heading, panel.title)?;
        legend(svg, panel, top - 22.0)?;
        for tick in y.ticks() {
            let stroke = thin(if tick == 0.0 { CONTEXT } else { GRID });
            line(svg, [SIDES[0], y.at(tick)], [SIDES[1], y.at(tick)], &stroke)?;
            let label = y.label(tick, panel.unit);
            text(svg, [SIDES[0] - 10.0, y.at(tick) + 4.0], r#"text-anchor="end""#, &label)?;
        }
        if let Some((value, _)) = self.mark {
            line(svg, [x.at(value), top], [x.at(value), bottom], &thin(MUTED))?;
        }
        panel.series.iter().try_for_each(|series| self.draw_series(svg, series, x, &y))
    }

    fn draw_series(
        &self,
        svg: &mut Formatter<'_>,
        series: &Series,
        x: &Axis,
        y: &Axis,
    ) -> fmt::Result {
        let point =
            |values: &[Option<f64>], index: usize| Some((self.xs[index], (*values.get(index)?)?));
        let indices: Vec<usize> = (0..self.xs.len()).collect();
        for run in indices
            .split(|&index| point(&series.values, index).is_none())
            .filter(|run| run.len() > 1)
        {
            if series.look == Look::Band {
                write!(svg, r#"<polygon fill="{}" points=""#, series.look.colour())?;
            } else {
                let stroke = series.look.stroke();
                write!(svg, r#"<polyline fill="none" stroke-linejoin="round" {stroke} points=""#)?;
            }
            let along = run.iter().filter_map(|&index| point(&series.values, index));
            let back = run.iter().rev().filter_map(|&index| point(&series.floors, index));
            for (at, value) in along.chain(back) {
                write!(svg, "{:.1},{:.1} ", x.at(at), y.at(value))?;
            }
            writeln!(svg, r#""/>"#)?;
        }
        let points = indices.iter().filter_map(|&index| point(&series.values, index));
        for (at, value) in points.filter(|_| series.look.is_main()) {
            let is_marked = self.mark.as_ref().is_some_and(|mark| mark.0.total_cmp(&at).is_eq());
            if is_marked || self.xs.len() <= MOST_DOTS {
                writeln!(
                    svg,
                    r#"<circle cx="{:.1}" cy="{:.1}" r="{}" fill="{}" stroke="white" stroke-width="1.5"/>"#,
                    x.at(at),
                    y.at(value),
                    if is_marked { 5.5 } else { 4.0 },
                    series.look.colour(),
                )?;
            }
        }
        Ok(())
    }
}

/// Laid out from the right edge, at about six pixels to a letter.
fn legend(svg: &mut Formatter<'_>, panel: &Panel, baseline: f64) -> fmt::Result {
    let mut right = SIDES[1];
    for series in panel.series.iter().filter(|series| !series.name.is_empty()) {
        let left = right - 6.0 * series.name.len() as f64;
        text(svg, [left, baseline], "", &series.name)?;
        line(
            svg,
            [left - 29.0, baseline - 4.0],
            [left - 6.0, baseline - 4.0],
            &series.look.stroke(),
        )?;
        right = left - 46.0;
    }
    Ok(())
}

fn thin(colour: &str) -> String {
    format!(r#"stroke="{colour}""#)
}

fn line(
    svg: &mut Formatter<'_>,
    [x1, y1]: [f64; 2],
    [x2, y2]: [f64; 2],
    stroke: &str,
) -> fmt::Result {
    writeln!(svg, r#"<line x1="{x1:.1}" y1="{y1:.1}" x2="{x2:.1}" y2="{y2:.1}" {stroke}/>"#)
}

fn text(svg: &mut Formatter<'_>, [x, y]: [f64; 2], style: &str, content: &str) -> fmt::Result {
    writeln!(svg, r#"<text x="{x:.1}" y="{y:.1}" {style}>{}</text>"#, escape(content))
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

//! Time against length, on logarithmic axes.

use plotters::prelude::*;

use super::{Canvas, Drawing, Drawn, FONT, GRID, decades, legend};
use crate::text;

pub struct Line {
    pub name: String,
    pub colour: RGBColor,
    /// Elements, and nanoseconds.
    pub points: Vec<(f64, f64)>,
}

pub struct LinePlot {
    pub lines: Vec<Line>,
    pub axis: &'static str,
}

impl Drawing for LinePlot {
    fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    fn size(&self) -> (u32, u32) {
        (760, 460)
    }

    fn draw(&self, canvas: &Canvas<'_>) -> Drawn<()> {
        let points = self.lines.iter().flat_map(|line| &line.points);
        let lengths = decades(points.clone().map(|point| point.0));
        let times = decades(points.map(|point| point.1));
        let mut chart = ChartBuilder::on(canvas)
            .margin(10)
            .margin_top(42)
            .margin_right(30)
            .x_label_area_size(48)
            .y_label_area_size(80)
            .build_cartesian_2d(
                (lengths.start / 1.3..lengths.end * 1.3).log_scale(),
                times.log_scale(),
            )?;
        chart
            .configure_mesh()
            .bold_line_style(GRID)
            .light_line_style(GRID.mix(0.4))
            .x_labels(6)
            .y_labels(8)
            .x_label_formatter(&|length| match *length {
                length if length >= 1e6 => format!("{:.0}M", length / 1e6),
                length => format!("{:.0}k", length / 1e3),
            })
            .y_label_formatter(&|ns| text::round_time(*ns))
            .label_style((FONT, 15))
            .x_desc("elements in the list (log scale)")
            .y_desc(self.axis)
            .axis_desc_style((FONT, 16))
            .draw()?;
        for line in &self.lines {
            let style = line.colour.filled().stroke_width(2);
            chart.draw_series(LineSeries::new(line.points.iter().copied(), style).point_size(4))?;
        }
        legend(
            canvas,
            90,
            self.lines
                .iter()
                .map(|line| (line.name.as_str(), line.colour)),
        )
    }
}

//! The results as SVG figures.

#[path = "../../benches/common/colours.rs"]
mod colours;

use std::error::Error;
use std::ops::Range;
use std::path::Path;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::contender::Kind;
use crate::experiments::{Results, five_percent, sqrt_over_five_percent};
use crate::race::{Race, Timing};
use crate::script::STEPS;
use crate::setup::Setup;
use crate::tables::three_digits;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), Box<dyn Error>>;
type Figure = fn(&Area, &Results) -> Drawn;

const FONT: &str = "sans-serif";
const WIDTH: u32 = 960;
const GRID: RGBColor = RGBColor(225, 225, 225);
const NOTE: RGBColor = RGBColor(90, 90, 90);

pub fn write(dir: &Path, setup: &Setup, results: &Results) -> Result<(), String> {
    let figures: [(&str, u32, Figure); 4] = [
        ("comparison.svg", 400, comparison),
        ("steps.svg", 1080, steps),
        ("macro-sweep.svg", 520, macro_sweep),
        ("micro-sweep.svg", 480, micro_sweep),
    ];
    for (name, height, figure) in figures {
        let path = dir.join(name);
        page(&path, height, setup, |area| figure(area, results))
            .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    }
    Ok(())
}

fn page(path: &Path, height: u32, setup: &Setup, figure: impl Fn(&Area) -> Drawn) -> Drawn {
    let page = SVGBackend::new(path, (WIDTH, height)).into_drawing_area();
    // Without a background of its own, black text would vanish on a dark page.
    page.fill(&WHITE)?;
    let (body, footer) = page.split_vertically(height - 24);
    figure(&body.margin(10, 0, 10, 10))?;
    footer.draw_text(
        &setup.to_string(),
        &(FONT, 14).into_font().color(&NOTE),
        (12, 4),
    )?;
    Ok(page.present()?)
}

fn comparison(area: &Area, results: &Results) -> Drawn {
    let title = format!(
        "The paper's script on {} elements (chunk size in brackets)",
        results.macro_sweep.len
    );
    let panels = results.comparison.iter().map(|race| {
        let values = column(race, |timing| timing.median);
        (race.workload, values)
    });
    let area = area.titled(&title, (FONT, 22))?;
    dot_panels(
        &area,
        &results.comparison[0],
        panels.collect(),
        "median time (ms, log scale)",
    )
}

fn steps(area: &Area, results: &Results) -> Drawn {
    let rows = area.split_evenly((results.comparison.len(), 1));
    for (row, race) in rows.iter().zip(&results.comparison) {
        // `len` is too quick for the clock, and would only stretch the axis.
        let shown = STEPS
            .into_iter()
            .enumerate()
            .filter(|&(_, step)| step != "len");
        let panels =
            shown.map(|(index, step)| (step, column(race, |timing| timing.steps[index] * 1e3)));
        let row = row.margin(0, 16, 0, 0).titled(
            &format!("Each step on {} elements: {}", race.len, race.workload),
            (FONT, 22),
        )?;
        dot_panels(&row, race, panels.collect(), "median time (µs, log scale)")?;
    }
    Ok(())
}

fn column(race: &Race, value: impl Fn(&Timing) -> f64) -> Vec<Option<f64>> {
    race.entries
        .iter()
        .map(|entry| entry.timing().map(&value))
        .collect()
}

/// Panels side by side on one scale, with a row for each contender. Dots, since the length of a
/// bar means nothing on a log axis.
fn dot_panels(
    area: &Area,
    race: &Race,
    panels: Vec<(&str, Vec<Option<f64>>)>,
    unit: &str,
) -> Drawn {
    let scale = padded(
        panels
            .iter()
            .flat_map(|(_, values)| values)
            .flatten()
            .copied(),
        2.0,
    );
    let middle = (scale.start * scale.end).sqrt();
    let rows = race.entries.len() as f64;
    let (names, plots) = area.split_horizontally(140);
    for (number, (plot, (title, values))) in plots
        .split_evenly((1, panels.len()))
        .iter()
        .zip(panels)
        .enumerate()
    {
        let mut chart = ChartBuilder::on(plot)
            .caption(title, (FONT, 18))
            .margin(10)
            .x_label_area_size(42)
            .build_cartesian_2d(scale.clone().log_scale(), 0.0..rows)?;
        chart
            .configure_mesh()
            .disable_y_mesh()
            .x_labels(5)
            .max_light_lines(0)
            .bold_line_style(GRID)
            .label_style((FONT, 15))
            .x_label_formatter(&tick)
            .x_desc(unit)
            .draw()?;
        for (row, (entry, value)) in race.entries.iter().zip(values).enumerate() {
            let y = rows - row as f64 - 0.5;
            if number == 0 {
                let height = chart.backend_coord(&(middle, y)).1 - names.get_base_pixel().1;
                names.draw_text(
                    &entry.contender.to_string(),
                    &label(HPos::Right),
                    (138, height),
                )?;
            }
            let plot = chart.plotting_area();
            if row % 2 == 0 {
                let band = [(scale.start, y - 0.5), (scale.end, y + 0.5)];
                plot.draw(&Rectangle::new(band, BLACK.mix(0.05).filled()))?;
            }
            let Some(value) = value else {
                plot.draw(&Text::new("no result", (middle, y), label(HPos::Center)))?;
                continue;
            };
            let (side, offset) = if value < middle {
                (HPos::Left, 9)
            } else {
                (HPos::Right, -9)
            };
            plot.draw(
                &(EmptyElement::at((value.max(scale.start), y))
                    + Circle::new((0, 0), 5, colour(entry.contender.kind).filled())
                    + Text::new(three_digits(value), (offset, 0), label(side))),
            )?;
        }
    }
    Ok(())
}

fn macro_sweep(area: &Area, results: &Results) -> Drawn {
    let race = &results.macro_sweep;
    let sizes = race
        .entries
        .iter()
        .filter_map(|entry| entry.contender.chunk_size);
    let x = padded(sizes.map(|size| size as f64), 1.3);
    let y = padded(
        column(race, |timing| timing.median).into_iter().flatten(),
        2.0,
    );
    let (plot, key) = area.split_horizontally(WIDTH - 160);
    let mut chart = ChartBuilder::on(&plot)
        .caption(
            format!("Macro sweep: {} elements, {}", race.len, race.workload),
            (FONT, 22),
        )
        .margin(8)
        .x_label_area_size(46)
        .y_label_area_size(64)
        .build_cartesian_2d(x.clone().log_scale(), y.clone().log_scale())?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(GRID)
        .label_style((FONT, 16))
        .x_label_formatter(&tick)
        .y_label_formatter(&tick)
        .x_desc("chunk size (elements, log scale)")
        .y_desc("median time (ms, log scale)")
        .draw()?;
    for (rule, size) in [
        ("square root", race.len.isqrt()),
        ("5%", five_percent(race.len)),
    ] {
        let line = [(size as f64, y.start), (size as f64, y.end)];
        chart.draw_series(DashedLineSeries::new(line, 2, 4, NOTE.into()))?;
        let name = Text::new(rule, (5, 8), label(HPos::Left));
        chart
            .plotting_area()
            .draw(&(EmptyElement::at(line[1]) + name))?;
    }
    for kind in Kind::VECS {
        let line = race
            .timing(kind, None)
            .into_iter()
            .flat_map(|timing| [(x.start, timing.median), (x.end, timing.median)]);
        let line: Vec<_> = line.collect();
        chart.draw_series(DashedLineSeries::new(
            line,
            8,
            5,
            colour(kind).stroke_width(2),
        ))?;
    }
    for kind in Kind::CHUNKED {
        let points = || {
            race.by_chunk_size(kind)
                .map(|(size, timing)| (size as f64, timing.median))
        };
        chart.draw_series(LineSeries::new(points(), colour(kind).stroke_width(2)))?;
        chart.draw_series(points().map(|point| Circle::new(point, 4, colour(kind).filled())))?;
    }
    legend(&key, &[Kind::CHUNKED, Kind::VECS].concat())
}

fn micro_sweep(area: &Area, results: &Results) -> Drawn {
    let races = &results.micro_sweep;
    let points = |kind| {
        races
            .iter()
            .filter_map(move |race| Some((race.len as f64, sqrt_over_five_percent(race, kind)?)))
    };
    let ratios = Kind::CHUNKED
        .into_iter()
        .flat_map(points)
        .map(|(_, ratio)| ratio);
    let x = 0.0..races.last().map_or(1.0, |race| race.len as f64 * 1.05);
    let (plot, key) = area.split_horizontally(WIDTH - 160);
    let mut chart = ChartBuilder::on(&plot)
        .caption(
            "Micro sweep: above the dashed line, chunks of 5% beat the square root",
            (FONT, 22),
        )
        .margin(8)
        .x_label_area_size(46)
        .y_label_area_size(64)
        .build_cartesian_2d(x.clone(), padded(ratios.chain([1.0]), 1.1))?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(GRID)
        .label_style((FONT, 16))
        .x_label_formatter(&|len| format!("{len:.0}"))
        .x_desc("list length (elements)")
        .y_desc("time at the square root / time at 5% (ratio)")
        .draw()?;
    chart.draw_series(DashedLineSeries::new(
        [(x.start, 1.0), (x.end, 1.0)],
        8,
        5,
        NOTE.stroke_width(2),
    ))?;
    for kind in Kind::CHUNKED {
        chart
            .draw_series(points(kind).map(|point| Circle::new(point, 4, colour(kind).filled())))?;
    }
    legend(&key, &Kind::CHUNKED)
}

/// Drawn beside the plot, where it cannot cover a point.
fn legend(area: &Area, kinds: &[Kind]) -> Drawn {
    for (&kind, y) in kinds.iter().zip((50..).step_by(24)) {
        if Kind::VECS.contains(&kind) {
            for x in [4, 17] {
                area.draw(&PathElement::new(
                    [(x, y), (x + 8, y)],
                    colour(kind).stroke_width(2),
                ))?;
            }
        } else {
            area.draw(&Circle::new((14, y), 5, colour(kind).filled()))?;
        }
        area.draw_text(kind.name(), &label(HPos::Left), (32, y))?;
    }
    Ok(())
}

fn colour(kind: Kind) -> RGBColor {
    colours::of(kind.name())
}

fn label(side: HPos) -> TextStyle<'static> {
    TextStyle::from((FONT, 16)).pos(Pos::new(side, VPos::Center))
}

fn tick(value: &f64) -> String {
    match *value {
        1e6.. => format!("{}M", value / 1e6),
        1e3.. => format!("{}k", value / 1e3),
        // Narrowing drops the rounding error in a computed power of ten.
        _ => (*value as f32).to_string(),
    }
}

/// The range of the positive values, wider by `factor` at each end.
fn padded(values: impl Iterator<Item = f64>, factor: f64) -> Range<f64> {
    let (low, high) = values
        .filter(|&value| value > 0.0)
        .map(|value| (value, value))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
        .unwrap_or((1.0, 1.0));
    low / factor..high * factor
}

//! Chooses what each plot shows. A plot with no data is left out.

mod dots;
mod lines;
mod sums;

use std::error::Error;
use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;

use crate::headline::BACKENDS;
use crate::results::{Results, count};
use crate::{colours, standings, text};
use dots::{DotPlot, DotRow};
use lines::{Line, LinePlot};

type Drawn<T> = Result<T, Box<dyn Error>>;

const FONT: &str = "sans-serif";
const GRID: RGBColor = RGBColor(225, 225, 225);

pub struct Plot {
    pub topic: &'static str,
    pub file: &'static str,
    pub title: &'static str,
    pub svg: String,
}

pub fn draw(results: &Results) -> Drawn<Vec<Plot>> {
    let search = by_length(
        results,
        "search",
        "miss-u64-",
        "time per element (log scale)",
        true,
    );
    let edit = by_length(
        results,
        "edit",
        "pair-u64-",
        "time per pair (log scale)",
        false,
    );
    let drawings: [(_, _, _, &dyn Drawing); 4] = [
        (
            "headline",
            "ratios.svg",
            "Speed against the fastest peer",
            &ratios(results),
        ),
        (
            "search",
            "search.svg",
            "contains of an absent value, among u64",
            &search,
        ),
        (
            "edit",
            "edit.svg",
            "insert and remove_at at random, among u64",
            &edit,
        ),
        (
            "sums",
            "sums.svg",
            "The time of a frame of 1M rows (log scales)",
            &sums::Sums(results),
        ),
    ];
    let mut plots = Vec::new();
    for (topic, file, title, drawing) in drawings {
        if drawing.is_empty() {
            continue;
        }
        let mut svg = String::new();
        {
            let canvas = SVGBackend::with_string(&mut svg, drawing.size()).into_drawing_area();
            // Opaque, so that the black text reads on a dark page too.
            canvas.fill(&WHITE)?;
            drawing.draw(&canvas.margin(12, 0, 0, 0).titled(title, (FONT, 22))?)?;
            canvas.present()?;
        }
        plots.push(Plot {
            topic,
            file,
            title,
            svg,
        });
    }
    Ok(plots)
}

type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;

trait Drawing {
    fn is_empty(&self) -> bool;
    fn size(&self) -> (u32, u32);
    fn draw(&self, canvas: &Canvas<'_>) -> Drawn<()>;
}

/// Whole powers of ten, around all the values.
fn decades(values: impl Iterator<Item = f64> + Clone) -> Range<f64> {
    let low = values.clone().fold(f64::INFINITY, f64::min).log10().floor();
    let high = values.fold(0.0, f64::max).log10().ceil().max(low + 1.0);
    // A hair wider, or rounding can cost the outermost ticks.
    10f64.powf(low) * 0.999..10f64.powf(high) * 1.001
}

/// A row of coloured names along the top, where it can cover no data.
fn legend<'a>(
    canvas: &Canvas<'_>,
    left: i32,
    names: impl Iterator<Item = (&'a str, RGBColor)>,
) -> Drawn<()> {
    let mut x = left;
    for (name, colour) in names {
        canvas.draw(&Circle::new((x + 5, 18), 5, colour.filled()))?;
        canvas.draw(&Text::new(name, (x + 16, 12), (FONT, 16)))?;
        x += 44 + 7 * name.len() as i32;
    }
    Ok(())
}

fn ratios(results: &Results) -> DotPlot {
    let row = |standing: &standings::Standing<'_>| {
        let peer = standing.fastest_peer()?;
        let label = format!(
            "{} vs {}",
            standing.label().replace('`', ""),
            peer.contender
        );
        let values = standing.ratios(peer);
        values
            .iter()
            .any(Option::is_some)
            .then_some(DotRow { label, values })
    };
    DotPlot {
        series: BACKENDS.map(|name| (name, colours::of(name))).into(),
        rows: standings::all(results).iter().filter_map(row).collect(),
        axis: "speed divided by the peer's (log scale; right of 1x is faster)",
        origin: 1.0,
        tick: |ratio| format!("{}x", ratio as f32),
        label: text::ratio,
    }
}

/// A line to each contender, through the cases named `{prefix}{length}-1t`.
fn by_length(
    results: &Results,
    topic: &str,
    prefix: &str,
    axis: &'static str,
    per_element: bool,
) -> LinePlot {
    let mut lines: Vec<Line> = Vec::new();
    for case in results.cases(topic) {
        let length = case
            .name()
            .strip_prefix(prefix)
            .and_then(|rest| count(rest.strip_suffix("-1t")?));
        let Some(length) = length.map(|length| length as f64) else {
            continue;
        };
        for entry in case.0 {
            let point = (
                length,
                entry.value.ns / if per_element { length } else { 1.0 },
            );
            if let Some(line) = lines.iter_mut().find(|line| line.name == entry.contender) {
                line.points.push(point);
            } else {
                lines.push(Line {
                    name: entry.contender.clone(),
                    colour: colours::of(&entry.contender),
                    points: vec![point],
                });
            }
        }
    }
    lines.retain(|line| line.points.len() > 1);
    LinePlot { lines, axis }
}

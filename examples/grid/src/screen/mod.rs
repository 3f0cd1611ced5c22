//! Draws a frame. What does not fit is left out whole, because part of a number reads as another
//! number.

mod panel;
mod table;

use std::time::Duration;

use ratatui::backend::TestBackend;
use ratatui::prelude::*;

use crate::app::App;
use crate::marks::Mark;
use crate::numbers::{grouped, money};

/// The space between the table and the panel, and between the parts of a line.
const GAP: &str = "  ";

pub struct Status {
    pub is_paused: bool,
    pub writes_a_second: u64,
    pub frames_a_second: u64,
    /// How long this frame took to catch up with the writers.
    pub update_time: Duration,
}

/// The filter, the table with its panel, and the footer.
fn areas(screen: Rect) -> [Rect; 3] {
    let (length, fill) = (Constraint::Length, Constraint::Fill);
    Layout::vertical([length(1), fill(1), length(3)]).areas(screen)
}

/// How many rows fit under the table's titles.
pub fn table_lines(screen: Rect) -> usize {
    let [_, body, _] = areas(screen);
    body.height.saturating_sub(1).into()
}

pub fn draw(frame: &mut Frame, app: &App, status: &Status) {
    let [top, body, bottom] = areas(frame.area());
    let width = usize::from(body.width);
    frame.render_widget(filter(&app.query.filter, width), top);

    // The panel is shown only if the whole table fits beside it.
    let panel = panel::text(app);
    let room = width.checked_sub(GAP.len() + panel.width());
    let room = room.filter(|&room| room >= table::full_width(app));
    let table = table::text(app, room.unwrap_or(width));
    let widths = [table.width(), GAP.len(), panel.width()].map(|width| width as u16);
    let [left, _, right] = Layout::horizontal(widths).areas(body);
    if room.is_some() {
        frame.render_widget(table, left);
        frame.render_widget(panel, right);
    } else {
        frame.render_widget(table, body);
    }

    let footer = vec![
        fit(&position(app), width),
        fit(&speed(status), width),
        fit(&keys(app), width).dim(),
    ];
    frame.render_widget(Text::from(footer), bottom);
}

fn filter(text: &str, width: usize) -> Line<'_> {
    let mut line = Line::from(vec!["filter: ".bold(), text.into()]);
    let hint = "type a city, an item or an id".dim();
    if text.is_empty() && line.width() + hint.width() <= width {
        line.push_span(hint);
    }
    // A line that is aligned to the right loses its start, so the last letter typed stays in view.
    if !text.is_empty() && line.width() > width {
        return line.right_aligned();
    }
    line
}

fn position(app: &App) -> [String; 3] {
    let shown = grouped(app.blotter.len() as u64);
    let rows = match app.selection.row(&app.blotter) {
        Some(row) => format!("row {} of {shown}", grouped(row as u64 + 1)),
        None if app.blotter.len() == 1 => "1 row".into(),
        None => format!("{shown} rows"),
    };
    let value = app.blotter.totals().by_city().iter().sum();
    let all = grouped(app.blotter.source().len() as u64);
    let worth = format!("worth {}", money(value));
    [rows, worth, format!("({all} in all)")]
}

fn speed(status: &Status) -> Vec<String> {
    if status.is_paused {
        return vec!["paused".into()];
    }
    vec![
        format!("{} writes/s", grouped(status.writes_a_second)),
        format!("{} frames/s", status.frames_a_second),
        format!("update {:.2} ms", status.update_time.as_secs_f64() * 1e3),
    ]
}

fn keys(app: &App) -> [&'static str; 6] {
    let (esc, pause) = match app.query.filter.as_str() {
        "" => ("Esc quit", "Space pause"),
        _ => ("Esc clear", "Ctrl-P pause"),
    };
    [
        esc,
        pause,
        "↑↓ select",
        "←→ sort",
        "Enter reverse",
        "Home top",
    ]
}

/// As many of the first `parts` as fit in `width`.
fn fit(parts: &[impl AsRef<str>], width: usize) -> Line<'static> {
    let parts = Vec::from_iter(parts.iter().map(AsRef::as_ref));
    let lines = (1..=parts.len()).map(|count| Line::from(parts[..count].join(GAP)));
    let fitting = lines.take_while(|line| line.width() <= width);
    fitting.last().unwrap_or_default()
}

/// An amount, and one more character for its mark, aligned to the right of `width`.
fn marked(cents: u32, mark: Option<Mark>, width: usize) -> Span<'static> {
    let (arrow, style) = match mark {
        Some(Mark::Up) => ('▲', Style::new().green()),
        Some(Mark::Down) => ('▼', Style::new().red()),
        None => (' ', Style::new()),
    };
    let text = format!("{}{arrow}", money(cents.into()));
    Span::styled(format!("{text:>width$}"), style)
}

/// What was drawn off screen, as text.
pub fn lines(backend: &TestBackend) -> Vec<String> {
    let buffer = backend.buffer();
    let lines = buffer.content.chunks(buffer.area.width.max(1).into());
    let text = lines.map(|cells| String::from_iter(cells.iter().map(|cell| cell.symbol())));
    text.map(|line| line.trim_end().to_owned()).collect()
}

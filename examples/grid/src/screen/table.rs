//! The table of orders, with as many columns as fit.

use ratatui::prelude::*;

use super::marked;
use crate::app::App;
use crate::numbers::{grouped, money};
use crate::order::{CITIES, ITEMS, MAX_PRICE, MAX_QUANTITY, Order};
use crate::query::Column;

/// The order in which columns give way on a narrow screen.
const LEAST_NEEDED_FIRST: [Column; 6] = [
    Column::Quantity,
    Column::Item,
    Column::City,
    Column::Price,
    Column::Value,
    Column::Id,
];
/// The most spaces that a wide screen adds to each column.
const MAX_PADDING: usize = 3;

pub fn full_width(app: &App) -> usize {
    total_width(app, &Column::ALL)
}

/// The titles, and the rows that are in the window.
pub fn text(app: &App, room: usize) -> Text<'static> {
    let columns = columns_that_fit(app, room);
    if columns.is_empty() {
        return "too narrow".into();
    }
    let padding = ((room - total_width(app, &columns)) / columns.len()).min(MAX_PADDING);
    let line = |pointer: &'static str, cell: &dyn Fn(Column, usize) -> Span<'static>| {
        let mut line = Line::from(pointer);
        for (index, &column) in columns.iter().enumerate() {
            let gap = if index == 0 { 0 } else { 1 + padding };
            line.push_span(cell(column, gap + width(app, column)));
        }
        line
    };

    let mut text = Text::from(line(" ", &|column, width| title(app, column, width)).bold());
    let selected = app.selection.row(&app.blotter);
    for (row, order) in app.window.clone().zip(app.blotter.rows(app.window.clone())) {
        let cell = |column, width| cell(app, &order, column, width);
        text.push_line(if selected == Some(row) {
            line(">", &cell).reversed()
        } else {
            line(" ", &cell)
        });
    }
    text
}

/// The column that the table is sorted by is the last to go.
fn columns_that_fit(app: &App, room: usize) -> Vec<Column> {
    let mut leaving = LEAST_NEEDED_FIRST;
    leaving.sort_by_key(|&column| column == app.query.column);
    let mut columns = Column::ALL.to_vec();
    for column in leaving {
        if total_width(app, &columns) > room {
            columns.retain(|&other| other != column);
        }
    }
    columns
}

/// Each column has one character before it: the selection's pointer, or a space.
fn total_width(app: &App, columns: &[Column]) -> usize {
    columns.iter().map(|&column| 1 + width(app, column)).sum()
}

/// Enough for the title with its arrow, and for the longest cell with its mark.
fn width(app: &App, column: Column) -> usize {
    let longest = |names: &[&str]| names.iter().map(|name| name.len()).max().unwrap_or(0);
    let last_id = app.blotter.source().last().map_or(0, |order| order.id);
    let cell = match column {
        Column::Id => last_id.to_string().len(),
        Column::City => longest(&CITIES),
        Column::Item => longest(&ITEMS),
        Column::Quantity => grouped(MAX_QUANTITY.into()).len(),
        Column::Price => money(MAX_PRICE.into()).len() + 1,
        Column::Value => money((MAX_QUANTITY * MAX_PRICE).into()).len() + 1,
    };
    cell.max(column.name().len() + 2)
}

fn title(app: &App, column: Column, width: usize) -> Span<'static> {
    let (arrow, style) = match (column == app.query.column, app.query.descends) {
        (false, _) => ("", Style::new()),
        (true, false) => ("▲ ", Style::new().cyan()),
        (true, true) => ("▼ ", Style::new().cyan()),
    };
    let mut text = format!("{arrow}{}", column.name());
    // Where there is room, the title ends above the last digit, and not above the mark.
    if matches!(column, Column::Price | Column::Value) && text.chars().count() + 2 <= width {
        text.push(' ');
    }
    Span::styled(format!("{text:>width$}"), style)
}

fn cell(app: &App, order: &Order, column: Column, width: usize) -> Span<'static> {
    let text = match column {
        Column::Id => order.id.to_string(),
        Column::City => CITIES[usize::from(order.city)].into(),
        Column::Item => ITEMS[usize::from(order.item)].into(),
        Column::Quantity => grouped(order.quantity.into()),
        Column::Price => return marked(order.price, app.marks.of(order), width),
        Column::Value => return marked(order.value(), app.marks.of(order), width),
    };
    format!("{text:>width$}").into()
}

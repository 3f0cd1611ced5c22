//! The side panel: the total for each city, and the largest orders.

use ratatui::prelude::*;

use super::marked;
use crate::app::App;
use crate::numbers::money;
use crate::order::CITIES;

/// With this width, the panel and the table of a million orders fit in 80 columns.
const MIN_WIDTH: usize = 23;
/// The longest name of a city, and a space.
const CITY_WIDTH: usize = 7;

pub fn text(app: &App) -> Text<'static> {
    let totals = app.blotter.totals().by_city().map(money);
    let widths = totals.iter().map(|total| CITY_WIDTH + total.len());
    let width = widths.fold(MIN_WIDTH, usize::max);

    let mut text = Text::from(Line::from("value by city").bold());
    for (city, total) in CITIES.iter().zip(totals) {
        text.push_line(format!("{city}{total:>0$}", width - city.len()));
    }
    text.push_line("");
    text.push_line(Line::from("largest orders").bold());
    for order in app.blotter.largest() {
        let id = order.id.to_string();
        let value = marked(order.value(), app.marks.of(&order), width - id.len());
        text.push_line(vec![id.into(), value]);
    }
    text
}

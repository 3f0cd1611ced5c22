//! Numbers with units, and Markdown tables that also line up in a terminal.

use std::fmt::{self, Display};

pub const ABSENT: &str = "-";

/// Three significant digits, or all of a longer whole number.
fn digits(number: f64) -> String {
    let decimals = (2.0 - number.log10().floor()).clamp(0.0, 6.0) as usize;
    format!("{number:.decimals$}")
}

fn in_units(ns: f64) -> (f64, &'static str) {
    let units = [(1e9, "s"), (1e6, "ms"), (1e3, "µs")];
    let (scale, unit) = units
        .into_iter()
        .find(|(scale, _)| ns >= scale * 0.9995)
        .unwrap_or((1.0, "ns"));
    (ns / scale, unit)
}

pub fn time(ns: f64) -> String {
    let (number, unit) = in_units(ns);
    format!("{} {unit}", digits(number))
}

pub fn named_time(contender: &str, ns: f64) -> String {
    format!("{} {}", code(contender), time(ns))
}

/// Without trailing zeros, for an axis.
pub fn round_time(ns: f64) -> String {
    let (number, unit) = in_units(ns);
    format!("{} {unit}", number as f32)
}

pub fn kilobytes(bytes: usize) -> String {
    format!("{} kB", digits(bytes as f64 / 1e3))
}

pub fn megabytes(bytes: usize) -> String {
    format!("{} MB", digits(bytes as f64 / 1e6))
}

pub fn ratio(ratio: f64) -> String {
    format!("{}x", digits(ratio))
}

pub fn bold_if(bold: bool, text: String) -> String {
    if bold { format!("**{text}**") } else { text }
}

pub fn code(name: &str) -> String {
    format!("`{name}`")
}

pub struct Table {
    /// The first is the heading.
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(heading: &[&str]) -> Self {
        Self {
            rows: vec![heading.iter().map(|&title| title.into()).collect()],
        }
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = String>) {
        let row: Vec<_> = row.into_iter().collect();
        assert_eq!(row.len(), self.rows[0].len(), "a cell to each column");
        self.rows.push(row);
    }

    pub fn is_empty(&self) -> bool {
        self.rows.len() == 1
    }
}

impl Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = |column: usize| {
            self.rows
                .iter()
                .map(|row| row[column].chars().count())
                .fold(3, usize::max)
        };
        let widths: Vec<_> = (0..self.rows[0].len()).map(width).collect();
        let rule: Vec<_> = widths.iter().map(|&width| "-".repeat(width)).collect();
        for row in [&self.rows[0], &rule].into_iter().chain(&self.rows[1..]) {
            for (cell, width) in row.iter().zip(&widths) {
                write!(f, "| {cell:width$} ")?;
            }
            writeln!(f, "|")?;
        }
        Ok(())
    }
}

//! The user's place in the table.
//!
//! Row numbers go stale with every write, so the selection remembers an order, and finds its row
//! again in each frame. While nothing is selected, the window stays at the top.

use std::ops::Range;

use crate::blotter::Blotter;
use crate::order::{self, Order};

#[derive(Default)]
pub struct Selection {
    /// A copy of the whole order, so that its place can still be found after it is cancelled.
    order: Option<Order>,
    /// The line of the window that it is on.
    line: usize,
}

impl Selection {
    /// `None` if nothing is selected, or while the filter hides the selected order.
    pub fn row(&self, blotter: &Blotter) -> Option<usize> {
        blotter.row_of(&self.order?)
    }

    /// Call this after each update. If the order was cancelled, the next row takes over.
    pub fn follow(&mut self, blotter: &Blotter) {
        let Some(selected) = self.order else { return };
        self.order = order::find(blotter.source(), selected.id)
            .or_else(|| nearest(blotter, blotter.row_of(&selected)?));
    }

    /// Moves down by `rows`, or up if that is negative. The first step down selects the first row.
    pub fn move_by(&mut self, rows: isize, blotter: &Blotter) {
        let (row, line, rows) = match self.row(blotter) {
            Some(row) => (row, self.line, rows),
            None if rows > 0 => (0, 0, rows - 1),
            None => return,
        };
        self.order = nearest(blotter, row.saturating_add_signed(rows));
        self.line = line.saturating_add_signed(rows);
    }

    /// The rows for a window of `lines` lines. The selected row keeps its line, as long as the
    /// window can stay full.
    pub fn scroll(&mut self, blotter: &Blotter, lines: usize) -> Range<usize> {
        let Some(row) = self.row(blotter) else {
            return 0..lines;
        };
        let top = row.saturating_sub(self.line.min(lines.saturating_sub(1)));
        let top = top.min(blotter.len().saturating_sub(lines));
        self.line = row - top;
        top..top + lines
    }
}

/// The order in `row`, or the last one if the table is shorter.
fn nearest(blotter: &Blotter, row: usize) -> Option<Order> {
    let row = row.min(blotter.len().checked_sub(1)?);
    blotter.rows(row..row + 1).next()
}

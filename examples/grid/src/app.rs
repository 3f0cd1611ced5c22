//! The reader's state, and what the keys do to it.

use std::ops::Range;
use std::time::Instant;

use chunk_list::Snapshot;
use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::blotter::Blotter;
use crate::marks::Marks;
use crate::order::Order;
use crate::query::Query;
use crate::selection::Selection;

pub struct App {
    /// Takes effect at the next [`update`](Self::update).
    pub query: Query,
    pub blotter: Blotter,
    pub selection: Selection,
    pub marks: Marks,
    /// The rows of the table that are on the screen. It may reach past the last row.
    pub window: Range<usize>,
}

#[derive(Debug, PartialEq)]
pub enum Command {
    Pause,
    Quit,
}

impl App {
    pub fn new(orders: Snapshot<Order>, query: Query) -> Self {
        Self {
            blotter: Blotter::new(orders, query.clone()),
            query,
            selection: Selection::default(),
            marks: Marks::default(),
            window: 0..0,
        }
    }

    /// Prepares a frame that has room for `lines` rows.
    pub fn update(&mut self, orders: Snapshot<Order>, lines: usize, time: Instant) {
        let before = self.blotter.source().clone();
        self.blotter.update(orders, &self.query);
        self.selection.follow(&self.blotter);
        self.window = self.selection.scroll(&self.blotter, lines);
        let rows = self.blotter.rows(self.window.clone());
        let shown = rows.chain(self.blotter.largest());
        self.marks.update(&before, shown, time);
    }

    /// Acts on a key, or returns the command that it stands for.
    pub fn press(&mut self, key: KeyEvent) -> Option<Command> {
        let has_control = key.modifiers.contains(KeyModifiers::CONTROL);
        let page = self.window.len() as isize;
        let query = &mut self.query;
        match key.code {
            KeyCode::Char('c') if has_control => return Some(Command::Quit),
            KeyCode::Char('p') if has_control => return Some(Command::Pause),
            KeyCode::Esc if query.filter.is_empty() => return Some(Command::Quit),
            KeyCode::Char(' ') if query.filter.is_empty() => return Some(Command::Pause),
            KeyCode::Esc => query.filter.clear(),
            KeyCode::Char(letter) if !has_control => query.filter.push(letter),
            KeyCode::Backspace => drop(query.filter.pop()),
            KeyCode::Left | KeyCode::BackTab => query.column = query.column.beside(-1),
            KeyCode::Right | KeyCode::Tab => query.column = query.column.beside(1),
            KeyCode::Enter => query.descends = !query.descends,
            KeyCode::Up => self.selection.move_by(-1, &self.blotter),
            KeyCode::Down => self.selection.move_by(1, &self.blotter),
            KeyCode::PageUp => self.selection.move_by(-page, &self.blotter),
            KeyCode::PageDown => self.selection.move_by(page, &self.blotter),
            KeyCode::Home => self.selection = Selection::default(),
            KeyCode::End => self.selection.move_by(isize::MAX, &self.blotter),
            _ => {}
        }
        None
    }
}

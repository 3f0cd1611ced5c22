//! The editor on a backend: a snapshot for each undo step, and a diff for each save.

use std::ops::Range;
use std::sync::Arc;

use chunk_list::Change;
use chunk_list::prelude::*;

use super::document::{Document, History, Journal, Save};
use super::trace::Patch;
use super::traces::apply_to_list;
use crate::contenders::Backend;

pub struct OnList<L> {
    list: Arc<L>,
    history: History<Snapshot<char>>,
}

impl<L: Backend<char>> OnList<L> {
    fn edit(&mut self) -> &L {
        self.history.push(self.list.snapshot());
        &self.list
    }
}

impl<L: Backend<char>> Document for OnList<L> {
    const NAME: &str = L::NAME;
    type Clip = Snapshot<char>;

    fn open(text: Vec<char>) -> (Self, Save) {
        let (list, history) = (Arc::new(L::from(text)), History::new());
        let (shared, mut saved) = (Arc::clone(&list), list.snapshot());
        let save = move |journal: &mut Journal| {
            let now = shared.snapshot();
            for Change { old, new } in saved.diff(&now) {
                journal.write(new.start..new.start + old.len(), now.range(new));
            }
            saved = now;
        };
        (Self { list, history }, Box::new(save))
    }

    fn apply(&mut self, patch: &Patch) {
        apply_to_list(self.edit(), patch);
    }

    fn cut(&mut self, range: Range<usize>) -> Snapshot<char> {
        self.edit().remove_range(range)
    }

    fn paste(&mut self, at: usize, clip: &Snapshot<char>) {
        self.edit().insert_snapshot(at, clip).expect("in bounds");
    }

    fn undo(&mut self) {
        self.list.restore(&self.history.pop());
    }

    fn text(&self) -> Vec<char> {
        self.list.to_vec()
    }
}

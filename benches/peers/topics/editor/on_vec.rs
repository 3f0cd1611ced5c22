//! The editor on a `Vec` in a `RwLock`.

use std::mem;
use std::ops::Range;
use std::sync::Arc;

use parking_lot::RwLock;

use super::document::{Document, History, Journal, Save};
use super::trace::Patch;

/// With `SNAPSHOTS`, an undo step is a copy of the text. Without, it is the inverse of the edit,
/// which a user must write by hand, and no old version can be read. Either way, each edit also
/// notes itself for the saver.
pub struct OnVec<const SNAPSHOTS: bool> {
    shared: Arc<RwLock<Buffer>>,
    /// The range that would undo each edit, and the text that would take its place.
    history: History<(Range<usize>, Vec<char>)>,
}

struct Buffer {
    text: Vec<char>,
    unsaved: Journal,
}

impl Buffer {
    fn replace(&mut self, range: Range<usize>, inserted: &[char]) {
        self.unsaved.write(range.clone(), inserted);
        match (range.len(), inserted) {
            (0, &[typed]) => self.text.insert(range.start, typed),
            _ => drop(self.text.splice(range, inserted.iter().copied())),
        }
    }
}

impl<const SNAPSHOTS: bool> OnVec<SNAPSHOTS> {
    fn edit(&mut self, range: Range<usize>, inserted: &[char]) {
        let mut buffer = self.shared.write();
        let kept = match SNAPSHOTS {
            true => 0..buffer.text.len(),
            false => range.clone(),
        };
        let (_, mut old) = self.history.make_room().unwrap_or_default();
        buffer.text[kept.clone()].clone_into(&mut old);
        let end = kept.end - range.len() + inserted.len();
        self.history.push((kept.start..end, old));
        buffer.replace(range, inserted);
    }
}

impl<const SNAPSHOTS: bool> Document for OnVec<SNAPSHOTS> {
    const NAME: &str = match SNAPSHOTS {
        true => "RwLock<Vec>",
        false => "RwLock<Vec>+undo_log",
    };
    type Clip = Vec<char>;

    fn open(text: Vec<char>) -> (Self, Save) {
        let unsaved = Journal::default();
        let shared = Arc::new(RwLock::new(Buffer { text, unsaved }));
        let (buffer, history) = (Arc::clone(&shared), History::new());
        let save = move |journal: &mut Journal| {
            let unsaved = mem::take(&mut buffer.write().unsaved);
            journal.append(unsaved);
        };
        (Self { shared, history }, Box::new(save))
    }

    fn apply(&mut self, patch: &Patch) {
        self.edit(
            patch.position..patch.position + patch.deleted,
            &patch.inserted,
        );
    }

    fn cut(&mut self, range: Range<usize>) -> Vec<char> {
        let clip = self.shared.read().text[range.clone()].to_vec();
        self.edit(range, &[]);
        clip
    }

    fn paste(&mut self, at: usize, clip: &Vec<char>) {
        self.edit(at..at, clip);
    }

    fn undo(&mut self) {
        let (range, old) = self.history.pop();
        self.shared.write().replace(range, &old);
    }

    fn text(&self) -> Vec<char> {
        self.shared.read().text.clone()
    }
}

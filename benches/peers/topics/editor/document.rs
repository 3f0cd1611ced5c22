//! What the editor asks of a contender, and the undo history and the journal that all of them use.

use std::collections::VecDeque;
use std::ops::Range;

use super::trace::Patch;

const UNDO_LEVELS: usize = 1_000;

/// Appends what changed since its last call to a journal.
pub type Save = Box<dyn FnMut(&mut Journal) + Send>;

pub trait Document: Sized {
    const NAME: &str;
    type Clip;

    fn open(text: Vec<char>) -> (Self, Save);
    fn apply(&mut self, patch: &Patch);
    fn cut(&mut self, range: Range<usize>) -> Self::Clip;
    fn paste(&mut self, at: usize, clip: &Self::Clip);
    fn undo(&mut self);
    fn text(&self) -> Vec<char>;
}

/// What the saver has written: ranges, each with the text that took its place.
#[derive(Default)]
pub struct Journal {
    /// A range, and the length of its text in `text`.
    records: Vec<(Range<usize>, usize)>,
    text: Vec<char>,
}

impl Journal {
    pub fn write<'a>(&mut self, range: Range<usize>, text: impl IntoIterator<Item = &'a char>) {
        let before = self.text.len();
        self.text.extend(text);
        self.records.push((range, self.text.len() - before));
    }

    pub fn append(&mut self, later: Self) {
        self.records.extend(later.records);
        self.text.extend(later.text);
    }

    pub fn replay(&self, start: &[char]) -> Vec<char> {
        // A gap buffer, with the text after the gap reversed, since this runs after every round.
        let (mut before, mut after) = (start.to_vec(), Vec::new());
        let mut written = self.text.iter();
        for (range, len) in &self.records {
            match range.end.checked_sub(before.len()) {
                Some(more) => before.extend(after.drain(after.len() - more..).rev()),
                None => after.extend(before.drain(range.end..).rev()),
            }
            before.truncate(range.start);
            before.extend(written.by_ref().take(*len));
        }
        before.extend(after.into_iter().rev());
        before
    }
}

pub struct History<S>(VecDeque<S>);

impl<S> History<S> {
    pub fn new() -> Self {
        Self(VecDeque::new())
    }

    /// The oldest step, if there is no room for another.
    pub fn make_room(&mut self) -> Option<S> {
        (self.0.len() == UNDO_LEVELS).then(|| self.0.pop_front())?
    }

    pub fn push(&mut self, step: S) {
        self.make_room();
        self.0.push_back(step);
    }

    pub fn pop(&mut self) -> S {
        self.0.pop_back().expect("an edit to undo")
    }
}

//! The editor on imbl, in an `ArcSwap`.
//!
//! imbl's `insert` splits and appends, and the seams that this leaves slow every later edit. So the
//! text is two vectors that meet at the cursor, and it is laid out afresh as seams pile up.
//! That is over twenty times as fast as editing one vector. The constants are the best of a sweep.

use std::ops::Range;
use std::sync::Arc;
use std::{iter, mem, ptr};

use arc_swap::ArcSwap;

use super::document::{Document, History, Journal, Save};
use super::trace::Patch;
use crate::contenders::Imbl;

/// The most characters that go one by one, which leaves no seam.
const SHORT: usize = 1_000;
/// The characters for each seam at which the text is laid out afresh.
const CHARS_A_SEAM: usize = 200;

#[derive(Clone, Default)]
struct Text {
    before: Imbl<char>,
    after: Imbl<char>,
    seams: usize,
}

impl Text {
    fn len(&self) -> usize {
        self.before.len() + self.after.len()
    }

    fn leaves(&self) -> impl DoubleEndedIterator<Item = &[char]> {
        self.before.leaves().chain(self.after.leaves())
    }

    fn move_cursor(&mut self, to: usize) {
        let Self { before, after, .. } = self;
        let (from, distance) = (before.len(), before.len().abs_diff(to));
        if distance <= SHORT {
            (to..from).for_each(|_| after.push_front(before.pop_back().expect("in bounds")));
            (from..to).for_each(|_| before.push_back(after.pop_front().expect("in bounds")));
        } else if self.seams * CHARS_A_SEAM > self.len() {
            let mut fresh = Self::default();
            let mut all = self.leaves().flatten().copied();
            fresh.before.extend(all.by_ref().take(to));
            fresh.after.extend(all);
            *self = fresh;
        } else {
            self.seams += 1;
            if to < from {
                let passed = self.before.split_off(to);
                let rest = mem::replace(&mut self.after, passed);
                self.after.append(rest);
            } else {
                let rest = self.after.split_off(distance);
                self.before.append(mem::replace(&mut self.after, rest));
            }
        }
    }
}

/// The version that an edit swaps out is its undo snapshot. There is one writer, so no mutex.
pub struct OnImbl {
    published: Arc<ArcSwap<Text>>,
    history: History<Arc<Text>>,
}

impl OnImbl {
    fn edit<R>(&mut self, cursor: usize, edit: impl FnOnce(&mut Text) -> R) -> R {
        let mut next = Text::clone(&self.published.load());
        next.move_cursor(cursor);
        let result = edit(&mut next);
        self.history.push(self.published.swap(Arc::new(next)));
        result
    }
}

/// The characters in the leaves that both walks begin with.
fn shared_len<'a>(
    old: impl Iterator<Item = &'a [char]>,
    new: impl Iterator<Item = &'a [char]>,
) -> usize {
    let shared = iter::zip(old, new).take_while(|&(old, new)| ptr::eq(old, new));
    shared.map(|(leaf, _)| leaf.len()).sum()
}

impl Document for OnImbl {
    const NAME: &str = "ArcSwap<imbl::Vector>";
    type Clip = Imbl<char>;

    fn open(text: Vec<char>) -> (Self, Save) {
        let published = Arc::new(ArcSwap::from_pointee(Text {
            before: text.into(),
            ..Text::default()
        }));
        let (shared, mut saved) = (Arc::clone(&published), published.load_full());
        let save = move |journal: &mut Journal| {
            let now = shared.load_full();
            // imbl has no diff, but the leaves that two versions share can be told by address.
            let front = shared_len(saved.leaves(), now.leaves());
            let back = shared_len(saved.leaves().rev(), now.leaves().rev());
            let back = back.min(saved.len().min(now.len()) - front);
            let changed = now.leaves().flatten().skip(front);
            journal.write(
                front..saved.len() - back,
                changed.take(now.len() - front - back),
            );
            saved = now;
        };
        let history = History::new();
        (Self { published, history }, Box::new(save))
    }

    fn apply(&mut self, patch: &Patch) {
        self.edit(patch.position + patch.deleted, |Text { before, .. }| {
            match patch.deleted <= SHORT {
                true => (0..patch.deleted).for_each(|_| _ = before.pop_back()),
                false => before.truncate(patch.position),
            }
            before.extend(patch.inserted.iter().copied());
        });
    }

    fn cut(&mut self, range: Range<usize>) -> Imbl<char> {
        self.edit(range.end, |text| text.before.split_off(range.start))
    }

    fn paste(&mut self, at: usize, clip: &Imbl<char>) {
        self.edit(at, |text| text.before.append(clip.clone()));
    }

    fn undo(&mut self) {
        self.published.store(self.history.pop());
    }

    fn text(&self) -> Vec<char> {
        self.published.load().leaves().flatten().copied().collect()
    }
}

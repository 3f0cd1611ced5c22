//! Many splices as one edit.

use super::{Outline, Store};
use crate::page::{Editor, Element, Exchange, Incoming, Mode, Removed};
use std::ops::Range;

impl<T: Element> Store<T> {
    /// As `splice_each`, for a store that no list holds, such as a snapshot's.
    pub(crate) fn splice_all(&mut self, changes: &[(Range<usize>, usize)], inserted: Vec<T>) {
        let editor = &mut Editor::new(Mode::in_place());
        let Some(mut copy) = self.clone_if_shared(editor) else {
            return self.splice_each(changes, inserted, editor);
        };
        let middle = changes[changes.len() / 2].0.start;
        let page = self.view().pages(middle..self.len).next();
        let editor = &mut Editor::new(Mode::on_a_copy_of(page.map(|(page, ..)| page)));
        copy.splice_each(changes, inserted, editor);
        *self = copy;
    }

    /// Makes the splices that `changes` gives: ranges that ascend, each with the number of `inserted`
    /// elements that go there. Two ranges may touch only if neither gets any. A panic in `Clone` changes
    /// no element.
    pub(crate) fn splice_each(
        &mut self,
        changes: &[(Range<usize>, usize)],
        inserted: Vec<T>,
        editor: &mut Editor<T>,
    ) {
        let removed: usize = changes.iter().map(|(range, _)| range.len()).sum();
        let touched = changes.iter().flat_map(|(range, added)| {
            // New elements may go into the page on either side. Pages that go whole need no clone.
            let margin = usize::from(*added > 0);
            let (start, end) = (
                range.start.saturating_sub(margin),
                self.len.min(range.end + margin),
            );
            let front = start..end.min(range.start + added + 1);
            [front.end.max(range.end.saturating_sub(1))..end, front]
        });
        let outline = Outline {
            resizes: true,
            touched: &Vec::from_iter(touched),
            ..Outline::leaving(self.view().len_after(&(0..removed), inserted.len()))
        };
        self.edit(outline, editor, |store, editor| {
            store.make_splices(changes, inserted, editor)
        });
    }

    fn make_splices(
        &mut self,
        changes: &[(Range<usize>, usize)],
        inserted: Vec<T>,
        editor: &mut Editor<T>,
    ) {
        // Removals go first, so that the store is never longer than at the start or the end.
        let nothing = &mut Exchange::new(Incoming::Nothing, Removed::Unwanted);
        for (range, added) in changes.iter().rev() {
            if *added < range.len() {
                self.splice(range.start + added..range.end, nothing, None, editor);
            }
        }
        let (mut inserted, mut old_end, mut new_end) = (inserted.into_iter(), 0, 0);
        for &(ref range, added) in changes {
            let start = new_end + (range.start - old_end);
            (old_end, new_end) = (range.end, start + added);
            let range = start..start + range.len().min(added);
            let (mut one, mut many);
            let incoming = match added {
                0 => continue,
                1 => {
                    one = inserted.next();
                    Incoming::One(&mut one)
                }
                _ => {
                    many = Vec::from_iter(inserted.by_ref().take(added)).into_iter();
                    Incoming::Many(&mut many)
                }
            };
            let exchange = &mut Exchange::new(incoming, Removed::Unwanted);
            self.splice(range, exchange, None, editor);
        }
    }
}

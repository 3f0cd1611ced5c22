//! Many splices of a store that no lock guards, such as a snapshot's.

use super::Store;
use crate::page::{Editor, Element, Exchange, Incoming, Mode, Removed};
use std::ops::Range;

impl<T: Element> Store<T> {
    /// Makes the splices that `changes` gives: ranges that ascend and never touch, each with the
    /// number of `inserted` elements that go there. A panic in `Clone` changes no element.
    pub(crate) fn splice_all(&mut self, changes: &[(Range<usize>, usize)], inserted: Vec<T>) {
        let removed: usize = changes.iter().map(|(range, _)| range.len()).sum();
        let len = self.view().len_after(&(0..removed), inserted.len());
        let editor = &mut Editor::new(Mode::in_place());
        if self.clone_if_shared(editor).is_some() || !self.size_suits(len) {
            let (mut copy, middle) = (self.clone(), changes[changes.len() / 2].0.start);
            let page = self.view().pages(middle..self.len).next();
            let editor = &mut Editor::new(Mode::on_a_copy_of(page.map(|(page, ..)| page)));
            copy.grow_for(len, editor);
            copy.splice_each(changes, inserted, editor);
            *self = copy;
        } else {
            self.defragment(editor);
            for (range, _) in changes {
                let around = range.start.saturating_sub(1)..self.len.min(range.end + 1);
                self.own_first(around, editor);
            }
            self.splice_each(changes, inserted, editor);
        }
    }

    fn splice_each(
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
        self.keep_size(editor);
        self.settle(editor);
    }
}

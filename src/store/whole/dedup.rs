//! Removal of repeated neighbours.

use crate::page::{Editor, Element};
use crate::store::{Store, View};

impl<T: Element + PartialEq> View<'_, T> {
    /// Whether `Vec::dedup` keeps each element. It compares each with the last one that it kept.
    fn firsts_of_runs(self) -> Vec<bool> {
        let (mut marks, mut kept) = (Vec::with_capacity(self.len()), None);
        for slice in self.slices(0..self.len()) {
            marks.extend(slice.iter().map(|element| {
                let repeats = kept.is_some_and(|kept| T::eq(element, kept));
                kept = if repeats { kept } else { Some(element) };
                !repeats
            }));
        }
        marks
    }
}

impl<T: Element + PartialEq> Store<T> {
    /// A panic in `==` or `Clone` changes nothing.
    pub(crate) fn dedup(&mut self, editor: &mut Editor<T>) {
        let marks = self.view().firsts_of_runs();
        if !marks.contains(&false) {
            return;
        }
        let (chunk_size, mut marks) = (self.chunk_size, marks.into_iter());
        let elements = self.take_all(editor).into_iter();
        let (kept, repeats) = elements.partition(|_| marks.next() == Some(true));
        crate::scope::discard_all::<T>(repeats);
        self.pack(kept, chunk_size, editor);
    }
}

//! Edits of one page. They move elements where the page is owned, and clone them where it is not.

use super::{Editor, Element, Exchange, Incoming, Page, Removed, Run, RunMut};
use crate::tree::{Leaf, Splice};
use std::ops::Range;

impl<T: Element> Page<T> {
    /// A page of the next `count` incoming elements.
    pub(crate) fn build(
        count: usize,
        incoming: &mut Incoming<'_, T>,
        editor: &mut Editor<T>,
    ) -> Self {
        let capacity = editor.first_capacity(count);
        let spare = (editor.mode.swap_spare(None)).filter(|spare| spare.capacity() == capacity);
        let mut run = spare.unwrap_or_else(|| Run::with_capacity(capacity));
        incoming.insert_into(&mut run.edit(), 0, count);
        run.into()
    }

    /// Appends clones of the elements at `positions` to `run`.
    pub(super) fn clone_into(&self, positions: Range<usize>, run: &mut RunMut<'_, T>) {
        match self.as_flat() {
            Some(slice) => run.extend_from_slice(&slice[positions]),
            None => {
                let mut picks = self.picks(positions);
                run.extend_with(picks.len(), |_| {
                    picks.next().expect("it has that many").clone()
                });
            }
        }
    }

    /// Gives clones of the elements at `positions` to `removed`.
    #[inline]
    pub(super) fn clone_out(&self, positions: Range<usize>, removed: &mut Removed<'_, T>) {
        if removed.is_wanted() {
            (self.slices(positions)).for_each(|slice| removed.clone_from(slice));
        }
    }

    /// An owned page with clones of the same elements, and `capacity` slots.
    pub(crate) fn copy(&self, capacity: usize) -> Self {
        let mut run = Run::with_capacity(capacity);
        self.clone_into(0..self.len(), &mut run.edit());
        run.into()
    }

    /// A page of the elements at `positions` alone.
    pub(crate) fn part(&self, positions: Range<usize>) -> Self {
        match *self {
            Self::Flat { ref run, start, .. }
                if self.may_hide() && self.can_afford(positions.len()) =>
            {
                let (start, len) = (start + positions.start as u16, positions.len() as u16);
                Self::Flat {
                    run: run.clone(),
                    start,
                    len,
                }
            }
            _ => {
                let mut run = Run::with_capacity(positions.len());
                self.clone_into(positions, &mut run.edit());
                run.into()
            }
        }
    }

    /// Gives the page a run of its own, with no hidden elements and with room for `len`, and lends that
    /// run. After changing its length, call `set_len`.
    #[inline(never)]
    fn own_with_room(&mut self, len: usize, editor: &Editor<T>) -> RunMut<'_, T> {
        debug_assert!(
            editor.mode.may_clone() || self.is_owned(),
            "a clone that panicked here would lose elements"
        );
        let capacity = if len > self.len() {
            editor.roomy_capacity(len)
        } else {
            self.len()
        };
        if !self.is_owned() {
            *self = self.copy(capacity);
        }
        let mut run = self.trim();
        if run.capacity() < len {
            run.reallocate(capacity);
        }
        run
    }

    pub(crate) fn own(&mut self, editor: &Editor<T>) {
        self.own_with_room(0, editor);
    }

    /// Discards the hidden elements of an owned page, and lends its run. After changing its length, call
    /// `set_len`.
    pub(crate) fn trim(&mut self) -> RunMut<'_, T> {
        let Self::Flat { run, start, len } = self else {
            unreachable!("an owned page is flat")
        };
        let mut run = run.edit();
        let (start, len) = (usize::from(std::mem::take(start)), usize::from(*len));
        for hidden in [start + len..run.len(), 0..start] {
            Removed::Unwanted.take_from(&mut run, hidden);
        }
        run
    }

    /// Makes `change`, which must not leave the page empty.
    #[inline]
    pub(crate) fn splice(
        &mut self,
        change: Splice,
        exchange: &mut Exchange<'_, T>,
        editor: &mut Editor<T>,
    ) {
        if editor.mode.patches(self) {
            return self.splice_shared(change, exchange, editor);
        }
        let Splice { range, added } = change;
        let len = self.len() - range.len() + added;
        let mut run = match self.get_mut() {
            Some(run) if len <= run.capacity() => run,
            _ => self.own_with_room(len, editor),
        };
        run.parts().0.set_frozen(false);
        if let (Incoming::One(Some(new)), Removed::One(old), 1, 1) = (
            &mut exchange.incoming,
            &mut exchange.removed,
            range.len(),
            added,
        ) {
            std::mem::swap(new, &mut run.parts().1[range.start]);
            return exchange
                .incoming
                .give(1, |replaced| std::mem::swap(replaced, old));
        }
        exchange.removed.take_from(&mut run, range.clone());
        exchange.incoming.insert_into(&mut run, range.start, added);
        self.set_len(len);
    }

    /// Hands every element to `removed`.
    pub(crate) fn surrender(mut self, removed: &mut Removed<'_, T>, editor: &mut Editor<T>) {
        let len = self.len();
        if !self.is_owned() {
            return self.clone_out(0..len, removed);
        }
        removed.take_from(&mut self.trim(), 0..len);
        if let Self::Flat { run, .. } = self {
            editor.mode.swap_spare(Some(run));
        }
    }

    /// Splits into two pages, neither empty, and returns the second.
    pub(crate) fn split_off(&mut self, at: usize, editor: &mut Editor<T>) -> Self {
        let len = self.len();
        if editor.mode.patches(self) {
            // Both halves share the same runs, so that a split clones nothing.
            let mut back = self.clone();
            let nothing = &mut Exchange::new(Incoming::Nothing, Removed::Unwanted);
            back.splice_shared(Splice::removal(0..at), nothing, editor);
            self.splice_shared(Splice::removal(at..len), nothing, editor);
            return back;
        }
        let mut front = self.own_with_room(0, editor);
        let mut back = Run::with_capacity(editor.roomy_capacity(len - at));
        back.edit().take_from(&mut front, at);
        if front.capacity() > editor.roomy_capacity(at) + 16 {
            front.reallocate(editor.roomy_capacity(at));
        }
        self.set_len(at);
        back.into()
    }

    /// Moves or clones the elements to the end of `run`.
    pub(crate) fn pour_into(mut self, run: &mut RunMut<'_, T>) {
        match self.is_owned() {
            true => run.take_from(&mut self.trim(), 0),
            false => self.clone_into(0..self.len(), run),
        }
    }

    pub(crate) fn absorb(&mut self, next: Self, editor: &mut Editor<T>) {
        let len = self.len() + next.len();
        editor.mode.note_freed_run();
        next.pour_into(&mut self.own_with_room(len, editor));
        self.set_len(len);
    }
}

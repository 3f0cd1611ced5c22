//! Edits of a page that readers may be in, which leave its elements where they are.

use super::run::RunHeader;
use super::{Editor, Element, Exchange, Incoming, Page, Run, Table};
use crate::block::Claim;
use crate::kernel::marks::Marks;
use crate::tree::{Leaf, Splice};
use std::mem::needs_drop;
use std::ops::Range;

/// The most slots that a page of `len` elements may keep alive. Copying plain data is cheap, so
/// there the bound is tighter.
fn allowance<T>(len: usize) -> usize {
    if needs_drop::<T>() {
        3 * len
    } else {
        len + len / 2 + 8
    }
}

impl<T: Element> Page<T> {
    /// The slots that the page keeps alive, or will once its log is full.
    fn footprint(&self) -> usize {
        match self {
            Self::Flat { run, .. } => run.len(),
            Self::Patched { table, .. } => table.footprint(),
        }
    }

    /// Whether a page of `len` elements may keep this page's runs alive.
    pub(super) fn can_afford(&self, len: usize) -> bool {
        self.footprint() <= allowance::<T>(len)
    }

    /// As [`Self::splice`], in a draft.
    pub(super) fn splice_shared(
        &mut self,
        change: Splice,
        exchange: &mut Exchange<'_, T>,
        editor: &mut Editor<T>,
    ) {
        let Splice { range, added } = change;
        let (len, Exchange { incoming, removed }) = (self.len() - range.len() + added, exchange);
        let is_affordable = self.can_afford(len);
        let in_same_run = is_affordable.then(|| self.with_new_bounds(&range, added, incoming));
        let edited = (in_same_run.flatten())
            .or_else(|| {
                let may_patch = is_affordable && self.suits_a_table(&range, added, editor);
                may_patch.then(|| self.patched(&range, added, incoming, editor))?
            })
            .unwrap_or_else(|| self.copied(&range, added, incoming, editor));
        self.clone_out(range, removed);
        *self = edited;
    }

    /// The edited page, if the edit only shortens it at an end, or appends to a run with room.
    #[inline]
    fn with_new_bounds(
        &self,
        range: &Range<usize>,
        added: usize,
        incoming: &mut Incoming<'_, T>,
    ) -> Option<Self> {
        let len = (self.len() - range.len() + added) as u16;
        let (run, start) = match *self {
            Self::Patched { ref table, .. } => {
                let is_at_end = added == 0 && range.end == self.len();
                return is_at_end.then(|| Self::Patched {
                    table: table.clone(),
                    len,
                });
            }
            Self::Flat { ref run, start, .. } => (run, start),
        };
        let (run, start) = match added {
            0 if range.end == self.len() => (run.clone(), start),
            0 if range.start == 0 => (run.clone(), start + range.end as u16),
            1.. if range.start == self.len() => {
                let fits = |run: &Run<T>| {
                    run.len() == usize::from(start) + self.len() && added <= run.room()
                };
                let mut claim = fits(run)
                    .then(|| run.extension())?
                    .filter(|claim| fits(claim.block()))?;
                incoming.give(added, |element| _ = claim.append(element));
                (claim.into_block(), start)
            }
            _ => return None,
        };
        Some(Self::Flat { run, start, len })
    }

    fn suits_a_table(&self, range: &Range<usize>, added: usize, editor: &Editor<T>) -> bool {
        // A copy of such a page is hardly larger than a table, and faster to read.
        let is_small_and_shifts = !needs_drop::<T>() && size_of::<T>() <= 4 && range.len() != added;
        // A run that pushes have filled grows as a `Vec` does.
        let outgrows = || editor.appends && self.whole_run().is_some_and(|run| run.room() < added);
        !is_small_and_shifts && !outgrows()
    }

    /// Shows the same elements through a table of this list's own, with room for an overwrite.
    pub(crate) fn give_table(&mut self, editor: &mut Editor<T>) {
        let log = self.log_for(self.len(), 1).or_else(|| {
            *self = self.copied(&(0..0), 0, &mut Incoming::Nothing, editor);
            self.log_for(self.len(), 1)
        });
        *self = self.with_table(&(0..0), log.map(Claim::into_block), 0..0, editor);
    }

    /// A claim on a log for the next table, with `added` free slots, if a page of `len` elements
    /// can afford one.
    fn log_for(&self, len: usize, added: usize) -> Option<Claim<RunHeader<T>, T>> {
        let affordable = allowance::<T>(len).checked_sub(self.footprint())?;
        let Some(log) = self.table().and_then(Table::log) else {
            // The page is cloned when its log fills, so a log of a third costs three clones an edit.
            // It is also small enough that both halves of a split can afford it.
            let share = if needs_drop::<T>() { 3 } else { 8 };
            let capacity = (len / share + 4).max(added).min(affordable);
            return (added <= capacity).then(|| Run::with_capacity(capacity).claim())?;
        };
        if log.room() < added {
            return None;
        }
        // Another list, or the other half of a split, may hold the claim on this log.
        let copy = || {
            let mut copy = Run::with_capacity(log.capacity());
            copy.edit().extend_from_slice(log.as_slice());
            copy.claim()
        };
        log.extension()
            .or_else(copy)
            .filter(|claim| added <= claim.block().room())
    }

    /// The edited page, if its log has room.
    fn patched(
        &self,
        range: &Range<usize>,
        added: usize,
        incoming: &mut Incoming<'_, T>,
        editor: &Editor<T>,
    ) -> Option<Self> {
        if added == 0 {
            return Some(self.with_table(range, None, 0..0, editor));
        }
        let mut log = self.log_for(self.len() - range.len() + added, added)?;
        let first = log.block().len();
        incoming.give(added, |element| _ = log.append(element));
        Some(self.with_table(range, Some(log.into_block()), first..first + added, editor))
    }

    /// A page that shows only the elements that `marks` keeps and clones none, if this one is
    /// patched and can afford the hidden ones.
    pub(crate) fn hiding(&self, marks: &Marks, editor: &Editor<T>) -> Option<Self> {
        let len = marks.kept_count();
        let may_patch = editor.mode.patches(self) && self.may_hide() && self.can_afford(len);
        if !may_patch || !self.suits_a_table(&(len..self.len()), 0, editor) {
            return None;
        }
        let mut table = Table::patch(self, &(0..0), None, 0..0, editor.mode.draft());
        let mut entries = table.edit();
        marks.partition(entries.parts().1, &mut Vec::new());
        entries.truncate(len);
        let len = len as u16;
        Some(Self::Patched { table, len })
    }

    /// Shows the `added` slots of `log` in place of `range`.
    fn with_table(
        &self,
        range: &Range<usize>,
        log: Option<Run<T>>,
        added: Range<usize>,
        editor: &Editor<T>,
    ) -> Self {
        let len = (self.len() - range.len() + added.len()) as u16;
        let table = Table::patch(self, range, log, added, editor.mode.draft());
        Self::Patched { table, len }
    }

    /// A flat page with clones of all but `range`, and the incoming elements there.
    #[inline(never)]
    fn copied(
        &self,
        range: &Range<usize>,
        added: usize,
        incoming: &mut Incoming<'_, T>,
        editor: &mut Editor<T>,
    ) -> Self {
        let mut run = Run::with_capacity(editor.first_capacity(self.len() - range.len() + added));
        let mut filling = run.edit();
        self.clone_into(0..range.start, &mut filling);
        incoming.insert_into(&mut filling, range.start, added);
        self.clone_into(range.end..self.len(), &mut filling);
        editor.mode.note_freed_run();
        run.into()
    }
}

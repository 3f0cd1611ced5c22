//! Edits of a page that readers may be in, which leave its elements where they are.

use super::{Editor, Element, Exchange, Incoming, Page, Run, Table};
use crate::tree::{Change, Leaf};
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

    /// As [`Self::splice`], in a draft.
    pub(super) fn splice_shared(
        &mut self,
        change: Change,
        exchange: &mut Exchange<'_, T>,
        editor: &mut Editor<T>,
    ) {
        let Change { range, added } = change;
        let (len, Exchange { incoming, removed }) = (self.len() - range.len() + added, exchange);
        let is_affordable = self.footprint() <= allowance::<T>(len);
        let edited = if is_affordable && self.is_at_an_end(&range, added, incoming) {
            None
        } else {
            let may_patch = is_affordable && self.suits_a_table(&range, added, editor);
            let patched = may_patch.then(|| self.patched(&range, added, incoming, editor));
            Some(
                patched
                    .flatten()
                    .unwrap_or_else(|| self.copied(&range, added, incoming, editor)),
            )
        };
        self.clone_out(range.clone(), removed);
        match (edited, &mut *self) {
            (Some(edited), _) => *self = edited,
            (None, Self::Flat { start, .. }) if range.start == 0 => *start += range.end as u16,
            (None, _) => {}
        }
        self.set_len(len);
    }

    /// Whether the edit needs only new bounds. If so, the incoming elements are now after the last.
    #[inline]
    fn is_at_an_end(
        &self,
        range: &Range<usize>,
        added: usize,
        incoming: &mut Incoming<'_, T>,
    ) -> bool {
        match self {
            _ if added == 0 && range.end == self.len() => true,
            Self::Flat { .. } if added == 0 => range.start == 0,
            Self::Flat { run, start, .. } if range.start == self.len() => {
                let appender = run.appender(usize::from(*start) + self.len());
                let Some(mut appender) = appender.filter(|_| added <= run.room()) else {
                    return false;
                };
                incoming.give(added, |element| _ = appender.append(element));
                true
            }
            _ => false,
        }
    }

    fn suits_a_table(&self, range: &Range<usize>, added: usize, editor: &Editor<T>) -> bool {
        // Such a page is hardly longer than its table would be, and faster to read.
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
        *self = self.with_table(&(0..0), log, 0..0, editor);
    }

    fn log(&self) -> Option<&Run<T>> {
        self.table()?.log()
    }

    /// A log with `added` free slots, if a page of `len` elements can afford one.
    fn log_for(&self, len: usize, added: usize) -> Option<Run<T>> {
        let affordable = allowance::<T>(len).checked_sub(self.footprint())?;
        // A third makes it three clones an edit, and leaves room to split the page without any.
        let share = if needs_drop::<T>() { 3 } else { 8 };
        let capacity = (len / share + 4).max(added).min(affordable);
        match self.log() {
            Some(log) => (added <= log.room()).then(|| log.clone()),
            None => (added <= capacity).then(|| Run::with_capacity(capacity)),
        }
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
            return Some(self.with_table(range, self.log().cloned(), 0..0, editor));
        }
        let log = self.log_for(self.len() - range.len() + added, added)?;
        let mut claim = log.claim();
        let first = Some(log.len()).filter(|_| added <= log.room())?;
        incoming.give(added, |element| _ = claim.append(element));
        drop(claim);
        Some(self.with_table(range, Some(log), first..first + added, editor))
    }

    /// Shows the `added` slots of `log` in place of `range`.
    fn with_table(
        &self,
        range: &Range<usize>,
        log: Option<Run<T>>,
        added: Range<usize>,
        editor: &Editor<T>,
    ) -> Self {
        let drafting = editor.drafting.as_ref().expect("only a draft patches");
        let len = (self.len() - range.len() + added.len()) as u16;
        let table = Table::patch(self, range, log, added, drafting);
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
        editor.note_freed_run();
        run.into()
    }
}

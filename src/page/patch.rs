//! Edits of a page that readers may be in, which leave its elements where they are.

use super::table::IN_LOG;
use super::{Editor, Element, Exchange, Incoming, Page, Run, Table};
use crate::sync::AtomicU16;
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
            Self::Patched { table, .. } => {
                let sources = table.header();
                sources.base.len() + sources.log.as_ref().map_or(0, Run::capacity)
            }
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
        let len = self.len() - range.len() + added;
        if exchange.removed.is_wanted() {
            (self.slices(range.clone())).for_each(|slice| exchange.removed.clone_from(slice));
        }
        let incoming = &mut exchange.incoming;
        let is_patched = self.footprint() <= allowance::<T>(len)
            && (self.try_slide(&range, added, incoming)
                || (self.suits_a_table(&range, added, editor)
                    && self.try_patch(&range, added, incoming, editor).is_some()));
        if !is_patched {
            self.copy_around(&range, added, incoming, editor);
        }
    }

    /// Makes an edit at either end that needs no new table.
    #[inline]
    fn try_slide(
        &mut self,
        range: &Range<usize>,
        added: usize,
        incoming: &mut Incoming<'_, T>,
    ) -> bool {
        let old_len = self.len();
        match self {
            _ if added == 0 && range.end == old_len => {}
            Self::Flat { start, .. } if added == 0 && range.start == 0 => {
                *start += range.end as u16
            }
            Self::Flat { run, start, .. } if range.start == old_len => {
                let appender = run.appender(usize::from(*start) + old_len);
                let Some(mut appender) = appender.filter(|_| added <= run.room()) else {
                    return false;
                };
                incoming.give(added, |element| _ = appender.append(element));
            }
            _ => return false,
        }
        self.set_len(old_len - range.len() + added);
        true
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
            self.copy_around(&(0..0), 0, &mut Incoming::Nothing, editor);
            self.log_for(self.len(), 1)
        });
        self.install_table(log, &(0..0), 0..0, editor);
    }

    fn log(&self) -> Option<&Run<T>> {
        self.table()?.header().log.as_ref()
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

    fn try_patch(
        &mut self,
        range: &Range<usize>,
        added: usize,
        incoming: &mut Incoming<'_, T>,
        editor: &Editor<T>,
    ) -> Option<()> {
        let (log, slots) = if added == 0 {
            (self.log().cloned(), 0..0)
        } else {
            let log = self.log_for(self.len() - range.len() + added, added)?;
            let mut claim = log.claim();
            let first = Some(log.len()).filter(|_| added <= log.room())?;
            incoming.give(added, |element| _ = claim.append(element));
            drop(claim);
            (Some(log), first..first + added)
        };
        self.install_table(log, range, slots, editor);
        Some(())
    }

    /// Shows the `added` slots of `log` in place of `range`.
    fn install_table(
        &mut self,
        log: Option<Run<T>>,
        range: &Range<usize>,
        added: Range<usize>,
        editor: &Editor<T>,
    ) {
        let drafting = editor.drafting.as_ref().expect("only a draft patches");
        let (old_len, len) = (self.len(), self.len() - range.len() + added.len());
        // Later pushes go straight to the table.
        let room = log
            .as_ref()
            .filter(|_| range.end == old_len)
            .map_or(0, Run::room);
        let base = match &*self {
            Self::Flat { run, .. } => run,
            Self::Patched { table, .. } => &table.header().base,
        };
        let mut table = Table::over(
            base.clone(),
            log,
            drafting.list,
            drafting.generation.clone(),
            len + room,
        );
        let mut filling = table.edit();
        for (kept, is_before) in [(0..range.start, true), (range.end..old_len, false)] {
            match &*self {
                Self::Flat { start, .. } => {
                    let first = start + kept.start as u16;
                    filling.extend_with(kept.len(), |at| AtomicU16::new(first + at as u16));
                }
                Self::Patched { table, .. } => {
                    let entries = table.entries(kept);
                    filling.extend_with(entries.len(), |at| AtomicU16::new(entries[at]));
                }
            }
            if is_before {
                filling.extend_with(added.len(), |at| {
                    AtomicU16::new(IN_LOG | (added.start + at) as u16)
                });
            }
        }
        *self = Self::Patched {
            table,
            len: len as u16,
        };
    }

    /// Gives way to a flat page with clones of all but `range`, and the incoming elements there.
    #[inline(never)]
    fn copy_around(
        &mut self,
        range: &Range<usize>,
        added: usize,
        incoming: &mut Incoming<'_, T>,
        editor: &mut Editor<T>,
    ) {
        let mut run = Run::with_capacity(editor.first_capacity(self.len() - range.len() + added));
        let mut filling = run.edit();
        self.clone_into(0..range.start, &mut filling);
        incoming.insert_into(&mut filling, range.start, added);
        self.clone_into(range.end..self.len(), &mut filling);
        editor.note_freed_run();
        *self = run.into();
    }
}

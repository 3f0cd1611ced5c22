//! Editing in place, and taking it back.
//!
//! A draft that fails is thrown away. An edit in place has no such way out, so it follows two rules:
//!
//! 1. It makes all its clones before its first change: [`own`].
//! 2. If the user's code must run after that, as `Hash` and a transaction's closure do, it keeps what
//!    it removed, and puts that back after a failure: here for one edit, and in [`log`] for several.
//!
//! Each entry point works in a draft too, so callers need not ask which they have.

mod boundaries;
mod log;
mod own;

pub(super) use boundaries::Boundaries;
pub(crate) use log::UndoLog;

use super::Store;
use crate::page::{Editor, Element, Exchange, Incoming, Removed};
use crate::scope::{self, Loose};
use crate::tree::{Splice, Tier};
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

impl<T: Element> Store<T> {
    /// Makes a splice, and then runs `upkeep` with its reach. A panic there undoes the splice.
    pub(super) fn splice_or_undo(
        &mut self,
        range: Range<usize>,
        exchange: &mut Exchange<'_, T>,
        editor: &mut Editor<T>,
        upkeep: impl FnOnce(&mut Self, usize, &mut Editor<T>),
    ) {
        let must_keep = !editor.is_drafting() && !exchange.removed.is_wanted() && !range.is_empty();
        if must_keep && !self.root.owns_page_at(range.start + range.len() / 2) {
            // Moving out what a snapshot shares would clone it all. The old root is a cheaper way back.
            let mut edited = self.clone();
            let reach = edited.splice(range, exchange, editor);
            upkeep(&mut edited, reach, editor);
            return *self = edited;
        }
        let mut kept = Loose(Vec::new());
        let removed = match must_keep {
            true => Removed::Many(&mut kept),
            false => exchange.removed.reborrow(),
        };
        let exchange = &mut Exchange::new(exchange.incoming.reborrow(), removed);
        let added = range.start..range.start + exchange.incoming.as_slice().len();
        let reach = self.splice(range, exchange, editor);
        let put_back = |store: &mut Self, editor: &mut Editor<T>| match &mut exchange.removed {
            Removed::Unwanted => store.put_back(added, Incoming::Nothing, editor),
            Removed::One(old) => store.put_back(added, Incoming::One(old), editor),
            Removed::Many(old) => {
                let old = &mut std::mem::take(*old).into_iter();
                store.put_back(added, Incoming::Many(old), editor);
            }
        };
        self.or_undo(
            editor,
            |store, editor| upkeep(store, reach, editor),
            put_back,
        );
    }

    /// Runs `upkeep`. If that panics, `undo` takes back the edit before it, and must remove the
    /// filters over what it restores.
    pub(super) fn or_undo<R>(
        &mut self,
        editor: &mut Editor<T>,
        upkeep: impl FnOnce(&mut Self, &mut Editor<T>) -> R,
        undo: impl FnOnce(&mut Self, &mut Editor<T>),
    ) -> R {
        catch_unwind(AssertUnwindSafe(|| upkeep(self, editor))).unwrap_or_else(|panic| {
            if !editor.is_drafting() {
                undo(self, editor);
                self.try_mend_index(0..self.len, editor);
            }
            resume_unwind(panic)
        })
    }

    /// As `refresh_index`, after a failure. If `Hash` panics, those elements are left to be scanned,
    /// and the caller hears of the first failure alone.
    fn try_mend_index(&mut self, range: Range<usize>, editor: &mut Editor<T>) {
        let mended = catch_unwind(AssertUnwindSafe(|| self.refresh_index(range, editor)));
        mended.unwrap_or_else(scope::discard);
    }

    /// Takes back a splice in place that put the elements at `range` where `removed` were. Runs
    /// none of the user's code.
    fn put_back(&mut self, range: Range<usize>, removed: Incoming<'_, T>, editor: &mut Editor<T>) {
        let restored = range.start..range.start + removed.as_slice().len();
        self.splice_owned(range, removed, editor);
        self.forget_filters(restored, editor);
    }

    /// A splice that clones nothing in place. Each end of `range` must lie in an owned page or
    /// between two pages.
    pub(super) fn splice_owned(
        &mut self,
        range: Range<usize>,
        incoming: Incoming<'_, T>,
        editor: &mut Editor<T>,
    ) {
        let added = incoming.as_slice().len();
        let len = self.view().len_after(&range, added);
        self.begin(editor, len, range.start == self.len);
        editor.mark_under_way();
        let exchange = &mut Exchange::new(incoming, Removed::Unwanted);
        (self.root).splice(Tier::Chunks, Splice { range, added }, exchange, editor);
        self.len = len;
    }
}

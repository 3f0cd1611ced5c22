//! Access to a list that no other thread is changing. Every compound operation is written on it.
//!
//! | private method | what it changes |
//! |---|---|
//! | `replace_one` | inserts, removes or replaces a single element |
//! | `replace_many` | replaces a range with the elements of a `Vec` |
//! | `paste` | replaces a range with a snapshot, whose pages it shares |
//! | `insert_placed` | inserts one element, where the caller already knows whether the list stays sorted |
//! | `edit_store` | runs any other edit of the store that is sure to change it |
//! | `rewrite` | runs an edit of the whole list, which may turn out to change nothing |
//!
//! `attempt` groups any of these, so that a failure undoes them all.

mod methods;
mod whole;

use crate::error::OutOfBounds;
use crate::list::backend::Placement;
use crate::page::{Editor, Exchange, Incoming, Removed};
use crate::scope;
use crate::snapshot::Snapshot;
use crate::store::{Order, Rollback, Store, View};
use std::cell::RefCell;
use std::marker::PhantomData;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// Exclusive write access to a list, given to the closure of
/// [`transaction`](crate::ChunkListExt::transaction) or
/// [`try_transaction`](crate::ChunkListExt::try_transaction).
///
/// A transaction sees its own edits, and no other thread sees them until it ends. No other write can
/// come in between, so an index from a search stays valid until the transaction itself shifts the
/// elements.
///
/// Its methods give the same answers as the list's, except that its reads return references instead of
/// clones. They [cost](crate::ChunkList#costs) the same too, with these exceptions:
///
/// - `set`, `update`, `pop`, `remove_at` and `splice` return clones, because the originals are kept in
///   case the edits are undone.
/// - `push` always costs a full edit, where the list's is usually O(1), and `position` runs on this
///   thread alone.
/// - Once the transaction has called `snapshot`, `move_index` or a method that edits the whole list,
///   such as `retain` or `sort_by`, a `CoarseList` keeps its old state as a snapshot would. From then
///   on it clones each page that the transaction edits, once.
///
/// ```
/// use chunk_list::prelude::*;
///
/// let jobs = EpochList::from(["lint", "build", "test"]);
/// jobs.transaction(|jobs| {
///     if let Some(index) = jobs.position(|job| job.starts_with('t')) {
///         let urgent = jobs.remove_at(index).unwrap();
///         jobs.insert(0, urgent).unwrap();
///     }
/// });
/// assert_eq!(jobs.to_vec(), ["test", "lint", "build"]);
/// ```
///
/// # Panics
/// If an element's `Clone` panics during an edit, or the closure of a method such as `retain` or
/// `sort_by` does, the transaction cannot go on. If you catch that panic, the next use of the
/// transaction panics again, and so does the commit.
pub struct Transaction<'a, T> {
    store: &'a mut Store<T>,
    editor: &'a mut Editor<T>,
    /// `Some` while the user's closure runs.
    rollback: Option<&'a RefCell<Rollback<T>>>,
    progress: Progress,
    /// Only this thread's scope can put off a destructor, or detect a call back into the list.
    this_thread: PhantomData<*const ()>,
}

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Unchanged,
    /// Seen only after a panic, which may have left a draft half edited.
    Editing,
    Changed,
}

impl<'a, T: Clone + Send + Sync + 'static> Transaction<'a, T> {
    #[inline]
    pub(crate) fn new(store: &'a mut Store<T>, editor: &'a mut Editor<T>) -> Self {
        Self {
            store,
            editor,
            rollback: None,
            progress: Progress::Unchanged,
            this_thread: PhantomData,
        }
    }

    /// Whether there is anything to publish.
    #[inline]
    pub(crate) fn is_changed(&self) -> bool {
        self.progress == Progress::Changed
    }

    /// Whether the store is as it was, even if an edit has panicked.
    #[inline]
    pub(crate) fn is_unchanged(&self) -> bool {
        self.progress == Progress::Unchanged
    }

    #[inline]
    fn assert_whole(&self) {
        assert!(
            self.progress != Progress::Editing,
            "the transaction was used after a panic in one of its edits"
        );
    }

    #[inline]
    pub(crate) fn view(&self) -> View<'_, T> {
        self.assert_whole();
        self.store.view()
    }

    /// Makes sure that a failure can be undone after an edit that the rollback cannot record.
    fn keep_original(&self) {
        self.assert_whole();
        (self.rollback).inspect(|rollback| rollback.borrow_mut().keep_original(self.store));
    }

    /// Runs `edit`, and keeps track of how far it got.
    #[inline]
    fn track(&mut self, edit: impl FnOnce(&mut Store<T>, &mut Editor<T>)) {
        if let (Some(rollback), Progress::Unchanged) = (self.rollback, self.progress) {
            rollback.borrow_mut().begin(self.store, self.editor);
        }
        self.progress = Progress::Editing;
        edit(self.store, self.editor);
        self.progress = Progress::Changed;
    }

    /// Runs an edit of the store that is sure to change it, and is not one splice.
    #[inline]
    pub(crate) fn edit_store(&mut self, edit: impl FnOnce(&mut Store<T>, &mut Editor<T>)) {
        self.keep_original();
        self.track(edit);
    }

    /// Runs an edit that may replace every element, or may turn out to change nothing.
    pub(crate) fn rewrite<R>(
        &mut self,
        edit: impl FnOnce(&mut Store<T>, &mut Editor<T>) -> R,
    ) -> R {
        self.keep_original();
        let progress = std::mem::replace(&mut self.progress, Progress::Editing);
        let (result, is_changed) = self.store.rewrite(self.editor, edit);
        self.progress = if is_changed {
            Progress::Changed
        } else {
            progress
        };
        result
    }

    /// Inserts `element` as an ordinary edit, after [`View::try_push`] has refused it.
    #[inline]
    pub(crate) fn insert_placed(&mut self, (index, order): Placement<T>, element: &mut Option<T>) {
        let exchange = &mut Exchange::new(Incoming::One(element), Removed::Unwanted);
        self.splice_store(index..index, exchange, order);
        self.store.note_insertion(index, self.editor);
    }

    /// Replaces `range`, which holds one element or none, with `new`, and moves the element to `old`.
    /// If the range ends past the list, it returns false and leaves both as they are.
    #[inline]
    pub(crate) fn replace_one(
        &mut self,
        range: Range<usize>,
        new: &mut Option<T>,
        old: &mut Option<T>,
    ) -> bool {
        let is_in_bounds = range.end <= self.len();
        if is_in_bounds {
            let order = self.view().order_after(&range, new.as_slice());
            let exchange = &mut Exchange::new(Incoming::One(new), Removed::One(old));
            self.splice_store(range, exchange, order);
        }
        is_in_bounds
    }

    /// Replaces `range`, which must be in bounds, with `new`, and hands its elements to `old`.
    pub(crate) fn replace_many(&mut self, range: Range<usize>, new: Vec<T>, old: Removed<'_, T>) {
        scope::lend(new.into_iter(), |new| {
            let (order, mut old) = (self.view().order_after(&range, new.as_slice()), old);
            let exchange = &mut Exchange::new(Incoming::Many(new), old.reborrow());
            self.splice_store(range, exchange, order);
        });
    }

    /// Replaces `range`, which must be in bounds, with `part`. O(log n), however long both are.
    pub(crate) fn paste(&mut self, range: Range<usize>, part: &Snapshot<T>) {
        if !range.is_empty() || !part.is_empty() {
            let old = self.snapshot();
            let front = old.slice(..range.start).concat(part);
            self.restore(&front.concat(&old.slice(range.end..)));
        }
    }

    /// The edit under `replace_one`, `replace_many` and `insert_placed`. `order` is the order that
    /// the list is known to be in afterwards.
    #[inline]
    pub(crate) fn splice_store(
        &mut self,
        range: Range<usize>,
        exchange: &mut Exchange<'_, T>,
        order: Option<Order<T>>,
    ) {
        if range.is_empty() && exchange.incoming.as_slice().is_empty() {
            return;
        }
        let rollback = self.rollback;
        self.track(|store, editor| {
            match rollback {
                Some(rollback) => (rollback.borrow_mut()).replace(store, range, exchange, editor),
                None => store.replace(range, exchange, editor),
            }
            store.order = order;
        });
    }

    /// Runs `edit` on two indices, if they are in bounds and differ.
    pub(super) fn rearrange(
        &mut self,
        a: usize,
        b: usize,
        edit: fn(&mut Store<T>, usize, usize, &mut Editor<T>),
    ) -> Result<(), OutOfBounds<()>> {
        if let Some(index) = [a, b].into_iter().find(|&index| index >= self.len()) {
            return Err(OutOfBounds::at_index(index, self.len(), ()));
        }
        if a != b {
            let view = self.view();
            let order = (view.store.order).filter(|order| order(view.at(a), view.at(b)).is_eq());
            self.edit_store(|store, editor| {
                edit(store, a, b, editor);
                store.order = order;
            });
        }
        Ok(())
    }

    /// Runs the user's `edits`, and undoes them after an `Err` or a panic.
    pub(super) fn attempt<R, E>(
        &mut self,
        rollback: &RefCell<Rollback<T>>,
        edits: impl FnOnce(&mut Transaction<'_, T>) -> Result<R, E>,
    ) -> Result<R, E> {
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            let mut inner = Transaction {
                rollback: Some(rollback),
                ..Transaction::new(self.store, self.editor)
            };
            let result = edits(&mut inner)?;
            inner.assert_whole();
            if inner.is_changed() {
                rollback.borrow_mut().commit(self.store, self.editor);
                self.progress = Progress::Changed;
            }
            Ok(result)
        }));
        if !matches!(outcome, Ok(Ok(_))) {
            rollback.borrow_mut().undo(self.store, self.editor);
        }
        outcome.unwrap_or_else(|panic| resume_unwind(panic))
    }
}

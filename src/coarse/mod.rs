//! The backend with one lock over all the chunks.

mod state;

use crate::kernel::primitive::is_primitive;
use crate::list::backend::{Backend, Followed, Onto, Placement, Status, Wakers, Which, only};
use crate::list::{Transaction, common_impls};
use crate::page::Element;
use crate::scope::{self, ListId, Scope};
use crate::sizing::Sizing;
use crate::store::{Store, View};
use crate::sync::RwLock;
use state::State;
use std::ops::DerefMut;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// A chunk list behind one readers-writer lock. It has the cheapest writes.
///
/// It edits in place, and [seldom clones](#clones-and-drops) an element. Readers wait while a writer
/// works, even for the whole of a `sort`. Iteration and long read-only searches run on a snapshot, so
/// they block no other thread.
///
/// If other threads follow the list through snapshots, or if you use it from async code, pick
/// [`EpochList`](crate::EpochList). Otherwise pick `CoarseList`.
///
/// All its methods are listed [below, by job](#methods-by-job).
///
/// ```
/// use chunk_list::prelude::*;
///
/// let list = CoarseList::new();
/// std::thread::scope(|threads| {
///     threads.spawn(|| list.push(2));
///     threads.spawn(|| list.push(1));
/// });
/// list.sort();
/// assert_eq!(list.to_vec(), [1, 2]);
/// ```
///
/// # Clones and drops
/// The list stores its elements in [pages](crate::ChunkList#costs), which are the pieces that it shares
/// with snapshots. A write moves elements in and out, and clones them only in these cases:
///
/// - The write changes a page that a snapshot, or a running call of `with`, shares. The list then
///   copies that page, which takes at most 64 clones if the elements have a destructor, and 1024 if
///   they do not. Now and then it also copies some short shared pages, to merge them.
/// - The write is part of a [transaction](crate::Transaction), or is a `swap_remove`. Those keep the
///   originals until they end, in case they must be undone.
/// - The write cuts or joins snapshots, as `remove_range` and `insert_snapshot` do. That may copy the
///   pages at the ends of the range.
/// - The write is a [`retain_mut`](crate::ChunkListExt::retain_mut). It clones each element for its
///   closure, so that a panic changes nothing.
/// - The write is a [`merge_by_key`](crate::ChunkListExt::merge_by_key) or a
///   [`merge_changes`](crate::ChunkList::merge_changes). A merge clones the elements that it brings in.
///   It also holds a snapshot of the list, so it copies each page that it edits.
///
/// An element is dropped as soon as neither the list nor a snapshot contains it.
///
/// There is one exception to both rules. If the list takes pages from a snapshot of an `EpochList`, as
/// `restore` can, those pages stay as they were until their first edit. They hold up to 1024 elements
/// of any type, and may keep removed elements alive.
///
#[doc = include_str!("../list/methods.md")]
pub struct CoarseList<T> {
    state: RwLock<State<T>>,
    wakers: Wakers,
}

/// Wakes the list's followers as it is dropped, unless it has been emptied.
/// Declare it before the lock guard and the scope.
///
/// It needs no fence. A follower registers and then takes the read lock, which puts it either
/// before this write or after it.
struct WakeOnDrop<'a>(Option<&'a Wakers>);

impl Drop for WakeOnDrop<'_> {
    #[inline]
    fn drop(&mut self) {
        self.0.inspect(|wakers| wakers.wake_all());
    }
}

common_impls!(CoarseList);

impl<T> CoarseList<T> {
    fn from_store(store: Store<T>) -> Self {
        Self {
            state: RwLock::new(State::new(store)),
            wakers: Wakers::new(),
        }
    }

    /// Call in a scope, and only on a list that is about to be dropped.
    fn take_store(&mut self) -> Option<Store<T>> {
        let empty = State::new(Store::new(Sizing::default()));
        Some(std::mem::replace(&mut *self.state.write(), empty).store)
    }

    /// Reads without running any of the user's code.
    #[inline]
    fn peek<R>(&self, look: impl FnOnce(View<'_, T>) -> R) -> R {
        scope::forbid_reentry(ListId::of(self));
        look(self.state.read().store.view())
    }

    #[inline]
    fn read<R>(&self, look: impl FnOnce(View<'_, T>) -> R) -> R {
        let _scope = Scope::enter(ListId::of(self));
        look(self.state.read().store.view())
    }

    #[inline]
    fn begin_write(&self) -> WakeOnDrop<'_> {
        scope::forbid_reentry(ListId::of(self));
        WakeOnDrop(Some(&self.wakers))
    }

    /// Runs `edit` in a scope, and unlocks before that ends. The user's code, destructors included, may
    /// run under the lock only in a scope. The quick ways to push and to set run none, so they skip this.
    #[inline]
    fn in_scope<R>(
        &self,
        locked: impl DerefMut<Target = State<T>>,
        edit: impl FnOnce(&mut State<T>) -> R,
    ) -> R {
        let _scope = Scope::enter(ListId::of(self));
        let mut unlocks_first = locked;
        edit(&mut unlocks_first)
    }
}

#[inline]
fn clone_at<T: Clone>(view: View<'_, T>, which: Which) -> Option<T> {
    Some(view.at(which.index(view.len())?).clone())
}

impl<T: Element> Backend<T> for CoarseList<T> {
    #[inline]
    fn backend_status(&self) -> Status {
        self.peek(Status::of)
    }

    fn backend_followed(&self) -> Followed<'_, T> {
        Followed {
            list: self,
            id: ListId::of(self),
            wakers: &self.wakers,
        }
    }

    #[inline]
    fn backend_read(&self, look: &mut dyn FnMut(View<'_, T>)) {
        self.read(look);
    }

    #[inline]
    fn backend_write(&self, edit: &mut dyn FnMut(&mut Transaction<'_, T>)) {
        let mut wakes = self.begin_write();
        self.in_scope(self.state.write(), |state| {
            let mut list = state.transaction();
            let outcome = catch_unwind(AssertUnwindSafe(|| edit(&mut list)));
            wakes.0.take_if(|_| list.is_unchanged());
            outcome.unwrap_or_else(|panic| resume_unwind(panic));
        });
    }

    #[inline]
    fn backend_get(&self, which: Which) -> Option<T> {
        if is_primitive::<T>() {
            self.peek(|view| clone_at(view, which))
        } else {
            self.read(|view| clone_at(view, which))
        }
    }

    #[inline]
    fn backend_with(&self, index: usize, look: &mut dyn FnMut(&T)) {
        if let Some((page, position)) =
            self.peek(|view| (index < view.len()).then(|| view.hold(index)))
        {
            look(page.get(position));
        }
    }

    #[inline]
    fn backend_push(&self, onto: Onto, element: &mut Option<T>) -> usize {
        let _wakes = self.begin_write();
        let mut state = self.state.write();
        let index = onto.index(state.store.view());
        match state.try_push((index, None), element) {
            true => index,
            false => self.in_scope(state, |state| {
                state.insert(onto.place(state.store.view(), element.as_slice()), element)
            }),
        }
    }

    fn backend_insert(
        &self,
        element: &mut Option<T>,
        place: &mut dyn FnMut(View<'_, T>, &T) -> Placement<T>,
    ) -> usize {
        let _wakes = self.begin_write();
        self.in_scope(self.state.write(), |state| {
            state.insert(place(state.store.view(), &element.as_slice()[0]), element)
        })
    }

    #[inline]
    fn backend_set(
        &self,
        index: usize,
        new: &mut Option<T>,
        old: &mut Option<T>,
    ) -> Result<(), usize> {
        let mut wakes = self.begin_write();
        let mut state = self.state.write();
        let State { store, editor } = &mut *state;
        if store.try_set(index, new, old, editor).is_some() {
            return Ok(());
        }
        let outcome = self.in_scope(state, |state| {
            let is_set = state.transaction().replace_one(only(index), new, old);
            is_set.then_some(()).ok_or(state.store.len)
        });
        wakes.0.take_if(|_| outcome.is_err());
        outcome
    }

    #[inline]
    fn backend_update(&self, index: usize, next: &mut dyn FnMut(&T) -> T) -> Option<T> {
        let (mut new, mut old) = (None, None);
        let mut wakes = self.begin_write();
        self.in_scope(self.state.write(), |state| {
            let mut list = state.transaction();
            new = Some(next(list.get(index)?));
            Some(list.replace_one(only(index), &mut new, &mut old))
        });
        wakes.0.take_if(|_| old.is_none());
        old
    }
}

//! The backend with one lock over all the chunks.

mod state;

use crate::kernel::primitive::is_primitive;
use crate::list::backend::{Backend, Followed, Onto, Summary, Target, Wakers};
use crate::list::{Transaction, common_impls};
use crate::page::Element;
use crate::scope::{self, ListId, Scope};
use crate::sizing::Sizing;
use crate::store::{Store, View};
use crate::sync::RwLock;
use state::State;
use std::ops::DerefMut;

/// A chunk list behind one readers-writer lock. It has the cheapest writes.
///
/// It edits in place, and [seldom clones](#clones-and-drops) an element. Readers wait while a writer
/// works, through a whole `sort` too. Iteration and long read-only searches run on a snapshot, so they
/// hold up nobody.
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
/// An edit moves elements in and out, and clones only in these cases:
///
/// - A snapshot or a running `with` shares the [page](crate::ChunkList#costs) that it falls in. The
///   page is then copied: at most 64 clones of elements that have a destructor, or 1024 of others.
/// - It is part of a transaction, or a `swap_remove`. Those return clones of what they remove, and
///   keep the originals until they end, in case they must be undone.
/// - It cuts or joins snapshots, as `remove_range` does. That may copy the pages at the seams.
///
/// An element is dropped as soon as neither the list nor a snapshot contains it.
///
/// Pages that come with an `EpochList`'s snapshot are an exception until their first edit. They
/// hold up to 1024 elements of any type, and may keep removed ones alive.
///
#[doc = include_str!("../list/methods.md")]
pub struct CoarseList<T> {
    state: RwLock<State<T>>,
    wakers: Wakers,
}

/// Wakes the list's followers as it is dropped. Declare it before the lock guard and the scope.
///
/// It needs no fence. A follower registers and then takes the read lock, which puts it either
/// before this write or after it.
struct WakeOnDrop<'a>(&'a Wakers);

impl Drop for WakeOnDrop<'_> {
    #[inline]
    fn drop(&mut self) {
        self.0.wake_all();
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
        WakeOnDrop(&self.wakers)
    }

    /// Runs `edit` in a scope, which any of the user's code needs under the lock, destructors
    /// included. The quick ways to push and to set run none, and so save the cost.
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

impl<T: Clone + Send + Sync + 'static> CoarseList<T> {
    #[inline(never)]
    fn push_slowly(
        &self,
        locked: impl DerefMut<Target = State<T>>,
        onto: Onto,
        element: &mut Option<T>,
    ) -> usize {
        self.in_scope(locked, |state| state.push(onto, element))
    }
}

#[inline]
fn clone_at<T: Clone>(view: View<'_, T>, target: Target) -> Option<T> {
    Some(view.at(target.index(view.len())?).clone())
}

impl<T: Element> Backend<T> for CoarseList<T> {
    #[inline]
    fn backend_summary(&self) -> Summary {
        self.peek(Summary::of)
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
        let _wakes = self.begin_write();
        self.in_scope(self.state.write(), |state| edit(&mut state.transaction()));
    }

    #[inline]
    fn backend_get(&self, target: Target) -> Option<T> {
        if is_primitive::<T>() {
            self.peek(|view| clone_at(view, target))
        } else {
            self.read(|view| clone_at(view, target))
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
        match state.try_push(onto, element) {
            Some(index) => index,
            None => self.push_slowly(state, onto, element),
        }
    }

    /// An insertion at the end is a push, which need not touch the directory.
    fn backend_insert(
        &self,
        element: &mut Option<T>,
        place: &mut dyn FnMut(View<'_, T>, &T) -> usize,
    ) -> usize {
        let _wakes = self.begin_write();
        self.in_scope(self.state.write(), |state| {
            let index = place(state.store.view(), &element.as_slice()[0]);
            if index < state.store.len {
                state
                    .transaction()
                    .exchange(index..index, element, &mut None);
            } else if state.try_push(Onto::Last, element).is_none() {
                state.push(Onto::Last, element);
            }
            index
        })
    }

    #[inline]
    fn backend_set(
        &self,
        index: usize,
        new: &mut Option<T>,
        old: &mut Option<T>,
    ) -> Result<(), usize> {
        let _wakes = self.begin_write();
        let mut state = self.state.write();
        if state.store.try_set(index, None, new, old).is_some() {
            return Ok(());
        }
        self.in_scope(state, |state| {
            // Hashing first lets the cache misses of the filter and of the page overlap.
            let hash = (state.store.hasher).and_then(|hasher| new.as_ref().map(hasher));
            if hash.is_some() && state.store.try_set(index, hash, new, old).is_some() {
                return Ok(());
            }
            state.transaction().overwrite(index, new, old)
        })
    }

    #[inline]
    fn backend_update(&self, index: usize, next: &mut dyn FnMut(&T) -> T) -> Option<T> {
        let (mut new, mut old) = (None, None);
        let _wakes = self.begin_write();
        self.in_scope(self.state.write(), |state| {
            let mut list = state.transaction();
            new = Some(next(list.get(index)?));
            list.overwrite(index, &mut new, &mut old).ok()
        })?;
        old
    }
}

//! The backend with lock-free reads. `docs/protocol.md` gives the whole argument.
//!
//! The [`root`] points to the current [`version`]. A reader names that in a [`hazard`] slot. A
//! list-wide write [`publish`]es a new version, an [`overwrite`] changes one table of the current
//! one, and [`garbage`] frees the old ones.

#[allow(unsafe_code)]
mod garbage;
mod grace;
#[allow(unsafe_code)]
mod hazard;
#[allow(unsafe_code)]
mod overwrite;
#[allow(unsafe_code)]
mod publish;
mod right_of_way;
#[allow(unsafe_code)]
mod root;
mod version;

use crate::list::backend::{Backend, Followed, Onto, Placement, Status, Wakers, Which};
use crate::list::{Transaction, common_impls};
use crate::page::Element;
use crate::scope::{self, ListId, Scope};
use crate::store::{Store, View};
use crate::sync::{Ordering, fence_after_unlock};
use publish::{Publisher, Purpose, Versions};
use right_of_way::RightOfWay;

/// A chunk list whose reads are lock-free: they never wait for a writer, not even for a `sort`.
///
/// Writes take a lock, and most cost more than on a [`CoarseList`](crate::CoarseList).
///
/// If other threads follow the list through snapshots, or if you use it from async code, pick
/// `EpochList`. Otherwise pick `CoarseList`.
///
/// All its methods are listed [below, by job](#methods-by-job).
///
/// ```
/// use chunk_list::prelude::*;
///
/// let list = EpochList::from(vec![3, 1, 2]);
/// list.sort_by(|a, b| {
///     assert_eq!(list.first(), Some(3)); // readers carry on during a sort
///     a.cmp(b)
/// });
/// assert_eq!(list.first(), Some(1));
/// ```
///
/// # Locks
/// Most writes take one list-wide lock, including the writes by key. `set` and `update` usually lock
/// only the [chunk](crate::ChunkList#costs) that holds the element, so slow `update`s in different
/// chunks run in parallel. These two methods also take the list-wide lock:
///
/// - while the list is known to be sorted;
/// - the first time that they write to a [page](crate::ChunkList#costs), and the first time again
///   after each snapshot, iteration or search;
/// - when the page has had so many edits that it must be [copied](#clones).
///
/// # Clones
/// A reader may be looking at any element at any time, so the list never moves one. `set`, `pop` and
/// the like return a clone, and a sort clones everything once. If the elements have a destructor, the
/// list copies a page once it has had about a third as many edits as it has elements. On average that
/// is at most 10 clones for each edit, at any chunk size and with or without snapshots. Pages of
/// elements without a destructor are copied more often.
///
/// # When removed elements are dropped
/// A removed element stays in its page until further edits make the list copy that page. The old page
/// is then dropped at once. If a reader is still using the old page, it is dropped by a later edit
/// other than a push, `set` or `update`.
///
/// So a removed element may live for any length of time, but the number of such elements is bounded:
/// with no snapshot and no read in progress, at most `3 * len + 16` elements are alive.
/// [`reclaim`](crate::ChunkList::reclaim) drops the removed ones at once, and so does dropping the
/// list.
///
/// Destructors run only inside calls on this list, its snapshots or lists made from them, and never
/// in a read of one element or a binary search.
///
#[doc = include_str!("../list/methods.md")]
pub struct EpochList<T> {
    versions: Versions<T>,
    right_of_way: RightOfWay,
    wakers: Wakers,
}

/// Wakes the list's followers as it is dropped, unless it has been emptied.
/// Declare it before any lock guard or scope.
struct WakeOnDrop<'a>(Option<&'a Wakers>);

impl Drop for WakeOnDrop<'_> {
    #[inline]
    fn drop(&mut self) {
        let Some(wakers) = self.0 else { return };
        // SeqCst: pairs with the fence in `Root::read`, which a follower passes after it has
        // registered. Either it sees this write, or this sees its waker.
        fence_after_unlock(Ordering::SeqCst);
        wakers.wake_all();
    }
}

common_impls!(EpochList);

impl<T> EpochList<T> {
    fn from_store(store: Store<T>) -> Self {
        Self {
            versions: Versions::new(store),
            right_of_way: RightOfWay::new(),
            wakers: Wakers::new(),
        }
    }

    /// Call in a scope, and only on a list that is about to be dropped.
    fn take_store(&mut self) -> Option<Store<T>> {
        self.versions.take_store()
    }

    #[inline]
    fn begin_write(&self) -> WakeOnDrop<'_> {
        scope::forbid_reentry(ListId::of(self));
        WakeOnDrop(Some(&self.wakers))
    }

    #[inline]
    fn enter_as_writer(&self) -> Scope {
        let scope = Scope::enter(ListId::of(self));
        self.right_of_way.give_way();
        scope
    }
}

impl<T: Clone + Send + Sync + 'static> EpochList<T> {
    #[inline(never)]
    fn push_slowly(
        &self,
        mut locked: Publisher<'_, T>,
        onto: Onto,
        element: &mut Option<T>,
    ) -> usize {
        let _scope = Scope::enter(ListId::of(self));
        let placement = onto.place(locked.view(), element.as_slice());
        locked.insert(placement, element)
    }
}

impl<T: Element> Backend<T> for EpochList<T> {
    #[inline]
    fn backend_status(&self) -> Status {
        Status::of(self.versions.root.read().view())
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
        self.versions.root.read_all(look);
    }

    #[inline]
    fn backend_write(&self, edit: &mut dyn FnMut(&mut Transaction<'_, T>)) {
        let mut wakes = WakeOnDrop(None);
        let _scope = self.enter_as_writer();
        let is_published = self.versions.lock().write(Purpose::Other, edit);
        wakes.0 = is_published.then_some(&self.wakers);
    }

    fn backend_reclaim(&self) {
        let _scope = Scope::enter(ListId::of(self));
        self.versions.reclaim();
    }

    #[inline]
    fn backend_get(&self, which: Which) -> Option<T> {
        self.versions.root.read_one(which, T::clone)
    }

    #[inline]
    fn backend_with(&self, index: usize, look: &mut dyn FnMut(&T)) {
        self.versions.root.read_one(Which::Index(index), look);
    }

    #[inline]
    fn backend_push(&self, onto: Onto, element: &mut Option<T>) -> usize {
        let _wakes = self.begin_write();
        self.right_of_way.give_way();
        let mut publisher = self.versions.lock();
        let index = onto.index(publisher.view());
        match publisher.try_push((index, None), element) {
            true => index,
            false => self.push_slowly(publisher, onto, element),
        }
    }

    fn backend_insert(
        &self,
        element: &mut Option<T>,
        place: &mut dyn FnMut(View<'_, T>, &T) -> Placement<T>,
    ) -> usize {
        let _wakes = self.begin_write();
        let _scope = self.enter_as_writer();
        let mut publisher = self.versions.lock();
        if !publisher.allows_overwrites() {
            let placement = place(publisher.view(), &element.as_slice()[0]);
            return publisher.insert(placement, element);
        }
        // Only a write's seal keeps the elements as `place` saw them.
        let mut placement = (0, None);
        publisher.write(Purpose::Other, &mut |list| {
            placement = place(list.view(), &element.as_slice()[0]);
            list.insert_placed(placement, element);
        });
        placement.0
    }

    #[inline]
    fn backend_set(
        &self,
        index: usize,
        new: &mut Option<T>,
        old: &mut Option<T>,
    ) -> Result<(), usize> {
        let mut wakes = self.begin_write();
        let _scope = self.enter_as_writer();
        let outcome = self.versions.set(index, new, old);
        wakes.0.take_if(|_| outcome.is_err());
        outcome
    }

    fn backend_update(&self, index: usize, next: &mut dyn FnMut(&T) -> T) -> Option<T> {
        let mut wakes = self.begin_write();
        let old = (self.versions).update(ListId::of(self), &self.right_of_way, index, next);
        wakes.0.take_if(|_| old.is_none());
        old
    }
}

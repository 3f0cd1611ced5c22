//! The backend with lock-free reads. `docs/protocol.md` gives the whole argument.
//!
//! [`root`], [`garbage`] and [`path`] hold the unsafe code; the rest is safe code on top of them.

mod edit;
#[allow(unsafe_code)]
mod garbage;
mod grace;
#[allow(unsafe_code)]
mod path;
mod right_of_way;
#[allow(unsafe_code)]
mod root;
mod transaction;
mod version;

use crate::kernel::primitive::is_primitive;
use crate::list::backend::{Backend, Onto, Target, Writer};
use crate::list::common_impls;
use crate::scope::{ListId, Scope};
use crate::snapshot::Snapshot;
use crate::store::{Element, Exchange, Mode, Store, View};
use right_of_way::RightOfWay;
use root::Root;
use transaction::Transaction;

/// A chunk list whose reads are lock-free: they never wait for a writer, not even for a `sort`.
///
/// Writes lock. An edit of one element does its work under its chunk's lock, so a slow `update`
/// holds up only that chunk. Every write then takes one list-wide lock to publish its result.
///
/// The methods are those of [`ChunkList`](crate::ChunkList) and
/// [`ChunkListExt`](crate::ChunkListExt).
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
/// # Clones
/// Readers may be looking at any element, so none is ever moved. `set`, `pop` and the like return
/// a clone, a sort clones everything once, and a page is copied after some 16 to 32 edits: under
/// 100 clones an edit on average, at any chunk size. Put elements that are costly to clone in an
/// `Arc`.
///
/// # When removed elements are dropped
/// A removed element stays in its page until that page is next copied, which needs further edits
/// to it. The old page then goes within a few dozen edits other than pushes, once the reads that were
/// in progress have ended. So garbage is bounded in size, but not in time.
/// [`reclaim`](crate::ChunkList::reclaim) drops it at once, and so does dropping the list.
/// Destructors run only inside calls on this list or its snapshots.
pub struct EpochList<T> {
    root: Root<T>,
    right_of_way: RightOfWay,
}

common_impls!(EpochList);

impl<T> EpochList<T> {
    fn mode() -> Mode {
        root::patching_mode()
    }

    fn from_store(store: Store<T>) -> Self {
        Self {
            root: Root::new(store),
            right_of_way: RightOfWay::new(),
        }
    }

    fn into_store(mut self) -> Store<T> {
        let _scope = Scope::enter(ListId::of(&self));
        self.root.close().expect("only dropping the list closes it")
    }

    #[inline]
    fn enter_as_writer(&self) -> Scope {
        let scope = Scope::enter(ListId::of(self));
        self.right_of_way.give_way();
        scope
    }
}

impl<T> Drop for EpochList<T> {
    fn drop(&mut self) {
        // The scope also keeps destructors, which may panic, out of the unsafe code.
        let _scope = Scope::enter(ListId::of(self));
        drop(self.root.close());
    }
}

impl<T: Element> Backend<T> for EpochList<T> {
    #[inline]
    fn backend_glance(&self, look: &mut dyn FnMut(View<'_, T>)) {
        self.root.read(look);
    }

    #[inline]
    fn backend_inspect(&self, look: &mut dyn FnMut(View<'_, T>)) {
        if is_primitive::<T>() {
            self.root.read(look);
        } else {
            look(self.root.read(Snapshot::of).view());
        }
    }

    fn backend_write(&self, edit: &mut dyn FnMut(&mut dyn Writer<T>)) {
        let _scope = self.enter_as_writer();
        let mut transaction = Transaction::new(self.root.lock());
        edit(&mut transaction);
        transaction.commit();
    }

    #[inline]
    fn backend_edit(&self, target: Target, exchange: &mut Exchange<T>) -> Result<(), usize> {
        self.edit_one(target, exchange)
    }

    #[inline]
    fn backend_push(&self, onto: Onto, element: T) -> usize {
        self.quick_push(onto, element)
            .unwrap_or_else(|element| self.push_slowly(onto, element))
    }

    #[inline]
    fn backend_get(&self, index: usize) -> Option<T> {
        if is_primitive::<T>() {
            self.root.read(|view| view.get(index).cloned())
        } else {
            self.root
                .read(|view| view.hold(index))
                .map(|held| held.get().clone())
        }
    }

    fn backend_update(&self, index: usize, next: &mut dyn FnMut(&T) -> T) -> Option<T> {
        self.update_one(index, next)
    }
}

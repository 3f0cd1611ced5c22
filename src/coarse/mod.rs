//! The backend with one lock over all the chunks.

mod state;

use crate::backoff;
use crate::kernel::primitive::is_primitive;
use crate::list::backend::{Backend, Onto, Target, Writer};
use crate::list::common_impls;
use crate::scope::{self, ListId, Scope};
use crate::store::{Element, Exchange, Mode, Store, View};
use crate::sync::RwLock;
use state::State;
use std::ops::{DerefMut, Range};

/// A chunk list behind one readers-writer lock. It has the cheapest writes.
///
/// It edits in place, moves elements instead of cloning them, and copies a page only when a
/// snapshot or a running `with` shares it. Readers wait while a writer works, through a whole
/// `sort` too. Long scans and iteration run on a snapshot, so they hold up nobody.
///
/// The methods are those of [`ChunkList`](crate::ChunkList) and
/// [`ChunkListExt`](crate::ChunkListExt).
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
pub struct CoarseList<T> {
    state: RwLock<State<T>>,
}

common_impls!(CoarseList);

impl<T> CoarseList<T> {
    fn mode() -> Mode {
        Mode::IN_PLACE
    }

    fn from_store(store: Store<T>) -> Self {
        Self {
            state: RwLock::new(State::new(store)),
        }
    }

    fn into_store(self) -> Store<T> {
        self.state.write().store().clone()
    }

    /// Reads without running any of the user's code.
    #[inline]
    fn glance<R>(&self, look: impl FnOnce(View<'_, T>) -> R) -> R {
        scope::forbid_reentry(ListId::of(self));
        look(self.state.read().view())
    }

    #[inline]
    fn inspect<R>(&self, look: impl FnOnce(View<'_, T>) -> R) -> R
    where
        T: 'static,
    {
        if is_primitive::<T>() {
            return self.glance(look);
        }
        let _scope = Scope::enter(ListId::of(self));
        look(self.state.read().view())
    }

    /// Writes without running any of the user's code, destructors included.
    #[inline]
    fn tweak<R>(&self, edit: impl FnOnce(&mut State<T>) -> R) -> R {
        scope::forbid_reentry(ListId::of(self));
        edit(&mut self.lock_for_writing())
    }

    #[inline]
    fn write<R>(&self, edit: impl FnOnce(&mut Store<T>) -> R) -> R {
        let _scope = Scope::enter(ListId::of(self));
        edit(self.lock_for_writing().store())
    }

    #[inline]
    fn lock_for_writing(&self) -> impl DerefMut<Target = State<T>> {
        backoff::acquire(|| self.state.try_write(), || self.state.write())
    }
}

impl<T: Clone + Send + Sync + 'static> CoarseList<T> {
    #[inline(never)]
    fn push_slowly(&self, onto: Onto, element: T) -> usize {
        let _scope = Scope::enter(ListId::of(self));
        let mut exchange = Exchange::one(Some(element));
        self.lock_for_writing().push(onto, &mut exchange)
    }
}

impl<T> Drop for CoarseList<T> {
    fn drop(&mut self) {
        // In a scope of its own, or another list's would keep the elements past this call.
        self.write(Store::clear);
    }
}

impl<T: Element> Backend<T> for CoarseList<T> {
    #[inline]
    fn backend_glance(&self, look: &mut dyn FnMut(View<'_, T>)) {
        self.glance(look);
    }

    #[inline]
    fn backend_inspect(&self, look: &mut dyn FnMut(View<'_, T>)) {
        self.inspect(look);
    }

    #[inline]
    fn backend_write(&self, edit: &mut dyn FnMut(&mut dyn Writer<T>)) {
        self.write(|store| edit(store));
    }

    fn backend_edit(&self, target: Target, exchange: &mut Exchange<T>) -> Result<(), usize> {
        self.write(|store| {
            target
                .range(store.len())
                .map(|range| store.splice(range, exchange))
        })
    }

    #[inline]
    fn backend_push(&self, onto: Onto, element: T) -> usize {
        let pushed = self.tweak(|state| state.quick_push(onto, element));
        pushed.unwrap_or_else(|element| self.push_slowly(onto, element))
    }

    #[inline]
    fn backend_quick_set(&self, index: usize, element: T) -> Result<T, T> {
        self.tweak(|state| match state.store().get_mut(index) {
            Some(old) => Ok(std::mem::replace(old, element)),
            None => Err(element),
        })
    }

    #[inline]
    fn backend_get(&self, index: usize) -> Option<T> {
        self.inspect(|view| view.get(index).cloned())
    }

    fn backend_update(&self, index: usize, next: &mut dyn FnMut(&T) -> T) -> Option<T> {
        self.write(|store| {
            let mut exchange = Exchange::one(Some(next(store.view().get(index)?)));
            store.splice(index..index + 1, &mut exchange);
            exchange.take_one()
        })
    }
}

impl<T: Element> Writer<T> for Store<T> {
    fn view(&self) -> View<'_, T> {
        self.view()
    }

    fn splice(&mut self, range: Range<usize>, exchange: &mut Exchange<T>) {
        self.splice(range, exchange);
    }

    fn store(&mut self, _: usize) -> &mut Self {
        self
    }

    fn reclaim(&mut self) {
        self.compact();
    }
}

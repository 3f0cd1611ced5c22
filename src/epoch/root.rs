//! The pointer to the current version: read with a pin, replaced under a lock.

use super::garbage::Garbage;
use super::version::Version;
use crate::backoff;
use crate::store::chunk::Chunk;
use crate::store::node::{Child, Node, Path};
use crate::store::tree::Tree;
use crate::store::{Mode, Order, Store, Tail, View};
use crate::sync::{Arc, AtomicPtr, Mutex, MutexGuard, Ordering, epoch};
use crate::tuning::GARBAGE_LIMIT_BYTES;

/// The safe surface over the unsafe protocol.
pub(super) struct Root<T> {
    /// From `Arc::into_raw`. Null only after `close`.
    current: AtomicPtr<Version<T>>,
    publishing: Mutex<Publishing<T>>,
}

/// What the publish lock guards, beside the right to replace the version and append to runs.
/// Aligned to keep it and the lock off the cache line that every reader loads.
#[repr(align(128))]
struct Publishing<T> {
    garbage: Garbage<T>,
    /// Set only while nothing but pushes has touched the current version's runs.
    tail: Option<Tail<T>>,
}

/// The mode of every store that a `Root` is given.
pub(super) fn patching_mode() -> Mode {
    // SAFETY: such a store is edited only before its list exists, after it is gone, or by the
    // holder of its `Publisher`. Snapshots clone it but never edit it, and a cloned list copies
    // its runs.
    unsafe { Mode::patching() }
}

impl<T> Root<T> {
    pub(super) fn new(store: Store<T>) -> Self {
        let current = AtomicPtr::new(Arc::into_raw(Arc::new(Version::new(store, 0))).cast_mut());
        Self {
            current,
            publishing: Mutex::new(Publishing {
                garbage: Garbage::new(),
                tail: None,
            }),
        }
    }

    /// Shows the list at one instant, with no lock. Writers may wait for `look` to return, so it
    /// must be brief: no lock, and none of the user's code.
    #[inline(always)]
    pub(super) fn read<R>(&self, look: impl FnOnce(View<'_, T>) -> R) -> R {
        let _pinned = epoch::pin();
        // Acquire: pairs with the Release in `Publisher::publish`.
        let current = self.current.load(Ordering::Acquire);
        // SAFETY: the version was current after this thread pinned, so its grace period cannot end
        // before `_pinned` drops, and `look` cannot keep the borrow.
        look(
            unsafe { current.as_ref() }
                .expect("the list is open")
                .view(),
        )
    }

    #[inline]
    pub(super) fn lock(&self) -> Publisher<'_, T> {
        Publisher {
            current: &self.current,
            state: backoff::acquire(|| self.publishing.try_lock(), || self.publishing.lock()),
        }
    }

    /// Frees every old version and returns the current store, if this is the first call.
    pub(super) fn close(&mut self) -> Option<Store<T>> {
        let mut state = self.publishing.lock();
        state.tail = None;
        // SAFETY: `&mut self` rules out readers.
        unsafe { state.garbage.release_all() };
        // Relaxed: `&mut self` rules out every other thread.
        let current = self.current.swap(std::ptr::null_mut(), Ordering::Relaxed);
        // SAFETY: the pointer came from `Arc::into_raw`, and the swap took it out of reach.
        let version = (!current.is_null()).then(|| unsafe { Arc::from_raw(current) })?;
        let (mut store, pushed) = (version.store.clone(), version.view().pushed);
        drop(version);
        store.settle(pushed);
        Some(store)
    }
}

/// The publish lock, held.
pub(super) struct Publisher<'a, T> {
    current: &'a AtomicPtr<Version<T>>,
    state: MutexGuard<'a, Publishing<T>>,
}

impl<T> Publisher<'_, T> {
    #[inline]
    fn version(&self) -> &Version<T> {
        // SAFETY: the result borrows `self`, which holds the lock and which `publish` needs.
        unsafe { Self::current_version(self.current) }
    }

    /// # Safety
    /// The result may be used only under the publish lock, and until the next `publish`.
    #[inline]
    unsafe fn current_version(current: &AtomicPtr<Version<T>>) -> &Version<T> {
        // Relaxed: the lock orders this after the last store.
        let current = current.load(Ordering::Relaxed);
        // SAFETY: only `publish` retires the current version.
        unsafe { current.as_ref() }.expect("the list is open")
    }

    #[inline]
    pub(super) fn view(&self) -> View<'_, T> {
        self.version().view()
    }

    /// Appends `element` to the current version and returns its index, or hands it back if the last
    /// page has no room. The caller answers for the order of a sorted list.
    #[inline]
    pub(super) fn try_push(&mut self, element: T) -> Result<usize, T> {
        if self.state.tail.is_none() {
            self.state.tail = Tail::of(self.view());
        }
        let Some(tail) = &mut self.state.tail else {
            return Err(element);
        };
        // SAFETY: every append to this list's runs happens under the publish lock.
        unsafe { tail.push(element) }?;
        let version = self.version();
        let before = version.view();
        version.set_pushed(before.pushed + 1);
        Ok(before.len())
    }

    /// Call before any other edit, even one that may not be published: it may fill the slot that
    /// the next push would take.
    #[inline]
    pub(super) fn forget_tail(&mut self) {
        self.state.tail = None;
    }

    /// Publishes `store` in place of the current version, of which about `bytes` die.
    pub(super) fn publish_store(&mut self, store: Store<T>, bytes: usize) {
        // SAFETY: `store` counts its own references, so the old version keeps all of its own.
        unsafe { self.publish(Version::new(store, 0), None, bytes) };
    }

    /// Publishes the current version with `chunk` in place of the one at `path`, and with
    /// `pushed` pushes on top.
    #[inline]
    pub(super) fn publish_chunk(
        &mut self,
        path: Path,
        chunk: Chunk<T>,
        pushed: usize,
        order: Option<Order<T>>,
        bytes: usize,
    ) {
        // SAFETY: the borrow ends before `publish`, and this is the publish lock.
        let store = &unsafe { Self::current_version(self.current) }.store;
        let old_root = store
            .chunks
            .root
            .as_ref()
            .expect("there is a chunk to replace");
        // SAFETY: the current version owns its tree. Nothing below can panic before `publish`
        // queues it with the same path, ahead of the copy.
        let root = unsafe {
            self.state
                .garbage
                .paths
                .copy(old_root, path, chunk, store.chunks.cap)
        };
        let chunks = Tree {
            len: root.len(),
            packed: store.chunks.stays_packed(path, root.len()),
            root: Some(root),
            ..store.chunks
        };
        let next = Version::new(
            Store {
                chunks,
                order,
                ..*store
            },
            pushed,
        );
        // SAFETY: `next` copied `path`.
        unsafe { self.publish(next, Some(path), bytes) };
    }

    /// # Safety
    /// `copied_path` must be the path given to `Paths::copy`, if and only if `next` came from it.
    #[inline]
    unsafe fn publish(&mut self, next: Version<T>, copied_path: Option<Path>, bytes: usize) {
        let payload = next.store.len().saturating_mul(size_of::<T>());
        let path_bytes = 2 * size_of::<Node<Chunk<T>>>();
        let next = self.state.garbage.allocate(next);
        // Relaxed: the lock orders this after the last store.
        let old = self.current.load(Ordering::Relaxed);
        // Release: pairs with the Acquire in `Root::read`, and publishes all that `next` reaches.
        self.current
            .store(Arc::into_raw(next).cast_mut(), Ordering::Release);
        // SAFETY: `old` came from `Arc::into_raw` and has just been unlinked. The lock keeps the
        // versions in order.
        unsafe {
            self.state
                .garbage
                .retire(Arc::from_raw(old), copied_path, bytes + path_bytes)
        };
        self.forget_tail();
        self.state
            .garbage
            .collect(GARBAGE_LIMIT_BYTES.max(payload / 2));
    }

    /// Waits for the readers of every old version, and frees them all.
    pub(super) fn drain_garbage(&mut self) {
        self.state.garbage.collect_down_to(0);
    }
}

//! Any contender for one thread, shared in one of the three usual ways.

use std::sync::Arc;

use arc_swap::ArcSwap;
use parking_lot::{Mutex, RwLock};

use super::*;

pub type Locked<C> = Guarded<RwLock<C>>;
pub type LockedVec<T> = Locked<Vec<T>>;
pub type Mutexed<C> = Guarded<Mutex<C>>;
pub type Swapped<C> = Guarded<CopyOnWrite<C>>;

pub trait Guard: Send + Sync + 'static {
    type Inner: Contender;
    const NAME: &str;

    fn around(inner: Self::Inner) -> Self;
    fn read<R>(&self, look: impl FnOnce(&Self::Inner) -> R) -> R;
    fn write<R>(&self, edit: impl FnOnce(&mut Self::Inner) -> R) -> R;
}

impl<C: Contender + Sync> Guard for RwLock<C> {
    type Inner = C;
    const NAME: &str = "RwLock";

    fn around(inner: C) -> Self {
        Self::new(inner)
    }

    #[inline]
    fn read<R>(&self, look: impl FnOnce(&C) -> R) -> R {
        look(&RwLock::read(self))
    }

    #[inline]
    fn write<R>(&self, edit: impl FnOnce(&mut C) -> R) -> R {
        edit(&mut RwLock::write(self))
    }
}

impl<C: Contender> Guard for Mutex<C> {
    type Inner = C;
    const NAME: &str = "Mutex";

    fn around(inner: C) -> Self {
        Self::new(inner)
    }

    #[inline]
    fn read<R>(&self, look: impl FnOnce(&C) -> R) -> R {
        look(&self.lock())
    }

    #[inline]
    fn write<R>(&self, edit: impl FnOnce(&mut C) -> R) -> R {
        edit(&mut self.lock())
    }
}

/// Readers take no lock. Writers queue for a mutex, so that no copy is made in vain.
pub struct CopyOnWrite<C> {
    current: ArcSwap<C>,
    writers: Mutex<()>,
}

impl<C: Contender + Clone + Sync> Guard for CopyOnWrite<C> {
    type Inner = C;
    const NAME: &str = "ArcSwap";

    fn around(inner: C) -> Self {
        Self {
            current: ArcSwap::from_pointee(inner),
            writers: Mutex::new(()),
        }
    }

    #[inline]
    fn read<R>(&self, look: impl FnOnce(&C) -> R) -> R {
        look(&self.current.load())
    }

    #[inline]
    fn write<R>(&self, edit: impl FnOnce(&mut C) -> R) -> R {
        let turn = self.writers.lock();
        let mut next = C::clone(&self.current.load());
        let result = edit(&mut next);
        let old = self.current.swap(Arc::new(next));
        // The next writer need not wait while the old copy is freed.
        drop(turn);
        drop(old);
        result
    }
}

pub struct Guarded<G>(pub Arc<G>);

impl<G: Guard> Guarded<G> {
    fn around(inner: G::Inner) -> Self {
        Self(Arc::new(G::around(inner)))
    }
}

impl<G: Guard> Contender for Guarded<G> {
    type Item = <G::Inner as Contender>::Item;

    fn name() -> String {
        format!("{}<{}>", G::NAME, G::Inner::name())
    }

    fn build(values: Vec<Self::Item>) -> Self {
        Self::around(G::Inner::build(values))
    }

    fn contents(&self) -> Vec<Self::Item> {
        self.0.read(Contender::contents)
    }

    fn share(&self) -> Option<Self> {
        Some(Self(Arc::clone(&self.0)))
    }

    fn make_ragged(&mut self, len: usize) {
        self.0.write(|inner| inner.make_ragged(len));
    }
}

impl<G: Guard<Inner: Clone>> Versions for Guarded<G> {
    type Version = G::Inner;

    #[inline]
    fn version(&self) -> G::Inner {
        self.0.read(Clone::clone)
    }

    fn revert(&mut self, version: &G::Inner) {
        self.0.write(|inner| inner.clone_from(version));
    }

    fn from_version(version: G::Inner) -> Self {
        Self::around(version)
    }
}

impl<G: Guard<Inner: Get>> Get for Guarded<G> {
    #[inline]
    fn digest_at(&self, index: usize) -> u64 {
        self.0.read(|inner| inner.digest_at(index))
    }
}

impl<G: Guard<Inner: Set>> Set for Guarded<G> {
    #[inline]
    fn replace_at(&mut self, index: usize, value: Self::Item) -> Self::Item {
        self.0.write(|inner| inner.replace_at(index, value))
    }
}

impl<G: Guard<Inner: Update>> Update for Guarded<G> {
    #[inline]
    fn update_at(&mut self, index: usize, next: impl Fn(&Self::Item) -> Self::Item) {
        self.0.write(|inner| inner.update_at(index, next));
    }
}

impl<G: Guard<Inner: Edit>> Edit for Guarded<G> {
    #[inline]
    fn insert_at(&mut self, index: usize, value: Self::Item) {
        self.0.write(|inner| inner.insert_at(index, value));
    }

    #[inline]
    fn take_at(&mut self, index: usize) -> Self::Item {
        self.0.write(|inner| inner.take_at(index))
    }
}

impl<G: Guard<Inner: Push>> Push for Guarded<G> {
    #[inline]
    fn push_back(&mut self, value: Self::Item) {
        self.0.write(|inner| inner.push_back(value));
    }
}

impl<G: Guard<Inner: Queue>> Queue for Guarded<G> {
    #[inline]
    fn take_front(&mut self) -> Self::Item {
        self.0.write(|inner| inner.take_front())
    }
}

impl<G: Guard<Inner: Retain>> Retain for Guarded<G> {
    #[inline]
    fn keep_only(&mut self, keep: impl Fn(&Self::Item) -> bool + Sync) {
        self.0.write(|inner| inner.keep_only(keep));
    }
}

impl<G: Guard<Inner: Search>> Search for Guarded<G> {
    #[inline]
    fn has(&self, value: &Self::Item) -> bool {
        self.0.read(|inner| inner.has(value))
    }
}

impl<G: Guard<Inner: Scan>> Scan for Guarded<G> {
    #[inline]
    fn sum_digests(&self) -> u64 {
        self.0.read(|inner| inner.sum_digests())
    }
}

impl<G: Guard<Inner: Sort>> Sort for Guarded<G> {
    #[inline]
    fn sort_all(&mut self) {
        self.0.write(|inner| inner.sort_all());
    }
}

impl<G: Guard<Inner: Members>> Members for Guarded<G> {
    #[inline]
    fn arrange(&mut self) {
        self.0.write(|inner| inner.arrange());
    }

    #[inline]
    fn admit(&mut self, value: Self::Item) {
        self.0.write(|inner| inner.admit(value));
    }

    #[inline]
    fn expel(&mut self, value: &Self::Item) -> bool {
        self.0.write(|inner| inner.expel(value))
    }
}

impl<G: Guard<Inner: Rank>> Rank for Guarded<G> {
    #[inline]
    fn rank_of(&self, value: &Self::Item) -> usize {
        self.0.read(|inner| inner.rank_of(value))
    }
}

impl<G: Guard<Inner: Requeue>> Requeue for Guarded<G> {
    #[inline]
    fn send_to_back(&mut self, value: &Self::Item) -> usize {
        self.0.write(|inner| inner.send_to_back(value))
    }
}

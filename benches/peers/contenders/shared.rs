//! Sequences that threads share.

use std::sync::Arc;

use dashmap::DashMap;
use orx_concurrent_vec::ConcurrentVec;
use parking_lot::RwLock;

use super::hashing::Hashing;
use super::{Contender, Edit, Get, Members, Push, Scan, Search, Set, Sort};
use crate::input::{Element, tally};

/// Any contender for one thread, behind parking_lot's lock.
pub type Locked<C> = Arc<RwLock<C>>;
pub type LockedVec<T> = Locked<Vec<T>>;

impl<C: Contender + Sync> Contender for Locked<C> {
    type Item = C::Item;

    fn name() -> String {
        format!("RwLock<{}>", C::name())
    }

    fn build(values: Vec<C::Item>) -> Self {
        Arc::new(RwLock::new(C::build(values)))
    }

    fn contents(&self) -> Vec<C::Item> {
        self.read().contents()
    }

    fn share(&self) -> Option<Self> {
        Some(Arc::clone(self))
    }

    fn make_ragged(&mut self, len: usize) {
        self.write().make_ragged(len);
    }
}

impl<C: Get + Sync> Get for Locked<C> {
    #[inline]
    fn digest_at(&self, index: usize) -> u64 {
        self.read().digest_at(index)
    }
}

impl<C: Set + Sync> Set for Locked<C> {
    #[inline]
    fn replace_at(&mut self, index: usize, value: C::Item) -> C::Item {
        self.write().replace_at(index, value)
    }
}

impl<C: Edit + Sync> Edit for Locked<C> {
    #[inline]
    fn insert_at(&mut self, index: usize, value: C::Item) {
        self.write().insert_at(index, value);
    }

    #[inline]
    fn take_at(&mut self, index: usize) -> C::Item {
        self.write().take_at(index)
    }
}

impl<C: Push + Sync> Push for Locked<C> {
    #[inline]
    fn push_back(&mut self, value: C::Item) {
        self.write().push_back(value);
    }
}

impl<C: Search + Sync> Search for Locked<C> {
    #[inline]
    fn has(&self, value: &C::Item) -> bool {
        self.read().has(value)
    }
}

impl<C: Scan + Sync> Scan for Locked<C> {
    fn sum_digests(&self) -> u64 {
        self.read().sum_digests()
    }
}

impl<C: Sort + Sync> Sort for Locked<C> {
    fn sort_all(&mut self) {
        self.write().sort_all();
    }
}

impl<C: Members + Sync> Members for Locked<C> {
    fn arrange(&mut self) {
        self.write().arrange();
    }

    fn admit(&mut self, value: C::Item) {
        self.write().admit(value);
    }

    fn expel(&mut self, value: &C::Item) -> bool {
        self.write().expel(value)
    }
}

pub type Boxcar<T> = Arc<boxcar::Vec<T>>;

impl<T: Element> Contender for Boxcar<T> {
    type Item = T;

    fn name() -> String {
        "boxcar".into()
    }

    fn build(values: Vec<T>) -> Self {
        Arc::new(values.into_iter().collect())
    }

    fn contents(&self) -> Vec<T> {
        self.iter().map(|(_, value)| value.clone()).collect()
    }

    fn share(&self) -> Option<Self> {
        Some(Arc::clone(self))
    }
}

impl<T: Element> Get for Boxcar<T> {
    #[inline]
    fn digest_at(&self, index: usize) -> u64 {
        self[index].digest()
    }
}

impl<T: Element> Push for Boxcar<T> {
    #[inline]
    fn push_back(&mut self, value: T) {
        self.push(value);
    }
}

impl<T: Element> Search for Boxcar<T> {
    fn has(&self, value: &T) -> bool {
        self.iter().any(|(_, element)| element == value)
    }
}

impl<T: Element> Scan for Boxcar<T> {
    fn sum_digests(&self) -> u64 {
        self.iter().map(|(_, value)| value).fold(0, tally)
    }
}

pub type Orx<T> = Arc<ConcurrentVec<T>>;

impl<T: Element> Contender for Orx<T> {
    type Item = T;

    fn name() -> String {
        "orx-concurrent-vec".into()
    }

    fn build(values: Vec<T>) -> Self {
        let list = ConcurrentVec::new();
        list.extend(values);
        Arc::new(list)
    }

    fn contents(&self) -> Vec<T> {
        self.clone_to_vec()
    }

    fn share(&self) -> Option<Self> {
        Some(Arc::clone(self))
    }
}

impl<T: Element> Get for Orx<T> {
    #[inline]
    fn digest_at(&self, index: usize) -> u64 {
        self[index].map(T::digest)
    }
}

impl<T: Element> Set for Orx<T> {
    #[inline]
    fn replace_at(&mut self, index: usize, value: T) -> T {
        self[index].replace(value)
    }
}

impl<T: Element> Push for Orx<T> {
    #[inline]
    fn push_back(&mut self, value: T) {
        self.push(value);
    }
}

impl<T: Element> Search for Orx<T> {
    fn has(&self, value: &T) -> bool {
        self.contains(value)
    }
}

impl<T: Element> Scan for Orx<T> {
    fn sum_digests(&self) -> u64 {
        self.fold(0, tally)
    }
}

pub type DashByIndex<T> = Arc<DashMap<usize, T, Hashing>>;

impl<T: Element> Contender for DashByIndex<T> {
    type Item = T;

    fn name() -> String {
        "DashMap".into()
    }

    fn build(values: Vec<T>) -> Self {
        Arc::new(values.into_iter().enumerate().collect())
    }

    fn contents(&self) -> Vec<T> {
        (0..self.len())
            .map(|index| self.get(&index).expect("in bounds").clone())
            .collect()
    }

    fn share(&self) -> Option<Self> {
        Some(Arc::clone(self))
    }
}

impl<T: Element> Get for DashByIndex<T> {
    #[inline]
    fn digest_at(&self, index: usize) -> u64 {
        self.get(&index).expect("in bounds").digest()
    }
}

impl<T: Element> Set for DashByIndex<T> {
    #[inline]
    fn replace_at(&mut self, index: usize, value: T) -> T {
        self.insert(index, value).expect("in bounds")
    }
}

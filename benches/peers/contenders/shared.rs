//! Sequences that threads share with no lock around them.

use std::sync::Arc;

use dashmap::DashMap;
use orx_concurrent_vec::ConcurrentVec;

use super::hashing::Hashing;
use super::{Contender, Get, Push, Scan, Search, Set};
use crate::input::{Element, tally};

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

impl<T: Element> Set for DashByIndex<T> {
    #[inline]
    fn replace_at(&mut self, index: usize, value: T) -> T {
        self.insert(index, value).expect("in bounds")
    }
}

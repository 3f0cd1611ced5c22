//! Containers that answer membership without a scan.

use std::collections::BTreeSet;
use std::sync::Arc;

use crossbeam_skiplist::SkipSet;
use dashmap::DashMap;

use super::hashing::Hashing;
use super::{Contender, Members, Rank, Requeue, Search};
use crate::input::Element;

impl<T: Element> Contender for BTreeSet<T> {
    type Item = T;

    fn name() -> String {
        "BTreeSet".into()
    }

    fn build(values: Vec<T>) -> Self {
        values.into_iter().collect()
    }

    fn contents(&self) -> Vec<T> {
        self.iter().cloned().collect()
    }
}

impl<T: Element> Search for BTreeSet<T> {
    #[inline]
    fn has(&self, value: &T) -> bool {
        self.contains(value)
    }
}

impl<T: Element> Members for BTreeSet<T> {
    fn admit(&mut self, value: T) {
        self.insert(value);
    }

    fn expel(&mut self, value: &T) -> bool {
        self.remove(value)
    }
}

pub struct SortedVec<T>(Vec<T>);

impl<T: Element> Contender for SortedVec<T> {
    type Item = T;

    fn name() -> String {
        "Vec+binary_search".into()
    }

    fn build(mut values: Vec<T>) -> Self {
        values.sort_unstable();
        Self(values)
    }

    fn contents(&self) -> Vec<T> {
        self.0.clone()
    }
}

impl<T: Element> Search for SortedVec<T> {
    #[inline]
    fn has(&self, value: &T) -> bool {
        self.0.binary_search(value).is_ok()
    }
}

impl<T: Element> Members for SortedVec<T> {
    fn admit(&mut self, value: T) {
        let index = self.0.partition_point(|element| *element <= value);
        self.0.insert(index, value);
    }

    fn expel(&mut self, value: &T) -> bool {
        self.0
            .binary_search(value)
            .map(|index| self.0.remove(index))
            .is_ok()
    }
}

impl<T: Element> Rank for SortedVec<T> {
    #[inline]
    fn rank_of(&self, value: &T) -> usize {
        self.0.binary_search(value).expect("a member")
    }
}

pub type RankedSet<T> = indexset::BTreeSet<T>;

impl<T: Element> Contender for RankedSet<T> {
    type Item = T;

    fn name() -> String {
        "indexset::BTreeSet".into()
    }

    fn build(mut values: Vec<T>) -> Self {
        // It inserts one at a time, and in order nothing has to shift.
        values.sort_unstable();
        values.into_iter().collect()
    }

    fn contents(&self) -> Vec<T> {
        self.iter().cloned().collect()
    }
}

impl<T: Element> Search for RankedSet<T> {
    #[inline]
    fn has(&self, value: &T) -> bool {
        self.contains(value)
    }
}

impl<T: Element> Members for RankedSet<T> {
    fn admit(&mut self, value: T) {
        self.insert(value);
    }

    fn expel(&mut self, value: &T) -> bool {
        self.remove(value)
    }
}

impl<T: Element> Rank for RankedSet<T> {
    #[inline]
    fn rank_of(&self, value: &T) -> usize {
        self.rank(value)
    }
}

pub type OrderedSet<T> = indexmap::IndexSet<T, Hashing>;

impl<T: Element> Contender for OrderedSet<T> {
    type Item = T;

    fn name() -> String {
        "IndexSet".into()
    }

    fn build(values: Vec<T>) -> Self {
        values.into_iter().collect()
    }

    fn contents(&self) -> Vec<T> {
        self.iter().cloned().collect()
    }
}

impl<T: Element> Search for OrderedSet<T> {
    #[inline]
    fn has(&self, value: &T) -> bool {
        self.contains(value)
    }
}

impl<T: Element> Requeue for OrderedSet<T> {
    fn send_to_back(&mut self, value: &T) -> usize {
        // `shift_remove`, but for handing the element back.
        let value = self.shift_take(value).expect("a member");
        self.insert_full(value).0
    }
}

pub type Skip<T> = Arc<SkipSet<T>>;

impl<T: Element> Contender for Skip<T> {
    type Item = T;

    fn name() -> String {
        "crossbeam-skiplist".into()
    }

    fn build(mut values: Vec<T>) -> Self {
        // In order, it fills faster and its nodes lie closer together.
        values.sort_unstable();
        Arc::new(values.into_iter().collect())
    }

    fn contents(&self) -> Vec<T> {
        self.iter().map(|entry| entry.value().clone()).collect()
    }

    fn share(&self) -> Option<Self> {
        Some(Arc::clone(self))
    }
}

impl<T: Element> Search for Skip<T> {
    #[inline]
    fn has(&self, value: &T) -> bool {
        self.contains(value)
    }
}

impl<T: Element> Members for Skip<T> {
    fn admit(&mut self, value: T) {
        self.insert(value);
    }

    fn expel(&mut self, value: &T) -> bool {
        self.remove(value).is_some()
    }
}

pub struct Dash<T>(Arc<DashMap<T, (), Hashing>>);

impl<T: Element> Contender for Dash<T> {
    type Item = T;

    fn name() -> String {
        "DashMap".into()
    }

    fn build(values: Vec<T>) -> Self {
        Self(Arc::new(
            values.into_iter().map(|value| (value, ())).collect(),
        ))
    }

    fn contents(&self) -> Vec<T> {
        let mut keys: Vec<_> = self.0.iter().map(|entry| entry.key().clone()).collect();
        keys.sort_unstable();
        keys
    }

    fn share(&self) -> Option<Self> {
        Some(Self(Arc::clone(&self.0)))
    }
}

impl<T: Element> Search for Dash<T> {
    #[inline]
    fn has(&self, value: &T) -> bool {
        self.0.contains_key(value)
    }
}

impl<T: Element> Members for Dash<T> {
    fn admit(&mut self, value: T) {
        self.0.insert(value, ());
    }

    fn expel(&mut self, value: &T) -> bool {
        self.0.remove(value).is_some()
    }
}

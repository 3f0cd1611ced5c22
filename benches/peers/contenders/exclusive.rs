//! Sequences that one thread owns.

use std::collections::VecDeque;
use std::mem;

use rayon::prelude::*;
use voracious_radix_sort::RadixSort;

use super::*;
use crate::input::{Element, tally};

pub type BTreeVec<T> = btree_vec::BTreeVec<T, 64>;
pub type Tiered<T> = tiered_vector::Vector<T>;

/// These three give their methods the same names.
macro_rules! like_vec {
    ($($list:ident),+) => {$(
        impl<T: Element> Get for $list<T> {
            #[inline]
            fn digest_at(&self, index: usize) -> u64 {
                self[index].digest()
            }
        }

        impl<T: Element> Set for $list<T> {
            #[inline]
            fn replace_at(&mut self, index: usize, value: T) -> T {
                mem::replace(&mut self[index], value)
            }
        }

        impl<T: Element> Edit for $list<T> {
            #[inline]
            fn insert_at(&mut self, index: usize, value: T) {
                self.insert(index, value);
            }

            #[inline]
            fn take_at(&mut self, index: usize) -> T {
                self.remove(index)
            }
        }

        impl<T: Element> Push for $list<T> {
            #[inline]
            fn push_back(&mut self, value: T) {
                self.push(value);
            }
        }

        impl<T: Element> Scan for $list<T> {
            fn sum_digests(&self) -> u64 {
                self.iter().fold(0, tally)
            }
        }
    )+};
}

like_vec!(Vec, BTreeVec, Tiered);

impl<T: Element> Contender for Vec<T> {
    type Item = T;

    fn name() -> String {
        "Vec".into()
    }

    fn build(values: Vec<T>) -> Self {
        values
    }

    fn contents(&self) -> Vec<T> {
        self.clone()
    }
}

impl<T: Element> Search for Vec<T> {
    #[inline]
    fn has(&self, value: &T) -> bool {
        self.contains(value)
    }
}

impl<T: Element> Sort for Vec<T> {
    fn sort_all(&mut self) {
        self.sort_unstable();
    }
}

impl<T: Element> Update for Vec<T> {
    #[inline]
    fn update_at(&mut self, index: usize, next: impl Fn(&T) -> T) {
        self[index] = next(&self[index]);
    }
}

impl<T: Element> Retain for Vec<T> {
    fn keep_only(&mut self, keep: impl Fn(&T) -> bool + Sync) {
        self.retain(keep);
    }
}

impl<T: Element> Walk for Vec<T> {
    fn add_up_digests(&self) -> u64 {
        add_up(self)
    }
}

impl<T: Element> Requeue for Vec<T> {
    fn send_to_back(&mut self, value: &T) -> usize {
        let index = self.iter().position(|element| element == value);
        let value = self.remove(index.expect("a member"));
        assert!(!self.contains(&value), "just removed");
        self.push(value);
        self.len() - 1
    }
}

impl<T: Element> Contender for VecDeque<T> {
    type Item = T;

    fn name() -> String {
        "VecDeque".into()
    }

    fn build(values: Vec<T>) -> Self {
        values.into()
    }

    fn contents(&self) -> Vec<T> {
        self.clone().into()
    }
}

impl<T: Element> Push for VecDeque<T> {
    #[inline]
    fn push_back(&mut self, value: T) {
        VecDeque::push_back(self, value);
    }
}

impl<T: Element> Queue for VecDeque<T> {
    #[inline]
    fn take_front(&mut self) -> T {
        self.pop_front().expect("not empty")
    }
}

impl<T: Element> Contender for BTreeVec<T> {
    type Item = T;

    fn name() -> String {
        "btree-vec".into()
    }

    fn build(values: Vec<T>) -> Self {
        let mut list = Self::create();
        values.into_iter().for_each(|value| list.push(value));
        list
    }

    fn contents(&self) -> Vec<T> {
        self.iter().cloned().collect()
    }

    fn make_ragged(&mut self, len: usize) {
        history::edit_and_undo(self, len);
    }
}

impl<T: Element> Contender for Tiered<T> {
    type Item = T;

    fn name() -> String {
        "tiered-vector".into()
    }

    fn build(values: Vec<T>) -> Self {
        values.into_iter().collect()
    }

    fn contents(&self) -> Vec<T> {
        self.iter().cloned().collect()
    }
}

/// A `Vec` whose owner reaches for rayon.
pub struct RayonVec<T>(Vec<T>);

impl<T: Element> Contender for RayonVec<T> {
    type Item = T;

    fn name() -> String {
        "Vec+rayon".into()
    }

    fn build(values: Vec<T>) -> Self {
        Self(values)
    }

    fn contents(&self) -> Vec<T> {
        self.0.clone()
    }
}

impl<T: Element> Get for RayonVec<T> {
    fn digest_at(&self, index: usize) -> u64 {
        self.0[index].digest()
    }
}

impl<T: Element> Search for RayonVec<T> {
    fn has(&self, value: &T) -> bool {
        // By slices, which keeps std's vectorized search.
        self.0
            .par_chunks(1 << 14)
            .any(|slice| slice.contains(value))
    }
}

impl<T: Element> Sort for RayonVec<T> {
    fn sort_all(&mut self) {
        self.0.par_sort_unstable();
    }
}

/// A `Vec` of integers whose owner reaches for a radix sort.
pub struct RadixVec<const PARALLEL: bool>(Vec<u64>);

impl<const PARALLEL: bool> Contender for RadixVec<PARALLEL> {
    type Item = u64;

    fn name() -> String {
        format!("Vec+voracious{}", if PARALLEL { "_mt" } else { "" })
    }

    fn build(values: Vec<u64>) -> Self {
        Self(values)
    }

    fn contents(&self) -> Vec<u64> {
        self.0.clone()
    }
}

impl<const PARALLEL: bool> Sort for RadixVec<PARALLEL> {
    fn sort_all(&mut self) {
        if PARALLEL {
            self.0.voracious_mt_sort(rayon::current_num_threads());
        } else {
            self.0.voracious_sort();
        }
    }
}

/// The crate by the paper's author. Filling it takes quadratic time, which rules out the longest
/// cases, and its indices go wrong after a removal, which rules out edits.
pub type Authors<T> = chunklist::ChunkList<T>;

impl<T: Element> Contender for Authors<T> {
    type Item = T;

    fn name() -> String {
        "chunklist".into()
    }

    fn build(values: Vec<T>) -> Self {
        let mut list = Self::default();
        values.into_iter().for_each(|value| list.add(value));
        list
    }

    fn contents(&self) -> Vec<T> {
        self.get_list()
    }
}

impl<T: Element> Search for Authors<T> {
    fn has(&self, value: &T) -> bool {
        self.contains(value)
    }
}

impl<T: Element> Sort for Authors<T> {
    fn sort_all(&mut self) {
        self.sort();
    }
}

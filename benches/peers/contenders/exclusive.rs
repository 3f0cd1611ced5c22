//! Sequences that one thread owns.

use std::mem;

use rayon::prelude::*;

use super::{Contender, Edit, Get, Push, Scan, Search, Set, Sort, edit_and_undo};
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
        edit_and_undo(self, len);
    }
}

impl<T: Element> Search for BTreeVec<T> {
    fn has(&self, value: &T) -> bool {
        self.iter().any(|element| element == value)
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

impl<T: Element> Search for Tiered<T> {
    fn has(&self, value: &T) -> bool {
        self.iter().any(|element| element == value)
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

impl<T: Element> Get for Authors<T> {
    fn digest_at(&self, index: usize) -> u64 {
        self.get(index).digest()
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

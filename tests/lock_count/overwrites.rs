//! Overwrites stay in their chunks, but for each page's first and the occasional copy.

use crate::epoch::EpochList;
use crate::list::{ChunkList, ChunkListExt};
use crate::page::Element;
use crate::sync::list_wide_locks;
use std::fmt::Debug;

const LEN: usize = 1_000_000;
const OVERWRITES: usize = 100_000;
const MOST_LOCKS: usize = 4_000;

type Overwrite<T> = fn(&EpochList<T>, usize, T) -> Option<T>;

fn set<T: Element>(list: &EpochList<T>, index: usize, new: T) -> Option<T> {
    list.set(index, new).ok()
}

fn update<T: Element>(list: &EpochList<T>, index: usize, new: T) -> Option<T> {
    list.update(index, |_| new.clone())
}

fn assert_few_locks<T: Element + PartialEq + Debug>(make: fn(usize) -> T, overwrite: Overwrite<T>) {
    let mut expected: Vec<T> = (0..LEN).map(make).collect();
    let list = EpochList::from(expected.clone());
    let (mut random, before) = (fastrand::Rng::with_seed(1), list_wide_locks());
    for new in (LEN..LEN + OVERWRITES).map(make) {
        let index = random.usize(..LEN);
        let old = std::mem::replace(&mut expected[index], new.clone());
        assert_eq!(overwrite(&list, index, new), Some(old));
    }
    let locks = list_wide_locks() - before;
    println!("{locks} list-wide locks");
    assert!(locks > 0, "the lock is not being counted");
    assert!(locks <= MOST_LOCKS, "{locks} list-wide locks");
    assert!(list.to_vec() == expected, "an overwrite was lost");
}

#[test]
fn sets_of_integers_seldom_take_the_list_wide_lock() {
    assert_few_locks(|n| n as u64, set);
}

#[test]
fn updates_of_integers_seldom_take_the_list_wide_lock() {
    assert_few_locks(|n| n as u64, update);
}

#[test]
fn sets_of_strings_seldom_take_the_list_wide_lock() {
    assert_few_locks(|n| n.to_string(), set);
}

#[test]
fn updates_of_strings_seldom_take_the_list_wide_lock() {
    assert_few_locks(|n| n.to_string(), update);
}

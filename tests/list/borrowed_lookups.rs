//! Lookups by a borrowed form of an element, or by a key that borrows from it.

use std::cell::Cell;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use chunk_list::prelude::*;

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::shuffled;

tests_on_both_backends!(
    borrowed_lookups_halve_a_sorted_list_and_use_the_index,
    strings_are_found_by_str_in_every_state,
    a_borrowed_lookup_tries_every_element_that_ties,
    a_key_may_borrow_from_a_snapshot_or_a_transaction,
);

thread_local! {
    static KEY_COMPARISONS: Cell<usize> = const { Cell::new(0) };
}

/// Ordered by its first half, and equal by both. It counts its comparisons.
#[derive(Clone, Debug, Eq)]
struct Key(u32, char);

impl Ord for Key {
    fn cmp(&self, other: &Self) -> Ordering {
        KEY_COMPARISONS.set(KEY_COMPARISONS.get() + 1);
        self.0.cmp(&other.0)
    }
}

impl PartialOrd for Key {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Key {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq() && self.1 == other.1
    }
}

impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

fn key_comparisons_during(body: impl FnOnce()) -> usize {
    KEY_COMPARISONS.set(0);
    body();
    KEY_COMPARISONS.get()
}

fn borrowed_lookups_halve_a_sorted_list_and_use_the_index<B: Backend>() {
    const LEN: u32 = 8000;
    let list = B::filled(
        100,
        shuffled(LEN).into_iter().map(|n| Arc::new(Key(n, 'a'))),
    );
    let lookups: [&dyn Fn(&Key) -> bool; 3] = [
        &|key| list.contains_borrowed(key),
        &|key| list.index_of_borrowed(key).is_some(),
        &|key| list.remove_borrowed(key).is_some(),
    ];
    let mut present = 0..;
    let mut assert_each_costs = |most: usize| {
        for lookup in lookups {
            let comparisons = key_comparisons_during(|| {
                for n in present.by_ref().take(20) {
                    assert!(lookup(&Key(n, 'a')) && !lookup(&Key(LEN + n, 'a')));
                }
            });
            assert!(
                (20..=40 * most).contains(&comparisons),
                "{comparisons} in 40 lookups"
            );
        }
    };
    list.set_indexed(true);
    assert_each_costs(LEN as usize / 8);
    list.set_indexed(false);
    list.sort();
    assert_each_costs(24);
}

fn strings_are_found_by_str_in_every_state<B: Backend>() {
    for (indexed, sorted) in [(false, false), (true, false), (false, true)] {
        let list = B::filled(100, shuffled(3000).iter().map(|n| (n / 2).to_string()));
        let list: &dyn ChunkList<String> = &list;
        list.set_indexed(indexed);
        if sorted {
            list.sort();
        }
        // The filters have not seen these.
        (0..3).for_each(|n| _ = list.push(format!("z{n}")));
        let vec = list.to_vec();
        for word in ["0", "77", "1499", "z2", "1500", "", "zz"] {
            let index = vec.iter().position(|element| element == word);
            assert_eq!(list.index_of_borrowed(word), index, "{word}");
        }
        let removed = [(); 3].map(|()| list.remove_borrowed("77"));
        assert_eq!(
            removed.each_ref().map(Option::as_deref),
            [Some("77"), Some("77"), None]
        );
        assert_eq!(
            (list.is_indexed(), list.is_known_sorted()),
            (indexed, sorted)
        );
    }
}

fn a_borrowed_lookup_tries_every_element_that_ties<B: Backend>() {
    let keys = [
        Key(1, 'c'),
        Key(2, 'a'),
        Key(2, 'b'),
        Key(2, 'c'),
        Key(3, 'd'),
    ];
    let list = B::filled(2, keys.map(Arc::new));
    list.sort();
    assert_eq!(list.index_of_borrowed(&Key(2, 'c')), Some(3));
    assert_eq!(list.index_of_borrowed(&Key(2, 'd')), None);
    let removed = list.remove_borrowed(&Key(2, 'b')).unwrap();
    assert_eq!(*removed, Key(2, 'b'));
}

fn a_key_may_borrow_from_a_snapshot_or_a_transaction<B: Backend>() {
    let list = B::filled(2, ["a", "c", "c", "e"].map(String::from));
    assert_eq!(
        list.snapshot().binary_search_by_key(&"c", String::as_str),
        Ok(1)
    );
    let found = list.transaction(|list| list.binary_search_by_key(&"d", String::as_str));
    assert_eq!(found, Err(3));
}

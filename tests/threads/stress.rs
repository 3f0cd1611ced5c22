//! More threads than cores, and a ledger to show that every element leaves exactly once.

use std::collections::{HashMap, HashSet};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread;

use chunk_list::prelude::*;
use fastrand::Rng;

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::checked_layout;
use crate::common::depth::rounds;

tests_on_both_backends!(
    every_element_leaves_once_from_tiny_chunks,
    every_element_leaves_once_from_chunks_of_several_pages,
    every_element_leaves_once_while_the_chunk_size_changes,
);

fn every_element_leaves_once_from_tiny_chunks<B: Backend>() {
    for chunk_size in [1, 2, 7] {
        stress::<B>(Sizing::Fixed(chunk_size), 40, 16_000);
    }
}

fn every_element_leaves_once_from_chunks_of_several_pages<B: Backend>() {
    stress::<B>(Sizing::Fixed(1500), 3000, 6000);
}

fn every_element_leaves_once_while_the_chunk_size_changes<B: Backend>() {
    stress::<B>(Sizing::Sqrt, 60, 16_000);
    stress::<B>(Sizing::Percent(20), 10, 16_000);
}

/// The id is boxed so that a sanitizer sees any use of a dropped ticket.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Ticket {
    id: Box<u64>,
    _counted: Arc<()>,
}

#[derive(Default)]
struct Ledger {
    /// In shards, so that the ledger does not make the threads take turns.
    has_left: [Mutex<HashMap<u64, bool>>; 32],
    next_id: AtomicU64,
    counted: Arc<()>,
}

impl Ledger {
    /// Returns the entry that was there.
    fn enter(&self, id: u64, has_left: bool) -> Option<bool> {
        let shard = &self.has_left[id as usize % self.has_left.len()];
        shard.lock().unwrap().insert(id, has_left)
    }

    fn copy_of(&self, id: u64) -> Ticket {
        Ticket {
            id: Box::new(id),
            _counted: Arc::clone(&self.counted),
        }
    }

    fn issue(&self) -> Ticket {
        let id = self.next_id.fetch_add(1, Relaxed);
        self.enter(id, false);
        self.copy_of(id)
    }

    fn issue_many(&self, count: usize) -> Vec<Ticket> {
        (0..count).map(|_| self.issue()).collect()
    }

    fn collect(&self, tickets: impl IntoIterator<Item = Ticket>) {
        for Ticket { id, .. } in tickets {
            let before = self.enter(*id, true);
            assert_eq!(before, Some(false), "{id} left twice or never came");
        }
    }
}

fn stress<B: Backend>(sizing: Sizing, typical_len: usize, steps: usize) {
    let threads = 4 * thread::available_parallelism().map_or(2, usize::from);
    let ledger = Ledger::default();
    let list = B::with_sizing(sizing);
    list.append(ledger.issue_many(typical_len));
    thread::scope(|scope| {
        for seed in 0..threads {
            let (list, ledger) = (&list, &ledger);
            scope.spawn(move || {
                let mut rng = Rng::with_seed(seed as u64);
                for _ in 0..rounds(steps) / threads {
                    match rng.u8(..10) {
                        0..6 if list.len() < typical_len => grow(list, ledger, &mut rng),
                        0..6 => shrink(list, ledger, &mut rng),
                        6..9 => replace(list, ledger, &mut rng),
                        _ => look_or_reflow(list, ledger, &mut rng, sizing),
                    }
                }
            });
        }
    });
    checked_layout(&list);
    ledger.collect(list.to_vec());
    let has_left = ledger
        .has_left
        .iter()
        .map(|shard| shard.lock().unwrap().clone());
    let lost = has_left.flatten().filter(|&(_, has_left)| !has_left);
    assert_eq!(Vec::from_iter(lost), []);
    drop(list);
    assert_eq!(Arc::strong_count(&ledger.counted), 1);
}

type List = dyn ChunkList<Ticket>;

fn grow(list: &List, ledger: &Ledger, rng: &mut Rng) {
    match rng.u8(..8) {
        0 | 1 => _ = list.push(ledger.issue()),
        2 => _ = list.add(ledger.issue()),
        3 => _ = list.insert_sorted(ledger.issue()),
        4 => _ = list.push_if_absent(ledger.issue()).unwrap(),
        5 => _ = list.append(ledger.issue_many(rng.usize(..=5))),
        _ => {
            let inserted = list.insert(rng.usize(..=list.len()), ledger.issue());
            ledger.collect(inserted.err().map(OutOfBounds::into_value));
        }
    }
}

fn shrink(list: &List, ledger: &Ledger, rng: &mut Rng) {
    let index = rng.usize(..=list.len());
    let Some(target) = list.get(index) else {
        return;
    };
    let copies = |count| vec![target.clone(); count];
    match rng.u8(..8) {
        0 | 1 => ledger.collect(list.pop()),
        2 => ledger.collect(list.remove(&target).inspect(|t| assert_eq!(*t, target))),
        3 => ledger.collect(copies(list.remove_all(&target))),
        4 => ledger.collect(copies(list.retain(|ticket| *ticket != target))),
        _ => ledger.collect(list.remove_at(index)),
    }
}

fn replace(list: &List, ledger: &Ledger, rng: &mut Rng) {
    let index = rng.usize(..=list.len());
    match rng.u8(..4) {
        0 => {
            let old = list.set(index, ledger.issue());
            ledger.collect([old.unwrap_or_else(OutOfBounds::into_value)]);
        }
        1 => {
            let new = ledger.issue();
            ledger.collect([list.update(index, |_| new.clone()).unwrap_or(new)]);
        }
        2 => {
            let batch = ledger.issue_many(rng.usize(..4));
            let old = list.splice(index..index + rng.usize(..4), batch);
            ledger.collect(old.unwrap_or_else(OutOfBounds::into_value));
        }
        _ => _ = list.swap(index, rng.usize(..=index)),
    }
}

fn look_or_reflow(list: &List, ledger: &Ledger, rng: &mut Rng, sizing: Sizing) {
    match rng.u8(..40) {
        0 => list.sort(),
        1 => list.sort_by_key(|ticket| *ticket.id % 3),
        2 => list.reclaim(),
        3 => {
            list.set_chunk_size(rng.usize(1..10));
            list.set_sizing(sizing);
        }
        4 => {
            let taken = list.take_all();
            list.append(ledger.issue_many(taken.len()));
            ledger.collect(taken);
        }
        5..20 => assert!(!list.contains(&ledger.copy_of(u64::MAX))),
        _ => {
            let snapshot = list.snapshot();
            let distinct: HashSet<u64> = snapshot.iter().map(|ticket| *ticket.id).collect();
            assert_eq!(distinct.len(), snapshot.len(), "an element shows twice");
        }
    }
}

//! Races that other containers have lost, each run at full speed against one invariant.

use std::sync::Barrier;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;

use chunk_list::prelude::*;

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::depth;

tests_on_both_backends!(
    pushes_onto_a_full_chunk_all_land_at_distinct_indices,
    appended_batches_stay_contiguous,
    a_pushed_value_is_found_at_once,
    the_last_index_exists_while_others_only_push,
    a_replaced_element_is_never_missing,
    len_never_shows_a_state_that_never_was,
    a_scan_finds_an_untouched_value_while_its_neighbours_churn,
    snapshots_show_no_half_done_operation,
    updates_are_never_lost,
    push_if_absent_lets_one_thread_win,
);

fn rounds() -> usize {
    depth::rounds(10_000)
}

/// Runs `work` on three threads, each given its number, and gathers the results.
pub fn on_three_threads<R: Send>(work: impl Fn(usize) -> R + Sync) -> [R; 3] {
    let (start, work) = (&Barrier::new(3), &work);
    thread::scope(|scope| {
        let threads = [0, 1, 2].map(|id| scope.spawn(move || (start.wait(), work(id)).1));
        threads.map(|thread| thread.join().unwrap())
    })
}

/// Repeats `write` on one thread and `read` on another, until both have done all their rounds.
pub fn race(write: impl Fn(usize) + Sync, read: impl Fn() + Sync) {
    struct Leave<'a>(&'a AtomicUsize);
    impl Drop for Leave<'_> {
        fn drop(&mut self) {
            self.0.fetch_sub(1, Relaxed);
        }
    }
    let unfinished = AtomicUsize::new(2);
    let repeat = |step: &dyn Fn(usize)| {
        let leave = Leave(&unfinished);
        (0..rounds()).for_each(step);
        drop(leave);
        let extra = (rounds()..100 * rounds()).take_while(|_| unfinished.load(Relaxed) > 0);
        extra.for_each(step);
    };
    thread::scope(|scope| {
        scope.spawn(|| repeat(&write));
        repeat(&|_| read());
    });
}

fn pushes_onto_a_full_chunk_all_land_at_distinct_indices<B: Backend>() {
    for chunk_size in [1, 2, 1000] {
        let list = B::with_chunk_size(chunk_size);
        let indices = on_three_threads(|id| {
            Vec::from_iter((0..rounds()).map(|round| list.push(id * rounds() + round)))
        });
        assert_eq!(list.len(), 3 * rounds());
        assert_eq!(list.chunk_count(), 3 * rounds() / chunk_size);
        for (value, index) in indices.into_iter().flatten().enumerate() {
            assert_eq!(list.get(index), Some(value));
        }
    }
}

fn appended_batches_stay_contiguous<B: Backend>() {
    let list = B::with_chunk_size(2);
    on_three_threads(|id| {
        for _ in 0..500 {
            list.push(usize::MAX);
            let landed = list.append(vec![id; 5]);
            assert!(landed.map(|index| list.get(index)).eq([Some(id); 5]));
        }
    });
    assert_eq!(list.len(), 3 * 500 * 6);
}

fn a_pushed_value_is_found_at_once<B: Backend>() {
    let list = B::with_chunk_size(2);
    on_three_threads(|id| {
        for value in (id..rounds()).step_by(3) {
            list.push(value);
            assert!(list.contains(&value));
            assert_eq!(list.remove(&value), Some(value));
        }
    });
}

fn the_last_index_exists_while_others_only_push<B: Backend>() {
    for chunk_size in [2, 100] {
        let list = B::filled(chunk_size, [0]);
        let read = || {
            let last = list.len() - 1;
            assert_eq!(list.get(last), Some(last));
            assert!(list.last() >= Some(last));
        };
        race(|round| _ = list.push(round + 1), read);
    }
}

fn a_replaced_element_is_never_missing<B: Backend>() {
    let list = B::filled(2, ["old".to_owned()]);
    let write = |round| match round % 3 {
        0 => _ = list.set(0, "set".to_owned()),
        1 => _ = list.update(0, |_| "update".to_owned()),
        _ => _ = list.splice(0..1, vec!["splice".to_owned()]),
    };
    race(write, || {
        let seen = list.get(0).expect("a gap");
        assert!(["old", "set", "update", "splice"].contains(&&*seen));
    });
}

fn len_never_shows_a_state_that_never_was<B: Backend>() {
    let list = B::filled(2, 0..10);
    let write = |round| {
        list.insert(0, round).unwrap();
        list.pop();
    };
    race(write, || {
        let chunk_total = list.chunk_lens().iter().sum();
        for len in [list.len(), list.snapshot().len(), chunk_total] {
            assert!(len == 10 || len == 11, "{len}");
        }
    });
}

fn a_scan_finds_an_untouched_value_while_its_neighbours_churn<B: Backend>() {
    for chunk_size in [2, 8] {
        let list = B::filled(chunk_size, [1_usize]);
        let write = |round| match round % 41 {
            0..20 => list.insert(round * 7 % (list.len() + 1), 0).unwrap(),
            20..32 => _ = list.remove(&0),
            32..36 => list.swap(0, list.len() - 1).unwrap(),
            36 => list.sort(),
            37 => list.set_chunk_size(chunk_size + round % 2),
            _ => _ = list.remove_all(&0),
        };
        race(write, || {
            assert!(list.contains(&1));
            assert!(list.position(|&n| n == 1).is_some());
        });
    }
}

fn snapshots_show_no_half_done_operation<B: Backend>() {
    let list = B::filled(3, 0..12);
    let write = |round| match round % 8 {
        0 => list.sort(),
        1 => list.sort_by(|a: &usize, b| b.cmp(a)),
        _ => list.swap(round % 12, round * 5 % 11).unwrap(),
    };
    race(write, || {
        let mut seen = list.snapshot().to_vec();
        seen.sort_unstable();
        assert_eq!(seen, Vec::from_iter(0..12));
    });
}

fn updates_are_never_lost<B: Backend>() {
    let list = B::filled(2, [0; 4]);
    on_three_threads(|_| {
        for round in 0..rounds() {
            list.update(round % 4, |n| n + 1);
        }
    });
    assert_eq!(list.to_vec(), [3 * rounds() / 4; 4]);
}

fn push_if_absent_lets_one_thread_win<B: Backend>() {
    let list = B::with_chunk_size(16);
    let wins = on_three_threads(|_| {
        (0..2000)
            .filter(|&n| list.push_if_absent(n).is_ok())
            .count()
    });
    assert_eq!(wins.iter().sum::<usize>(), 2000);
    assert_eq!(list.to_vec(), Vec::from_iter(0..2000_usize));
}

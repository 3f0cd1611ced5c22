//! User code that the list runs, and that uses the same list.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::thread;

use chunk_list::prelude::*;

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::draw::{Draw, Mix, Scale, every_op};
use crate::common::ops::{Op, Outcome};
use crate::common::probe::{Call, Tracker};
use crate::common::threads::pool;
use crate::common::{assert_panics_with, catch, numbers, shuffled};

tests_on_both_backends!(
    closures_of_with_and_position_may_do_anything,
    a_parallel_position_may_write_from_any_thread,
    a_write_from_a_writing_closure_panics,
    a_read_from_a_writing_closure_works_only_without_read_locks,
    a_write_from_a_helper_thread_panics,
    a_writing_closure_may_use_another_list,
    clone_eq_ord_and_hash_calling_back_never_hang,
    drop_may_use_the_list_during_any_operation,
);

const REENTERED: &str = "re-entered";

type List = dyn ChunkList<u32>;

/// Runs a write that changes nothing, and calls the given function from its closure.
type Host = fn(&List, &(dyn Fn() + Sync));

const UPDATE: Host = |list, call| _ = list.update(1, |&n| (call(), n).1);
const RETAIN: Host = |list, call| _ = list.retain(|_| (call(), true).1);
const SORT_BY: Host = |list, call| list.sort_by(|_, _| (call(), std::cmp::Ordering::Equal).1);
const SORT_BY_KEY: Host = |list, call| list.sort_by_key(|_| call());
const FOR_EACH_MUT: Host = |list, call| list.for_each_mut(|_| call());
const HOSTS: [Host; 16] = [
    UPDATE,
    RETAIN,
    SORT_BY,
    SORT_BY_KEY,
    FOR_EACH_MUT,
    |list, call| _ = list.remove_first(|_| (call(), false).1),
    |list, call| {
        let index = list.insert_sorted_by(0, |a, b| (call(), a.cmp(b)).1);
        list.remove_at(index);
    },
    |list, call| {
        // The first call is for the new element, and comes before the lock.
        let index = list.insert_sorted_by_key(99, |&n| ((n != 99).then(call), n).1);
        list.remove_at(index);
    },
    |list, call| _ = list.pop_if(|_| (call(), false).1),
    |list, call| _ = list.extract_if(|_| (call(), false).1),
    |list, call| _ = list.update_first(|_| (call(), false).1, |&n| n),
    |list, call| _ = list.update_first(|_| true, |&n| (call(), n).1),
    |list, call| list.sort_by_cached_key(|_| (call(), 0_u32).1),
    |list, call| _ = list.replace_with(|now| (call(), now.clone()).1),
    |list, call| list.transaction(|_| call()),
    // No read may see these edits.
    |list, call| {
        let undone = list.try_transaction(|edit| {
            edit.push(99);
            edit.remove_at(0);
            call();
            Err(())
        });
        assert_eq!(undone, Err::<(), ()>(()));
    },
];

fn closures_of_with_and_position_may_do_anything<B: Backend>() {
    for op in every_op(12, 20) {
        let check = |list: &List| {
            let mut vec = Vec::from_iter(0..12);
            op.run_on_both(list, &|n| n, &mut vec);
            assert_eq!(list.to_vec(), vec);
        };
        let list = B::shared(2, 0..12);
        assert_eq!(list.with(3, |n| (check(&*list), *n).1), Some(3), "{op:?}");

        let list = B::shared(2, 0..12);
        let found = list.position(|&n| {
            if n == 0 {
                check(&*list);
            }
            n == 11
        });
        assert_eq!(found, Some(11), "{op:?}");
    }
}

fn a_parallel_position_may_write_from_any_thread<B: Backend>() {
    let list = B::filled(100, 0..200_000_u32);
    let push_some = |&n: &u32| {
        if n % 1000 == 0 {
            list.push(u32::MAX);
        }
        n == u32::MAX
    };
    assert_eq!(pool(3).install(|| list.position(push_some)), None);
    assert_eq!(list.len(), 200_200);
}

fn a_write_from_a_writing_closure_panics<B: Backend>() {
    for host in HOSTS {
        for op in every_op(12, 5).filter(|op| !op.is_read()) {
            let list = B::shared(2, 0..12);
            let ended = catch(|| host(&*list, &|| _ = op.run(&*list, &|n| n)));
            assert!(ended.is_err_and(|why| why.contains(REENTERED)), "{op:?}");
            assert_eq!(list.push(12), 12);
            assert_eq!(list.to_vec(), Vec::from_iter(0..13));
        }
    }
}

fn a_read_from_a_writing_closure_works_only_without_read_locks<B: Backend>() {
    for host in HOSTS {
        for op in every_op(12, 5).filter(Op::is_read) {
            let list = B::shared(2, 0..12);
            let read = || _ = op.run_on_both(&*list, &|n| n, &mut Vec::from_iter(0..12));
            match catch(|| host(&*list, &read)) {
                // A backend with a read lock may still know its length or state without it.
                Ok(()) => assert!(B::LOCK_FREE_READS || op.is_read_of_a_summary()),
                Err(why) => assert!(!B::LOCK_FREE_READS && why.contains(REENTERED), "{why}"),
            }
            assert_eq!(list.push(12), 12);
        }
    }
}

/// A helper may be too slow to join any one call, so each is repeated until one has.
fn a_write_from_a_helper_thread_panics<B: Backend>() {
    let hosts: [Host; 3] = [
        RETAIN,
        |list, call| list.sort_by(|a, b| (call(), a.cmp(b)).1),
        FOR_EACH_MUT,
    ];
    let pool = pool(3);
    for host in hosts {
        let panicked = (0..200).find_map(|_| {
            let list = B::shared(100, shuffled(150_000));
            let ended = pool.install(|| {
                let caller = thread::current().id();
                let push_if_helper = || {
                    if thread::current().id() != caller {
                        list.push(0);
                    }
                };
                catch(|| host(&*list, &push_if_helper))
            });
            list.sort();
            assert!(list.snapshot().iter().copied().eq(0..150_000));
            ended.err()
        });
        let why = panicked.expect("no helper ran the closure");
        assert!(why.contains(REENTERED), "{why}");
    }
}

fn a_writing_closure_may_use_another_list<B: Backend>() {
    for host in HOSTS {
        let (outer, inner) = (B::shared(2, 0..4), B::shared(2, 0..4));
        host(&*outer, &|| host(&*inner, &|| {}));
        host(&*outer, &|| _ = inner.push(9));
        assert_eq!(inner.last(), Some(9));
        // The inner write must not hide that the outer one is still under way.
        let round_trip = || host(&*outer, &|| host(&*inner, &|| _ = outer.push(9)));
        assert_panics_with(REENTERED, round_trip);
    }
}

/// Calls `call_back` from the element calls that `wanted` picks, but not from those it causes.
fn unnested(
    wanted: impl Fn(Call) -> bool + Send + Sync,
    call_back: impl Fn() + Send + Sync,
) -> impl Fn(Call) + Send + Sync {
    let inside = AtomicBool::new(false);
    move |call| {
        if wanted(call) && !inside.swap(true, Relaxed) {
            call_back();
            inside.store(false, Relaxed);
        }
    }
}

fn clone_eq_ord_and_hash_calling_back_never_hang<B: Backend>() {
    let inner_ops = [Op::Get(0), Op::Snapshot, Op::UpdateXor(3, 0), Op::Reclaim];
    for (op, inner) in every_op(12, 5).flat_map(|op| inner_ops.clone().map(|i| (op.clone(), i))) {
        for preparation in [Op::Len, Op::Sort, Op::SetIndexed(true)] {
            let tracker = Tracker::new();
            let list = B::shared(3, tracker.probes(shuffled(12)));
            preparation.run(&*list, &|n| tracker.probe(n));
            let mut vec = numbers(&*list);
            let shares_every_page = list.snapshot();
            // Only once: an operation may start over when the list changes under it.
            let first = AtomicBool::new(true);
            let hook = unnested(
                move |call| call != Call::Drop && first.swap(false, Relaxed),
                {
                    let (list, tracker, inner) = (list.clone(), tracker.clone(), inner.clone());
                    move || _ = inner.run(&*list, &|n| tracker.probe(n))
                },
            );
            let run = || op.run_on_both(&*list, &|n| tracker.probe(n), &mut vec);
            match tracker.with_hook(hook, || catch(run)) {
                Ok(_) => assert_eq!(numbers(&*list), vec, "{inner:?} in {op:?}"),
                Err(why) => assert!(why.contains(REENTERED), "{inner:?} in {op:?}: {why}"),
            }
            assert_eq!(list.push(tracker.probe(0)), list.len() - 1);
            drop((list, shares_every_page));
            tracker.assert_all_dropped_once();
        }
    }
}

/// The run is long because a backend may put off a drop until some later operation.
fn drop_may_use_the_list_during_any_operation<B: Backend>() {
    let (keys, batch, tags) = (16, 20, true);
    let mut rng = fastrand::Rng::with_seed(1);
    for (mix, chunk_size) in Mix::ALL.into_iter().flat_map(|mix| [(mix, 2), (mix, 100)]) {
        let tracker = Tracker::new();
        let list = B::shared(chunk_size, tracker.probes(0..50));
        let calls = Arc::new(AtomicUsize::new(0));
        let hook = unnested(|call| call == Call::Drop, {
            let (list, tracker, calls) = (list.clone(), tracker.clone(), calls.clone());
            // A write for every drop could make garbage as fast as the list drops it.
            move || {
                let len = list.len();
                if calls.fetch_add(1, Relaxed) % 7 == 0 {
                    let pushed = Op::Push(0).run(&*list, &|n| tracker.probe(n));
                    assert_eq!(pushed, Outcome::Index(len));
                    list.pop();
                }
            }
        });
        tracker.with_hook(hook, || {
            let mut vec = Vec::from_iter(0..50);
            let mut held = None;
            for step in 0..1000 {
                let op = Draw::random(&mut rng).op(mix, Scale { keys, batch, tags }, vec.len());
                op.run_on_both(&*list, &|n| tracker.probe(n), &mut vec);
                assert_eq!(numbers(&*list), vec, "{op:?}");
                if step % 10 == 0 {
                    held = held.is_none().then(|| list.snapshot());
                }
            }
        });
        assert!(calls.load(Relaxed) > 0);
        drop(list);
        tracker.assert_all_dropped_once();
    }
}

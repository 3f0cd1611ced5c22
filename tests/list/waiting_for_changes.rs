//! Waiting for a list's next change.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::pin::Pin;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Wake, Waker};
use std::thread;
use std::time::{Duration, Instant};

use chunk_list::prelude::*;
use chunk_list::{Change, Changed};
use futures_executor::{LocalPool, block_on};

use crate::common::backend::{Backend, Epoch, tests_on_both_backends};
use crate::common::probe::plant_panic;
use crate::common::threads::{Stall, fail_on_hang};
use crate::common::{assert_panics_with, catch};

tests_on_both_backends!(
    every_kind_of_write_wakes_and_ends_the_wait,
    each_of_a_series_of_writes_wakes,
    no_read_wakes_or_ends_the_wait,
    a_list_that_differs_already_is_ready_at_once,
    a_wait_outlives_the_snapshot_that_it_was_given,
    only_the_newest_waker_is_woken,
    a_wait_that_ends_leaves_only_the_others,
    a_waker_may_use_the_list,
    a_waker_may_drop_another_wait_as_it_goes,
    a_waker_that_panics_loses_nothing,
    a_write_that_panics_wakes_if_it_leaves_a_change,
    a_call_back_in_wakes_nobody_under_the_lock,
    blocking_under_the_lists_own_lock_panics,
    a_timeout_passes_in_full_or_ends_with_the_change,
    threads_take_turns_by_waiting,
    followers_on_an_executor_keep_up_with_two_writers,
);

type List = dyn ChunkList<u32>;

/// A waker that counts its wake-ups, and runs `action` at each.
struct Task {
    wakes: AtomicUsize,
    action: Box<dyn Fn() + Send + Sync>,
}

impl Wake for Task {
    fn wake(self: Arc<Self>) {
        self.wakes.fetch_add(1, SeqCst);
        (self.action)();
    }
}

impl Task {
    fn new() -> Arc<Self> {
        Self::running(|| ())
    }

    fn running(action: impl Fn() + Send + Sync + 'static) -> Arc<Self> {
        let (wakes, action) = (AtomicUsize::new(0), Box::new(action));
        Arc::new(Self { wakes, action })
    }

    fn wakes(&self) -> usize {
        self.wakes.load(SeqCst)
    }

    fn poll(self: &Arc<Self>, wait: &mut Changed<'_, u32>) -> Poll<Vec<u32>> {
        let waker = Waker::from(self.clone());
        let poll = Pin::new(wait).poll(&mut Context::from_waker(&waker));
        poll.map(|now| now.to_vec())
    }

    /// A wait for the next change, which this task has polled once.
    #[track_caller]
    fn follow<'a>(self: &Arc<Self>, list: &'a List) -> Changed<'a, u32> {
        let mut wait = list.changed(&list.snapshot());
        assert_eq!(self.poll(&mut wait), Poll::Pending);
        wait
    }

    fn is_registered(self: &Arc<Self>) -> bool {
        Arc::strong_count(self) > 1
    }
}

const WRITES: [fn(&List); 16] = [
    |list| _ = list.push(99),
    |list| _ = list.add(99),
    |list| list.push_front(99),
    |list| _ = list.set(1, 99),
    |list| _ = list.update(1, |n| n + 1),
    |list| _ = list.pop(),
    |list| _ = list.pop_front(),
    |list| _ = list.swap(0, 1),
    |list| _ = list.transaction(|list| list.insert(1, 99)),
    |list| _ = list.retain(|&n| n != 1),
    |list| list.sort_by(|a, b| b.cmp(a)),
    |list| list.for_each_mut(|n| *n += 1),
    |list| list.restore(&Snapshot::from(vec![99])),
    |list| _ = list.replace_with(|now| now.slice(1..)),
    |list| _ = list.remove_range(1..2),
    |list| list.clear(),
];

fn every_kind_of_write_wakes_and_ends_the_wait<B: Backend>() {
    // One page, one node, and several levels.
    for (chunk_size, len) in [(1000, 3), (4, 10), (2, 101)] {
        for (kind, write) in WRITES.iter().enumerate() {
            let (list, task) = (B::shared(chunk_size, 0..len), Task::new());
            // These ready the quick ways to overwrite and to push.
            list.set(1, 1).unwrap();
            (len..len + 3).for_each(|n| _ = list.push(n));
            let mut wait = task.follow(&*list);
            write(&*list);
            assert_eq!(task.wakes(), 1, "write {kind} of {len} elements");
            assert_eq!(task.poll(&mut wait), Poll::Ready(list.to_vec()));
        }
    }
}

fn each_of_a_series_of_writes_wakes<B: Backend>() {
    let (list, task) = (B::shared(1000, 0..8), Task::new());
    for (round, n) in (100..200).enumerate() {
        let mut wait = task.follow(&*list);
        match n / 10 % 2 {
            0 => _ = list.push(n),
            _ => _ = list.set(0, n),
        }
        assert_eq!(task.wakes(), round + 1);
        assert_eq!(task.poll(&mut wait), Poll::Ready(list.to_vec()));
    }
}

fn no_read_wakes_or_ends_the_wait<B: Backend>() {
    for len in [0, 3, 100] {
        let (list, task) = (B::shared(4, 0..len), Task::new());
        list.set_indexed(true);
        _ = list.set(0, 0);
        let mut wait = task.follow(&*list);
        _ = (list.len(), list.get(0), list.last(), list.with(0, |n| *n));
        _ = (list.contains(&2), list.position(|&n| n == 2), list.to_vec());
        _ = (list.snapshot(), list.chunk_lens(), list.iter().count());
        assert_eq!((task.wakes(), task.poll(&mut wait)), (0, Poll::Pending));
    }
}

fn a_list_that_differs_already_is_ready_at_once<B: Backend>() {
    let (list, task) = (B::shared(4, [1]), Task::new());
    let earlier = list.snapshot();
    list.push(2);
    for seen in [earlier, Snapshot::from(vec![1, 2]), Snapshot::default()] {
        assert_eq!(task.poll(&mut list.changed(&seen)), Poll::Ready(vec![1, 2]));
        assert!(list.changed(&seen).wait().ptr_eq(&list.snapshot()));
        assert!(list.changed(&seen).wait_timeout(Duration::ZERO).is_some());
    }
    assert_eq!((task.wakes(), task.is_registered()), (0, false));
}

/// An allocator soon gives a freed page's address to the next page of its size.
fn a_wait_outlives_the_snapshot_that_it_was_given<B: Backend>() {
    for len in [1, 20] {
        let list = B::shared(4, vec![0; len]);
        for n in 1..20 {
            let mut wait = list.changed(&list.snapshot());
            list.clear();
            list.reclaim();
            list.append(vec![n; len]);
            assert_eq!(Task::new().poll(&mut wait), Poll::Ready(vec![n; len]));
        }
    }
}

fn only_the_newest_waker_is_woken<B: Backend>() {
    let (list, old, new) = (B::shared(4, [1]), Task::new(), Task::new());
    let mut wait = old.follow(&*list);
    for _ in 0..3 {
        assert_eq!(new.poll(&mut wait), Poll::Pending);
    }
    assert!(!old.is_registered());
    list.push(2);
    list.push(3);
    assert_eq!((old.wakes(), new.wakes()), (0, 1));
}

fn a_wait_that_ends_leaves_only_the_others<B: Backend>() {
    let (list, tasks) = (B::shared(4, [1]), [(); 3].map(|()| Task::new()));
    let woken_earlier = tasks[0].follow(&*list);
    list.push(2);
    let (_stays, dropped) = (tasks[1].follow(&*list), tasks[2].follow(&*list));
    drop(woken_earlier);
    // Even the list's own lock does not stand in the way of a drop.
    list.transaction(|list| {
        drop(dropped);
        assert_eq!(
            tasks.each_ref().map(Task::is_registered),
            [false, true, false]
        );
        list.push(3);
    });
    assert_eq!(tasks.each_ref().map(|task| task.wakes()), [1, 1, 0]);
    assert!(!tasks.iter().any(Task::is_registered));
}

fn a_waker_may_use_the_list<B: Backend>() {
    for (kind, write) in WRITES.iter().enumerate() {
        let list = B::shared(4, 0..3);
        list.set(1, 1).unwrap();
        let theirs = list.clone();
        let task = Task::running(move || {
            // Another thread would hang on a lock that this one still held.
            thread::scope(|threads| _ = threads.spawn(|| theirs.update(1, |n| *n)));
            drop(Task::new().follow(&*theirs));
            theirs.push(1000);
        });
        let _wait = task.follow(&*list);
        write(&*list);
        assert_eq!(list.last(), Some(1000), "write {kind}");
    }
}

fn a_waker_may_drop_another_wait_as_it_goes<B: Backend>() {
    struct EndsAWait(Arc<List>, Arc<Task>);
    impl Drop for EndsAWait {
        fn drop(&mut self) {
            drop(self.1.follow(&*self.0));
            self.1.wakes.fetch_add(1, SeqCst);
        }
    }
    let (list, witness) = (B::shared(4, [1]), Task::new());
    let owning = || {
        let owned = EndsAWait(list.clone(), witness.clone());
        Task::running(move || _ = &owned)
    };
    // The list holds the last reference when a waker is replaced, taken out, and woken.
    let mut wait = owning().follow(&*list);
    assert_eq!(owning().poll(&mut wait), Poll::Pending);
    drop(wait);
    let _wait = owning().follow(&*list);
    list.push(2);
    assert_eq!(witness.wakes(), 3);
}

fn a_waker_that_panics_loses_nothing<B: Backend>() {
    let list = B::shared(4, [1, 2]);
    let panicky = || Task::running(|| plant_panic());
    let tasks = [Task::new(), panicky(), panicky(), Task::new()];
    for (round, popped) in [(1, 2), (2, 1)] {
        let _waits = tasks.each_ref().map(|task| task.follow(&*list));
        assert_eq!(list.pop(), Some(popped));
        assert_eq!(tasks.each_ref().map(|task| task.wakes()), [round; 4]);
    }
}

fn a_write_that_panics_wakes_if_it_leaves_a_change<B: Backend>() {
    let list = B::shared(4, [1, 2]);
    let (theirs, read) = (list.clone(), Arc::new(Mutex::new(Vec::new())));
    let noted = read.clone();
    // It panics too, while the write is unwinding.
    let task = Task::running(move || {
        *noted.lock().unwrap() = theirs.to_vec();
        plant_panic();
    });
    let mut wait = task.follow(&*list);
    let half_done = |n: &mut u32| if *n == 1 { *n = 9 } else { plant_panic() };
    assert!(catch(|| list.for_each_mut(half_done)).is_err());
    if B::LOCK_FREE_READS {
        assert_eq!(task.poll(&mut wait), Poll::Pending);
    } else {
        assert_eq!(*read.lock().unwrap(), [9, 2]);
        assert_eq!(task.poll(&mut wait), Poll::Ready(vec![9, 2]));
    }
}

fn a_call_back_in_wakes_nobody_under_the_lock<B: Backend>() {
    let (list, task) = (B::shared(4, [1, 2]), Task::new());
    let _wait = task.follow(&*list);
    list.transaction(|locked| {
        for write in WRITES {
            assert_panics_with("re-entered", || write(&*list));
        }
        assert_eq!(task.wakes(), 0);
        locked.push(3);
    });
    assert_eq!(task.wakes(), 1);
}

fn blocking_under_the_lists_own_lock_panics<B: Backend>() {
    let (list, other) = (B::shared(4, [1]), B::shared(4, [2]));
    let seen = list.snapshot();
    let block = || {
        assert_panics_with("re-entered", || list.changed(&seen).wait());
        assert_panics_with("re-entered", || {
            list.changed(&seen).wait_timeout(Duration::from_secs(1))
        });
        assert_eq!(other.changed(&seen).wait().to_vec(), [2]);
    };
    list.transaction(|_| block());
    list.update(0, |n| (block(), n + 1).1);
    assert_eq!(list.changed(&seen).wait().to_vec(), [2]);
}

fn a_timeout_passes_in_full_or_ends_with_the_change<B: Backend>() {
    let (list, brief) = (B::shared(4, [1]), Duration::from_millis(20));
    let (seen, began) = (list.snapshot(), Instant::now());
    // A stray wake-up does not cut it short.
    thread::current().unpark();
    assert_eq!(list.changed(&seen).wait_timeout(brief), None);
    assert!(began.elapsed() >= brief);
    assert_eq!(list.changed(&seen).wait_timeout(Duration::ZERO), None);
    thread::scope(|threads| {
        threads.spawn(|| (thread::sleep(brief), list.push(2)));
        let now = list.changed(&seen).wait_timeout(Duration::MAX);
        assert_eq!(now.unwrap().to_vec(), [1, 2]);
    });
}

/// Each write is the only one that can end the other thread's wait, so a lost wake-up hangs.
fn threads_take_turns_by_waiting<B: Backend>() {
    const TURNS: u32 = 1000;
    let list = B::shared(1000, [0]);
    let play = |first: u32| {
        for turn in (first..TURNS).step_by(2) {
            let mut seen = list.snapshot();
            while seen[seen.len() - 1] != turn {
                seen = list.changed(&seen).wait();
            }
            match turn % 7 {
                0..4 => _ = list.push(turn + 1),
                _ => _ = list.set(seen.len() - 1, turn + 1),
            }
        }
    };
    thread::scope(|threads| {
        threads.spawn(|| play(0));
        play(1);
    });
    assert_eq!(list.last(), Some(TURNS));
}

fn followers_on_an_executor_keep_up_with_two_writers<B: Backend>() {
    const END: u32 = u32::MAX;
    let list = B::shared(8, 0..20);
    let follow = |list: Arc<List>| async move {
        let mut seen = list.snapshot();
        let mut mirror = seen.to_vec();
        while mirror.last() != Some(&END) {
            let now = list.changed(&seen).await;
            for Change { old, new } in seen.diff(&now) {
                mirror.splice(new.start..new.start + old.len(), now.range(new).copied());
            }
            seen = now;
        }
        mirror
    };
    let edit = |first: u32| {
        for n in first..first + 100 {
            list.push(n);
            _ = (list.insert(3, n), list.set(7, n), list.remove_at(11));
            thread::yield_now();
        }
    };
    let mirrors = thread::scope(|threads| {
        // The future moves to the thread that awaits it.
        let moved = follow(list.clone());
        let elsewhere = threads.spawn(move || block_on(moved));
        threads.spawn(|| {
            thread::scope(|writers| _ = [100, 200].map(|n| writers.spawn(move || edit(n))));
            list.push(END);
        });
        let here = LocalPool::new().run_until(follow(list.clone()));
        [here, elsewhere.join().unwrap()]
    });
    assert_eq!(mirrors, [list.to_vec(), list.to_vec()]);
}

#[test]
fn polling_an_epoch_list_passes_a_stalled_writer() {
    fail_on_hang(|| {
        let (list, stall, task) = (Epoch::shared(4, [1]), Stall::default(), Task::new());
        let mut wait = None;
        let write = || _ = list.transaction(|list| (list.push(2), stall.here()));
        assert!(stall.run(write, || {
            let seen = list.snapshot();
            assert_eq!(
                list.changed(&seen).wait_timeout(Duration::from_millis(1)),
                None
            );
            wait = Some(task.follow(&*list));
            assert_eq!(task.wakes(), 0);
        }));
        assert_eq!(task.wakes(), 1);
        assert_eq!(task.poll(&mut wait.unwrap()), Poll::Ready(vec![1, 2]));
    });
}

#[test]
fn lists_and_waits_have_the_auto_traits() {
    fn has_them<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    has_them::<CoarseList<u32>>();
    has_them::<EpochList<u32>>();
    has_them::<Changed<'_, u32>>();
}

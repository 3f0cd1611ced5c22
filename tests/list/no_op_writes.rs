//! A write that changes nothing lets followers sleep.

use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::task::{Context, Wake, Waker};

use chunk_list::prelude::*;

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::draw::every_step;
use crate::common::ops::{Ending, Op};
use crate::common::probe::Tracker;

tests_on_both_backends!(
    a_write_that_changes_nothing_keeps_the_very_same_list,
    two_windows_of_one_page_are_not_the_same_list,
);

struct Wakes(AtomicUsize);

impl Wake for Wakes {
    fn wake(self: Arc<Self>) {
        self.0.fetch_add(1, Relaxed);
    }
}

fn a_write_that_changes_nothing_keeps_the_very_same_list<B: Backend>() {
    const ABSENT: u32 = 1 << 20;
    let idle = [
        Op::RetainNonMultiplesOf(ABSENT),
        Op::ExtractMultiplesOf(ABSENT),
        Op::RemoveAll(ABSENT),
        Op::Remove(ABSENT),
        Op::PushIfAbsent(1),
        Op::Dedup,
        Op::Truncate(usize::MAX),
        Op::Swap(1, 1),
        Op::Swap(1, usize::MAX),
        Op::MoveIndex(usize::MAX, 1),
        Op::Set(usize::MAX, 1),
        Op::UpdateXor(usize::MAX, 1),
        Op::UpdateFirstAboveXor(ABSENT, 1),
        Op::Insert(usize::MAX, 1),
        Op::RemoveAt(usize::MAX),
        Op::SwapRemove(usize::MAX),
        Op::PopIfAbove(ABSENT),
        Op::PopFrontIfAbove(ABSENT),
        Op::RemoveFirstAbove(ABSENT),
        Op::Append(Vec::new()),
        Op::ExtendFromSlice(Vec::new()),
        Op::Splice(3..3, Vec::new()),
        Op::Splice(3..usize::MAX, vec![1]),
        Op::InsertOwnSlice(1, 3..3),
        Op::InsertOwnSlice(usize::MAX, 1..3),
        Op::RemoveRange(3..3),
        Op::ReplaceWithSlices(0..usize::MAX, 0..0),
        Op::SortByKeyModulo(ABSENT),
        Op::SortByCachedKeyModulo(ABSENT),
        Op::SetChunkSize(1000),
        Op::Transaction(
            vec![Op::RetainNonMultiplesOf(ABSENT), Op::Snapshot],
            Ending::Ok,
        ),
        Op::Transaction(vec![Op::Set(1, 5), Op::Push(6)], Ending::Err),
        Op::Transaction(every_step(12, 5), Ending::Panic),
    ];
    fn check<T: crate::common::ops::Numbered>(
        list: &dyn ChunkList<T>,
        make: &dyn Fn(u32) -> T,
        idle: &[Op],
    ) {
        // The tree does not count the last of these yet.
        (0..3).for_each(|_| _ = list.push(make(list.len() as u32 + 1)));
        let (seen, wakes) = (list.snapshot(), Arc::new(Wakes(AtomicUsize::new(0))));
        let (mut wait, waker) = (pin!(list.changed(&seen)), Waker::from(wakes.clone()));
        assert!(
            wait.as_mut()
                .poll(&mut Context::from_waker(&waker))
                .is_pending()
        );
        for op in idle.iter().chain([&Op::SetIndexed(list.is_indexed())]) {
            op.run(list, make);
            assert!(seen.ptr_eq(&list.snapshot()), "{op:?} on {}", seen.len());
            assert_eq!(wakes.0.load(Relaxed), 0, "{op:?} on {}", seen.len());
        }
        list.pop();
        assert_eq!(wakes.0.load(Relaxed), 1);
    }
    let tracker = Tracker::new();
    for (len, indexed) in [(12, false), (1025, false), (1025, true)] {
        let (plain, probes) = (
            B::shared(1000, 1..=len),
            B::shared(1000, tracker.probes(1..=len)),
        );
        plain.set_indexed(indexed);
        probes.set_indexed(indexed);
        check(&*plain, &|n| n, &idle);
        check(&*probes, &|n| tracker.probe(n), &idle);
    }
}

fn two_windows_of_one_page_are_not_the_same_list<B: Backend>() {
    let list = B::shared(1000, 0..100_u32);
    let all = list.snapshot();
    let (front, back) = (all.slice(..99), all.slice(1..));
    assert!(std::ptr::eq(&front[1], &back[0]) && !front.ptr_eq(&back));
    list.restore(&front);
    list.restore(&back);
    assert_eq!(list.first(), Some(1));
}

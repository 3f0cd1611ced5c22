//! Random sequences of all operations against a `Vec`.

use std::sync::Arc;

use chunk_list::Change;
use chunk_list::prelude::*;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::depth::rounds;
use crate::common::draw::{Draw, Mix, Scale, every_op};
use crate::common::layout::Layout;
use crate::common::ops::{Numbered, Op, Outcome, key};
use crate::common::probe::Tracker;
use crate::common::{catch, numbers};

tests_on_both_backends!(
    chunk_size_1,
    chunk_size_2,
    chunk_size_3,
    chunk_size_7,
    chunk_size_64,
    chunk_size_1000,
    chunk_size_3000,
    chunk_size_max,
    a_diff_across_each_operation_gives_its_result,
);

fn chunk_size_1<B: Backend>() {
    check::<B>(1, 150, 60);
}

fn chunk_size_2<B: Backend>() {
    check::<B>(2, 12, 150);
}

fn chunk_size_3<B: Backend>() {
    check::<B>(3, 40, 150);
}

fn chunk_size_7<B: Backend>() {
    check::<B>(7, 100, 100);
}

fn chunk_size_64<B: Backend>() {
    check::<B>(64, 400, 60);
}

fn chunk_size_1000<B: Backend>() {
    check::<B>(1000, 4000, 16);
}

fn chunk_size_3000<B: Backend>() {
    check::<B>(3000, 8000, 8);
}

fn chunk_size_max<B: Backend>() {
    check::<B>(usize::MAX, 5000, 10);
}

#[derive(Debug)]
struct Case {
    mix: Mix,
    indexed: bool,
    keys: u32,
    start_len: usize,
    seed: u32,
    draws: Vec<Draw>,
}

/// Runs each case on a primitive through the backend's own type, and on a heap type through `dyn`.
fn check<B: Backend>(chunk_size: usize, max_start_len: usize, cases: usize) {
    let strategy = (
        prop::sample::select(&Mix::ALL[..]),
        any::<bool>(),
        prop::sample::select(vec![4, 32, 1024, 1 << 20]),
        0..=max_start_len,
        any::<u32>(),
        prop::collection::vec(any::<[u32; 5]>().prop_map(Draw), 0..200),
    );
    let strategy = strategy.prop_map(|(mix, indexed, keys, start_len, seed, draws)| Case {
        mix,
        indexed,
        keys,
        start_len,
        seed,
        draws,
    });
    let mut runner = TestRunner::new(Config {
        cases: rounds(cases) as u32,
        failure_persistence: None,
        rng_seed: RngSeed::Fixed(chunk_size as u64),
        ..Config::default()
    });
    let verdict = runner.run(&strategy, |case| {
        let scale = |tags| Scale {
            keys: case.keys,
            batch: max_start_len / 2,
            tags,
        };
        case.run(
            &B::with_chunk_size(chunk_size),
            &|n| n,
            scale(false),
            None,
            B::LOCK_FREE_READS,
        )?;

        let tracker = Tracker::new();
        let list = B::shared(chunk_size, []);
        case.run(
            &*list,
            &|n| tracker.probe(n),
            scale(true),
            Some(&tracker),
            B::LOCK_FREE_READS,
        )?;
        drop(list);
        case.run_unwatched(
            B::shared(chunk_size, []),
            &|n| tracker.probe(n),
            scale(true),
        );
        tracker.assert_all_dropped_once();
        Ok(())
    });
    if let Err(failure) = verdict {
        panic!("{failure}");
    }
}

impl Case {
    /// Checks the contents only at the end. Reading a whole `EpochList` sends the next overwrite of
    /// each page through the list-wide lock, so `run` makes hardly any in place.
    fn run_unwatched<T: Numbered>(
        &self,
        list: Arc<dyn ChunkList<T>>,
        make: &dyn Fn(u32) -> T,
        scale: Scale,
    ) {
        let mut vec = Vec::new();
        list.set_indexed(self.indexed);
        Op::Append(scale.numbers(self.start_len, self.seed)).run_on_both(&*list, make, &mut vec);
        for draw in &self.draws {
            let op = draw.op(self.mix, scale, vec.len());
            op.run_on_both(&*list, make, &mut vec);
            assert!(!list.is_known_sorted() || vec.is_sorted_by_key(|&n| key(n)));
        }
        assert_eq!(numbers(&*list), vec);
    }

    /// Checks every invariant after each step.
    fn run<T: Numbered>(
        &self,
        list: &(impl ChunkList<T> + ?Sized),
        make: &dyn Fn(u32) -> T,
        scale: Scale,
        tracker: Option<&Tracker>,
        patches: bool,
    ) -> Result<(), TestCaseError> {
        let mut history = Vec::new();
        let verdict = catch(|| {
            let mut vec = Vec::new();
            let mut layout = Layout::of(list);
            let mut held: Vec<(Snapshot<T>, Vec<u32>)> = Vec::new();
            let mut rng = fastrand::Rng::with_seed(self.seed.into());
            let (mut indexed, mut has_patched_pages) = (self.indexed, patches);
            list.set_indexed(indexed);
            let release = |held: &mut Vec<(Snapshot<T>, Vec<u32>)>| {
                for (snapshot, then) in held.drain(..) {
                    check_held(&snapshot, &then);
                    check_diff(&snapshot, &list.snapshot());
                }
            };
            for step in 0..=self.draws.len() {
                let mut op = match step.checked_sub(1) {
                    None => Op::Append(scale.numbers(self.start_len, self.seed)),
                    Some(draw) => self.draws[draw].op(self.mix, scale, vec.len()),
                };
                history.push(op.clone());
                let was_known_sorted = list.is_known_sorted();
                let outcome = match (&op, held.first()) {
                    (Op::Restore(_), Some((own, then))) if step % 2 == 0 => {
                        op = Op::restore_kept(list, own);
                        history[step] = op.clone();
                        vec.clone_from(then);
                        Outcome::Done
                    }
                    _ => op.run_on_both(list, make, &mut vec),
                };
                assert_eq!(numbers(list), vec);
                let is_sorted = vec.is_sorted_by_key(|&n| key(n));
                assert!(is_sorted || !list.is_known_sorted());
                if was_known_sorted && is_sorted && !may_forget_the_order(&op) {
                    assert!(list.is_known_sorted(), "the sorted state was lost");
                }
                if let Op::SetIndexed(on) = op {
                    indexed = on;
                }
                assert_eq!(list.is_indexed(), indexed);
                // A drawn key is seldom in a list of many keys, and only a hit can show a bad filter.
                if indexed && !vec.is_empty() {
                    Op::IndexOf(vec[rng.usize(..vec.len())]).run_on_both(list, make, &mut vec);
                }
                layout.check_after(&op, &outcome, list);
                // An `EpochList`'s page may be many slices. src/tests/structure.rs counts those.
                if let Op::Restore(source) | Op::InsertSnapshot(_, source) = &op {
                    has_patched_pages |= source.epoch;
                }
                if !has_patched_pages {
                    assert_few_pages(list, if tracker.is_some() { 16 } else { 512 });
                }

                if let Some(tracker) = tracker.filter(|_| held.is_empty()) {
                    assert!(tracker.live() <= 3 * vec.len() + 16, "too much garbage");
                }

                match (op, tracker) {
                    // Letting go of all at times leaves stretches in which nothing is shared.
                    (Op::Snapshot, _) if held.len() == 2 => release(&mut held),
                    (Op::Snapshot, _) => held.push((list.snapshot(), vec.clone())),
                    (Op::Reclaim, Some(tracker)) if held.is_empty() => {
                        tracker.assert_only_alive(&vec, "garbage survived `reclaim`");
                    }
                    _ => {}
                }
            }
            release(&mut held);
        });
        verdict.map_err(|message| TestCaseError::fail(format!("{message}\nafter {history:?}")))
    }
}

/// The bound of docs/store.md, where two pages of up to `short` elements in all are merged.
fn assert_few_pages<T: Numbered>(list: &(impl ChunkList<T> + ?Sized), short: usize) {
    let (pages, size) = (list.snapshot().slices().count(), list.chunk_size());
    // The last edit may have left the chunks at its two ends to the next one. It may also have merged
    // four chunks into one, which leaves three seams between shared pages.
    let left_over = 3 + 2 * (size.min(1024) / short);
    let bound = list.chunk_count() + 2 * list.len() / short + left_over;
    assert!(pages <= bound, "{pages} pages, where {bound} are allowed");
}

/// Whether a sorted list may stop knowing it, even though `op` leaves it in order.
fn may_forget_the_order(op: &Op) -> bool {
    match op {
        Op::InsertSnapshot(_, source) => !source.sorted,
        Op::Transaction(_, ending) => ending.commits(),
        _ => matches!(
            op,
            Op::Restore(_) | Op::ForEachXor(_) | Op::XorAndRetainNonMultiplesOf(..)
        ),
    }
}

fn check_held<T: Numbered>(snapshot: &Snapshot<T>, then: &[u32]) {
    let by_index: Vec<u32> = (0..snapshot.len()).map(|i| snapshot[i].number()).collect();
    assert_eq!(by_index, then, "a held snapshot changed");
    let by_slices: Vec<u32> = snapshot.slices().flatten().map(T::number).collect();
    assert_eq!(by_slices, then, "a held snapshot changed");
}

/// Compares whole numbers, so that elements which are `==` but have other tags count as changed.
fn check_diff<T: Numbered>(older: &Snapshot<T>, newer: &Snapshot<T>) {
    let changes = older.diff_by(newer, |a, b| a.number() == b.number());
    let [older, newer] = [older, newer].map(|side| Vec::from_iter(side.iter().map(T::number)));
    assert_leads_to(older, &changes, &newer);
}

/// Applies `changes` to `mirror` as a follower does.
fn assert_leads_to(mut mirror: Vec<u32>, changes: &[Change], newer: &[u32]) {
    let are_apart = |a: &Change, b: &Change| a.old.end < b.old.start && a.new.end < b.new.start;
    assert!(changes.is_sorted_by(are_apart), "{changes:?}");
    let old_len = mirror.len();
    for Change { old, new } in changes {
        assert!(!old.is_empty() || !new.is_empty(), "{changes:?}");
        assert_eq!(mirror.len() - new.start, old_len - old.start, "{changes:?}");
        let incoming = newer[new.clone()].iter().copied();
        mirror.splice(new.start..new.start + old.len(), incoming);
    }
    assert!(
        mirror == newer,
        "{changes:?} do not give the newer snapshot"
    );
}

fn a_diff_across_each_operation_gives_its_result<B: Backend>() {
    for (chunk_size, len, keys) in [(3, 40, 2), (64, 300, 1 << 20), (1000, 1200, 3)] {
        let (batch, tags) = (0, false);
        let start = Scale { keys, batch, tags }.numbers(len, 1);
        for op in every_op(len, 1).filter(|op| !op.is_read()) {
            let list = B::shared(chunk_size, start.clone());
            let before = list.snapshot();
            op.run(&*list, &|n| n);
            let after = list.snapshot();
            for (older, newer) in [(&before, &after), (&after, &before)] {
                let check = || assert_leads_to(older.to_vec(), &older.diff(newer), &newer.to_vec());
                assert_eq!(catch(check), Ok(()), "{op:?} at size {chunk_size}");
            }
        }
    }
}

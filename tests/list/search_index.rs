//! The search index changes no answer, and spares most comparisons.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use chunk_list::prelude::*;

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::draw::{Draw, Mix, Scale, every_op};
use crate::common::ops::{Numbered, Op, tagged};
use crate::common::probe::{Call, Probe, Tracker};
use crate::common::{numbers, shuffled};
use crate::hazards::panics::assert_whole;

tests_on_both_backends!(
    it_is_off_by_default_and_hashes_nothing_while_off,
    a_write_hashes_nothing_and_the_next_search_only_what_it_edited,
    a_call_that_changes_nothing_keeps_the_index,
    reclaim_keeps_the_index_of_the_chunks_that_it_leaves_alone,
    a_retain_leaves_the_index_of_a_snapshot_right,
    turning_it_on_again_forgets_the_old_hashes,
    every_search_skips_most_of_the_list,
    remove_all_of_a_few_skips_most_of_the_list,
    it_stays_effective_after_many_edits,
    it_lasts_through_every_operation,
    it_lasts_through_restore_and_passes_to_copies,
    duplicates_are_found_first_to_last,
    answers_are_right_when_every_hash_is_the_same,
    a_panic_in_hash_loses_nothing,
);

const LEN: u32 = 4000;
/// No test stores a key from here up.
const ABSENT: u32 = 1 << 20;

fn indexed<B: Backend>(chunk_size: usize, len: u32, tracker: &Arc<Tracker>) -> B::List<Probe> {
    let list = B::filled(chunk_size, tracker.probes(shuffled(len)));
    list.set_indexed(true);
    list
}

/// A filter errs on a few pages in 100, and a page may be much of a list, so this takes an average.
#[track_caller]
fn assert_skips(
    list: &dyn ChunkList<Probe>,
    tracker: &Arc<Tracker>,
    search: fn(u32) -> Op,
    case: &str,
) {
    const MISSES: u32 = 200;
    let len = list.len();
    let comparisons = tracker.comparisons_during(|| {
        for n in ABSENT..ABSENT + MISSES {
            search(n).run(list, &|n| tracker.probe(n));
            if list.len() > len {
                list.pop();
            }
        }
    });
    let each = comparisons / MISSES as usize;
    // A page that pushes are filling has no filter yet.
    let last_page = list.chunk_lens().pop().unwrap_or(0).min(1024);
    assert!(
        each <= len / 10 + last_page,
        "{case}: {:?} compared {each} of {len}",
        search(ABSENT)
    );
}

/// Looks for about 100 of the elements, from all over the list.
#[track_caller]
fn assert_finds(list: &dyn ChunkList<Probe>, tracker: &Arc<Tracker>) {
    let mut vec = numbers(list);
    for index in (0..vec.len()).rev().step_by(vec.len() / 100 + 1) {
        Op::IndexOf(vec[index]).run_on_both(list, &|n| tracker.probe(n), &mut vec);
    }
}

#[track_caller]
fn assert_works(list: &dyn ChunkList<Probe>, tracker: &Arc<Tracker>, case: &str) {
    assert!(list.is_indexed(), "{case}");
    assert_finds(list, tracker);
    assert_skips(list, tracker, Op::Contains, case);
}

fn it_is_off_by_default_and_hashes_nothing_while_off<B: Backend>() {
    let tracker = Tracker::new();
    for op in
        every_op(200, 7).filter(|op| !matches!(op, Op::SetIndexed(_)) && op.source().is_none())
    {
        let never_on = B::filled(100, tracker.probes(0..200));
        let turned_off = indexed::<B>(100, 200, &tracker);
        turned_off.set_indexed(false);
        for list in [&never_on as &dyn ChunkList<_>, &turned_off] {
            let hashes = tracker.hashes_during(|| op.run(list, &|n| tracker.probe(n)));
            assert_eq!((hashes, list.is_indexed()), (0, false), "{op:?}");
        }
    }
}

fn a_write_hashes_nothing_and_the_next_search_only_what_it_edited<B: Backend>() {
    let tracker = Tracker::new();
    let list: &dyn ChunkList<_> = &indexed::<B>(1000, 10_000, &tracker);
    let hashes_of = |op: &Op| tracker.hashes_during(|| op.run(list, &|n| tracker.probe(n)));
    assert_eq!(hashes_of(&Op::Contains(ABSENT)), 1);
    for op in [Op::Set(1500, 7), Op::Insert(3500, 7), Op::RemoveAt(5500)] {
        assert_eq!(hashes_of(&op), 0, "{op:?}");
        let rebuilt = hashes_of(&Op::Contains(ABSENT));
        assert!((1000..=1002).contains(&rebuilt), "{op:?}: {rebuilt}");
        assert_eq!(hashes_of(&Op::Contains(ABSENT)), 1, "{op:?}");
    }
}

fn a_call_that_changes_nothing_keeps_the_index<B: Backend>() {
    const CHUNK: usize = 100;
    let tracker = Tracker::new();
    let absent = tracker.probe(ABSENT);
    type Idle<'a> = &'a dyn Fn(&dyn ChunkList<Probe>);
    let calls: [(&str, Idle<'_>); 11] = [
        ("reclaim", &|list| list.reclaim()),
        ("retain", &|list| _ = list.retain(|_| true)),
        ("extract_if", &|list| _ = list.extract_if(|_| false)),
        ("remove_all", &|list| _ = list.remove_all(&absent)),
        ("dedup", &|list| list.dedup()),
        ("sort_by", &|list| list.sort_by(|_, _| Ordering::Equal)),
        ("sort_by_cached_key", &|list| list.sort_by_cached_key(|_| 0)),
        ("set_chunk_size", &|list| list.set_chunk_size(CHUNK)),
        ("set_indexed", &|list| list.set_indexed(true)),
        ("a retain that panics", &|list| {
            let retain = || list.retain(|_| resume_unwind(Box::new(())));
            assert!(catch_unwind(AssertUnwindSafe(retain)).is_err());
        }),
        ("a transaction", &|list| {
            list.transaction(|list| {
                list.update(0, Probe::clone);
                list.retain(|_| true);
                list.sort_by(|_, _| Ordering::Equal);
            })
        }),
    ];
    // A snapshot shares the whole tree, or all of it but the path of a later edit.
    for (holds_snapshot, edits) in [(false, false), (true, false), (true, true)] {
        let list = B::filled(CHUNK, tracker.probes(shuffled(3 * LEN)));
        // The first `reclaim` has spare slots to free.
        list.reclaim();
        list.set_indexed(true);
        for (name, call) in calls {
            let _held = holds_snapshot.then(|| list.snapshot());
            if edits {
                list.update(0, Probe::clone);
            }
            call(&list);
            let hashes = tracker.hashes_during(|| assert!(!list.contains(&absent)));
            // One filter covers at most 2048 elements.
            let edited = usize::from(edits || name == "a transaction" || name == "reclaim");
            let case = format!("{name}, snapshot: {holds_snapshot}, edit: {edits}");
            assert!(hashes <= 1 + 2048 * edited, "{case}: {hashes} hashes");
        }
        assert_finds(&list, &tracker);
    }
}

fn reclaim_keeps_the_index_of_the_chunks_that_it_leaves_alone<B: Backend>() {
    let tracker = Tracker::new();
    let list = indexed::<B>(1000, 10_000, &tracker);
    list.splice(4100..4900, Vec::new()).unwrap();
    let search = || tracker.hashes_during(|| list.contains(&tracker.probe(ABSENT)));
    list.reclaim();
    assert_eq!(search(), 1 + 200);
    list.reclaim();
    assert_eq!(search(), 1);
    assert_works(&list, &tracker, "after reclaim");
}

fn a_retain_leaves_the_index_of_a_snapshot_right<B: Backend>() {
    let tracker = Tracker::new();
    let list = B::filled(50, tracker.probes(0..LEN));
    list.set_indexed(true);
    // No search has filled the filters of these edits, so the list and the snapshot share empty ones.
    for index in (0..LEN as usize).step_by(50) {
        list.update(index, Probe::clone);
    }
    let before = list.snapshot();
    list.retain(|probe| probe.number() % 2 == 0);
    assert!(!list.contains(&tracker.probe(ABSENT)));
    list.restore(&before);
    for number in (1..LEN).step_by(98) {
        assert_eq!(list.index_of(&tracker.probe(number)), Some(number as usize));
    }
}

fn turning_it_on_again_forgets_the_old_hashes<B: Backend>() {
    #[derive(Clone)]
    struct Mutable(Arc<AtomicU32>);
    impl PartialEq for Mutable {
        fn eq(&self, other: &Self) -> bool {
            self.0.load(Relaxed) == other.0.load(Relaxed)
        }
    }
    impl Eq for Mutable {}
    impl Hash for Mutable {
        fn hash<H: Hasher>(&self, state: &mut H) {
            self.0.load(Relaxed).hash(state);
        }
    }
    let new = |n| Mutable(Arc::new(AtomicU32::new(n)));
    let list = B::shared(1000, (0..LEN).map(new));
    list.set_indexed(true);
    let indexed_snapshot = list.snapshot();
    list.set_indexed(false);
    indexed_snapshot[1500].0.store(ABSENT, Relaxed);
    list.set_indexed(true);
    assert_eq!(list.index_of(&new(ABSENT)), Some(1500));
}

fn every_search_skips_most_of_the_list<B: Backend>() {
    let searches = [
        Op::Contains,
        Op::IndexOf,
        Op::IndexOfBorrowed,
        Op::Remove,
        Op::RemoveBorrowed,
        Op::RemoveAll,
        Op::PushIfAbsent,
    ];
    for chunk_size in [64, 1000, usize::MAX] {
        let tracker = Tracker::new();
        let pushed = B::with_chunk_size(chunk_size);
        pushed.set_indexed(true);
        shuffled(LEN)
            .into_iter()
            .for_each(|n| _ = pushed.push(tracker.probe(n)));
        for list in [pushed, indexed::<B>(chunk_size, LEN, &tracker)] {
            for search in searches {
                assert_skips(&list, &tracker, search, &format!("size {chunk_size}"));
            }
            assert_finds(&list, &tracker);
        }
    }
}

fn remove_all_of_a_few_skips_most_of_the_list<B: Backend>() {
    const LEN: u32 = 40_000;
    let tracker = Tracker::new();
    let list = indexed::<B>(1000, LEN, &tracker);
    let comparisons = tracker.comparisons_during(|| {
        (0..10).for_each(|n| assert_eq!(list.remove_all(&tracker.probe(n)), 1));
    });
    assert!(comparisons / 10 < LEN as usize / 5, "{comparisons}");
}

/// Every edit brings a new key, so a filter that only ever gains bits fills up.
fn it_stays_effective_after_many_edits<B: Backend>() {
    let churns: [fn(usize, u32) -> [Op; 2]; 3] = [
        |index, n| [Op::Set(index, n), Op::UpdateXor(index / 2, n)],
        |index, n| [Op::RemoveAt(index), Op::Insert(index, n)],
        |_, n| [Op::PopFront, Op::Push(n)],
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    for churn in churns {
        let tracker = Tracker::new();
        let list: &dyn ChunkList<_> = &indexed::<B>(1000, 1500, &tracker);
        for n in LEN..LEN + 12_000 {
            for op in churn(rng.usize(..1500), n) {
                op.run(list, &|n| tracker.probe(n));
            }
        }
        assert_works(list, &tracker, &format!("{:?}", churn(0, 0)));
    }
}

fn it_lasts_through_every_operation<B: Backend>() {
    let keeps_it = |op: &Op| {
        !op.is_read()
            && !matches!(
                op,
                Op::SetIndexed(_) | Op::SetChunkSize(_) | Op::SetSizing(_) | Op::Restore(_)
            )
    };
    for op in every_op(600, 7)
        .filter(keeps_it)
        .chain([Op::SetChunkSize(64), Op::SetSizing(Sizing::Percent(20))])
    {
        let tracker = Tracker::new();
        let list: &dyn ChunkList<_> = &indexed::<B>(100, 600, &tracker);
        op.run(list, &|n| tracker.probe(n));
        // Refills an emptied list, and makes a sorted one rely on its index again.
        list.append(tracker.probes((list.len() as u32..602).rev()));
        assert_works(list, &tracker, &format!("{op:?}"));
    }
}

fn it_lasts_through_restore_and_passes_to_copies<B: Backend>() {
    let tracker = Tracker::new();
    let list = indexed::<B>(100, 1000, &tracker);
    let own = list.snapshot();
    assert_works(&list.clone(), &tracker, "a clone");
    assert_works(&B::of_snapshot(own.clone()), &tracker, "from a snapshot");
    list.clear();
    list.restore(&own);
    assert_works(&list, &tracker, "its own snapshot");

    // Another list's filters, if it has any, may be seeded differently.
    for (on, chunk_size) in [(true, 100), (false, 100), (true, 1000), (false, 1000)] {
        let coarse = CoarseList::with_chunk_size(chunk_size);
        let epoch = EpochList::with_chunk_size(chunk_size);
        for other in [&coarse as &dyn ChunkList<_>, &epoch] {
            other.append(tracker.probes(shuffled(900)));
            other.set_indexed(on);
            list.restore(&other.snapshot());
            assert_works(
                &list,
                &tracker,
                &format!("from size {chunk_size}, indexed: {on}"),
            );
            assert_eq!(B::of_snapshot(other.snapshot()).is_indexed(), on);
            other.restore(&own);
            assert_eq!(other.is_indexed(), on);
            assert_finds(other, &tracker);
        }
    }
}

fn duplicates_are_found_first_to_last<B: Backend>() {
    let tracker = Tracker::new();
    let list: &dyn ChunkList<_> = &indexed::<B>(100, LEN, &tracker);
    let mut vec = numbers(list);
    let mut run = |op: Op| _ = op.run_on_both(list, &|n| tracker.probe(n), &mut vec);
    for (index, tag) in [(3900, 1), (70, 2), (2000, 3), (2001, 4), (1000, 5)] {
        run(Op::Set(index, tagged(LEN, tag)));
    }
    for search in [
        Op::PushIfAbsent,
        Op::Remove,
        Op::Remove,
        Op::RemoveAll,
        Op::PushIfAbsent,
    ] {
        run(search(LEN));
        run(Op::IndexOf(LEN));
    }
    run(Op::ToVec);
}

fn answers_are_right_when_every_hash_is_the_same<B: Backend>() {
    let (keys, batch, tags) = (400, 100, true);
    let mut rng = fastrand::Rng::with_seed(1);
    for mix in Mix::ALL {
        let tracker = Tracker::colliding();
        let list: &dyn ChunkList<_> = &indexed::<B>(100, 300, &tracker);
        let mut vec = numbers(list);
        for _ in 0..200 {
            let op = Draw::random(&mut rng).op(mix, Scale { keys, batch, tags }, vec.len());
            for op in [op, Op::SetIndexed(true), Op::IndexOf(rng.u32(..keys))] {
                op.run_on_both(list, &|n| tracker.probe(n), &mut vec);
            }
        }
        assert_finds(list, &tracker);
    }
}

/// The list spans several pages, so that some filters are done when the panic comes.
fn a_panic_in_hash_loses_nothing<B: Backend>() {
    let mut panics = 0;
    for op in every_op(200, 777) {
        for nth in [0, 1, 3, 70, 190] {
            let tracker = Tracker::new();
            let list: &dyn ChunkList<_> = &indexed::<B>(70, 200, &tracker);
            list.set_indexed(!matches!(op, Op::SetIndexed(_)));
            let before = numbers(list);
            let run = || op.run(list, &|n| tracker.probe(n));
            let ended = tracker.with_panic_at(nth, |call| call == Call::Hash, run);
            assert_finds(list, &tracker);
            if ended.is_some() {
                break;
            }
            panics += 1;
            assert_whole(&op, before, numbers(list));
        }
    }
    assert!(panics > 0, "nothing was hashed");
}

//! How many elements a write clones, when the elements have a destructor.

use std::sync::Arc;

use chunk_list::prelude::*;

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::ops::{Ending, Op};
use crate::common::probe::{Probe, Tracker};

tests_on_both_backends!(
    an_edit_clones_few_without_snapshots,
    an_edit_clones_few_after_a_fresh_snapshot,
    writes_clone_few_while_every_snapshot_is_kept,
    a_transaction_clones_by_its_edits_and_not_by_the_length,
    a_restored_list_copies_only_where_it_is_edited,
);

const LONGEST_PAGE: usize = 1024;
const EPOCH_AVERAGE: usize = 10;
const COARSE_MOST_AFTER_A_SNAPSHOT: usize = 64;

/// Builds an edit from an index that is in range.
type Edit = fn(usize) -> Op;

const EDITS_AT_AN_INDEX: [Edit; 4] = [
    |index| Op::Set(index, 1),
    |index| Op::UpdateXor(index, 1),
    |index| Op::Insert(index, 1),
    Op::RemoveAt,
];

/// Counts the clones of each write to one list.
struct Bench {
    list: Arc<dyn ChunkList<Probe>>,
    tracker: Arc<Tracker>,
}

impl Bench {
    fn fresh<B: Backend>(chunk_size: usize, len: u32) -> Self {
        let tracker = Tracker::new();
        let list = B::shared(chunk_size, tracker.probes(0..len));
        Bench { list, tracker }
    }

    fn edited<B: Backend>(chunk_size: usize, len: u32) -> Self {
        let (bench, mut rng) = (
            Self::fresh::<B>(chunk_size, len),
            fastrand::Rng::with_seed(2),
        );
        for edit in EDITS_AT_AN_INDEX.iter().cycle().take(2000) {
            bench.clones_of(&edit(rng.usize(..bench.list.len())));
        }
        bench
    }

    fn clones_of(&self, op: &Op) -> usize {
        let run = || op.run(&*self.list, &|n| self.tracker.probe(n));
        self.tracker.clones_during(run)
    }
}

#[track_caller]
fn assert_few<B: Backend>(clones: &[usize], snapshots: bool, case: &str) {
    let (total, most) = (clones.iter().sum::<usize>(), *clones.iter().max().unwrap());
    let few = match (B::LOCK_FREE_READS, snapshots) {
        (true, _) => total <= EPOCH_AVERAGE * clones.len(),
        (false, true) => most <= COARSE_MOST_AFTER_A_SNAPSHOT,
        (false, false) => most == 0,
    };
    assert!(
        few,
        "{case}: {total} clones in {} writes, {most} in one",
        clones.len()
    );
}

fn check_edits<B: Backend>(snapshots: bool) {
    const WRITES: usize = 150;
    let at_an_end: [Edit; 5] = [
        |_| Op::Push(1),
        |_| Op::Pop,
        |_| Op::PushFront(1),
        |_| Op::PopFront,
        |_| Op::Add(1),
    ];
    let anywhere = EDITS_AT_AN_INDEX.map(|edit| (edit, None));
    let at_one_spot = EDITS_AT_AN_INDEX
        .iter()
        .chain(&at_an_end)
        .map(|&edit| (edit, Some(500)));
    let cases: Vec<_> = at_one_spot.chain(anywhere).collect();
    let mut rng = fastrand::Rng::with_seed(1);
    for (chunk_size, len) in [
        (1, 700),
        (7, 700),
        (64, 2000),
        (100, 2000),
        (1000, 5000),
        (3000, 7000),
        (usize::MAX, 5000),
    ] {
        let (edited, mut on_edited) = (Bench::edited::<B>(chunk_size, len), Vec::new());
        for &(edit, spot) in &cases {
            let mut clones_on = |bench: &Bench| {
                [(); WRITES].map(|()| {
                    let _held = snapshots.then(|| bench.list.snapshot());
                    bench.clones_of(&edit(spot.unwrap_or_else(|| rng.usize(..bench.list.len()))))
                })
            };
            let case = format!("{:?} at {spot:?}, size {chunk_size}", edit(0));
            assert_few::<B>(
                &clones_on(&Bench::fresh::<B>(chunk_size, len)),
                snapshots,
                &case,
            );
            on_edited.extend(clones_on(&edited));
        }
        // One series of writes may pay for the pages that an earlier one wore out.
        assert_few::<B>(&on_edited, snapshots, &format!("edited, size {chunk_size}"));
    }
}

fn an_edit_clones_few_without_snapshots<B: Backend>() {
    check_edits::<B>(false);
}

fn an_edit_clones_few_after_a_fresh_snapshot<B: Backend>() {
    check_edits::<B>(true);
}

fn writes_clone_few_while_every_snapshot_is_kept<B: Backend>() {
    let writes: [Edit; 3] = [
        |_| Op::Push(1),
        |len| Op::Insert(len / 2, 1),
        |len| Op::Set(len / 3, 1),
    ];
    for chunk_size in [1000, usize::MAX] {
        let (bench, mut kept) = (Bench::fresh::<B>(chunk_size, 0), Vec::new());
        for write in writes {
            let clones = [(); 600].map(|()| {
                kept.push(bench.list.snapshot());
                bench.clones_of(&write(bench.list.len()))
            });
            assert_few::<B>(&clones, true, &format!("{:?}, size {chunk_size}", write(0)));
        }
    }
}

/// Each transaction makes three edits, and hands out two elements, which it may clone.
fn a_transaction_clones_by_its_edits_and_not_by_the_length<B: Backend>() {
    const ROUNDS: usize = 150;
    let mut rng = fastrand::Rng::with_seed(1);
    for chunk_size in [64, 1000, usize::MAX] {
        let bench = Bench::edited::<B>(chunk_size, 10_000);
        for ending in [Ending::Return, Ending::Err, Ending::Panic] {
            for snapshots in [false, true] {
                let clones = [(); ROUNDS].map(|()| {
                    let _held = snapshots.then(|| bench.list.snapshot());
                    let [a, b, c] = [(); 3].map(|()| rng.usize(..9000));
                    let steps = vec![Op::RemoveAt(a), Op::Insert(b, 1), Op::Set(c, 1), Op::Get(a)];
                    bench.clones_of(&Op::Transaction(steps, ending))
                });
                let per_edit = match (B::LOCK_FREE_READS, snapshots) {
                    (true, _) if ending.commits() => EPOCH_AVERAGE,
                    (false, false) => 0,
                    // An undone edit may waste the copy of a page.
                    (true, _) => LONGEST_PAGE / 4,
                    (false, true) => COARSE_MOST_AFTER_A_SNAPSHOT,
                };
                let total: usize = clones.iter().sum();
                assert!(
                    total <= ROUNDS * (3 * per_edit + 2),
                    "{total} clones: {ending:?}, size {chunk_size}, snapshots: {snapshots}"
                );
            }
        }
        assert_eq!(
            bench.clones_of(&Op::Transaction(vec![Op::Iter], Ending::Ok)),
            0
        );
    }
}

fn a_restored_list_copies_only_where_it_is_edited<B: Backend>() {
    let bench = Bench::fresh::<B>(1000, 0);
    let elements = || bench.tracker.probes(0..5000);
    // A `CoarseList` clones a long page whole, or it could not drop what it removes from it.
    let of_a_long_page = if B::LOCK_FREE_READS {
        EPOCH_AVERAGE
    } else {
        LONGEST_PAGE
    };
    for (snapshot, most) in [
        (
            CoarseList::from(elements()).snapshot(),
            COARSE_MOST_AFTER_A_SNAPSHOT,
        ),
        (EpochList::from(elements()).snapshot(), of_a_long_page),
    ] {
        for edit in EDITS_AT_AN_INDEX {
            bench.list.restore(&snapshot);
            let clones = bench.clones_of(&edit(2500));
            assert!(clones <= most, "{clones} for {:?}", edit(0));
        }
    }
}

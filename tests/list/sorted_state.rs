//! A sorted list knows it, as the number of comparisons shows.

use std::cmp::Ordering;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use chunk_list::prelude::*;

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::draw::every_op;
use crate::common::ops::{Ending, Op, tagged};
use crate::common::probe::{Probe, Tracker};
use crate::common::{numbers, shuffled};

tests_on_both_backends!(
    searches_after_a_sort_are_logarithmic,
    searches_agree_with_a_slice_at_every_edge,
    a_search_out_of_order_finds_nothing_but_an_equal,
    an_insertion_at_the_end_takes_one_comparison_to_place,
    a_list_built_by_insert_sorted_is_searched_by_halving,
    edits_that_keep_the_order_keep_the_fast_path,
    edits_that_break_the_order_go_back_to_scanning,
    overwrites_on_both_sides_of_a_sort_still_check_the_order,
    a_long_run_of_equals_is_entered_at_its_first_element,
    equality_is_applied_within_the_run_that_ord_finds,
    only_sort_and_insert_sorted_start_the_sorted_state,
    reads_keep_the_sorted_state_and_for_each_mut_loses_it,
    elements_that_change_their_order_are_not_lost,
);

const LEN: u32 = 4096;
/// Room for two halvings of `LEN` elements and a few checks of neighbours.
const LOGARITHMIC: usize = 3 * LEN.ilog2() as usize;

struct Sorted {
    list: Arc<dyn ChunkList<Probe>>,
    vec: Vec<u32>,
    tracker: Arc<Tracker>,
}

impl Sorted {
    /// The element at index `i` is `10 * i + 10`.
    fn new<B: Backend>(chunk_size: usize) -> Self {
        let mut sorted = Self::empty::<B>(chunk_size);
        let tens = shuffled(LEN).iter().map(|n| 10 * n + 10).collect();
        sorted.run(&Op::Append(tens));
        sorted.run(&Op::Sort);
        sorted
    }

    fn empty<B: Backend>(chunk_size: usize) -> Self {
        Sorted {
            list: B::shared(chunk_size, []),
            vec: Vec::new(),
            tracker: Tracker::new(),
        }
    }

    /// Checks the answer, and returns how many comparisons it took.
    fn run(&mut self, op: &Op) -> usize {
        let make = |n| self.tracker.probe(n);
        let run = || op.run_on_both(&*self.list, &make, &mut self.vec);
        self.tracker.comparisons_during(run)
    }

    #[track_caller]
    fn assert_logarithmic(&mut self, op: &Op) {
        let comparisons = self.run(op);
        assert!(comparisons <= LOGARITHMIC, "{op:?} took {comparisons}");
    }
}

fn searches_after_a_sort_are_logarithmic<B: Backend>() {
    let searches = [
        Op::Contains,
        Op::IndexOf,
        Op::BinarySearch,
        Op::InsertSorted,
        Op::Remove,
        Op::RemoveAll,
    ];
    for chunk_size in [1, 7, 1000, usize::MAX] {
        let mut sorted = Sorted::new::<B>(chunk_size);
        for number in [0, 10, 15, 10_000, 10_010, 10_250, 10 * LEN, 11 * LEN] {
            for search in searches {
                sorted.assert_logarithmic(&search(number));
            }
        }
        assert_eq!(numbers(&*sorted.list), sorted.vec);
    }
}

/// A long list of large elements is halved in another way than the rest, and so is an edited page.
fn searches_agree_with_a_slice_at_every_edge<B: Backend>() {
    for (len, chunk_size, step) in [
        (0, 3, 1),
        (1, 3, 1),
        (70, 1, 1),
        (300, 64, 1),
        (17_000, 1000, 37),
    ] {
        let mut vec = Vec::from_iter((0..len).map(|n| [n / 3 * 2 + 1, 0, 0_u32]));
        let list = B::filled(chunk_size, vec.clone());
        for at in (1..vec.len() / 2).step_by(50) {
            assert_eq!(list.remove_at(at), Some(vec.remove(at)));
        }
        let snapshot = list.snapshot();
        for n in (0..len + 2).step_by(step) {
            let sought = [n, 0, 0];
            let index = vec.partition_point(|&element| element < sought);
            let expected = vec.binary_search(&sought).map(|_| index);
            assert_eq!(list.binary_search(&sought), expected, "{n} in {len}");
            assert_eq!(snapshot.binary_search(&sought), expected, "{n} in {len}");
            assert_eq!(list.partition_point(|element| element[0] < n), index);
        }
    }
}

fn a_search_out_of_order_finds_nothing_but_an_equal<B: Backend>() {
    for (len, chunk_size) in [(300, 7), (300, 1000), (17_000, 1000)] {
        let vec = Vec::from_iter(shuffled(len).into_iter().map(|n| [n % 20, 0, 0]));
        let list = B::filled(chunk_size, vec.clone());
        let found = |n| Some((n, list.binary_search(&[n, 0, 0]).ok()?));
        let hits = Vec::from_iter((0..20).filter_map(found));
        assert!(!hits.is_empty());
        assert!(hits.iter().all(|&(n, index)| vec[index][0] == n));
    }
}

fn an_insertion_at_the_end_takes_one_comparison_to_place<B: Backend>() {
    let mut sorted = Sorted::empty::<B>(16);
    for number in 0..100 {
        assert!(sorted.run(&Op::InsertSorted(number / 2)) <= 1);
    }
    assert!(sorted.list.is_known_sorted());
}

fn a_list_built_by_insert_sorted_is_searched_by_halving<B: Backend>() {
    let mut sorted = Sorted::empty::<B>(16);
    for number in shuffled(LEN) {
        sorted.assert_logarithmic(&Op::InsertSorted(number));
    }
    sorted.assert_logarithmic(&Op::Contains(LEN));
    assert_eq!(numbers(&*sorted.list), Vec::from_iter(0..LEN));
}

fn edits_that_keep_the_order_keep_the_fast_path<B: Backend>() {
    let top = 10 * LEN;
    let edits = [
        Op::Push(top),
        Op::Add(top + 1),
        Op::PushIfAbsent(top + 2),
        Op::Append(vec![top + 2, top + 3]),
        Op::Insert(0, 5),
        Op::Insert(8, 75),
        Op::Set(8, 76),
        Op::UpdateXor(8, 1),
        Op::Swap(9, 9),
        Op::Splice(7..10, vec![61, 62, 62, 89]),
        Op::Pop,
        Op::RemoveAt(100),
        Op::RetainNonMultiplesOf(7),
        Op::Truncate(3000),
        Op::SetChunkSize(3),
        Op::SetSizing(Sizing::Sqrt),
        Op::Reclaim,
        Op::PushFront(2),
        Op::PopFront,
        Op::MoveIndex(9, 9),
        Op::RemoveFirstAbove(500),
        Op::InsertSortedBy(505),
        Op::Transaction(vec![Op::RemoveAt(20), Op::Insert(0, 3)], Ending::Return),
        Op::Transaction(vec![Op::Push(0)], Ending::Err),
        Op::Transaction(vec![Op::Set(5, top)], Ending::Panic),
        Op::SetIndexed(true),
        Op::SetIndexed(false),
    ];
    let mut sorted = Sorted::new::<B>(8);
    for edit in edits {
        sorted.run(&edit);
        assert!(sorted.vec.is_sorted(), "{edit:?} is a wrong test case");
        assert!(sorted.list.is_known_sorted(), "{edit:?}");
        let comparisons = sorted.run(&Op::Contains(1));
        assert!(comparisons <= LOGARITHMIC, "{comparisons} after {edit:?}");
    }
}

fn edits_that_break_the_order_go_back_to_scanning<B: Backend>() {
    let top = 10 * LEN;
    // Indices 7 and 8 lie on either side of a chunk boundary.
    let edits = [
        Op::Push(5),
        Op::Add(5),
        Op::PushIfAbsent(5),
        Op::Append(vec![5]),
        Op::Append(vec![top + 2, top + 1]),
        Op::Insert(0, 15),
        Op::Insert(8, 75),
        Op::Insert(8, 95),
        Op::Set(7, 95),
        Op::Set(8, 75),
        Op::UpdateXor(3, 1 << 20),
        Op::Swap(7, 8),
        Op::Splice(7..9, vec![65]),
        Op::Splice(7..9, vec![105]),
        Op::Splice(7..9, vec![82, 81]),
        Op::SortByDescending,
        Op::SortByKeyModulo(7),
        Op::PushFront(15),
        Op::MoveIndex(7, 8),
        Op::MoveIndex(8, 0),
        Op::ForEachXor(16),
        Op::Transaction(vec![Op::Push(5), Op::Push(top)], Ending::Return),
    ];
    let start = Sorted::new::<B>(8);
    for edit in edits {
        let mut sorted = Sorted::empty::<B>(8);
        sorted.run(&Op::Append(start.vec.clone()));
        sorted.run(&Op::Sort);
        sorted.run(&edit);
        assert!(!sorted.vec.is_sorted(), "{edit:?} is a wrong test case");
        assert!(!sorted.list.is_known_sorted(), "{edit:?}");
        assert_eq!(sorted.run(&Op::Contains(1)), sorted.vec.len(), "{edit:?}");
        sorted.run(&Op::Sort);
        sorted.assert_logarithmic(&Op::Contains(1));
    }
}

/// Nothing reads the whole list in between, which would end an `EpochList`'s overwrites in place.
fn overwrites_on_both_sides_of_a_sort_still_check_the_order<B: Backend>() {
    let list = B::filled(1000, [30_u32, 10, 20]);
    assert_eq!(list.set(0, 40), Ok(30));
    list.sort();
    assert_eq!(list.set(0, 11), Ok(10));
    assert!(list.is_known_sorted());
    assert_eq!(list.set(0, 50), Ok(11));
    assert!(!list.is_known_sorted());
    assert_eq!(list.index_of(&50), Some(0));
}

fn a_long_run_of_equals_is_entered_at_its_first_element<B: Backend>() {
    let mut sorted = Sorted::empty::<B>(7);
    let three_runs = (0..LEN).map(|n| tagged(n % 3, (n / 3) as u8));
    sorted.run(&Op::Append(three_runs.collect()));
    sorted.run(&Op::Sort);
    for op in [Op::IndexOf, Op::BinarySearch, Op::Remove, Op::InsertSorted] {
        sorted.assert_logarithmic(&op(1));
    }
    sorted.run(&Op::RemoveAll(1));
    assert_eq!(numbers(&*sorted.list), sorted.vec);
}

fn equality_is_applied_within_the_run_that_ord_finds<B: Backend>() {
    /// Ordered by priority alone, but equal only if the names are too.
    #[derive(Clone, Debug, PartialEq, Eq)]
    struct Job(u8, char);
    impl Ord for Job {
        fn cmp(&self, other: &Self) -> Ordering {
            self.0.cmp(&other.0)
        }
    }
    impl PartialOrd for Job {
        fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
            Some(self.cmp(other))
        }
    }

    let jobs = [(2, 'a'), (1, 'b'), (2, 'b'), (2, 'c'), (3, 'b'), (2, 'b')];
    let list = B::filled(2, jobs.map(|(priority, name)| Job(priority, name)));
    list.sort();
    assert_eq!(list.index_of(&Job(2, 'c')), Some(3));
    assert!(!list.contains(&Job(2, 'z')));
    assert_eq!(list.remove_all(&Job(2, 'b')), 2);
    assert_eq!(list.remove(&Job(2, 'c')), Some(Job(2, 'c')));
    assert_eq!(list.to_vec(), [Job(1, 'b'), Job(2, 'a'), Job(3, 'b')]);
}

/// The elements are in order all along, but the list has no `Ord` to see it with.
fn only_sort_and_insert_sorted_start_the_sorted_state<B: Backend>() {
    for op in every_op(8, 9).filter(|op| !matches!(op, Op::Restore(_))) {
        for len in [0, 8] {
            let list = B::shared(3, 0..len);
            op.run(&*list, &|n| n);
            let starts = matches!((&op, len), (Op::Sort, _) | (Op::InsertSorted(_), 0));
            assert_eq!(list.is_known_sorted(), starts, "{op:?} on {len}");
        }
    }
}

fn reads_keep_the_sorted_state_and_for_each_mut_loses_it<B: Backend>() {
    let list = B::filled(3, 0..8_u32);
    list.sort();
    for read in every_op(8, 5).filter(Op::is_read) {
        read.run(&list as &dyn ChunkList<_>, &|n| n);
        assert!(list.is_known_sorted(), "{read:?}");
    }
    assert!(list.clone().is_known_sorted());
    list.for_each_mut(|_| {});
    assert!(!list.is_known_sorted());
}

/// As in a `BTreeSet`, a search by `Ord` may then miss. All that does not rely on it still holds.
fn elements_that_change_their_order_are_not_lost<B: Backend>() {
    #[derive(Clone)]
    struct Score(Arc<AtomicU32>);
    impl Ord for Score {
        fn cmp(&self, other: &Self) -> Ordering {
            self.0.load(Relaxed).cmp(&other.0.load(Relaxed))
        }
    }
    impl PartialOrd for Score {
        fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
            Some(self.cmp(other))
        }
    }
    impl PartialEq for Score {
        fn eq(&self, other: &Self) -> bool {
            self.cmp(other).is_eq()
        }
    }
    impl Eq for Score {}

    let scores = Vec::from_iter((0..100).map(|n| Score(Arc::new(n.into()))));
    let list = B::filled(8, scores.clone());
    list.sort();
    scores[3].0.store(1000, Relaxed);
    assert!(list.is_known_sorted(), "the list cannot see the change");
    assert!(list.index_of(&scores[3]).is_none_or(|index| index == 3));
    assert_eq!(list.position(|score| *score == scores[3]), Some(3));
    assert!(list.to_vec() == scores);
    list.sort();
    assert_eq!(list.index_of(&scores[3]), Some(99));

    // Ordered by `sort_by` instead, a list scans, and so trusts nothing but `==`.
    let list = B::filled(8, scores.clone());
    list.sort_by(Score::cmp);
    scores[0].0.store(2000, Relaxed);
    assert!(!list.is_known_sorted());
    assert_eq!(list.index_of(&scores[0]), Some(0));
}

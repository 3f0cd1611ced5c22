//! `diff` is right for any two snapshots, and its size and cost follow what changed.

use std::fmt::Debug;
use std::ops::Range;

use chunk_list::Change;
use chunk_list::prelude::*;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::common::backend::{Backend, Coarse, Epoch, tests_on_both_backends};
use crate::common::depth::rounds;
use crate::common::draw::{Draw, Mix, Scale};
use crate::common::probe::Tracker;
use crate::common::shuffled;

tests_on_both_backends!(
    scattered_edits_come_out_exactly_between_any_two_versions,
    every_operation_gives_a_diff_that_applies,
    scattered_edits_of_plain_data_come_out_exactly,
    scattered_edits_of_owning_elements_come_out_exactly_and_clone_nothing,
    a_new_layout_is_no_change,
    pushes_are_found_before_and_after_the_tree_counts_them,
    shared_elements_are_equal_whatever_they_compare_as,
    an_edit_among_equal_elements_compares_little,
    a_block_is_found_among_edits_of_every_page,
    zero_sized_elements_are_not_told_apart_by_address,
    a_shuffle_is_one_long_change,
    survivors_are_not_reported_as_new,
    the_trail_is_kept_through_dense_edits_and_moved_blocks,
    each_edit_of_a_much_edited_page_is_found,
    a_cut_or_a_paste_is_one_change_and_compares_little,
    slices_and_joins_of_any_lists_give_a_diff_that_applies,
    edits_are_found_among_pages_that_stand_many_times_in_one_tree,
);

const COMPARISONS_AN_EDIT: usize = 4096;
const COMPARISONS_AN_ELEMENT: usize = 100;

struct Diff {
    changes: Vec<Change>,
    comparisons: usize,
}

impl Diff {
    /// Checks the form of the changes, and that they turn `old` into `new`.
    #[track_caller]
    fn checked<T: PartialEq>(old: &Snapshot<T>, new: &Snapshot<T>) -> Self {
        let diff = Self::by(old, new, &mut T::eq);
        let mut rebuilt = Vec::new();
        let mut kept_from = 0;
        for change in &diff.changes {
            rebuilt.extend(old.range(kept_from..change.old.start));
            rebuilt.extend(new.range(change.new.clone()));
            kept_from = change.old.end;
        }
        rebuilt.extend(old.range(kept_from..));
        assert!(rebuilt.into_iter().eq(new), "{:?}", diff.changes);
        diff
    }

    /// Checks the form alone.
    #[track_caller]
    fn by<T>(old: &Snapshot<T>, new: &Snapshot<T>, same: &mut dyn FnMut(&T, &T) -> bool) -> Self {
        let mut comparisons = 0_usize;
        let changes = old.diff_by(new, |old, new| {
            assert!(size_of::<T>() == 0 || !std::ptr::eq(old, new));
            comparisons += 1;
            same(old, new)
        });
        let (mut old_end, mut new_end) = (0, 0);
        for (number, Change { old, new }) in changes.iter().enumerate() {
            assert!(old.start <= old.end && new.start <= new.end, "{changes:?}");
            assert!(!old.is_empty() || !new.is_empty(), "{changes:?}");
            assert!(number == 0 || old.start > old_end, "{changes:?}");
            assert_eq!(old.start - old_end, new.start - new_end, "{changes:?}");
            (old_end, new_end) = (old.end, new.end);
        }
        assert_eq!(old.len() - old_end, new.len() - new_end, "{changes:?}");
        assert!(comparisons.div_ceil(COMPARISONS_AN_ELEMENT) <= old.len().max(new.len()));
        Self {
            changes,
            comparisons,
        }
    }

    /// The positions that the changes cover, on both sides together.
    fn cover(&self) -> usize {
        let cover = |change: &Change| change.old.len() + change.new.len();
        self.changes.iter().map(cover).sum()
    }

    #[track_caller]
    fn assert_suits(&self, edits: usize, case: impl Debug) {
        let (cover, comparisons) = (self.cover(), self.comparisons);
        assert!(
            cover <= 2 * edits && comparisons <= COMPARISONS_AN_EDIT * edits,
            "{case:?}: {edits} edits gave {cover} positions, in {comparisons} comparisons"
        );
    }
}

fn change(old: Range<usize>, new: Range<usize>) -> Change {
    Change { old, new }
}

/// Each edit is a `set`, an `insert` or a `remove_at`, unless `only_sets`. Those leave the bound
/// on the cover no slack.
fn scatter<T: Clone + Send + Sync + 'static>(
    list: &dyn ChunkList<T>,
    edits: usize,
    only_sets: bool,
    fresh: &mut dyn FnMut() -> T,
) {
    let mut rng = fastrand::Rng::with_seed((edits + list.len()) as u64);
    for _ in 0..edits {
        let index = rng.usize(..list.len());
        assert!(match if only_sets { 0 } else { rng.u8(..3) } {
            0 => list.set(index, fresh()).is_ok(),
            1 => list.insert(index, fresh()).is_ok(),
            _ => list.remove_at(index).is_some(),
        });
    }
}

fn numbers_from(mut next: u32) -> impl FnMut() -> u32 {
    move || {
        next += 1;
        next - 1
    }
}

fn every_operation_gives_a_diff_that_applies<B: Backend>() {
    let strategy = (
        prop::sample::select(&Mix::ALL[..]),
        prop::sample::select(vec![
            (1, 80),
            (3, 150),
            (16, 700),
            (1000, 2500),
            (5000, 2500),
        ]),
        prop::sample::select(vec![1, 2, 30, 1 << 20]),
        any::<u32>(),
        prop::collection::vec(any::<[u32; 5]>().prop_map(Draw), 0..30),
    );
    let mut runner = TestRunner::new(Config {
        cases: rounds(40) as u32,
        failure_persistence: None,
        rng_seed: RngSeed::Fixed(19),
        ..Config::default()
    });
    let verdict = runner.run(&strategy, |(mix, (chunk_size, len), keys, seed, draws)| {
        let scale = Scale {
            keys,
            batch: len / 4,
            tags: false,
        };
        let list = B::shared(chunk_size, scale.numbers(len, seed));
        let mut history = vec![list.snapshot()];
        for draw in draws {
            draw.op(mix, scale, list.len()).run(&*list, &|n| n);
            let now = list.snapshot();
            Diff::checked(&history[history.len() - 1], &now);
            Diff::checked(&now, &history[draw.0[1] as usize % history.len()]);
            history.push(now);
        }
        Ok(())
    });
    if let Err(failure) = verdict {
        panic!("{failure}");
    }
}

fn scattered_edits_of_plain_data_come_out_exactly<B: Backend>() {
    for (chunk_size, len) in [(1000, 40_000), (usize::MAX, 10_000), (8, 4000), (1, 2000)] {
        let list = B::shared(chunk_size, 0..len);
        let mut fresh = numbers_from(len);
        for edits in [1, 1, 2, 3, 10, 40, 300, 1500] {
            for only_sets in [true, false] {
                let old = list.snapshot();
                scatter(&*list, edits, only_sets, &mut fresh);
                let case = (chunk_size, only_sets);
                Diff::checked(&old, &list.snapshot()).assert_suits(edits, case);
            }
        }
    }
}

fn scattered_edits_of_owning_elements_come_out_exactly_and_clone_nothing<B: Backend>() {
    let tracker = Tracker::new();
    let list = B::shared(1000, tracker.probes(0..6000));
    let mut fresh = numbers_from(6000);
    for (edits, only_sets) in [(1, true), (1, false), (5, true), (60, false), (600, true)] {
        let old = list.snapshot();
        scatter(&*list, edits, only_sets, &mut || tracker.probe(fresh()));
        let new = list.snapshot();
        let clones = tracker.clones_during(|| {
            let diff = Diff::checked(&old, &new);
            diff.assert_suits(edits, only_sets);
            assert_eq!(old.diff(&new), diff.changes);
        });
        assert_eq!(clones, 0);
    }
}

fn a_new_layout_is_no_change<B: Backend>() {
    let list = B::shared(100, 0..5000);
    scatter(&*list, 200, false, &mut numbers_from(5000));
    let old = list.snapshot();
    assert_eq!(Diff::checked(&old, &list.snapshot()).comparisons, 0);
    list.reclaim();
    assert_eq!(old.diff(&list.snapshot()), []);
    list.set_chunk_size(37);
    assert_eq!(old.diff(&list.snapshot()), []);
    assert_eq!(old.diff(&Snapshot::from(old.to_vec())), []);
}

fn pushes_are_found_before_and_after_the_tree_counts_them<B: Backend>() {
    for len in [0, 3, 2500] {
        let list = B::shared(1000, 0..len as u32);
        let mut history = vec![list.snapshot()];
        for number in len..len + 8 {
            list.push(number as u32);
            history.push(list.snapshot());
        }
        list.set(0, u32::MAX).unwrap();
        let edited = list.snapshot();
        for (pushes, old) in history.iter().enumerate() {
            let end = len + pushes;
            for new in &history[pushes + 1..] {
                assert_eq!(old.diff(new), [change(end..end, end..new.len())]);
                assert_eq!(new.diff(old), [change(end..new.len(), end..end)]);
            }
            let overwritten = if end == 0 { 0 } else { 2 };
            assert_eq!(
                Diff::checked(old, &edited).cover(),
                overwritten + 8 - pushes
            );
        }
    }
}

fn shared_elements_are_equal_whatever_they_compare_as<B: Backend>() {
    let list = B::shared(100, 0..20_000);
    let old = list.snapshot();
    list.remove_at(150);
    list.insert(9050, 0).unwrap();
    list.set(15_050, 0).unwrap();
    let diff = Diff::by(&old, &list.snapshot(), &mut |_, _| false);
    assert_eq!(diff.changes.len(), 3);
    assert!(diff.cover() <= 3 * 2 * 100, "{:?}", diff.changes);
}

fn an_edit_among_equal_elements_compares_little<B: Backend>() {
    let list = B::shared(1000, vec![0; 100_000]);
    let old = list.snapshot();
    list.remove_at(1500);
    list.insert(90_000, 0).unwrap();
    Diff::checked(&old, &list.snapshot()).assert_suits(2, "zeros");
}

fn a_block_is_found_among_edits_of_every_page<B: Backend>() {
    for (removed, added) in [(3000, 0), (0, 3000), (700, 2000), (40, 40)] {
        let list = B::shared(100, 0..20_000);
        let old = list.snapshot();
        let mut fresh = numbers_from(20_000);
        let block = (0..added).map(|_| fresh()).collect();
        list.splice(5000..5000 + removed, block).unwrap();
        scatter(&*list, 900, true, &mut fresh);
        let cover = Diff::checked(&old, &list.snapshot()).cover();
        assert!(cover <= removed + added + 2 * 900, "{cover}");
    }
}

fn zero_sized_elements_are_not_told_apart_by_address<B: Backend>() {
    let list = B::shared(100, vec![(); 3000]);
    let old = list.snapshot();
    let unrelated = B::shared(100, vec![(); 3000]).snapshot();
    let unequal = |new: &Snapshot<()>| Diff::by(&old, new, &mut |_, _| false);
    assert_eq!(unequal(&unrelated).changes, [change(0..3000, 0..3000)]);
    assert_eq!(old.diff(&unrelated), []);
    list.remove_at(1550);
    assert!(unequal(&list.snapshot()).cover() < 2 * 100);
    assert_eq!(Diff::checked(&old, &list.snapshot()).cover(), 1);

    // Two windows of one run, whose elements are all at one address.
    let diff = Diff::by(&old.slice(..95), &old.slice(5..95), &mut |_, _| false);
    assert_eq!(diff.changes, [change(0..95, 0..90)]);
}

fn survivors_are_not_reported_as_new<B: Backend>() {
    let filters: [fn(u32) -> bool; 4] = [
        |n| n % 50 == 40,
        |n| n % 2 == 0,
        |n| n % 331 < 3,
        |n| (40..45).contains(&n) || n >= 85,
    ];
    for (keeps, values) in filters.into_iter().flat_map(|f| [(f, 1000), (f, 7)]) {
        let list = B::shared(1000, (0..1000).map(|n| n * n % 1009 % values * 1000 + n));
        let old = list.snapshot();
        list.retain(|n| keeps(n % 1000));
        let new = list.snapshot();
        // With 7 values, many elements are equal.
        let same = &mut |a: &u32, b: &u32| a == b || (values == 7 && a / 1000 == b / 1000);
        let removed = old.len() - new.len();
        assert_eq!(Diff::by(&old, &new, same).cover(), removed);
        assert_eq!(Diff::by(&new, &old, same).cover(), removed);

        list.push_front(u32::MAX);
        list.set(list.len() / 2, u32::MAX - 1).unwrap();
        assert_eq!(Diff::checked(&old, &list.snapshot()).cover(), removed + 3);
    }

    let list = B::shared(1000, 0..1000);
    let old = list.snapshot();
    list.remove_range(0..40);
    list.remove_range(5..45);
    let removals = [change(0..40, 0..0), change(45..85, 5..5)];
    assert_eq!(old.diff(&list.snapshot()), removals);
}

fn the_trail_is_kept_through_dense_edits_and_moved_blocks<B: Backend>() {
    let list = B::shared(1000, 0..1000);
    let old = list.snapshot();
    for index in (0..1000).step_by(10) {
        list.set(index, 5000 + index as u32).unwrap();
    }
    list.splice(5..5, (2000..2033).collect()).unwrap();
    assert_eq!(Diff::checked(&old, &list.snapshot()).cover(), 233);

    list.restore(&old);
    let block = list.remove_range(200..215);
    list.splice(10..110, block.to_vec()).unwrap();
    assert_eq!(Diff::checked(&old, &list.snapshot()).cover(), 130);
}

/// On an `EpochList`, the two pages are tables over the same elements.
fn each_edit_of_a_much_edited_page_is_found<B: Backend>() {
    let list = B::shared(1000, (0..900).map(Box::new));
    let mut fresh = numbers_from(900);
    let mut history = vec![list.snapshot()];
    for step in 0..rounds(1500) {
        scatter(&*list, 1 + step % 7, false, &mut || Box::new(fresh()));
        let now = list.snapshot();
        Diff::checked(&history[step], &now).assert_suits(1 + step % 7, step);
        // A fork writes other elements to the same places of a log of its own.
        if step % 10 == 0 {
            let fork = B::of_snapshot(history[step].clone());
            scatter(&fork, 1 + step % 7, false, &mut || Box::new(fresh()));
            Diff::checked(&now, &fork.snapshot());
        }
        history.push(now);
    }
}

fn a_shuffle_is_one_long_change<B: Backend>() {
    let list = B::shared(1000, shuffled(20_000));
    let old = list.snapshot();
    list.sort();
    let diff = Diff::checked(&old, &list.snapshot());
    assert!(diff.changes.len() <= 3, "{:?}", diff.changes);
}

fn a_cut_or_a_paste_is_one_change_and_compares_little<B: Backend>() {
    for chunk_size in [7, 1000, 5000] {
        let list = B::shared(chunk_size, 0..30_000);
        let whole = list.snapshot();
        let clip = list.remove_range(4321..14_321);
        let cut = list.snapshot();
        list.insert_snapshot(17_777, &clip).unwrap();
        let moved = list.snapshot();
        list.insert_snapshot(99, &clip).unwrap();
        let twice = list.snapshot();

        let (removal, insertion) = (change(4321..14_321, 4321..4321), 17_777..27_777);
        let ends = [
            change(0..4321, 0..0),
            change(14_321..30_000, 10_000..10_000),
        ];
        let a_move = [removal.clone(), change(27_777..27_777, insertion.clone())];
        for (old, new, expected) in [
            (&whole, &cut, &[removal][..]),
            (&cut, &moved, &[change(17_777..17_777, insertion)]),
            (&moved, &twice, &[change(99..99, 99..10_099)]),
            (&whole, &clip, &ends),
            (&whole, &moved, &a_move),
        ] {
            let diff = Diff::checked(old, new);
            assert_eq!(diff.changes, expected, "chunks of {chunk_size}");
            assert!(diff.comparisons <= COMPARISONS_AN_EDIT * expected.len());
        }
    }
}

/// Parts come from both backends and from other chunk sizes, and may be used again and again.
fn slices_and_joins_of_any_lists_give_a_diff_that_applies<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(4);
    for (chunk_size, len, values) in [(2, 200, 1 << 20), (16, 900, 2), (1000, 4000, 1 << 20)] {
        let numbers = || (0..len).map(|number| number % values);
        let list = B::shared(chunk_size, numbers());
        let mut history = vec![
            Coarse::shared(chunk_size, numbers()).snapshot(),
            Epoch::shared(chunk_size + 5, numbers()).snapshot(),
            list.snapshot(),
        ];
        for _ in 0..40 {
            let source = rng.choice(&history).unwrap();
            let part = source.slice(rng.usize(..=source.len() / 2)..rng.usize(..=source.len()));
            let at = rng.usize(..=list.len());
            match list.len() > 2 * len as usize {
                true => drop(list.remove_range(at / 2..at)),
                false => list.insert_snapshot(at, &part).unwrap(),
            }
            scatter(&*list, rng.usize(..3), false, &mut || len);
            list.push(len);
            let now = list.snapshot();
            Diff::checked(&history[history.len() - 1], &now);
            Diff::checked(&now, rng.choice(&history).unwrap());
            Diff::checked(&part, &now);
            history.push(now);
        }
    }
}

/// The longest list is far too long to read, so the diff must step over what it repeats.
fn edits_are_found_among_pages_that_stand_many_times_in_one_tree<B: Backend>() {
    for doublings in [1, 4, 9, 18] {
        let list = B::shared(1000, 0..3500);
        for _ in 0..doublings {
            list.insert_snapshot(0, &list.snapshot()).unwrap();
        }
        let mut fresh = numbers_from(3500);
        for edits in [1, 2, 5, 30] {
            let old = list.snapshot();
            scatter(&*list, edits, false, &mut fresh);
            let diff = match doublings {
                ..=4 => Diff::checked(&old, &list.snapshot()),
                _ => Diff::by(&old, &list.snapshot(), &mut u32::eq),
            };
            assert!(diff.comparisons <= COMPARISONS_AN_EDIT * edits);
            // Among repeats, an alignment that slips by one of them can look as good.
            let slack = if edits > 5 { 4 * 3500 } else { 0 };
            assert!(diff.cover() <= 2 * edits + slack, "{:?}", diff.changes);
        }
    }
}

/// [`Diff::by`] holds them to the bound on comparisons.
#[test]
fn unrelated_snapshots_take_linear_time_and_little_stack() {
    let check = || {
        let mut rng = fastrand::Rng::with_seed(1);
        for (old_len, new_len) in [(4000, 4000), (4000, 7), (50, 60), (0, 9), (0, 0)] {
            for (values, zeros) in [(2, 0), (26, 0), (1 << 30, 0), (1 << 30, 10), (2, 100)] {
                let mut element = |_| rng.u32(..values) * u32::from(rng.u32(..=zeros) == 0);
                let old: Snapshot<u32> = (0..old_len).map(&mut element).collect();
                let new: Snapshot<u32> = (0..new_len).map(&mut element).collect();
                Diff::checked(&old, &new);
            }
        }
    };
    let thread = std::thread::Builder::new().stack_size(128 << 10);
    thread.spawn(check).unwrap().join().unwrap();
}

/// By the textbook's table of longest common subsequences.
fn least_cover(old: &[u32], new: &[u32]) -> usize {
    let mut longest = vec![0; new.len() + 1];
    for old in old {
        let mut diagonal = 0;
        for column in 0..new.len() {
            let best = match *old == new[column] {
                true => diagonal + 1,
                false => longest[column].max(longest[column + 1]),
            };
            diagonal = std::mem::replace(&mut longest[column + 1], best);
        }
    }
    old.len() + new.len() - 2 * longest[new.len()]
}

#[test]
fn a_short_diff_is_the_shortest() {
    let mut rng = fastrand::Rng::with_seed(2);
    for case in 0..500 {
        let (longest, values) = if case % 10 == 0 { (87, 60) } else { (16, 3) };
        let [old, new] =
            [(); 2].map(|()| Vec::from_iter((0..rng.usize(..longest)).map(|_| rng.u32(..values))));
        let shortest = least_cover(&old, &new);
        assert_eq!(Diff::checked(&old.into(), &new.into()).cover(), shortest);
    }
}

#[test]
fn a_closure_that_answers_at_random_gets_well_formed_changes() {
    let (old, new) = ((0..3000).collect(), (5000..7000).collect());
    let mut rng = fastrand::Rng::with_seed(3);
    for percent in [1, 30, 60, 90] {
        Diff::by::<u32>(&old, &new, &mut |&old, &new| {
            assert!(old < 3000 && new >= 5000, "the old element comes first");
            rng.u8(..100) < percent
        });
    }
}

/// Stretches of `0..len` are kept, thinned, replaced, removed and padded, at random or with a period.
fn edited_without_moves(len: u32, rng: &mut fastrand::Rng) -> Vec<u32> {
    let (mut new, mut fresh) = (Vec::new(), numbers_from(len));
    let [longest_kept, longest_lost, longest_added] =
        [[4, 14, 60, 300], [0, 1, 12, 90], [0, 2, 70, 250]].map(|lens| lens[rng.usize(..4)]);
    let (period, is_regular) = (rng.u32(3..30), rng.bool());
    let (mut start, mut may_lose) = (0, len / 4);
    while start < len {
        let end = len.min(start + rng.u32(1..=longest_kept));
        for number in start..end {
            let is_set = may_lose > 0 && is_regular && number % period == 0;
            may_lose -= u32::from(is_set);
            new.push(if is_set { fresh() } else { number });
        }
        let lost = rng.u32(..=longest_lost).min(may_lose);
        new.extend((0..rng.u32(..=longest_added)).map(|_| fresh()));
        (start, may_lose) = (end + lost, may_lose - lost);
    }
    new
}

#[test]
fn a_diff_is_within_a_quarter_of_the_least_where_most_elements_survive() {
    let mut rng = fastrand::Rng::with_seed(5);
    for case in 0..rounds(300) {
        let old = Vec::from_iter(0..rng.u32(80..300));
        let mut new = edited_without_moves(old.len() as u32, &mut rng);
        while new.len() > 1200 {
            new = edited_without_moves(old.len() as u32, &mut rng);
        }
        let least = least_cover(&old, &new);
        let (old, new) = (Snapshot::from(old), Snapshot::from(new));
        for diff in [Diff::checked(&old, &new), Diff::checked(&new, &old)] {
            let cover = diff.cover();
            assert!(4 * cover <= 5 * least, "case {case}: {cover} for {least}");
        }
    }
}

#[test]
fn blocks_removed_from_text_come_out_whole() {
    let mut rng = fastrand::Rng::with_seed(6);
    let old = Vec::from_iter((0..3000).map(|_| rng.u32(..26)));
    let new = [&old[..100], &old[700..1500], &old[2400..]].concat();
    let diff = Diff::checked(&old.into(), &new.into());
    assert_eq!((diff.changes.len(), diff.cover()), (2, 1500));
}

/// Forks, older snapshots and the halves of split pages all share runs, with tables that differ.
fn scattered_edits_come_out_exactly_between_any_two_versions<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(3);
    let mut versions = vec![B::filled(200, 0..1000_u64).snapshot()];
    let mut unused = 1000..;
    for _ in 0..crate::common::depth::rounds(200) {
        let recent = versions.len().saturating_sub(3)..versions.len();
        let list = B::of_snapshot(versions[rng.usize(recent)].clone());
        for _ in 0..2 {
            for new in unused.by_ref().take(rng.usize(..8)) {
                let index = rng.usize(..list.len());
                match rng.u8(..5) {
                    0 => drop(list.remove_at(index)),
                    1 => list.insert(index, new).unwrap(),
                    2 => drop(list.update(index, |&same| same)),
                    3 => drop(list.push(new)),
                    _ => drop(list.set(index, new)),
                }
            }
            versions.push(list.snapshot());
        }
        let near = versions.len().saturating_sub(6)..versions.len();
        let [old, new] = [(); 2].map(|()| &versions[rng.usize(near.clone())]);
        for (old, new) in [(old, new), (new, old)] {
            let survivors = std::collections::HashSet::<&u64>::from_iter(new);
            let gone = old.iter().filter(|n| !survivors.contains(n)).count();
            let patch = old.patch_to(new);
            let removed = patch.changes().iter().map(|change| change.old.len());
            assert_eq!(removed.sum::<usize>(), gone);
            assert_eq!(&patch.apply(old).unwrap(), new);
        }
    }
}

#[test]
fn tables_name_the_very_place_of_an_edit_and_only_those_rows_are_compared() {
    let list = EpochList::from(vec![0_u64; 5000]);
    let old = list.snapshot();
    list.set(4500, 0).unwrap();
    list.remove_at(2700);
    list.set(2600, 1).unwrap();
    list.remove_at(2100);
    let (new, mut comparisons) = (list.snapshot(), 0);
    let changes = old.diff_by(&new, |old, new| {
        comparisons += 1;
        old == new
    });
    let expected = [
        (2100..2101, 2100..2100),
        (2600..2601, 2599..2600),
        (2700..2701, 2699..2699),
    ];
    assert_eq!(changes, expected.map(|(old, new)| Change { old, new }));
    assert_eq!(comparisons, 2);

    list.move_index(10, 50).unwrap();
    assert_eq!(new.diff(&list.snapshot()), []);
}

//! Rankings against a plain sort, after every operation and every panic.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use chunk_list::Ranking;
use chunk_list::prelude::*;
use fastrand::Rng;

use super::{Checked, Row};
use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::depth::rounds;
use crate::common::draw::{Draw, Mix, Scale};
use crate::common::probe::{Call, Probe, Tracker};
use crate::common::threads::pool;

tests_on_both_backends!(rankings_follow_random_operations);

/// How many keys there are, and how many are shown.
const KINDS: [(u32, Option<usize>); 6] = [
    (1000, None),
    (3, None),
    (1000, Some(0)),
    (1000, Some(5)),
    (3, Some(70)),
    (40, Some(usize::MAX)),
];

fn rankings_follow_random_operations<B: Backend>() {
    for seed in 0..rounds(20) {
        let (mut rng, tracker) = (Rng::with_seed(seed as u64), Tracker::new());
        let (keys, batch, tags) = (1000, 150, false);
        let scale = Scale { keys, batch, tags };
        let list = B::shared(64, tracker.probes(scale.numbers(400, seed as u32)));
        let mut seen = vec![list.snapshot()];
        let mut rankings = KINDS.map(|kind| Checked::new(&seen[0], |row| row, kind, &tracker));
        for _ in 0..40 {
            let op = Draw::random(&mut rng).op(Mix::ALL[seed % 2], scale, list.len());
            op.run(&*list, &|n| tracker.probe(n));
            seen.push(list.snapshot());
            let goes_back = rng.u8(..8) == 0;
            let source = &seen[if goes_back {
                rng.usize(..seen.len())
            } else {
                seen.len() - 1
            }];
            (rankings.iter_mut()).for_each(|ranking| ranking.follow(source, rng.bool()));
        }
        drop((list, seen, rankings));
        tracker.assert_all_dropped_once();
    }
}

/// Rows with NaNs, and what becomes of them by a few edits, by losing their least keys, and by a
/// replacement of all.
fn sources(tracker: &Arc<Tracker>) -> [Snapshot<Row>; 4] {
    let rows = |numbers| Snapshot::from_iter(tracker.probes(numbers).into_iter().map(Row));
    let old = rows(0..240);
    let edited = (old.slice(1..100).concat(&rows(1002..1004))).concat(&old.slice(103..));
    [old.clone(), edited, old.slice(95..), rows(300..400)]
}

#[test]
fn a_panic_leaves_a_ranking_as_it_was_and_one_in_drop_leaves_it_whole() {
    let tracker = Tracker::new();
    let calls: [fn(Call) -> bool; 5] = [
        |call| call == Call::Closure,
        |call| call == Call::Eq,
        |call| call == Call::Cmp,
        |call| call == Call::Clone,
        |call| call == Call::Drop,
    ];
    for (kind, target) in [KINDS[0], KINDS[1], KINDS[3]]
        .into_iter()
        .flat_map(|k| [1, 2, 3].map(|t| (k, t)))
    {
        for counts in calls {
            // Every early call, and then ever fewer.
            let mut nth = 0;
            loop {
                let sources = sources(&tracker);
                let (mut checked, new) = (
                    Checked::new(&sources[0], |row| &row.0, kind, &tracker),
                    sources[target].clone(),
                );
                // A snapshot from before the last update shares pages, but not the root.
                let held = (nth % 3 == 1).then(|| checked.ranking.snapshot().clone());
                let held = (
                    held,
                    (nth % 3 == 2).then(|| checked.ranking.snapshot().slice(1..)),
                );
                let before = checked.shown();
                drop(sources);
                let ended = tracker.with_panic_at(nth, counts, || checked.ranking.update(&new));
                let may_be_new = ended.is_some() || counts(Call::Drop);
                let is_new = may_be_new && checked.shown() == checked.expected(&new);
                assert!(is_new || (ended.is_none() && checked.shown() == before));
                checked.follow(&new, false);
                drop((checked, new, held));
                tracker.assert_all_dropped_once();
                if ended.is_some() {
                    break;
                }
                nth += 1 + nth * 10 / rounds(50);
            }
        }
    }
}

#[test]
fn rows_that_are_unequal_to_themselves_are_ranked_once() {
    let tracker = Tracker::new();
    for kind in KINDS {
        let old = &sources(&tracker)[0];
        let mut checked = Checked::new(old, |row| &row.0, kind, &tracker);
        checked.follow(&old.iter().cloned().collect(), true);
    }
}

#[test]
fn long_sources_are_ranked_in_parallel() {
    let list = CoarseList::from(crate::common::shuffled(70_000));
    pool(3).install(|| {
        let source = list.snapshot();
        let mut by_integer = Ranking::new(&source, |&n| Some(n));
        let mut by_pair = Ranking::new(&source, |&n| Some((n, ())));
        let mut least = Ranking::smallest(&source, 20_000, |&n| Some(n));
        for first in [0, 25_000] {
            list.retain(|&n| n >= first);
            let source = list.snapshot();
            by_integer.update(&source);
            by_pair.update(&source);
            least.update(&source);
            assert!(by_integer.snapshot().iter().copied().eq(first..70_000));
            assert!(by_pair.snapshot().iter().map(|key| key.0).eq(first..70_000));
            assert!(least.snapshot().iter().copied().eq(first..first + 20_000));
        }
    });
}

#[test]
fn a_key_that_contradicts_itself_starts_the_ranking_afresh() {
    let (list, offset) = (
        CoarseList::from_iter(0..100_u32),
        Arc::new(AtomicU32::new(0)),
    );
    let added = Arc::clone(&offset);
    let mut ranking = Ranking::new(&list.snapshot(), move |n| Some(n + added.load(Relaxed)));
    offset.store(1000, Relaxed);
    list.pop();
    ranking.update(&list.snapshot());
    assert!(ranking.snapshot().iter().copied().eq(1000..1099));
    assert!(CoarseList::from(ranking.snapshot().clone()).is_known_sorted());
}

#[test]
fn an_order_that_lies_loses_no_key() {
    let tracker = Tracker::new();
    let old = Snapshot::from(tracker.probes(0..15));
    let mut checked = Checked::new(&old, |row: &Probe| row, KINDS[0], &tracker);
    let new = old.concat(&tracker.probes(20..25).into());
    tracker.start_lying();
    checked.ranking.update(&new);
    let mut shown = checked.shown();
    shown.sort_unstable();
    assert_eq!(shown, checked.expected(&new));
}

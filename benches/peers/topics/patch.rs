//! Bringing a copy up to date after scattered edits: a `Vec` by `patch_to` and `apply_to_vec`, against
//! `to_vec`; and a snapshot by `apply`, against the same edits on a fork of each backend.

use chunk_list::{CoarseList, EpochList, Patch, Snapshot};

use super::diff::edit;
use crate::contenders::*;
use crate::harness::{Suite, rounds, timed};
use crate::input::{Element, M, Setup};

/// The snapshots before and after the edits.
fn states<T: Element, L: Backend<T>>(setup: Setup, edits: usize) -> [Snapshot<T>; 2] {
    let list = Ours::<T, L>::prepare(setup).list;
    let old = list.snapshot();
    edit(&*list, edits, 0);
    [old, list.snapshot()]
}

/// Goes back and forth between two states, so that no round has to make a copy first.
fn mirror<T: Element, L: Backend<T>>(suite: &mut Suite, setup: Setup, edits: usize, name: &str) {
    let case = setup.case::<T>(&format!("mirror_{edits}"));
    suite.bench(&case, name).time(|| {
        let [mut old, mut new] = states::<T, L>(setup, edits);
        let (mut copy, mut round) = (old.to_vec(), 0_usize);
        rounds(move || {
            // The old copy is dropped outside the time.
            let (time, _old_copy) = timed(|| match name {
                "to_vec" => Some(std::mem::replace(&mut copy, new.to_vec())),
                _ => (old.patch_to(&new).apply_to_vec(&mut copy))
                    .map(|()| None)
                    .unwrap(),
            });
            round += 1;
            assert!(round > 2 || new.iter().eq(&copy), "{name} copied wrongly");
            std::mem::swap(&mut old, &mut new);
            time
        })
    });
}

fn one_by_one<T: Element, L: Backend<T>>(patch: &Patch<T>, old: &Snapshot<T>) -> Snapshot<T> {
    let fork = L::from(old.clone());
    for (change, elements) in patch.edits() {
        let index = change.new.start;
        assert!(match (change.old.len(), elements) {
            (0, [element]) => fork.insert(index, element.clone()).is_ok(),
            (1, [element]) => fork.set(index, element.clone()).is_ok(),
            _ => fork.remove_at(index).is_some(),
        });
    }
    fork.snapshot()
}

fn apply<T: Element, L: Backend<T>>(suite: &mut Suite, setup: Setup, edits: usize) {
    let case = setup.case::<T>(&format!("apply_{edits}_from_{}", L::NAME));
    type Way<T> = fn(&Patch<T>, &Snapshot<T>) -> Snapshot<T>;
    let ways: [(_, Way<T>); 3] = [
        ("edits of a CoarseList", one_by_one::<T, CoarseList<T>>),
        ("edits of an EpochList", one_by_one::<T, EpochList<T>>),
        (L::NAME, |patch, old| patch.apply(old).unwrap()),
    ];
    for (name, way) in ways {
        suite.bench(&case, name).time(|| {
            let [old, new] = states::<T, L>(setup, edits);
            let patch = old.patch_to(&new);
            assert!(way(&patch, &old) == new, "{name} applied wrongly");
            rounds(move || timed(|| way(&patch, &old)).0)
        });
    }
}

fn mirrors<T: Element>(suite: &mut Suite, setup: Setup, edits: usize) {
    mirror::<T, CoarseList<T>>(suite, setup, edits, "to_vec");
    mirror::<T, CoarseList<T>>(suite, setup, edits, "CoarseList");
    mirror::<T, EpochList<T>>(suite, setup, edits, "EpochList");
}

pub fn run(suite: &mut Suite) {
    for edits in [100, 10_000] {
        mirrors::<String>(suite, Setup::of(M), edits);
        apply::<String, CoarseList<_>>(suite, Setup::of(M), edits);
        apply::<String, EpochList<_>>(suite, Setup::of(M), edits);
    }
    mirrors::<u64>(suite, Setup::of(M).edited(), 100);
}

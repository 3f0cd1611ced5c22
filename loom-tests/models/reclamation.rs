//! Old versions are freed under readers and snapshots. These also run on the real crossbeam-epoch.

use super::element::{Item, Watched};
use super::operation::Op::{self, *};
use super::scenario::{Backend, Start, race};
use crate::sync::explore;

/// The real epoch has many more steps to interleave.
const PREEMPTIONS: usize = if cfg!(crossbeam_loom) { 2 } else { 3 };

/// Two levels of directory, so that a copied path has siblings at both.
fn start() -> Start {
    Start::new(1, &[1, 2, 3, 4, 5], &[])
}

fn reader_against<T: Item>(reader: Op, writer: &[Op]) {
    race::<T>(
        Backend::Epoch,
        PREEMPTIONS,
        &start(),
        &[writer.to_vec(), vec![reader]],
    );
}

#[test]
fn a_pinned_reader_against_copied_paths() {
    reader_against::<u32>(Get(1), &[Set(0, 7), Set(1, 8)]);
}

#[test]
fn a_held_element_against_its_removal() {
    reader_against::<Watched>(Get(0), &[RemoveAt(0), Reclaim]);
}

#[test]
fn a_snapshot_against_copied_paths() {
    reader_against::<Watched>(Snapshot, &[Set(0, 7), Set(4, 8)]);
}

#[test]
fn a_snapshot_against_a_copied_path_and_a_draft() {
    reader_against::<Watched>(Snapshot, &[Set(0, 7), Clear]);
    reader_against::<Watched>(Snapshot, &[RemoveAt(4), Set(0, 7)]);
}

#[test]
fn a_snapshot_is_read_and_dropped_while_its_list_dies() {
    explore(PREEMPTIONS, || {
        let list = start().build::<Watched>(Backend::Epoch);
        let snapshot = list.snapshot();
        let reader = loom::thread::spawn(move || {
            assert!(
                snapshot.iter().map(Item::value).eq(1..=5),
                "the snapshot changed"
            );
        });
        Set(1, 7).on_list(&*list);
        Set(4, 8).on_list(&*list);
        drop(list);
        reader.join().unwrap();
    });
}

//! Edits that work on the list as a value, and end in a restore.

use super::backend::{Backend, write};
use crate::error::OutOfBounds;
use crate::page::Element;
use crate::snapshot::Snapshot;
use std::ops::RangeBounds;

pub(super) fn replace_with<T: Element>(
    list: &(impl Backend<T> + ?Sized),
    next: impl FnOnce(&Snapshot<T>) -> Snapshot<T>,
) -> Snapshot<T> {
    write(list, |locked| {
        list.backend_freeze();
        let old = Snapshot::of(locked.view());
        let new = next(&old);
        locked.edit(|store, editor| {
            store.rewrite(editor, |store, editor| store.restore(new.view(), editor))
        });
        old
    })
}

pub(super) fn remove_range<T: Element>(
    list: &(impl Backend<T> + ?Sized),
    range: impl RangeBounds<usize>,
) -> Snapshot<T> {
    let range = (range.start_bound().cloned(), range.end_bound().cloned());
    let old = replace_with(list, |old| {
        let range = old.view().clamp(range);
        old.slice(..range.start).concat(&old.slice(range.end..))
    });
    old.slice(range)
}

pub(super) fn insert_snapshot<T: Element>(
    list: &(impl Backend<T> + ?Sized),
    index: usize,
    snapshot: &Snapshot<T>,
) -> Result<(), OutOfBounds<()>> {
    let old = replace_with(list, |old| match index <= old.len() {
        true => old
            .slice(..index)
            .concat(snapshot)
            .concat(&old.slice(index..)),
        false => old.clone(),
    });
    match index <= old.len() {
        true => Ok(()),
        false => Err(OutOfBounds::at_index(index, old.len(), ())),
    }
}

//! Edits that work on the list as a value: they take a snapshot, make another, and restore that.

use super::backend::{Backend, write};
use crate::error::OutOfBounds;
use crate::page::Element;
use crate::snapshot::Snapshot;
use std::ops::RangeBounds;

pub(super) fn replace_with<T: Element>(
    list: &(impl Backend<T> + ?Sized),
    next: impl FnOnce(&Snapshot<T>) -> Snapshot<T>,
) -> Snapshot<T> {
    write(list, |list| {
        let old = list.snapshot();
        list.restore(&next(&old));
        old
    })
}

pub(super) fn remove_range<T: Element>(
    list: &(impl Backend<T> + ?Sized),
    range: impl RangeBounds<usize>,
) -> Snapshot<T> {
    let range = (range.start_bound().cloned(), range.end_bound().cloned());
    write(list, |list| {
        let removed = list.snapshot().slice(range);
        list.paste(list.view().clamp(range), &Snapshot::default());
        removed
    })
}

pub(super) fn insert_snapshot<T: Element>(
    list: &(impl Backend<T> + ?Sized),
    index: usize,
    snapshot: &Snapshot<T>,
) -> Result<(), OutOfBounds<()>> {
    write(list, |list| {
        if index > list.len() {
            return Err(OutOfBounds::at_index(index, list.len(), ()));
        }
        list.paste(index..index, snapshot);
        Ok(())
    })
}

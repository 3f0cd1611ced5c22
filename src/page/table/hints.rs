//! Starting a table's cache misses side by side, where they would come one after another.

use super::{Sources, Table};
use crate::kernel::prefetch::{prefetch, prefetch_for_write};

impl<T> Table<T> {
    /// Starts to load the entry at `position`, and the slot that it most likely names.
    #[inline(always)]
    pub(crate) fn prefetch_entry(&self, position: usize) {
        prefetch(self.slots().wrapping_add(position), 1);
        let Sources { origins, drift, .. } = self.header();
        prefetch(
            origins
                .base
                .wrapping_add(drift.wrapping_add(position as u16).into()),
            1,
        );
    }

    /// Starts the cache misses of an edit at `position`: the log's header, and the old element.
    #[inline(always)]
    pub(crate) fn prefetch_edit(&self, position: usize) {
        self.prefetch_entry(position);
        (self.log().iter()).for_each(|log| prefetch_for_write(log.address(), 1));
    }

    /// As `prefetch_edit`, for an edit that makes a new table.
    #[inline(always)]
    pub(crate) fn prefetch_patch(&self, position: usize) {
        prefetch_for_write(self.header().base.address(), 1);
        self.prefetch_edit(position);
    }
}

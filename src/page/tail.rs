//! Pushes that leave the tree alone.
//!
//! Such a push fills the next slot of the last page, and raises only the store's length. The next
//! other edit tells the tree, unless it only removes from an earlier chunk, as a queue's does.

use super::Page;
use super::run::Disposal;
use super::table::Sources;
use crate::block::Appender;
use crate::sync::AtomicU16;

/// The right to append to the last page. Any other edit of the last chunk makes it stale.
pub(crate) struct Tail<T> {
    end: End<T>,
    room: usize,
}

enum End<T> {
    Run(Appender<Disposal<T>, T>),
    Table(Appender<Sources<T>, AtomicU16>),
}

impl<T> Tail<T> {
    /// For at most `room` pushes onto a page that shows `len` elements, if its next slot is free.
    pub(crate) fn of(page: &Page<T>, len: usize, room: usize) -> Option<Self> {
        let (free, end) = match page {
            Page::Flat { run, start, .. } => {
                let appender = run.appender(usize::from(*start) + len)?;
                (run.room(), End::Run(appender))
            }
            Page::Patched { table, .. } => {
                let appender = table.appender(len)?;
                (table.room(), End::Table(appender))
            }
        };
        let room = room.min(free);
        Some(Self { end, room })
    }

    /// Whether anything but this and one page holds the run.
    #[inline]
    pub(crate) fn is_shared(&self) -> bool {
        !matches!(&self.end, End::Run(run) if run.block().holders() == 2)
    }

    /// Leaves `element` and returns false if there is no room.
    #[inline]
    pub(crate) fn push(&mut self, element: &mut Option<T>) -> bool {
        let Some(room) = self.room.checked_sub(1) else {
            return false;
        };
        self.room = room;
        match &mut self.end {
            End::Run(run) => run.append(element).is_some(),
            End::Table(table) => table.push(element),
        }
    }
}

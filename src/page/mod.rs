//! A page: the leaf of the tree, with up to `PAGE_LEN` elements.
//!
//! A *flat* page shows a stretch of a [`run`]. A *patched* one shows a run and a log of later
//! elements in the order that a [`table`] gives, so that an edit need not copy what readers may be
//! looking at. The [`Mode`] says which way a backend edits.

mod edit;
mod editor;
mod exchange;
mod generation;
mod mode;
mod run;
mod shared_edit;
mod sizes;
#[allow(unsafe_code)]
mod table;
mod tail;

pub(crate) use editor::Editor;
pub(crate) use exchange::{Exchange, Incoming, Removed};
pub(crate) use generation::Generation;
pub(crate) use mode::{Drafting, Mode};
pub(crate) use run::{Run, RunMut};
pub(crate) use table::{Picks, Table};
pub(crate) use tail::{Pushes, Tail};

use crate::kernel::prefetch::prefetch;
use std::ops::Range;

/// Shorthand for the bounds on every element type.
pub(crate) trait Element: Clone + Send + Sync + 'static {}
impl<T: Clone + Send + Sync + 'static> Element for T {}

/// A cheap handle, whose clones share the elements. Its runs may also hold *hidden* elements, which the
/// page does not show: removed ones, the other half of a split, or plain data that was added later.
///
/// Reads accept positions past `len`, where the last page has the latest pushes.
pub(crate) enum Page<T> {
    Flat { run: Run<T>, start: u16, len: u16 },
    Patched { table: Table<T>, len: u16 },
}

impl<T> Clone for Page<T> {
    #[inline]
    fn clone(&self) -> Self {
        match *self {
            Self::Flat {
                ref run,
                start,
                len,
            } => Self::Flat {
                run: run.clone(),
                start,
                len,
            },
            Self::Patched { ref table, len } => Self::Patched {
                table: table.clone(),
                len,
            },
        }
    }
}

impl<T> From<Run<T>> for Page<T> {
    #[inline]
    fn from(run: Run<T>) -> Self {
        let (start, len) = (0, run.len() as u16);
        Self::Flat { run, start, len }
    }
}

impl<T> Page<T> {
    #[inline]
    pub(crate) fn get(&self, position: usize) -> &T {
        self.prefetch(position);
        match self {
            Self::Flat { run, start, .. } => &run.as_slice()[usize::from(*start) + position],
            Self::Patched { table, .. } => table.get(position),
        }
    }

    /// Starts to load the slot that most likely holds `position`, so that its cache miss overlaps
    /// those of the page's header and table.
    #[inline]
    pub(crate) fn prefetch(&self, position: usize) {
        match self {
            Self::Flat { run, start, .. } => {
                prefetch(run.own_slots().wrapping_add(usize::from(*start) + position));
            }
            Self::Patched { table, .. } => table.prefetch(position),
        }
    }

    /// Whether both show the same slot at every position that both have.
    #[inline]
    pub(crate) fn starts_as(&self, other: &Self) -> bool {
        match (self, other) {
            (
                Self::Flat { run, start, .. },
                Self::Flat {
                    run: theirs,
                    start: their_start,
                    ..
                },
            ) => run.is(theirs) && start == their_start,
            (Self::Patched { table, .. }, Self::Patched { table: theirs, .. }) => table.is(theirs),
            _ => false,
        }
    }

    /// The elements from the page's start on, if they are one slice.
    #[inline]
    pub(crate) fn as_flat(&self) -> Option<&[T]> {
        match self {
            Self::Flat { run, start, .. } => Some(&run.as_slice()[usize::from(*start)..]),
            Self::Patched { .. } => None,
        }
    }

    #[inline]
    pub(crate) fn table(&self) -> Option<&Table<T>> {
        match self {
            Self::Flat { .. } => None,
            Self::Patched { table, .. } => Some(table),
        }
    }

    /// The elements at `positions` of a patched page, and none of a flat one.
    #[inline]
    pub(crate) fn picks(&self, positions: Range<usize>) -> Picks<'_, T> {
        self.table()
            .map_or_else(Picks::default, |table| table.picks(positions))
    }

    /// The longest slice that begins `positions`, which must not be empty.
    #[inline]
    pub(crate) fn first_slice(&self, positions: Range<usize>) -> &[T] {
        match self {
            Self::Flat { run, start, .. } => &run.as_slice()[usize::from(*start)..][positions],
            Self::Patched { table, .. } => table.first_slice(positions),
        }
    }

    /// The longest slice that ends `positions`, which must not be empty.
    pub(crate) fn last_slice(&self, positions: Range<usize>) -> &[T] {
        match self {
            Self::Flat { .. } => self.first_slice(positions),
            Self::Patched { table, .. } => table.last_slice(positions),
        }
    }

    /// The elements at `positions`, in slices that are never empty.
    #[inline]
    pub(crate) fn slices(&self, mut positions: Range<usize>) -> impl Iterator<Item = &[T]> {
        std::iter::from_fn(move || {
            let slice = (!positions.is_empty()).then(|| self.first_slice(positions.clone()))?;
            positions.start += slice.len();
            Some(slice)
        })
    }

    #[inline]
    pub(crate) fn set_len(&mut self, new: usize) {
        let (Self::Flat { len, .. } | Self::Patched { len, .. }) = self;
        *len = new as u16;
    }

    /// Whether another page or a tail holds the same run or table.
    #[inline]
    pub(crate) fn is_shared(&self) -> bool {
        match self {
            Self::Flat { run, .. } => !run.is_unique(),
            Self::Patched { table, .. } => !table.is_unique(),
        }
    }

    /// Whether the page can be edited in place.
    #[inline]
    pub(crate) fn is_owned(&self) -> bool {
        matches!(self, Self::Flat { run, .. } if run.is_editable())
    }

    /// The run, if the page shows all of it, in order.
    #[inline]
    pub(crate) fn whole_run(&self) -> Option<&Run<T>> {
        match self {
            Self::Flat { run, len, .. } if run.len() == usize::from(*len) => Some(run),
            _ => None,
        }
    }

    /// The elements, if the page owns its run and shows all of it. After changing their number, call
    /// `set_len`.
    #[inline]
    pub(crate) fn get_mut(&mut self) -> Option<RunMut<'_, T>> {
        match self {
            Self::Flat { run, len, .. } => {
                run.get_mut().filter(|run| run.len() == usize::from(*len))
            }
            Self::Patched { .. } => None,
        }
    }
}

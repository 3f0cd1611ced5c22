//! Reading a table entry by entry, which beats slices where those are short.

use super::{Origins, Sources, Table};
use crate::kernel::prefetch::prefetch;
use crate::sync::{AtomicU16, load_quiet};
use std::ops::Range;

/// The elements at some positions of a table, one by one.
pub(crate) struct Picks<'a, T> {
    entries: std::slice::Iter<'a, AtomicU16>,
    origins: Origins<T>,
    /// `None` only if there are no entries.
    sources: Option<&'a Sources<T>>,
}

impl<T> Default for Picks<'_, T> {
    #[inline(always)]
    fn default() -> Self {
        let origins = Origins {
            base: std::ptr::null(),
            log: std::ptr::null(),
        };
        Self {
            entries: [].iter(),
            origins,
            sources: None,
        }
    }
}

impl<T> Clone for Picks<'_, T> {
    fn clone(&self) -> Self {
        Self {
            entries: self.entries.clone(),
            ..*self
        }
    }
}

impl<'a, T> Picks<'a, T> {
    #[inline(always)]
    fn pick(origins: Origins<T>, sources: Option<&'a Sources<T>>, entry: &AtomicU16) -> &'a T {
        // SAFETY: `Table::picks` took all three from one table, whose entries are as quiet as in
        // `Table::entries`.
        unsafe {
            sources
                .unwrap_unchecked()
                .element(origins, load_quiet(entry))
        }
    }
}

impl<'a, T> Iterator for Picks<'a, T> {
    type Item = &'a T;

    #[inline(always)]
    fn next(&mut self) -> Option<&'a T> {
        let element = Self::pick(self.origins, self.sources, self.entries.next()?);
        // Steps into the log keep the CPU from seeing that the base is read in order.
        prefetch(std::ptr::from_ref(element).wrapping_byte_add(1024), 1);
        Some(element)
    }

    #[inline(always)]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.entries.size_hint()
    }

    #[inline(always)]
    fn fold<B, F: FnMut(B, &'a T) -> B>(self, init: B, step: F) -> B {
        let pick = |entry| Self::pick(self.origins, self.sources, entry);
        self.entries.map(pick).fold(init, step)
    }
}

impl<T> ExactSizeIterator for Picks<'_, T> {}

impl<T> Table<T> {
    #[inline(always)]
    pub(crate) fn picks(&self, positions: Range<usize>) -> Picks<'_, T> {
        self.resolve();
        let (entries, sources) = (self.as_slice()[positions].iter(), self.header());
        (sources.log.iter()).for_each(|log| prefetch(log.address(), 4));
        Picks {
            entries,
            origins: sources.origins,
            sources: Some(sources),
        }
    }
}

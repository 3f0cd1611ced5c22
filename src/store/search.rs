//! Finding elements: by halving where the list is sorted, by scanning where it is not.

use super::node::Child;
use super::page::Page;
use super::{Element, Order, View};
use crate::kernel::halving::count_passing;
use crate::kernel::parallel;
use crate::kernel::prefetch::prefetch;
use crate::kernel::primitive::{Kernels, integer_distance, integer_less, is_primitive, kernels};
use crate::tuning::{CACHED_BYTES, MIN_PARALLEL_TASKS, SCAN_TASK_BYTES, TASK_LEN};
use std::cmp::Ordering;
use std::ops::{ControlFlow, Range};

#[inline]
fn found(hit: Option<usize>) -> ControlFlow<usize> {
    hit.map_or(ControlFlow::Continue(()), ControlFlow::Break)
}

impl<'a, T> View<'a, T> {
    /// The first index that fails `test`. The passing elements must come first.
    #[inline]
    pub(crate) fn partition_point(self, test: impl Fn(&T) -> bool) -> usize {
        self.last_passing_page::<2>(&test)
            .map_or(0, |(page, indices)| {
                indices.start + count_passing::<2>(indices.len(), |at| test(page.get(at)))
            })
    }

    /// The page in which `test` first fails, or after which it does, and the indices that it holds.
    #[inline]
    fn last_passing_page<const WAYS: usize>(
        self,
        test: &impl Fn(&T) -> bool,
    ) -> Option<(&'a Page<T>, Range<usize>)> {
        self.store.chunks.root.as_ref()?;
        let page_passes = |page: &Page<T>| test(page.first());
        let spot = self
            .store
            .chunks
            .last_passing::<WAYS>(&|chunk| page_passes(chunk.first_page()));
        let (page, offset) = spot.leaf.last_passing::<WAYS>(&page_passes);
        let (start, end) = (spot.start + offset, spot.start + offset + page.len());
        Some((page, start..end + self.pushed_after(end)))
    }

    /// The result of a binary search whose first element not below `value` is at `index`.
    pub(crate) fn found_at(self, index: usize, value: &T) -> Result<usize, usize>
    where
        T: Ord,
    {
        match self.get(index).map(|element| element.cmp(value)) {
            Some(Ordering::Equal) => Ok(index),
            _ => Err(index),
        }
    }

    pub(crate) fn is_sorted_by(self, compare: impl Fn(&T, &T) -> Ordering) -> bool {
        let mut last = None;
        let descent = self.visit_slices(0..self.len(), |slice, index| {
            let sorted = last
                .into_iter()
                .chain(slice)
                .is_sorted_by(|a, b| compare(a, b).is_le());
            last = slice.last();
            found((!sorted).then_some(index))
        });
        descent.is_none()
    }
}

impl<T: Element> View<'_, T> {
    /// As `partition_point`, for a `test` that compares an element with `value`.
    #[inline]
    pub(crate) fn rank(self, value: &T, test: impl Fn(&T) -> bool) -> usize {
        if !is_primitive::<T>() {
            return self.partition_point(test);
        }
        // Comparisons are free here, so all that counts is how many cache misses come in a row.
        let Some((page, indices)) = self.last_passing_page::<4>(&test) else {
            return 0;
        };
        let passes = |at| test(page.get(at));
        let window = self
            .likely_positions(value, page, &indices)
            .filter(|window| {
                (window.start == 0 || passes(window.start - 1))
                    & (window.end == indices.len() || !passes(window.end))
            })
            .unwrap_or(0..indices.len());
        indices.start
            + window.start
            + count_passing::<4>(window.len(), |at| passes(window.start + at))
    }

    /// Guesses where `value` falls from the first elements of this page and the next, which the
    /// search has just read, and starts loading that part. Most data is nearly even over one page.
    #[inline]
    fn likely_positions(
        self,
        value: &T,
        page: &Page<T>,
        indices: &Range<usize>,
    ) -> Option<Range<usize>> {
        /// About two standard deviations, for random values in a full page.
        const REACH: usize = 31;
        let share = integer_distance(page.first(), value)?
            / integer_distance(page.first(), self.get(indices.end)?)?;
        let guess = ((share * indices.len() as f32) as usize).min(indices.len());
        let window = guess.saturating_sub(REACH)..indices.len().min(guess + REACH);
        let first = page
            .run()
            .as_slice()
            .as_ptr()
            .wrapping_add(page.slot(window.start));
        prefetch(first, (2 * REACH * size_of::<T>()).div_ceil(64));
        Some(window)
    }

    /// Whether `index_of` is over within microseconds, on this thread.
    #[inline]
    pub(crate) fn searches_quickly(self) -> bool {
        self.store.order.is_some()
            || (is_primitive::<T>()
                && self.len() * size_of::<T>() < MIN_PARALLEL_TASKS * SCAN_TASK_BYTES)
    }

    #[inline]
    pub(crate) fn index_of(self, value: &T) -> Option<usize>
    where
        T: PartialEq,
    {
        match (self.store.order, kernels::<T>()) {
            (Some(order), _) => self.index_in_order(value, order),
            (None, Some(kernels)) if self.searches_quickly() => {
                self.scan(0..self.len(), value, kernels)
            }
            (None, Some(kernels)) => {
                let task_len = SCAN_TASK_BYTES / size_of::<T>();
                let may_be_cached = self.len() < CACHED_BYTES / size_of::<T>();
                parallel::find_first(self.len(), task_len, &|range| {
                    if may_be_cached {
                        self.scan(range, value, kernels)
                    } else {
                        self.stream(range, value, kernels)
                    }
                })
            }
            (None, None) => self.position(&|element| element == value),
        }
    }

    pub(crate) fn position(self, test: &(impl Fn(&T) -> bool + Sync)) -> Option<usize> {
        parallel::find_first(self.len(), TASK_LEN, &|range| {
            self.visit_slices(range, |slice, index| {
                found(slice.iter().position(test).map(|at| index + at))
            })
        })
    }

    #[inline]
    fn scan(self, range: Range<usize>, value: &T, kernels: &Kernels<T>) -> Option<usize> {
        self.visit_pages(
            range,
            #[inline(always)]
            |page, positions, start| {
                found(
                    page.find(positions, value, kernels, None)
                        .map(|position| start + position),
                )
            },
        )
    }

    /// As `scan`, for a list too long for the cache: each page is searched while the next loads.
    fn stream(self, range: Range<usize>, value: &T, kernels: &Kernels<T>) -> Option<usize> {
        let search = |(page, positions, start): (&Page<T>, _, usize), next| {
            page.find(positions, value, kernels, next)
                .map(|position| start + position)
        };
        let mut waiting = None;
        let hit = self.visit_pages(range, |page, positions, start| {
            let previous = waiting.replace((page, positions, start));
            found(previous.and_then(|previous| search(previous, Some(page.run().as_slice()))))
        });
        hit.or_else(|| search(waiting?, None))
    }

    /// Halves by `order`, then tries `==` along the run of equals.
    fn index_in_order(self, value: &T, order: Order<T>) -> Option<usize>
    where
        T: PartialEq,
    {
        let first = self.rank(value, |element| {
            integer_less(element, value).unwrap_or_else(|| order(element, value).is_lt())
        });
        let elements = (first..self.len()).map(|index| self.at(index));
        let mut equals = elements.take_while(|element| order(element, value).is_eq());
        equals
            .position(|element| element == value)
            .map(|at| first + at)
    }
}

impl<T> Page<T> {
    /// The first of `positions` that holds the primitive `value`.
    #[inline(always)]
    pub(super) fn find(
        &self,
        positions: Range<usize>,
        value: &T,
        kernels: &Kernels<T>,
        next: Option<&[T]>,
    ) -> Option<usize> {
        let (position, slots) = (positions.start, self.run().as_slice());
        if !self.is_patched() {
            return (kernels.find)(&slots[positions], value, next).map(|at| position + at);
        }
        self.find_in_pieces(positions, value, kernels, next)
    }

    #[inline(never)]
    fn find_in_pieces(
        &self,
        positions: Range<usize>,
        value: &T,
        kernels: &Kernels<T>,
        next: Option<&[T]>,
    ) -> Option<usize> {
        let (mut position, slots) = (positions.start, self.run().as_slice());
        // One pass over the whole run rules most pages out sooner than a pass over each piece.
        if slots.len() < positions.len() * 3 / 2 {
            (kernels.find)(slots, value, next)?;
        }
        self.slices(positions).find_map(|slice| {
            let hit = (kernels.find)(slice, value, None).map(|at| position + at);
            position += slice.len();
            hit
        })
    }
}

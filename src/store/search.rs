//! Finding elements: by halving where the list is sorted, by scanning where it is not.

use super::node::Child;
use super::page::Page;
use super::{Element, Order, View};
use crate::kernel::halving::count_passing;
use crate::kernel::parallel;
use crate::kernel::primitive::{Kernels, integer_less, is_primitive, kernels};
use crate::tuning::{MIN_PARALLEL_TASKS, SCAN_TASK_BYTES, TASK_LEN};
use std::cmp::Ordering;
use std::ops::{ControlFlow, Range};

fn found(hit: Option<usize>) -> ControlFlow<usize> {
    hit.map_or(ControlFlow::Continue(()), ControlFlow::Break)
}

impl<T> View<'_, T> {
    /// The first index that fails `test`. The passing elements must come first.
    #[inline]
    pub(crate) fn partition_point(self, test: impl Fn(&T) -> bool) -> usize {
        self.count_passing::<2>(test)
    }

    #[inline]
    fn count_passing<const WAYS: usize>(self, test: impl Fn(&T) -> bool) -> usize {
        if self.len() == 0 {
            return 0;
        }
        let page_passes = |page: &Page<T>| test(page.first());
        let spot = self
            .store
            .chunks
            .last_passing::<WAYS>(&|chunk| page_passes(chunk.first_page()));
        let (page, offset) = spot.leaf.last_passing::<WAYS>(&page_passes);
        let start = spot.start + offset;
        let len = page.len() + self.pushed_after(start + page.len());
        start + page.count_passing::<WAYS>(len, test)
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
    /// As `partition_point`, for a `test` that only compares elements.
    #[inline]
    pub(crate) fn count_while(self, test: impl Fn(&T) -> bool) -> usize {
        if is_primitive::<T>() {
            self.count_passing::<4>(test)
        } else {
            self.partition_point(test)
        }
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
                parallel::find_first(self.len(), task_len, &|range| {
                    self.stream(range, value, kernels)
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
        let first = self.count_while(|element| {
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
    #[inline]
    fn count_passing<const WAYS: usize>(&self, len: usize, test: impl Fn(&T) -> bool) -> usize {
        if self.is_patched() {
            return count_passing::<WAYS>(len, |at| test(self.get(at)));
        }
        let slots = &self.run().as_slice()[..len];
        // A page is the likeliest part of the path to miss the cache, so it gets the most ways.
        match WAYS {
            2 => count_passing::<2>(len, |at| test(&slots[at])),
            _ => count_passing::<16>(len, |at| test(&slots[at])),
        }
    }

    /// The first of `positions` that holds the primitive `value`.
    #[inline]
    pub(super) fn find(
        &self,
        positions: Range<usize>,
        value: &T,
        kernels: &Kernels<T>,
        next: Option<&[T]>,
    ) -> Option<usize> {
        let (mut position, slots) = (positions.start, self.run().as_slice());
        if !self.is_patched() {
            return (kernels.find)(&slots[positions], value, next).map(|at| position + at);
        }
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

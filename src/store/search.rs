//! Finding elements: by halving where the list is sorted, by the index where it has one, and else
//! by scanning.

use super::{Order, Tree, View, hash_of};
use crate::kernel::halving::{halve, quarter};
use crate::kernel::parallel;
use crate::kernel::prefetch::prefetch;
use crate::kernel::primitive::{integer_distance, integer_less, is_primitive, kernels};
use crate::page::{Element, Page};
use crate::scope::Loose;
use crate::tree::Leaf;
use crate::tuning::{MIN_PARALLEL_TASKS, SCAN_TASK_BYTES, TASK_LEN};
use std::borrow::Borrow;
use std::cell::RefCell;
use std::cmp::Ordering;
use std::hash::Hash;
use std::ops::{ControlFlow, Range};

impl<'a, T> View<'a, T> {
    /// The first index that fails `test`, and the element there. The passing ones must come first.
    #[inline]
    pub(crate) fn partition(self, test: impl FnMut(&'a T) -> bool) -> (usize, Option<&'a T>) {
        let test = RefCell::new(test);
        let test = |element: &'a T| test.borrow_mut()(element);
        let passed = |trees: &'a [Tree<T>]| {
            let first = |at: usize| trees[at].first_leaf().get(0);
            halve(trees.len(), |at| test(first(at)), |at| prefetch(first(at)))
        };
        let Some((page, indices)) = self.page_found(passed) else {
            return (0, None);
        };
        let position = halve(
            indices.len(),
            |at| test(page.get(at)),
            |at| page.prefetch(at),
        );
        self.in_page_or_next(page, indices, position)
    }

    #[inline]
    fn in_page_or_next(
        self,
        page: &'a Page<T>,
        indices: Range<usize>,
        position: usize,
    ) -> (usize, Option<&'a T>) {
        let index = indices.start + position;
        (
            index,
            if index < indices.end {
                Some(page.get(position))
            } else {
                self.get(index)
            },
        )
    }

    /// The page that [`Tree::search`] ends in, and the indices that it holds.
    #[inline]
    fn page_found(
        self,
        passed: impl Fn(&'a [Tree<T>]) -> usize,
    ) -> Option<(&'a Page<T>, Range<usize>)> {
        let root = Some(&self.store.root).filter(|_| self.len() > 0)?;
        let (page, start) = root.search(passed);
        Some((page, start..self.end_of(start + page.len())))
    }

    /// The first element for which `compare` gives `Equal`, or else where one would go.
    #[inline]
    pub(crate) fn binary_search_by(
        self,
        mut compare: impl FnMut(&'a T) -> Ordering,
    ) -> Result<usize, usize> {
        let (index, element) = self.partition(|element| compare(element).is_lt());
        if element.is_some_and(|element| compare(element).is_eq()) {
            Ok(index)
        } else {
            Err(index)
        }
    }

    pub(crate) fn is_sorted_by(self, compare: impl Fn(&T, &T) -> Ordering) -> bool {
        let mut last = None;
        self.slices(0..self.len()).all(|slice| {
            let sequence = std::mem::replace(&mut last, slice.last())
                .into_iter()
                .chain(slice);
            sequence.is_sorted_by(|a, b| compare(a, b).is_le())
        })
    }

    /// The first index in `range` whose element passes `test`, on this thread.
    #[inline]
    pub(crate) fn position_in(
        self,
        range: Range<usize>,
        mut test: impl FnMut(&T) -> bool,
    ) -> Option<usize> {
        let mut pages = self.pages(range);
        loop {
            let start = pages.range.start;
            let (slice, mut picks) = pages.next_piece()?;
            let hit = slice
                .iter()
                .position(&mut test)
                .or_else(|| picks.position(&mut test));
            if let Some(at) = hit {
                return Some(start + at);
            }
        }
    }
}

impl<'a, T: Element> View<'a, T> {
    /// As `partition`, for a `test` that compares an element with `value`.
    #[inline]
    pub(crate) fn rank(self, value: &T, test: impl Fn(&T) -> bool) -> (usize, Option<&'a T>) {
        if !is_primitive::<T>() {
            return self.partition(test);
        }
        // Primitives are cheap to compare, so probe several at once and let the cache misses overlap.
        let passed =
            |trees: &[Tree<T>]| quarter(trees.len(), |at| test(trees[at].first_leaf().get(0)));
        let Some((page, indices)) = self.page_found(passed) else {
            return (0, None);
        };
        let window = self.likely_positions(value, page, &indices);
        let position = match page.as_flat() {
            Some(slice) => quarter_near(window, indices.len(), |at| test(&slice[at])),
            None => quarter_near(window, indices.len(), |at| test(page.get(at))),
        };
        self.in_page_or_next(page, indices, position)
    }

    /// Guesses where `value` falls from the first elements of this page and the next, which the
    /// search has just read. Most data is nearly even over one page.
    #[inline]
    fn likely_positions(
        self,
        value: &T,
        page: &Page<T>,
        indices: &Range<usize>,
    ) -> Option<Range<usize>> {
        /// About two standard deviations, for random values in a full page.
        const REACH: usize = 31;
        let first = page.get(0);
        let share =
            integer_distance(first, value)? / integer_distance(first, self.get(indices.end)?)?;
        let guess = ((share * indices.len() as f32) as usize).min(indices.len());
        let window = guess.saturating_sub(REACH)..indices.len().min(guess + REACH);
        Some(window)
    }

    pub(crate) fn binary_search(self, value: &T) -> Result<usize, usize>
    where
        T: Ord,
    {
        let (index, element) = self.rank(value, |element| element.cmp(value).is_lt());
        if element.is_some_and(|element| element.cmp(value).is_eq()) {
            Ok(index)
        } else {
            Err(index)
        }
    }

    #[inline]
    pub(crate) fn is_sorted_or_indexed(self) -> bool {
        self.store.order.is_some() || self.store.hasher.is_some()
    }

    /// Whether `index_of` is over within microseconds, on this thread.
    #[inline]
    pub(crate) fn searches_quickly(self) -> bool {
        let is_short =
            self.len().saturating_mul(size_of::<T>()) < MIN_PARALLEL_TASKS * SCAN_TASK_BYTES;
        self.is_sorted_or_indexed() || (is_primitive::<T>() && is_short)
    }

    #[inline]
    pub(crate) fn index_of(self, value: &T) -> Option<usize>
    where
        T: PartialEq,
    {
        match (self.store.order, self.store.hasher) {
            (Some(order), _) => self.index_in_order(value, order),
            (None, Some(hasher)) => {
                let search = &mut |page: &Page<T>, len, start| {
                    page.find(0..len, value)
                        .map_or(ControlFlow::Continue(()), |at| {
                            ControlFlow::Break(start + at)
                        })
                };
                self.visit_candidates(hasher(value), search).break_value()
            }
            _ if self.searches_quickly() => self.scan(0..self.len(), value),
            _ if is_primitive::<T>() => {
                let search = |range| self.scan(range, value);
                parallel::find_first(self.len(), SCAN_TASK_BYTES / size_of::<T>(), &search)
            }
            _ => self.position(&|element| element == value),
        }
    }

    /// As `index_of`. `Borrow` promises that `Q` compares and hashes as `T` does.
    pub(crate) fn index_of_borrowed<Q>(self, value: &Q) -> Option<usize>
    where
        T: Borrow<Q>,
        Q: ?Sized + Ord + Hash + Sync,
    {
        let compare = |element: &T| Q::cmp(element.borrow(), value);
        let is_match = |element: &T| Q::eq(element.borrow(), value);
        if self.store.order.is_some() {
            let first = self.partition(|element| compare(element).is_lt());
            self.match_among_ties(first, compare, is_match)
        } else if self.store.hasher.is_some() {
            let search = &mut |_: &Page<T>, len, start| {
                let hit = self.position_in(start..start + len, is_match);
                hit.map_or(ControlFlow::Continue(()), ControlFlow::Break)
            };
            self.visit_candidates(hash_of(value), search).break_value()
        } else {
            self.position(&is_match)
        }
    }

    /// The indices whose elements tie with `value` by `order`, and clones of those among them that
    /// are not `==` to it.
    pub(crate) fn equals_in_order(self, value: &T, order: Order<T>) -> (Range<usize>, Loose<T>)
    where
        T: PartialEq,
    {
        let (start, _) = self.rank(value, |element| order(element, value).is_lt());
        let equals = self
            .slices(start..self.len())
            .flatten()
            .take_while(|element| order(element, value).is_eq());
        let (mut end, mut others) = (start, Loose(Vec::new()));
        for element in equals {
            end += 1;
            if !T::eq(element, value) {
                others.push(element.clone());
            }
        }
        (start..end, others)
    }

    /// Every index that holds `value`, if the index is on and there are at most `most`.
    pub(crate) fn indexed_matches(self, value: &T, most: usize) -> Option<Vec<usize>>
    where
        T: PartialEq,
    {
        let mut matches = Vec::new();
        let flow = self.visit_candidates(self.store.hasher?(value), &mut |page, len, start| {
            let mut next = 0;
            while let Some(at) = page.find(next..len, value) {
                matches.push(start + at);
                next = at + 1;
            }
            if matches.len() > most {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        flow.is_continue().then_some(matches)
    }

    pub(crate) fn position(self, test: &(impl Fn(&T) -> bool + Sync)) -> Option<usize> {
        parallel::find_first(self.len(), TASK_LEN, &|range| self.position_in(range, test))
    }

    #[inline]
    fn scan(self, range: Range<usize>, value: &T) -> Option<usize>
    where
        T: PartialEq,
    {
        for (page, positions, start) in self.pages(range) {
            if let Some(position) = page.find(positions, value) {
                return Some(start + position);
            }
        }
        None
    }

    /// Searches a list that is known to be in `order`.
    fn index_in_order(self, value: &T, order: Order<T>) -> Option<usize>
    where
        T: PartialEq,
    {
        let is_less = |element: &T| {
            integer_less(element, value).unwrap_or_else(|| order(element, value).is_lt())
        };
        let first = self.rank(value, is_less);
        self.match_among_ties(
            first,
            |element| order(element, value),
            |element| element == value,
        )
    }

    /// The first match among the elements from `index` on for which `compare` gives `Equal`. An
    /// order may tie elements that `==` tells apart.
    #[inline]
    fn match_among_ties(
        self,
        (mut index, mut element): (usize, Option<&'a T>),
        compare: impl Fn(&T) -> Ordering,
        is_match: impl Fn(&T) -> bool,
    ) -> Option<usize> {
        while compare(element?).is_eq() {
            if is_match(element?) {
                return Some(index);
            }
            index += 1;
            element = self.get(index);
        }
        None
    }
}

/// As `quarter`, looking in `window` first.
#[inline]
fn quarter_near(window: Option<Range<usize>>, len: usize, passes: impl Fn(usize) -> bool) -> usize {
    let brackets = |window: &Range<usize>| {
        (window.start == 0 || passes(window.start - 1)) & (window.end == len || !passes(window.end))
    };
    let window = window.filter(brackets).unwrap_or(0..len);
    window.start + quarter(window.len(), |at| passes(window.start + at))
}

impl<T: Element + PartialEq> Page<T> {
    /// The first of `positions` that holds `value`.
    #[inline]
    pub(super) fn find(&self, positions: Range<usize>, value: &T) -> Option<usize> {
        let first = positions.start;
        match self.as_flat() {
            Some(slice) => find_in(&slice[positions], value).map(|at| first + at),
            None => self.find_patched(positions, value),
        }
    }

    #[inline(never)]
    fn find_patched(&self, positions: Range<usize>, value: &T) -> Option<usize> {
        // One pass over each run rules most pages out sooner than following the table.
        if is_primitive::<T>() && 2 * positions.len() > self.len() {
            (self.table()?.runs()).find_map(|run| find_in(run.as_slice(), value))?;
        }
        let first = positions.start;
        (self.picks(positions).position(|element| element == value)).map(|at| first + at)
    }
}

#[inline]
fn find_in<T: PartialEq + 'static>(slice: &[T], value: &T) -> Option<usize> {
    match kernels::<T>() {
        Some(kernels) => (kernels.find)(slice, value),
        None => slice.iter().position(|element| element == value),
    }
}

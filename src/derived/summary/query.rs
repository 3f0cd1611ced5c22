//! The questions that a summary answers by walking down its totals.

use super::Summary;
use super::totals::Totals;
use crate::scope::drop_then;
use crate::snapshot::sharing::Part;
use std::ops::{Range, RangeBounds};
use std::{iter, slice};

impl<T, S: Clone> Summary<T, S> {
    /// The total of the elements at the indices in `range`. O(log n).
    ///
    /// As in [`Snapshot::range`](crate::Snapshot::range), indices past the end are left out, and a
    /// reversed range is empty.
    pub fn total_of(&self, range: impl RangeBounds<usize>) -> S {
        let (mut total, range) = (self.rule.empty().clone(), self.snapshot.indices_in(range));
        if !range.is_empty() {
            self.add_range(&mut total, &self.totals, 0, &range);
        }
        total
    }

    /// Adds to `total` the elements in `range` that lie under `totals`, which begins at `start`.
    fn add_range(&self, total: &mut S, totals: &Totals<S>, mut start: usize, range: &Range<usize>) {
        if totals.children().is_empty() {
            let indices = range.start.max(start)..range.end.min(start + totals.len);
            return (self.rule).add_elements(total, Part::whole(&self.snapshot), indices);
        }
        for child in totals.children() {
            let end = start + child.len;
            if range.start <= start && end <= range.end {
                *total = self.rule.combine(total, &child.total);
            } else if range.start < end {
                self.add_range(total, child, start, range);
            }
            if range.end <= end {
                break;
            }
            start = end;
        }
    }

    /// The first index whose running total passes `test`, and the total before it. O(log n).
    ///
    /// A running total includes the index's own element. Once `test` is true it must stay true for
    /// every later one, or else the answer is unspecified. Gives `None` if none passes.
    pub fn seek(&self, mut test: impl FnMut(&S) -> bool) -> Option<(usize, S)> {
        if self.snapshot.is_empty() || !test(&self.totals.total) {
            return None;
        }
        let (rule, mut totals, mut index) = (&*self.rule, &self.totals, 0);
        let mut before = rule.empty().clone();
        // The last child and the last element are taken without a test. So a seek ends in bounds
        // even if rounding makes a part's total pass while none of its running totals does.
        while let [others @ .., _] = totals.children() {
            let mut slot = 0;
            for child in others {
                let running = rule.combine(&before, &child.total);
                if test(&running) {
                    break;
                }
                (before, slot, index) = (running, slot + 1, index + child.len);
            }
            totals = &totals.children()[slot];
        }
        for element in self.snapshot.range(index..index + totals.len - 1) {
            let running = rule.extended(&before, element);
            if test(&running) {
                break;
            }
            (before, index) = (running, index + 1);
        }
        drop_then(test, Some((index, before)))
    }

    /// The indices whose own measure passes `test`, ascending and lazily.
    ///
    /// It skips each stretch whose total fails, so `test` must pass for any total that includes a
    /// match. If it passes for no other total, each match takes O(log n). At worst all take O(n).
    pub fn find_all(&self, mut test: impl FnMut(&S) -> bool) -> impl Iterator<Item = usize> {
        // The totals that are still to come at each level, the rest of the block being searched,
        // and the first index that has been neither tested nor skipped.
        let mut path = vec![slice::from_ref(&self.totals).iter()];
        let mut elements = self.snapshot.range(..0);
        let mut index = 0;
        iter::from_fn(move || {
            loop {
                for element in &mut elements {
                    index += 1;
                    if test(&self.rule.measure(element)) {
                        return Some(index - 1);
                    }
                }
                match path.last_mut()?.next() {
                    None => drop(path.pop()),
                    Some(totals) if !test(&totals.total) => index += totals.len,
                    Some(totals) => match totals.children() {
                        [] => elements = self.snapshot.range(index..index + totals.len),
                        children => path.push(children.iter()),
                    },
                }
            }
        })
    }
}

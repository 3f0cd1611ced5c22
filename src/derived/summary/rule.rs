//! The user's closures, behind one trait object.

use super::totals::Totals;
use crate::scope::drop_then;
use crate::snapshot::sharing::Part;
use std::ops::Range;

/// Hides the closures' types from `Summary`. The hot loops are methods, so that the closures are
/// inlined into them.
///
/// Totals grow through `&mut`. A function that took one by value and returned the next would leak
/// its result if dropping the first panicked.
pub(super) trait Rule<T, S>: Send + Sync {
    fn empty(&self) -> &S;

    fn measure(&self, element: &T) -> S;

    fn combine(&self, left: &S, right: &S) -> S;

    /// `total` combined with the measure of `element`.
    fn extended(&self, total: &S, element: &T) -> S;

    /// Adds the totals and the lengths of `parts` to those of `sum`.
    fn add_totals(&self, sum: &mut Totals<S>, parts: &[Totals<S>]);

    /// Adds the elements at `positions` in `part` to `total`.
    fn add_elements(&self, total: &mut S, part: Part<'_, T>, positions: Range<usize>);
}

pub(super) struct Closures<S, M, C> {
    pub(super) empty: S,
    pub(super) measure: M,
    pub(super) combine: C,
}

impl<T, S, M, C> Rule<T, S> for Closures<S, M, C>
where
    S: Send + Sync,
    M: Fn(&T) -> S + Send + Sync,
    C: Fn(&S, &S) -> S + Send + Sync,
{
    fn empty(&self) -> &S {
        &self.empty
    }

    fn measure(&self, element: &T) -> S {
        (self.measure)(element)
    }

    fn combine(&self, left: &S, right: &S) -> S {
        (self.combine)(left, right)
    }

    fn extended(&self, total: &S, element: &T) -> S {
        let measure = (self.measure)(element);
        let extended = (self.combine)(total, &measure);
        drop_then(measure, extended)
    }

    fn add_totals(&self, sum: &mut Totals<S>, parts: &[Totals<S>]) {
        for part in parts {
            sum.total = (self.combine)(&sum.total, &part.total);
            sum.len += part.len;
        }
    }

    fn add_elements(&self, total: &mut S, part: Part<'_, T>, positions: Range<usize>) {
        part.for_each_in(positions, |element| *total = self.extended(total, element));
    }
}
